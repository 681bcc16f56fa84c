//! The present view, as the flags that would bring it back.

use glam::DVec3;

use super::state::State;
use crate::builtin;
use crate::camera::Projection;
use crate::geometry::Side;
use crate::load::Input;
use crate::render::{Move, SectionAt, Setup};
use crate::scene::{ObjectId, Scene};
use crate::words::{AXES, name_of};

impl State {
    /// The options, with what has been hidden, moved and cut spelled by name and in the file's coordinates.
    pub fn setup_as_it_stands(&self) -> Setup {
        let Some(scene) = self.scene() else { return self.setup.clone() };
        // An object can be named for its whole family only if none of that family shows.
        let mut all_hidden = vec![true; scene.objects.len()];
        for shown in scene.drawn_objects().filter(|&object| self.pose.shows(object)) {
            scene.ancestry(shown).for_each(|elder| all_hidden[elder.index()] = false);
        }
        let is_outermost = |object: &ObjectId| {
            all_hidden[object.index()] && scene.object(*object).parent.is_none_or(|parent| !all_hidden[parent.index()])
        };
        let has_own_offset = |object: ObjectId| {
            scene.object(object).parent.is_none_or(|parent| self.pose.offset(parent) != self.pose.offset(object))
        };
        let moves = self.pose.moved.iter().filter(|(object, _)| has_own_offset(**object));
        Setup {
            hidden: self
                .pose
                .hidden
                .iter()
                .copied()
                .filter(is_outermost)
                .map(|object| unique_name(scene, object))
                .collect(),
            moves: moves.map(|(&object, by)| Move { name: unique_name(scene, object), by: by.as_dvec3() }).collect(),
            section: self.pose.section.map(|cut| SectionAt {
                axis: cut.axis,
                at: scene.origin[cut.axis] + f64::from(cut.at),
                keeps: cut.keeps,
            }),
            ..self.setup.clone()
        }
    }

    pub fn command_line(&self) -> Option<String> {
        let (setup, camera, request) = (self.setup_as_it_stands(), &self.camera, &self.shelf.entry().request);
        // A millionth of the distance to the target is far less than a pixel.
        let decimals = (6.0 - camera.distance().min(self.scene()?.radius()).log10().floor()).clamp(0.0, 40.0) as usize;
        let rounded = |value: f64, decimals| format!("{value:.decimals$}").parse().unwrap_or(value) + 0.0;
        let vector =
            |vector: DVec3, decimals| vector.to_array().map(|value| rounded(value, decimals).to_string()).join(",");

        let mut words = vec!["hither".to_owned()];
        words.extend(request.inputs.iter().map(|input| match input {
            Input::File(_) if input.name().starts_with('-') => format!("./{}", input.name()),
            Input::File(_) => input.name(),
            Input::Stdin => "-".to_owned(),
            Input::Memory { name, .. } => format!("{}{name}", builtin::PREFIX),
        }));
        let mut flag = |name: &str, value: Option<String>| words.extend(value.map(|value| format!("--{name}={value}")));
        flag("texture", request.texture.clone().map(|path| Input::File(path).name()));
        flag("eye", Some(vector(camera.eye, decimals)));
        flag("target", Some(vector(camera.target, decimals)));
        flag("up", Some(vector(camera.up, 9)));
        flag("fov", setup.framing.fov.map(|fov| fov.to_string()));
        flag("near", camera.near.map(|near| near.to_string()));
        flag("far", camera.far.map(|far| far.to_string()));
        flag("method", unless_default(setup.options.method));
        flag("cull", unless_default(setup.options.cull));
        flag("depth-bits", unless_default(setup.options.depth_bits));
        flag("blend-order", unless_default(setup.options.blend_order));
        flag("shading", unless_default(setup.look.shading));
        flag("back-faces", unless_default(setup.look.back_faces));
        flag("glyphs", unless_default(self.medium.glyphs));
        flag("samples", setup.samples.map(|samples| samples.to_string()));
        flag("background", setup.look.background.map(|[red, green, blue]| format!("#{red:02x}{green:02x}{blue:02x}")));
        flag(
            "section",
            setup.section.map(|cut| {
                format!(
                    "{}{}{}",
                    AXES[cut.axis],
                    if cut.keeps == Side::Front { '>' } else { '<' },
                    rounded(cut.at, decimals)
                )
            }),
        );
        setup.hidden.into_iter().for_each(|name| flag("hide", Some(name)));
        setup
            .moves
            .into_iter()
            .for_each(|Move { name, by }| flag("move", Some(format!("{name}={}", vector(by, decimals)))));
        words.extend((camera.projection == Projection::Orthographic).then(|| "--ortho".to_owned()));
        Some(words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" "))
    }
}

fn unless_default<T: clap::ValueEnum + Default + PartialEq>(choice: T) -> Option<String> {
    (choice != T::default()).then(|| name_of(&choice))
}

fn unique_name(scene: &Scene, object: ObjectId) -> String {
    let path = scene.names(object).join("/");
    if scene.objects_named(&path) == [object] { path } else { format!("#{}", object.0) }
}

/// For a POSIX shell. An ordinary flag is left bare, to stay readable.
fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|character| character.is_alphanumeric() || "-_=.,/:+".contains(character));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
