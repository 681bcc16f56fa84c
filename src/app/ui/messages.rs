//! The text of each of the viewer's messages. The keys that they name come from the keymap.

use crate::app::input::keymap::key_for;
use crate::app::model::Action::{self, Document, Navigation};
use crate::app::model::{DocumentAction, FieldAction, Message, NavigationAction, Step};
use crate::data::printable;
use crate::geometry::{AXIS_NAMES, Side};
use crate::options::Setting;
use crate::render::DefectMarks;
use crate::scene::FileSection;
use crate::words::{number, outliers, to_scale};

pub(crate) fn wording(message: &Message) -> String {
    let reset = || key_for(Action::Reset);
    let show_all = || key_for(Document(DocumentAction::ShowAll));
    match message {
        Message::Setting(setting, value) => {
            format!("{}: {}", setting.row().label(), value.as_deref().unwrap_or("the default"))
        }
        Message::Glyphs(glyphs) => format!("glyphs: {glyphs}"),
        Message::RealPixels(protocol) => format!("glyphs: real pixels at rest ({protocol})"),
        Message::Colours(colours) => format!("colours: {colours}"),
        Message::UpAxis(up) => {
            let sign = if up.element_sum() < 0.0 { "-" } else { "" };
            format!("up is {sign}{}", AXIS_NAMES[up.abs().max_position()])
        }
        Message::OutliersLeftOut(left_out) => {
            let frame = key_for(Navigation(NavigationAction::FrameSelection));
            format!("the framing leaves out {}; {frame} frames all", outliers(*left_out))
        }

        Message::OwnColours => "the model's own colours".into(),
        Message::NoField => {
            format!("no field is shown; {} shows one", key_for(Action::Field(FieldAction::Step(Step::Forward))))
        }
        Message::NoComponents => "only a vector has components".into(),
        Message::PickedValue { field, value } => format!("{field} {value}"),

        Message::NearPlane(distance) => format!("near plane: {}; {} resets it", number(*distance), reset()),
        Message::FarPlane(distance) => format!("far plane: {}; {} resets it", number(*distance), reset()),
        Message::CullingFrozen => "culling is frozen: orbit to see what it kept".into(),
        Message::CullingLive => "culling follows the camera".into(),
        Message::PickingInAllWays => "a click is picked in all four ways".into(),
        Message::PickingWhatShows => "a click picks what shows".into(),
        Message::NoQuadtree => {
            format!("only warnock has squares; {} goes through the methods", key_for(Action::next(Setting::Method)))
        }
        Message::NoRoomForRival => "no room for a rival until slow motion ends".into(),
        Message::LessonRestored => "the lesson is as it began".into(),
        Message::NoFaces => "that is about faces, and this model has none".into(),

        Message::Picked { path, tape_length: None } => path.join(" › "),
        Message::Picked { path, tape_length: Some(length) } => {
            format!("{length} from the first point, on {}", path.join(" › "))
        }
        Message::NothingBehind => "nothing is behind it here".into(),
        Message::NoObjectPicked => "pick an object first".into(),
        Message::NoPointPicked => "pick a point first".into(),
        Message::TapeBegun => "now pick the other point".into(),
        Message::TapeNeedsPoint => "pick a point to measure from".into(),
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
        Message::OnlyOneModel => "there is only one model; open a folder to step through it".into(),
        Message::PipeCannotBeReloaded => "a model from a pipe cannot be read again".into(),
        Message::Reloaded => "reloaded".into(),
        Message::KeptLastModel => format!("kept the last good model; {} says why", key_for(Action::ToggleWarnings)),
        Message::BadValue(error) | Message::NoSuchObject(error) | Message::NoSuchField(error) => error.clone(),
        Message::NoWarnings => "there are no warnings".into(),
        Message::Saving => "saving…".into(),
        Message::Saved(path) => format!("saved {}", printable(&path.to_string_lossy())),
        Message::NotSaved { cause } => format!("cannot save a picture in this folder: {cause}"),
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
