//! The lessons. Each is a scene, the method and view that make one point about it, and a text that says what to try.
//!
//! At 80 columns, each text must fit in three rows.

use glam::{DVec2, DVec3, dvec2, dvec3};

use crate::app::model::lab::{Beginning, LabOptions};
use crate::app::model::screen::Panel;
use crate::compose::{Beside, Rival};
use crate::load::{Request, builtin};
use crate::raster::Cull;
use crate::render::{Preset, Quantity};
use crate::scene::{Pose, Scene};
use crate::shade::Occlusion;
use crate::visibility::{BlendOrder, DepthBits, Method};

/// A small terminal has too few pixels to give a model all the room that it needs from its widest side.
const ROOM_TO_TURN: f64 = 0.35;

#[derive(Debug)]
pub(crate) struct Lesson {
    pub name: &'static str,
    pub title: &'static str,
    /// The text for the lesson's own scene. Each key stands between backticks.
    text: &'static str,
    /// The text for a scene of the user's. It is empty if `text` suits any scene.
    general_text: &'static str,
    /// The built-in models that make the lesson's own scene.
    scene: &'static [&'static str],
    /// The direction from which that scene is seen, in degrees to the right of the front and above it.
    side: Option<DVec2>,
    /// A view of that scene that leaves out its surroundings, in place of `side`.
    close_up: Option<CloseUp>,
    /// Whether the text asks for the model to be turned.
    turns: bool,
    arrange: fn(&mut Preset, &Scene),
    pub panels: &'static [Panel],
    pub lab: LabOptions,
}

#[derive(Clone, Copy, Debug)]
struct CloseUp {
    eye: DVec3,
    target: DVec3,
}

impl Lesson {
    pub fn own_request(&self) -> Request {
        Request { inputs: self.scene.iter().copied().filter_map(builtin::named).collect(), texture: None }
    }

    pub fn text(&self, request: &Request) -> &'static str {
        if self.is_own(request) || self.general_text.is_empty() { self.text } else { self.general_text }
    }

    /// Returns the settings that the lesson starts with. `scene` was loaded from `request`.
    pub fn preset(&self, asked: &Preset, request: &Request, scene: &Scene) -> Preset {
        let mut preset = asked.clone();
        // Ambient occlusion would give away the right order, in a picture that is meant to be wrong.
        if preset.settings.shading.occlusion == Occlusion::Auto {
            preset.settings.shading.occlusion = Occlusion::Off;
        }
        preset.framing.side = self.side.filter(|_| self.is_own(request));
        let is_view_given = asked.framing.eye.or(asked.framing.target).is_some();
        if let Some(CloseUp { eye, target }) = self.close_up.filter(|_| self.is_own(request) && !is_view_given) {
            preset.framing.eye = Some(eye);
            preset.framing.target = Some(target);
        }
        preset.framing.room_to_turn = self.turns.then_some(ROOM_TO_TURN);
        (self.arrange)(&mut preset, scene);
        preset
    }

    pub fn rival(&self) -> Option<Rival> {
        let Beside::Rival(rival) = self.lab.beside? else { return None };
        Some(rival)
    }

    /// Returns false for a lesson with the view from outside, which works as well for points and lines.
    pub fn needs_faces(&self) -> bool {
        self.lab.beside != Some(Beside::Outside)
    }

    fn is_own(&self, request: &Request) -> bool {
        *request == self.own_request()
    }
}

const PLAIN: Lesson = Lesson {
    name: "",
    title: "",
    text: "",
    general_text: "",
    scene: &[],
    side: None,
    close_up: None,
    turns: false,
    arrange: |_, _| {},
    panels: &[],
    lab: STARTS_PAUSED,
};

/// With these options, slow motion starts paused and waits for the reader.
const STARTS_PAUSED: LabOptions = LabOptions { slow_motion_begins: Beginning::PausedAt(0.0), ..LabOptions::USUAL };
const AGAINST_Z_BUFFER: LabOptions =
    LabOptions { beside: Some(Beside::Rival(Rival::Method(Method::ZBuffer))), ..STARTS_PAUSED };

const fn paused_at(fraction: f64) -> LabOptions {
    LabOptions { starts_in_slow_motion: true, slow_motion_begins: Beginning::PausedAt(fraction), ..LabOptions::USUAL }
}

