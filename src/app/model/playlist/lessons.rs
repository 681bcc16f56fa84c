//! The lessons: each a built-in scene, with the method and the view that make one point.

use glam::{DVec3, dvec3};

use crate::app::model::lab::LabOptions;
use crate::app::model::screen::Panel;
use crate::load::{Request, builtin};
use crate::raster::Cull;
use crate::render::{Preset, Quantity};
use crate::shade::Occlusion;
use crate::visibility::{DepthBits, Method};

#[derive(Debug)]
pub(crate) struct Lesson {
    pub name: &'static str,
    pub title: &'static str,
    pub text: &'static str,
    scene: &'static str,
    arrange: fn(&mut Preset),
    pub(in crate::app::model) panels: &'static [Panel],
    pub(in crate::app::model) lab: LabOptions,
}

const PLAIN: Lesson =
    Lesson { name: "", title: "", text: "", scene: "", arrange: |_| {}, panels: &[], lab: LabOptions::USUAL };

pub(crate) static LESSONS: [Lesson; 9] = [
    Lesson {
        name: "cycle",
        title: "A cycle of three polygons",
        text: "Each triangle hides part of the next, so no order of painting is right, and the painter gets the \
               outlined pixels wrong. Press M for depth-sort, then l to watch it split a triangle and break the \
               loop.",
        scene: "cycle",
        arrange: |preset| {
            preset.settings.visibility.method = Method::Painter;
            look_from(preset, dvec3(0.0, 0.0, 6.5), DVec3::ZERO);
        },
        lab: LabOptions { rival: Some(Method::ZBuffer), ..LabOptions::USUAL },
        ..PLAIN
    },
    Lesson {
        name: "piercing",
        title: "Piercing polygons",
        text: "The triangle is both in front of the square and behind it, which sorting whole polygons cannot show. \
               Orbit to see the painter flip from one wrong picture to the other, and press M for methods that cut \
               along the crossing.",
        scene: "piercing",
        arrange: |preset| preset.settings.visibility.method = Method::Painter,
        lab: LabOptions { rival: Some(Method::ZBuffer), ..LabOptions::USUAL },
        ..PLAIN
    },
    Lesson {
        name: "bsp",
        title: "A room's BSP tree",
        text: "Wall 3 is the root, and its plane splits wall 6. Press l to watch the walls arrive far to near with \
               no depth test, and orbit to see the eye change sides. Tab and the arrows show each node's cut on the \
               map.",
        scene: "walls",
        arrange: |preset| {
            preset.settings.visibility.method = Method::Bsp;
            look_from(preset, dvec3(-1.2, 5.4, 9.6), dvec3(0.3, 0.3, 0.0));
        },
        panels: &[Panel::BSP, Panel::MAP],
        ..PLAIN
    },
    Lesson {
        name: "z-fighting",
        title: "Z-fighting",
        text: "The poster hangs 0.01 off the wall, but with the near plane this close, 16 bits often give both the \
               same depth. Click it to read the size of one step, then press ) to push the near plane out, or b for \
               other bits.",
        scene: "poster",
        arrange: |preset| {
            preset.settings.visibility.depth_bits = DepthBits::Sixteen;
            preset.framing.near = Some(0.01);
            preset.framing.far = Some(100.0);
            preset.settings.samples = Some(1);
            look_from(preset, dvec3(2.6, 1.0, 4.4), dvec3(0.25, 0.0, 0.0));
        },
        panels: &[Panel::DEPTH, Panel::PICK],
        ..PLAIN
    },
    Lesson {
        name: "culling",
        title: "Culling an open surface",
        text: "A Möbius strip has no inside, so dropping its back faces leaves holes. Press U to go through the \
               cull modes (auto knows not to cull here), R to colour the back faces, and Z to freeze the culling \
               and walk around it.",
        scene: "mobius",
        arrange: |preset| {
            preset.settings.visibility.cull = Cull::Back;
            look_from(preset, dvec3(0.0, 3.0, 3.0), dvec3(0.0, -0.1, 0.1));
        },
        panels: &[Panel::LAB],
        ..PLAIN
    },
    Lesson {
        name: "glass",
        title: "A glass ball",
        text: "Glass must be blended from far to near at each pixel, its own back faces included, even where the \
               red pane pierces it. Press W to blend in file order instead, and orbit to see the wrong glass on \
               top.",
        scene: "glass",
        ..PLAIN
    },
    Lesson {
        name: "overdraw",
        title: "Depth complexity",
        text: "The plates are listed back to front, so from here the z-buffer writes the middle pixels twelve \
               times. Orbit to the other side and it writes them once. Press M to see which methods never overdraw.",
        scene: "layers",
        panels: &[Panel::DEPTH, Panel::LAB],
        lab: LabOptions { quantity: Quantity::Overdraw, ..LabOptions::USUAL },
        ..PLAIN
    },
    Lesson {
        name: "picking",
        title: "Picking snowmen",
        text: "Click a head to get its name stack, and click again for what is behind it. Then click near an \
               outline: the four ways to pick disagree there, and bounds reports objects that are not under the \
               cursor at all.",
        scene: "snowmen",
        panels: &[Panel::OBJECTS, Panel::PICK],
        lab: LabOptions { compares_picks: true, ..LabOptions::USUAL },
        ..PLAIN
    },
    Lesson {
        name: "double-buffering",
        title: "Double buffering",
        text: "This is one frame drawn straight into the buffer that you see, half-made states and all. Press l to \
               draw in the back buffer again, where each frame is swapped in whole, and then Space to spin it.",
        scene: "showcase",
        panels: &[Panel::DEPTH],
        lab: LabOptions { starts_in_slow_motion: true, ..LabOptions::USUAL },
        ..PLAIN
    },
];

fn look_from(preset: &mut Preset, eye: DVec3, target: DVec3) {
    preset.framing.eye = Some(eye);
    preset.framing.target = Some(target);
}

impl Lesson {
    pub fn preset(&self, asked: &Preset) -> Preset {
        let mut preset = asked.clone();
        // Its shadows would give away the right order, in a picture that is there to be wrong.
        if preset.settings.shading.occlusion == Occlusion::Auto {
            preset.settings.shading.occlusion = Occlusion::Off;
        }
        (self.arrange)(&mut preset);
        preset
    }

    pub fn request(&self) -> Request {
        Request { inputs: builtin::named(self.scene).into_iter().collect(), texture: None }
    }
}
