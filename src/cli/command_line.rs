//! A view of the viewer's, as the flags that would bring it back.

use glam::DVec3;

use crate::app::Bookmark;
use crate::builtin;
use crate::camera::Projection;
use crate::geometry::Side;
use crate::load::Input;
use crate::scene::Move;
use crate::words::AXES;

pub(super) fn command_line(bookmark: &Bookmark) -> String {
    let Bookmark { request, camera, fov, pose, settings, glyphs, radius } = bookmark;
    // A millionth of the distance to the target is far less than a pixel.
    let decimals = (6.0 - camera.distance().min(*radius).log10().floor()).clamp(0.0, 40.0) as usize;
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
    flag("fov", fov.map(|fov| fov.to_string()));
    flag("near", camera.near.map(|near| near.to_string()));
    flag("far", camera.far.map(|far| far.to_string()));
    flag("method", unless_default(settings.visibility.method));
    flag("cull", unless_default(settings.visibility.cull));
    flag("depth-bits", unless_default(settings.visibility.depth_bits));
    flag("blend-order", unless_default(settings.visibility.blend_order));
    flag("shading", unless_default(settings.shading.mode));
    flag("back-faces", unless_default(settings.shading.back_faces));
    flag("glyphs", unless_default(*glyphs));
    flag("samples", settings.samples.map(|samples| samples.to_string()));
    flag(
        "background",
        settings.shading.background.map(|[red, green, blue]| format!("#{red:02x}{green:02x}{blue:02x}")),
    );
    flag(
        "section",
        pose.clone().section.map(|cut| {
            format!(
                "{}{}{}",
                AXES[cut.axis],
                if cut.keeps == Side::Front { '>' } else { '<' },
                rounded(cut.at, decimals)
            )
        }),
    );
    pose.clone().hidden.into_iter().for_each(|name| flag("hide", Some(name)));
    pose.clone()
        .moves
        .into_iter()
        .for_each(|Move { name, by }| flag("move", Some(format!("{name}={}", vector(by, decimals)))));
    words.extend((camera.projection == Projection::Orthographic).then(|| "--ortho".to_owned()));
    words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" ")
}

fn unless_default<T: ToString + Default + PartialEq>(choice: T) -> Option<String> {
    (choice != T::default()).then(|| choice.to_string())
}

/// For a POSIX shell. An ordinary flag is left bare, to stay readable.
fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|character| character.is_alphanumeric() || "-_=.,/:+".contains(character));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
