//! Puts the viewer's messages in words. The keys that they name come from the keymap.

use crate::app::input::keymap::key_for;
use crate::app::model::Action::{self, Document, Navigation};
use crate::app::model::{DocumentAction, FieldAction, Message, NavigationAction, Step};
use crate::geometry::{AXIS_NAMES, Side};
use crate::options::Setting;
use crate::render::DefectMarks;
use crate::scene::FileSection;
use crate::words::{number, outliers, to_scale};

pub(crate) fn wording(message: &Message) -> String {
    let reset = || key_for(Action::Reset);
    let show_all = || key_for(Document(DocumentAction::ShowAll));
    match message {
        Message::Text(text) => text.clone(),
        Message::Setting(setting, value) => {
            format!("{}: {}", setting.row().label(), value.as_deref().unwrap_or("the default"))
        }
        Message::OutliersLeftOut(left_out) => {
            let frame = key_for(Navigation(NavigationAction::FrameSelection));
            format!("the framing leaves out {}; {frame} frames all", outliers(*left_out))
        }

        Message::NoField => {
            format!("no field is shown; {} shows one", key_for(Action::Field(FieldAction::Step(Step::Forward))))
        }

        Message::NearPlane(distance) => format!("near plane: {}; {} resets it", number(*distance), reset()),
        Message::FarPlane(distance) => format!("far plane: {}; {} resets it", number(*distance), reset()),
        Message::NoQuadtree => {
            format!("only warnock has squares; {} goes through the methods", key_for(Action::next(Setting::Method)))
        }
        Message::NoFaces => "that is about faces, and this model has none".into(),

        Message::NothingBehind => "nothing is behind it here".into(),
        Message::NoObjectPicked => "pick an object first".into(),
        Message::Hidden => format!("hidden; {} shows all", show_all()),
        Message::Isolated => format!("isolated; {} shows all", show_all()),
        Message::Section { section, radius } => describe_section(section, *radius),
        Message::NoSection => format!("no section; {} makes one", key_for(Document(DocumentAction::NextSectionAxis))),
        Message::DefectMarks(DefectMarks::On) => {
            format!("defects are marked; {} lists them", key_for(Action::ToggleDefects))
        }
        Message::DefectMarks(DefectMarks::Off) => "defects are marked only while they are listed".into(),

        Message::PasteIgnored => {
            format!("pasted text is ignored; {} opens a search for it", key_for(Action::BeginSearch))
        }
        Message::KeptLastModel => format!("kept the last good model; {} says why", key_for(Action::ToggleWarnings)),
    }
}

fn describe_section(section: &FileSection, radius: f64) -> String {
    let axis = AXIS_NAMES[section.axis];
    let relation = if section.keeps == Side::Front { '≥' } else { '≤' };
    let place = to_scale(section.at, radius);
    let back = key_for(Document(DocumentAction::SlideSection(Step::Back)));
    let forward = key_for(Document(DocumentAction::SlideSection(Step::Forward)));
    let flip = key_for(Document(DocumentAction::FlipSection));
    format!("section keeps {axis} {relation} {place}; {back} {forward} slide it, {flip} flips it")
}
