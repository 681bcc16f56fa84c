//! Routes each action to the parts that it concerns.

use super::State;
use crate::app::model::action::{Action, Effect};
use crate::app::model::document::{Document, DocumentAction, ListAction, SearchAction};
use crate::app::model::fields::FieldAction;
use crate::app::model::lab::{LabAction, Subject};
use crate::app::model::navigation::{Mode, NavigationAction, NavigationContext};
use crate::app::model::screen::{Message, Panel, PanelAction, PicturePoint, ScreenAction};
use crate::compose::Beside;
use crate::words;

impl State {
    pub fn apply(&mut self, action: Action) -> Option<Effect> {
        let message = match action {
            Action::Playlist(action) => self.playlist.update(action),
            Action::Document(action) => self.update_document(action),
            Action::Navigation(action) => self.update_navigation(action),
            Action::Lab(action) => self.update_lab(action),
            Action::Field(action) => self.update_fields(action),
            Action::Panels(action) => self.update_panels(action),
            Action::Screen(action) => self.screen.update(action),
            Action::Setting(setting, change) => self.change_setting(setting, change),
            Action::ApplyTypedFlag => self.apply_typed_flag(),
            Action::List(action) => self.browse(action),
            Action::ToggleMode(mode) => self.toggle_mode(mode),
            Action::Pick => self.pick_at_aim(),
            Action::PickAt(point) => self.pick(point),
            Action::BeginSearch => self.begin_search(),
            Action::ToggleDefects => self.toggle_defects(),
            Action::RunCommand => None,
            Action::ToggleWarnings => self.toggle_warnings(),
            Action::SavePicture => self.save_picture(),
            Action::SaveDrawing => self.save_drawing(),
            Action::Reset => self.reset(),
            Action::Escape => self.escape(),
            Action::CopyCommandLine => return self.copy_command_line(),
            Action::Redraw => return Some(Effect::Redraw),
            Action::Suspend => return Some(Effect::Suspend),
            Action::Quit => return Some(Effect::Quit),
        };
        if let Some(message) = message {
            self.screen.say(message);
        }
        self.adapt_panels_to_lab();
        None
    }

    /// Shows the panels that the lab now calls for. On a narrow screen, the view from outside needs their room.
    pub(super) fn adapt_panels_to_lab(&mut self) {
        let is_crowded = self.screen.is_narrow() && self.lab.options.beside == Some(Beside::Outside);
        if is_crowded && !self.lab.is_playing_back(Subject::Tree) {
            self.panels.follow_slow_motion(None);
            self.panels.make_way();
        } else {
            self.panels.come_back();
            self.panels.follow_slow_motion(self.lab.panel_of_slow_motion());
        }
    }

    pub fn paste(&mut self, text: &str) {
        if let Some(palette) = self.screen.palette_mut() {
            palette.paste(text);
        } else if !self.is_typing() {
            self.screen.say(Message::PasteIgnored);
        } else if let Some(document) = self.document_mut() {
            document.paste_into_search(text);
        }
    }

    fn update_document(&mut self, action: DocumentAction) -> Option<Message> {
        let camera = self.navigation.camera;
        let message = self.document_mut()?.update(action, &camera);
        if action.opens_a_section() {
            self.update_navigation(NavigationAction::FaceSection);
        }
        message
    }

    pub(super) fn update_navigation(&mut self, action: NavigationAction) -> Option<Message> {
        let Some(Ok(document)) = &self.document else { return None };
        let context = NavigationContext { document, screen: &self.screen };
        self.navigation.update(action, &context)
    }

    fn update_lab(&mut self, action: LabAction) -> Option<Message> {
        // Without a model, a change would go unnoticed.
        let document = self.document()?;
        if action == LabAction::ToggleBuilding && document.scene().triangles.is_empty() {
            return Some(Message::NoFaces);
        }
        let mut message = self.lab.update(action);
        if action == LabAction::NextRival && self.lab.playback.is_some() && self.screen.is_narrow() {
            message = Some(Message::text("no room for a rival until slow motion ends"));
        }
        if let Some(panel) = action.panel_affected() {
            self.panels.update(PanelAction::Show(panel));
        }
        let kind = self.lab.options.tree_kind;
        self.document_mut()?.browse_tree_of(kind);
        message
    }

    fn update_fields(&mut self, action: FieldAction) -> Option<Message> {
        let Some(Ok(document)) = &self.document else { return None };
        self.fields.update(action, document.scene())
    }

