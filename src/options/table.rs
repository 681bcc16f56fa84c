//! The table of settings. To add a setting, give it a field under [`Preset`](crate::render::Preset) and a row here.

use super::row::{Keys, Row, stored};
use super::values::{COLOUR, DIRECTION, FIELD, MOVE, NAME, NUMBER, RANGE, SECTION, VECTOR, one_of};
use crate::api::Renderer;
use crate::camera::{Camera, Fit, Projection};
use crate::raster::Cull;
use crate::render::{DefectMarks, RenderSettings};
use crate::scene::{Colormap, FieldChoice, NamedPose as Pose};
use crate::shade::{BackFaces, Edges, HiddenEdges, Occlusion, Shading};
use crate::visibility::{BlendOrder, DepthBits, Method};

/// Defines [`Setting`], a [`Row`] for each of its variants, and the setters of [`Renderer`].
///
/// A row ends with `setters`, which are generated, or with `set_by`, a public function that sets the value already.
macro_rules! settings {
    ($($setting:ident {
        flag: $flag:literal,
        help: $help:literal,
        value: $value:expr,
        $(label: $label:literal,)?
        $(default: $default:literal,)?
        $(keys: $keys:expr,)?
        $(setters: $with:ident($public:ty), $set:ident($argument:ty),)?
        $(set_by: $owner:ident::$function:ident,)?
    })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
        pub(crate) enum Setting {
            $($setting,)*
        }

        const ROWS: &[Row] = &[$(Row {
            flag: $flag,
            help: $help,
            value: &$value,
            label: [$(Some($label),)? None][0],
            default: [$(Some($default),)? None][0],
            keys: [$(Some($keys),)? None][0],
            #[cfg(test)]
            setter: concat!($("Renderer::", stringify!($set),)? $(stringify!($owner), "::", stringify!($function))?),
        }),*];

        // This fails to compile if a row names a function that the library lacks.
        const _: () = { $($(let _ = $owner::$function;)?)* };

        /// Each of these sets what one of the command's flags sets. A number is clamped to its limits, and ignored if it
        /// is not finite. `None` restores a setting's default.
        impl Renderer {$($(
            #[doc = concat!($help, ". This is the command's `--", $flag, "`.")]
            #[must_use]
            pub fn $with(mut self, value: $public) -> Self {
                $value.assign::<$public>(&mut self.preset, value);
                self
            }

            #[doc = concat!("Does what [`Self::", stringify!($with), "`] does, from the next picture on.")]
            pub fn $set(&mut self, value: $argument) {
                $value.assign::<$public>(&mut self.preset, value);
            }
        )?)*}
    };
}

impl Setting {
    pub fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }
}

const fn keys(group: &'static str, names: &'static str, does: &'static str) -> Keys {
    Keys { group, names, does }
}

