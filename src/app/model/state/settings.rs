//! Reads and changes the settings of the table in `options`, whose values are spread over the parts of the state.

use super::State;
use crate::app::model::action::Change;
use crate::app::model::document::Document;
use crate::app::model::navigation::NavigationAction;
use crate::app::model::screen::{Message, Overlay, Palette, ScreenAction};
use crate::data::printable;
use crate::options::{self, Parsed, Setting};
use crate::render::Preset;
use crate::words;

impl State {
    /// Gathers the current value of every setting.
    pub(super) fn preset(&self) -> Preset {
        Preset { pose: self.document().map(Document::named_pose).unwrap_or_default(), ..self.preset_without_pose() }
    }

    /// Leaves out the pose, because naming its objects takes a pass over all of the model's.
    fn preset_without_pose(&self) -> Preset {
        let (framing, defects) = (self.navigation.current_framing(), self.screen.asked_defect_marks);
        Preset { framing, settings: self.settings(), defects, ..Preset::default() }
    }

    pub(super) fn change_setting(&mut self, setting: Setting, change: Change) -> Option<Message> {
        let variants = setting.row().value.variants();
        let names: Vec<_> = variants.iter().map(|variant| variant.name.as_str()).collect();
        let name = match change {
            Change::Choose(index) => names[index].to_owned(),
            Change::Step(step) => {
                let mut shown = self.preset_without_pose();
                // The automatic colour map depends on the field.
                shown.settings.field.colormap = self.colouring().map(|colouring| colouring.colormap);
                step.through(&names, &setting.row().value.get(&shown).concat()).to_owned()
            }
            Change::Ask => {
                self.screen.overlay = Some(Overlay::Palette(Palette::asking_for(setting)));
                return None;
            }
        };
        self.set(setting, &name)
    }

    pub(super) fn apply_typed_flag(&mut self) -> Option<Message> {
        let palette = self.screen.palette()?.clone();
        self.screen.update(ScreenAction::CloseOverlay);
        let (setting, text) = palette.flag()?;
        self.set(setting, text)
    }

    /// Sets a value as its flag would. An empty text restores the default.
    fn set(&mut self, setting: Setting, text: &str) -> Option<Message> {
        // No setting that has a key is part of the pose.
        let old = if setting.row().keys.is_some() { self.preset_without_pose() } else { self.preset() };
        let new = match self.with_value(&old, setting, text) {
            Ok(new) => new,
            Err(error) => return Some(Message::Text(printable(&error))),
        };
        // Without a model, only the shading may change. Anything else would be lost or would go unnoticed.
        if self.document().is_none() && new.settings.shading == old.settings.shading {
            return None;
        }
        if matches!(setting, Setting::Colormap | Setting::Range) && self.colouring().is_none() {
            return Some(Message::NoField);
        }
        self.adopt(&new, &old);
        match setting {
            // The status row always names the method, and a message would cover it.
            Setting::Method => None,
            Setting::DefectMarks => Some(Message::DefectMarks(new.defects)),
            _ => Some(Message::Setting(setting, setting.row().value.get(&new).pop())),
        }
    }

    /// Returns a changed copy of `old`, unless the value is malformed or does not suit the open model.
    fn with_value(&self, old: &Preset, setting: Setting, text: &str) -> Parsed<Preset> {
        let mut new = old.clone();
        match text {
            "" => setting.row().value.reset(&mut new),
            _ => setting.row().value.set(&mut new, text)?,
        }
        // A near plane behind the eye must not stop the user from leaving the orthographic view.
        if new.framing != old.framing && setting.row().keys.is_none() {
            options::check_camera(&new.framing)?;
        }
        let Some(scene) = self.document().map(Document::scene) else { return Ok(new) };
        if new.pose != old.pose
            && let Some(error) = new.pose.unknown_name(scene)
        {
            return Err(error.to_string());
        }
        if new.settings.field.name != old.settings.field.name
            && let Some(name) = new.settings.field.unknown_name(scene)
        {
            return Err(words::no_such_field(name, scene));
        }
        Ok(new)
    }

    /// Hands the new values to the parts that own them.
    fn adopt(&mut self, new: &Preset, old: &Preset) {
        self.lab.set_settings(new.settings.clone());
        self.screen.asked_defect_marks = new.defects;
        let Some(Ok(document)) = &mut self.document else { return };
        self.fields.set_choice(new.settings.field.clone(), document.scene());
        if new.pose != old.pose {
            document.set_pose(&new.pose);
        }
        if new.framing != old.framing {
            self.navigation.set_framing(new.framing, document, self.screen.aspect());
        }
        if new.pose.section != old.pose.section {
            self.update_navigation(NavigationAction::FaceSection);
        }
    }
}