    fn update_panels(&mut self, action: PanelAction) -> Option<Message> {
        let layout = &self.screen.layout;
        match self.panels.redirected(action) {
            // Other panels have crowded this one out, so its key brings it back.
            PanelAction::Toggle(panel) if layout.crowded_out.contains(&panel) => {
                self.panels.update(PanelAction::Show(panel))
            }
            action => self.panels.update(action),
        }
    }

    pub(super) fn browse(&mut self, action: ListAction) -> Option<Message> {
        let list = self.panels.focus?;
        self.update_document(DocumentAction::List(list, action));
        if list == Panel::Defects { self.update_navigation(NavigationAction::ShowDefect) } else { None }
    }

    fn toggle_defects(&mut self) -> Option<Message> {
        if self.panels.focus == Some(Panel::Defects) {
            return self.panels.update(PanelAction::Toggle(Panel::Defects));
        }
        self.panels.update(PanelAction::Show(Panel::Defects));
        self.panels.update(PanelAction::Focus(Panel::Defects))
    }

    fn toggle_mode(&mut self, mode: Mode) -> Option<Message> {
        let mode = if self.navigation.mode == mode { Mode::Orbit } else { mode };
        if mode == Mode::Move && self.document().and_then(|document| document.selection.object()).is_none() {
            return Some(Message::NoObjectPicked);
        }
        self.panels.update(PanelAction::Leave);
        self.update_navigation(NavigationAction::Enter(mode))
    }

    fn pick_at_aim(&mut self) -> Option<Message> {
        let picture = self.screen.grid()?.rect;
        self.pick(self.navigation.aim(picture))
    }

    fn pick(&mut self, point: PicturePoint) -> Option<Message> {
        let message = self.update_document(DocumentAction::Pick(point));
        match message {
            Some(Message::NothingBehind) => message,
            _ if self.screen.layout.shows(Panel::Pick) => None,
            _ => self.picked_value().or(message),
        }
    }

    /// Returns the picked value of the field that is shown, which tells the user more than the object's name does.
    fn picked_value(&self) -> Option<Message> {
        let document = self.document().filter(|document| document.selection.tape.is_none())?;
        let colouring = self.picked_colouring()?;
        let picked = *document.selection.click()?.values(Some(colouring)).first()?;
        let field = &document.scene().fields.all[picked.field];
        let value = words::field_value(field, &picked.components);
        Some(Message::Text(format!("{} {value}", field.unique_name)))
    }

    fn begin_search(&mut self) -> Option<Message> {
        self.document()?;
        self.panels.update(PanelAction::Show(Panel::Objects));
        self.panels.update(PanelAction::Focus(Panel::Objects));
        self.update_document(DocumentAction::Search(SearchAction::Begin))
    }

    /// Opens the list of warnings, or closes whichever overlay is open.
    fn toggle_warnings(&mut self) -> Option<Message> {
        let Some(warnings) = self.document().and_then(Document::warnings) else {
            return Some(Message::text("there are no warnings"));
        };
        self.screen.overlay = self.screen.overlay.is_none().then_some(warnings);
        None
    }

    fn reset(&mut self) -> Option<Message> {
        self.update_navigation(NavigationAction::Reset);
        let Some(Ok(document)) = &mut self.document else { return None };
        let (lesson, preset) = self.playlist.lesson().zip(self.playlist.lesson_preset(document.scene()))?;
        document.start_again(&preset.pose, lesson.lab.tree_kind);
        self.navigation = self.navigation.first_view(preset.framing, document, self.screen.aspect());
        self.set_up_lesson(lesson, preset.settings);
        if let Some(Ok(document)) = &self.document {
            self.panels.adapt_to(document.scene());
        }
        Some(Message::text("the lesson is as it began"))
    }

    fn escape(&mut self) -> Option<Message> {
        if self.screen.overlay.is_some() {
            self.screen.update(ScreenAction::CloseOverlay)
        } else if self.panels.focus.is_some() {
            self.panels.update(PanelAction::Leave)
        } else if self.navigation.mode != Mode::Orbit {
            self.navigation.mode = Mode::Orbit;
            None
        } else if self.document().is_some_and(Document::has_anything_selected) {
            self.update_document(DocumentAction::Deselect)
        } else {
            self.lab.update(LabAction::Leave)
        }
    }
}