settings! {
    Eye {
        flag: "eye X,Y,Z",
        help: "Where the camera is, in the file's own coordinates",
        value: stored(VECTOR, |view| &mut view.framing.eye),
        default: "a three-quarter view that the model fills",
        set_by: Camera::new,
    }
    Target {
        flag: "target X,Y,Z",
        help: "The point that the camera looks at",
        value: stored(VECTOR, |view| &mut view.framing.target),
        set_by: Camera::new,
    }
    Up {
        flag: "up X,Y,Z",
        help: "Which way is up; also y, z, -y, -z",
        value: stored(DIRECTION, |view| &mut view.framing.up),
        default: "by the format's convention",
        set_by: Camera::with_up,
    }
    Fit {
        flag: "fit WHAT",
        help: "How much of the model the automatic camera frames",
        value: stored(one_of::<Fit>(), |view| &mut view.framing.fit),
        keys: keys("The picture", "%", "fit: with outliers or not"),
        setters: with_fit(Fit), set_fit(Fit),
    }
    Fov {
        flag: "fov DEG",
        help: "The vertical field of view",
        value: stored(Camera::NARROWEST_FOV..=Camera::WIDEST_FOV, |view| &mut view.framing.fov),
        label: "field of view",
        default: "45",
        set_by: Camera::with_fov,
    }
    Near {
        flag: "near D",
        help: "The distance of the near plane",
        value: stored(NUMBER, |view| &mut view.framing.near),
        label: "near plane",
        default: "follows the scene",
        set_by: Camera::with_near,
    }
    Far {
        flag: "far D",
        help: "The distance of the far plane",
        value: stored(NUMBER, |view| &mut view.framing.far),
        label: "far plane",
        default: "follows the scene",
        set_by: Camera::with_far,
    }
    Projection {
        flag: "ortho",
        help: "Use an orthographic projection, with no perspective",
        value: stored(one_of::<Projection>(), |view| &mut view.framing.projection),
        label: "projection",
        keys: keys("Look", "o", "orthographic or perspective"),
        set_by: Camera::with_projection,
    }
    Method {
        flag: "method METHOD",
        help: "How hidden surfaces are removed",
        value: stored(one_of::<Method>(), |view| &mut view.settings.visibility.method),
        keys: keys("The lab", "M", "next of the eight methods"),
        setters: with_method(Method), set_method(Method),
    }
    Cull {
        flag: "cull CULL",
        help: "Which faces are dropped; counter-clockwise is front",
        value: stored(one_of::<Cull>(), |view| &mut view.settings.visibility.cull),
        keys: keys("The lab", "U", "cull mode"),
        setters: with_cull(Cull), set_cull(Cull),
    }
    DepthBits {
        flag: "depth-bits BITS",
        help: "The depth buffer's precision",
        value: stored(one_of::<DepthBits>(), |view| &mut view.settings.visibility.depth_bits),
        keys: keys("The lab", "b", "depth bits"),
        setters: with_depth_bits(DepthBits), set_depth_bits(DepthBits),
    }
    BlendOrder {
        flag: "blend-order ORDER",
        help: "The order in which translucent surfaces are blended",
        value: stored(one_of::<BlendOrder>(), |view| &mut view.settings.visibility.blend_order),
        keys: keys("The lab", "W", "blend in the wrong order"),
        setters: with_blend_order(BlendOrder), set_blend_order(BlendOrder),
    }
    Shading {
        flag: "shading SHADING",
        help: "How surfaces are coloured",
        value: stored(one_of::<Shading>(), |view| &mut view.settings.shading.mode),
        keys: keys("Look", "e E", "next, previous shading"),
        setters: with_shading(Shading), set_shading(Shading),
    }
    Field {
        flag: "field NAME",
        help: "Colour by a field, a component such as velocity.x, a coordinate such as z, or none",
        value: stored(FIELD, |view| &mut view.settings.field.name),
        default: "the likeliest, if the model has no colours",
        set_by: FieldChoice::named,
    }
    Colormap {
        flag: "colormap NAME",
        help: "The field's colours; coolwarm diverges from zero",
        value: stored(one_of::<Colormap>(), |view| &mut view.settings.field.colormap),
        label: "colour map",
        default: "viridis; categorical for labels",
        keys: keys("Inspect", "X", "next colour map"),
        set_by: FieldChoice::with_colormap,
    }
    Range {
        flag: "range MIN,MAX",
        help: "The values at the two ends of the colour map",
        value: stored(RANGE, |view| &mut view.settings.field.range),
        default: "the field's own, without outliers",
        set_by: FieldChoice::with_range,
    }
    Occlusion {
        flag: "occlusion WHEN",
        help: "When hollows and corners are darkened by ambient occlusion",
        value: stored(one_of::<Occlusion>(), |view| &mut view.settings.shading.occlusion),
        keys: keys("The picture", "I", "occlusion: on, off, auto"),
        setters: with_occlusion(Occlusion), set_occlusion(Occlusion),
    }
    Edges {
        flag: "edges WHICH",
        help: "Which edges are drawn over the shading",
        value: stored(one_of::<Edges>(), |view| &mut view.settings.shading.edges),
        keys: keys("Look", "O", "edges: creases, all, none"),
        setters: with_edges(Edges), set_edges(Edges),
    }
    HiddenEdges {
        flag: "hidden-edges HOW",
        help: "How hidden-line shading draws the edges that cannot be seen",
        value: stored(one_of::<HiddenEdges>(), |view| &mut view.settings.shading.hidden_edges),
        keys: keys("The picture", "_", "hidden edges: dashed or none"),
        setters: with_hidden_edges(HiddenEdges), set_hidden_edges(HiddenEdges),
    }
    CreaseAngle {
        flag: "crease-angle DEG",
        help: "The least angle between two faces' normals at which their fold is drawn as a crease",
        value: stored(1.0..=180.0, |view| &mut view.settings.shading.crease_angle),
        default: "35",
        setters: with_crease_angle(f64), set_crease_angle(Option<f64>),
    }
    BackFaces {
        flag: "back-faces HOW",
        help: "How back faces are coloured",
        value: stored(one_of::<BackFaces>(), |view| &mut view.settings.shading.back_faces),
        keys: keys("The lab", "R", "colour the back faces"),
        setters: with_back_faces(BackFaces), set_back_faces(BackFaces),
    }
    Samples {
        flag: "samples N",
        help: "Anti-alias with N×N samples of colour for each pixel, where N is from 1 to 8",
        value: stored(1..=RenderSettings::MOST_SAMPLES, |view| &mut view.settings.samples),
        default: "up to 3, by the picture's size; 1 in motion",
        setters: with_samples(u8), set_samples(Option<u8>),
    }
    Background {
        flag: "background #RRGGBB",
        help: "The sRGB colour behind the model",
        value: stored(COLOUR, |view| &mut view.settings.shading.background),
        default: "the terminal's own; transparent in a PNG",
        setters: with_background([u8; 3]), set_background(Option<[u8; 3]>),
    }
    Section {
        flag: "section KEEP",
        help: "Cut the model open, and keep one side, as in 'x<0.5'",
        value: stored(SECTION, |view| &mut view.pose.section),
        set_by: Pose::set_section,
    }
    DefectMarks {
        flag: "defects",
        help: "Mark the defects that `check` finds, hidden or not",
        value: stored(one_of::<DefectMarks>(), |view| &mut view.defects),
        label: "defect marks",
        keys: keys("The picture", "*", "mark the defects, on or off"),
        setters: with_defect_marks(DefectMarks), set_defect_marks(DefectMarks),
    }
    Hide {
        flag: "hide NAME",
        help: "Hide an object, by its name or its path",
        value: stored(NAME, |view| &mut view.pose.hidden),
        set_by: Pose::hide,
    }
    Show {
        flag: "show NAME",
        help: "Show an object although its parent is hidden",
        value: stored(NAME, |view| &mut view.pose.shown),
        set_by: Pose::show,
    }
    Isolate {
        flag: "isolate NAME",
        help: "Show an object, and hide all that is not named",
        value: stored(NAME, |view| &mut view.pose.isolated),
        set_by: Pose::isolate,
    }
    Move {
        flag: "move NAME=X,Y,Z",
        help: "Shift an object with all its children; moves add up",
        value: stored(MOVE, |view| &mut view.pose.moves),
        set_by: Pose::move_by,
    }
}
