//! The scenes of `models/`, built into the binary so that it works anywhere.

use super::source::{Companions, Input};

/// What a built-in scene's name begins with on the command line.
pub(crate) const PREFIX: &str = "builtin:";

/// Pairs each name with the bytes of its OBJ file.
macro_rules! scenes {
    ($($name:literal),*) => { [$(($name, include_bytes!(concat!("../../models/", $name, ".obj")))),*] };
}

const SCENES: [(&str, &[u8]); 10] =
    scenes!["showcase", "snowmen", "rooms", "cycle", "piercing", "walls", "poster", "mobius", "glass", "layers"];
/// These serve only a lesson, and are not listed.
const PROPS: [(&str, &[u8]); 2] = scenes!["fence", "bars"];
const COMPANIONS: Companions = &[("palette.mtl", include_bytes!("../../models/palette.mtl"))];

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    SCENES.iter().map(|(name, _)| *name)
}

pub(crate) fn named(wanted: &str) -> Option<Input> {
    let (name, bytes) = SCENES.into_iter().chain(PROPS).find(|(name, _)| *name == wanted)?;
    Some(Input::Memory { name: name.to_owned(), bytes: bytes.into(), companions: COMPANIONS })
}