pub(crate) static LESSONS: [Lesson; 14] = [
    Lesson {
        name: "cycle",
        title: "A cycle of polygons",
        text: "Each triangle hides part of the next, so no order of painting is right: the painter gets the ringed \
               pixels wrong. Press `M` for depth-sort, `l` for slow motion, and `.` twice to see it split a \
               triangle and break the loop.",
        general_text: "Where polygons hide each other in a cycle, no order of painting is right. Any pixels that the \
               painter gets wrong are ringed. Press `M` for depth-sort, `l` for slow motion, and `.` to see it test, \
               swap and split the polygons.",
        scene: &["cycle"],
        side: Some(dvec2(0.0, 0.0)),
        arrange: |preset, _| preset.settings.visibility.method = Method::Painter,
        lab: AGAINST_Z_BUFFER,
        ..PLAIN
    },
    Lesson {
        name: "piercing",
        title: "Piercing polygons",
        text: "The triangle is both in front of the square and behind it, which sorting whole polygons cannot show. \
               Hold `→` to see the painter flip from one wrong picture to the other, and press `M` for a method that \
               cuts along the crossing.",
        general_text: "A polygon that pierces another is both in front of it and behind it, which sorting whole \
               polygons cannot show. Hold `→` to look for pixels that the painter gets wrong, and press `M` for a method \
               that cuts along the crossing.",
        scene: &["piercing"],
        turns: true,
        arrange: |preset, _| preset.settings.visibility.method = Method::Painter,
        lab: AGAINST_Z_BUFFER,
        ..PLAIN
    },
    Lesson {
        name: "bsp",
        title: "A BSP tree",
        text: "Arrows show the walls' fronts. The root, 3, splits 6. Hold `→`: the tree stays, and only the eye's path \
               and the order change. Press `Y` and `.` to build it node by node, then `l` and `.` to paint far to \
               near, with no depth test.",
        general_text: "Each node's plane parts what is in front from what is behind. Hold `→`: the tree stays, and only \
               the eye's sides change. Press `Y` and `.` to build the tree node by node, then `l` and `.` to paint far \
               to near, with no depth test.",
        scene: &["walls"],
        turns: true,
        side: Some(dvec2(-14.0, 40.0)),
        arrange: |preset, _| preset.settings.visibility.method = Method::Bsp,
        panels: &[Panel::Bsp, Panel::Map],
        lab: LabOptions { names_polygons: true, ..STARTS_PAUSED },
        ..PLAIN
    },
    Lesson {
        name: "scanline",
        title: "The scan-line method",
        text: "An edge waits in the edge table until its first row. Then it is active, and has a tick; spans are \
               filled from tick to tick. Press `.` for the next row: each x moves by dx/dy. Press `Home` for the \
               whole table, and `Space` to play.",
        scene: &["cycle"],
        side: Some(dvec2(0.0, 0.0)),
        arrange: |preset, _| preset.settings.visibility.method = Method::Scanline,
        lab: paused_at(0.3),
        ..PLAIN
    },
    Lesson {
        name: "warnock",
        title: "Warnock's area subdivision",
        text: "An area is drawn if it is simple: empty, with one polygon, or with one in front of the rest. Any \
               other is cut in four, so the squares are smallest where polygons meet. Press `Home`, then `.` four \
               times to go down, and `Space` to play.",
        scene: &["cycle"],
        side: Some(dvec2(0.0, 0.0)),
        arrange: |preset, _| preset.settings.visibility.method = Method::Warnock,
        lab: paused_at(1.0),
        ..PLAIN
    },
    Lesson {
        name: "raycast",
        title: "Ray casting",
        text: "A ray goes from the eye through each pixel, into the nearest box first, and skips the boxes that \
               begin beyond its hit. Press `.` for the next ray, `9` to see it from outside, and `Space` to play.",
        scene: &["snowmen"],
        side: Some(dvec2(0.0, 18.0)),
        arrange: |preset, _| preset.settings.visibility.method = Method::Raycast,
        lab: paused_at(0.5),
        ..PLAIN
    },
    Lesson {
        name: "fragments",
        title: "Exact visibility, with no pixels",
        text: "Press `@` twice to enlarge the middle: pixels turn to blocks, and pieces stay sharp. Press `r`, then `l` \
               and `.` to see a bar cut, and `End` for the price: 3 bars cut each of 3 others in 4. So n polygons \
               can leave about n²/4 pieces.",
        general_text: "Press `@` twice to enlarge the middle: pixels turn to blocks, and pieces stay sharp. Press `r`, \
               then `l` and `.` to see the cuts, and `End` for the price. At worst, as where bars cross bars, n polygons \
               leave about n²/4 pieces.",
        scene: &["bars"],
        close_up: Some(CloseUp { eye: dvec3(0.0, 0.0, 8.0), target: DVec3::ZERO }),
        arrange: |preset, _| preset.settings.visibility.method = Method::Fragments,
        lab: AGAINST_Z_BUFFER,
        ..PLAIN
    },
    Lesson {
        name: "z-fighting",
        title: "Z-fighting",
        text: "The poster hangs 0.01 off the wall: less than one step of a 16-bit depth, with the near plane this \
               close. Click a blue stripe to plot its pixel, then click an amber one. Press `)` four times: the plane \
               moves out, and the steps shrink.",
        general_text: "With the near plane this close, 16 bits give one depth to surfaces that are less than a step \
               apart. Click the model or press `Enter` to plot the steps there. Press `)` to move the plane out, and \
               `b` for even fewer bits.",
        scene: &["poster"],
        side: Some(dvec2(28.0, 11.0)),
        arrange: cause_z_fighting,
        panels: &[Panel::Precision],
        lab: LabOptions { outlines_selection: false, ..STARTS_PAUSED },
        ..PLAIN
    },
    Lesson {
        name: "culling",
        title: "Culling an open surface",
        text: "A band with half a twist, a Möbius strip, has no inside to hide its back faces. Press `R` to colour \
               them, and `U` to cull them, which leaves a gap. Press `Z` to freeze the culling, and hold `→` to look \
               at what it kept.",
        general_text: "A closed surface hides its own back faces, and an open one does not. Press `R` to colour any \
               that show, and `U` to cull them all. Press `Z` to freeze the culling, and hold `→` to look at what it \
               kept.",
        scene: &["mobius"],
        turns: true,
        side: Some(dvec2(-24.0, 30.0)),
        arrange: |preset, _| preset.settings.visibility.cull = Cull::None,
        panels: &[Panel::Lab],
        ..PLAIN
    },
    Lesson {
        name: "clipping",
        title: "Clipping to the frustum",
        text: "Only what is inside the frustum is drawn: on the right, the rest is grey. Press `)` three times to \
               push the near plane through the model, `{` three times to pull the far one in, and hold `→` to turn \
               the model between them.",
        scene: &["snowmen"],
        side: Some(dvec2(-22.0, 24.0)),
        arrange: step_inside,
        lab: LabOptions { beside: Some(Beside::Outside), ..STARTS_PAUSED },
        ..PLAIN
    },
    Lesson {
        name: "glass",
        title: "Blending glass",
        text: "Glass must be blended from far to near at each pixel. The left is in the file's order: the blue ball lies \
               over the red pane even where the pane is nearer. Hold `→` to see the error move, and press `W` to put it \
               right.",
        general_text: "Glass must be blended from far to near at each pixel. On the left, any that the model has is \
               blended in the file's order. Hold `→` to look for pixels that this gets wrong, and press `W` to put them \
               right.",
        scene: &["glass"],
        turns: true,
        arrange: |preset, _| preset.settings.visibility.blend_order = BlendOrder::File,
        lab: LabOptions { beside: Some(Beside::Rival(Rival::DepthOrder)), ..STARTS_PAUSED },
        ..PLAIN
    },
    Lesson {
        name: "overdraw",
        title: "Depth complexity",
        text: "The plates are listed back to front, so from here the z-buffer writes the middle pixels twelve times. \
               Hold `→` to get behind them, where it writes each once. Press `r` to come back, and `M` four times for a \
               method with no overdraw.",
        general_text: "The z-buffer writes a pixel again for each nearer surface that comes later in the file. Hold `→` \
               to see how that depends on the side. Press `r` to come back, and `M` four times for a method with no \
               overdraw.",
        scene: &["layers"],
        panels: &[Panel::Depth, Panel::Lab],
        lab: LabOptions { quantity: Quantity::Overdraw, ..STARTS_PAUSED },
        ..PLAIN
    },
    Lesson {
        name: "picking",
        title: "Picking",
        text: "Click a snowman for its name stack, and click again for what is behind it. The table shows what \
               each of four ways to pick found. Click just beside a body: bounds and region report it, though the ray \
               goes past.",
        general_text: "Click an object for its name stack, and click again for any that is behind it. The table shows \
               what each of four ways to pick found. Click just beside an object: bounds and region may report it, \
               though the ray goes past.",
        scene: &["snowmen", "fence"],
        close_up: Some(CloseUp { eye: dvec3(3.6, 4.2, 6.2), target: dvec3(0.0, 1.0, 0.0) }),
        panels: &[Panel::Pick],
        lab: LabOptions { compares_picks: true, ..STARTS_PAUSED },
        ..PLAIN
    },
    Lesson {
        name: "double-buffering",
        title: "Double buffering",
        text: "This is one frame drawn straight into the buffer that you see, half-made states and all. Press `l` to \
               draw in the back buffer again, where each frame is swapped in whole, and then `Space` to spin it.",
        scene: &["showcase"],
        panels: &[Panel::Depth],
        lab: LabOptions { starts_in_slow_motion: true, ..LabOptions::USUAL },
        ..PLAIN
    },
];

/// Causes z-fighting, with 16 bits and a near plane at a round distance that is far too close for the scene's size.
fn cause_z_fighting(preset: &mut Preset, scene: &Scene) {
    let near = 10_f64.powf((scene.radius() / 200.0).log10().floor());
    preset.framing.near = Some(near);
    preset.framing.far = Some(near * 1e4);
    preset.settings.visibility.depth_bits = DepthBits::Sixteen;
    preset.settings.samples = Some(1);
}

/// Moves the camera so close that each of the frustum's six planes cuts something off.
fn step_inside(preset: &mut Preset, scene: &Scene) {
    let radius = scene.radius();
    let mut camera = preset.framing.camera(scene, &Pose::default(), 1.0);
    if preset.framing.eye.is_none() {
        camera.shift(scene.to_file_space(scene.bulk.centre()) - camera.target);
        camera.zoom(camera.distance() / (1.5 * radius));
    }
    preset.framing.eye = Some(camera.eye);
    preset.framing.target = Some(camera.target);
    preset.framing.near = Some((camera.distance() - 0.7 * radius).max(radius / 10.0));
    preset.framing.far = Some(camera.distance() + 0.5 * radius);
}
