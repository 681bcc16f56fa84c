//! Which field colours the model, by which map, and over what range.

use super::screen::Message;
use super::step::Step;
use crate::scene::{Colormap, Colouring, FieldChoice, FieldName, Scene, ValueRange, Variable};

pub(crate) struct FieldView {
    /// The command line's choice, which is restored when another model opens.
    asked: FieldChoice,
    pub choice: FieldChoice,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FieldAction {
    /// Cycles through the fields, then the coordinates, and then the model's own colours.
    Step(Step),
    Use(Variable),
    UseOwnColours,
    NextComponent,
    /// Fits the range to this model's values, without their outliers.
    FitRange,
    RangeOverAll,
}

impl FieldView {
    pub(super) fn new(asked: FieldChoice) -> Self {
        Self { choice: asked.clone(), asked }
    }

    pub(super) fn set_choice(&mut self, choice: FieldChoice, scene: &Scene) {
        if choice.name != self.choice.name {
            self.show(choice.resolve(scene).map(|colouring| colouring.variable), scene);
            self.choice.name = choice.name;
        } else {
            self.choice = choice;
        }
    }

    pub fn colouring(&self, scene: &Scene) -> Option<Colouring> {
        self.choice.resolve(scene)
    }

    pub(super) fn update(&mut self, action: FieldAction, scene: &Scene) -> Option<Message> {
        match (action, self.colouring(scene)) {
            (FieldAction::Step(step), shown) => {
                let whole = shown.map(|shown| match shown.variable {
                    Variable::Field { index, .. } => Variable::of_field(index, scene),
                    coordinate => coordinate,
                });
                let mut choices: Vec<_> = Variable::all(scene).map(Some).collect();
                choices.push(None);
                self.show(step.through(&choices, whole), scene);
            }
            (FieldAction::Use(variable), _) => self.show(Some(variable), scene),
            (FieldAction::UseOwnColours, _) => self.show(None, scene),
            (_, None) => return Some(Message::NoField),
            (FieldAction::NextComponent, Some(shown)) => match next_component(shown.variable, scene) {
                Some(variable) => self.show(Some(variable), scene),
                None => return Some(Message::text("only a vector has components")),
            },
            (FieldAction::FitRange, Some(_)) => self.choice.range = None,
            (FieldAction::RangeOverAll, Some(shown)) => self.choice.range = shown.summary(scene).extremes,
        }
        (self.choice.name == FieldName::None).then_some(Message::text("the model's own colours"))
    }

    /// Shows a variable, and drops the old range. The colour map is dropped too if either variable is categorical.
    fn show(&mut self, variable: Option<Variable>, scene: &Scene) {
        self.choice.name = variable.map_or(FieldName::None, |variable| FieldName::Named(variable.name(scene)));
        self.choice.range = None;
        let holds_labels =
            variable.and_then(|variable| variable.field(scene)).is_some_and(|field| field.holds_labels());
        if holds_labels || self.choice.colormap == Some(Colormap::Categorical) {
            self.choice.colormap = None;
        }
    }

    /// Fixes the field and the range as this time step has them, so that a colour means the same in the next.
    pub(super) fn hold(&mut self, scene: &Scene) {
        let Some(Colouring { variable, colormap, range, .. }) = self.colouring(scene) else { return };
        if self.choice.unknown_name(scene).is_some() {
            return;
        }
        self.choice.name = FieldName::Named(variable.name(scene));
        // A simulation often starts from the same value everywhere, and such a range is not worth keeping.
        let ValueRange { low, high } = range;
        let is_more_than_rounding = high - low > low.abs().max(high.abs()) * 3e-7;
        if is_more_than_rounding && colormap != Colormap::Categorical {
            self.choice.range = Some(range);
        }
    }

    /// Restores the command line's choice, for a model that is not a time step of the last one.
    pub(super) fn start_again(&mut self) {
        self.choice = self.asked.clone();
    }
}

/// Cycles through a vector's components and then its length. Returns `None` for a scalar.
fn next_component(variable: Variable, scene: &Scene) -> Option<Variable> {
    let Variable::Field { index, component } = variable else { return None };
    let components = scene.fields.all[index].components;
    let next = component.map_or(0, |component| component + 1);
    (components > 1).then_some(Variable::Field { index, component: Some(next).filter(|&next| next < components) })
}
