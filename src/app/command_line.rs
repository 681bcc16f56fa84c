//! The present view, as the flags that would bring it back.

use glam::DVec3;

use super::state::State;
use crate::builtin;
use crate::camera::Projection;
use crate::geometry::Side;
use crate::load::Input;
use crate::render::Preset;
use crate::scene::{Move, NamedPose};
use crate::words::{AXES, name_of};

impl State {
    /// The options, with what has been hidden, moved and cut spelled by name and in the file's coordinates.
    pub fn preset_as_it_stands(&self) -> Preset {
        let Some(scene) = self.scene() else { return self.preset.clone() };
        Preset { pose: NamedPose::of(&self.pose, scene), ..self.preset.clone() }
    }

    pub fn command_line(&self) -> Option<String> {
        let (preset, camera, request) = (self.preset_as_it_stands(), &self.camera, &self.shelf.entry().request);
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
        flag("fov", preset.framing.fov.map(|fov| fov.to_string()));
        flag("near", camera.near.map(|near| near.to_string()));
        flag("far", camera.far.map(|far| far.to_string()));
        flag("method", unless_default(preset.settings.visibility.method));
        flag("cull", unless_default(preset.settings.visibility.cull));
        flag("depth-bits", unless_default(preset.settings.visibility.depth_bits));
        flag("blend-order", unless_default(preset.settings.visibility.blend_order));
        flag("shading", unless_default(preset.settings.shading.mode));
        flag("back-faces", unless_default(preset.settings.shading.back_faces));
        flag("glyphs", unless_default(self.format.glyphs));
        flag("samples", preset.settings.samples.map(|samples| samples.to_string()));
        flag(
            "background",
            preset.settings.shading.background.map(|[red, green, blue]| format!("#{red:02x}{green:02x}{blue:02x}")),
        );
        flag(
            "section",
            preset.pose.section.map(|cut| {
                format!(
                    "{}{}{}",
                    AXES[cut.axis],
                    if cut.keeps == Side::Front { '>' } else { '<' },
                    rounded(cut.at, decimals)
                )
            }),
        );
        preset.pose.hidden.into_iter().for_each(|name| flag("hide", Some(name)));
        preset
            .pose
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

/// For a POSIX shell. An ordinary flag is left bare, to stay readable.
fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|character| character.is_alphanumeric() || "-_=.,/:+".contains(character));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
