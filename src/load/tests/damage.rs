//! Truncates and mutates valid files. Each result must be a model that draws, or a clean error.

use std::sync::LazyLock;

use image::ImageFormat;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use strum::VariantArray;

use super::*;
use crate::Method;
use crate::fixtures::seeded;

const AWKWARD_WORDS: &[&[u8]] = &[
    b"-1",
    b"0",
    b"4294967295",
    b"18446744073709551615",
    b"1e38",
    b"1e-40",
    b"nan",
    b"\\\n",
    b"\n",
    b"/",
    b"\xff\xff\xff\x7f",
    b"\x1b[2J",
];
/// Only an image's header is mutated.
const IMAGE_HEADER_BYTES: usize = 60;

static VALID_FILES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    vec![
        obj::SAMPLE.into(),
        stl::SAMPLE.into(),
        ply::SAMPLE.into(),
        gltf::sample().into(),
        stl::binary("solid", 1, 0),
        ply::binary("little", 2),
        gltf::glb(),
        gzipped(obj::SAMPLE.as_bytes()),
    ]
});

#[derive(Clone, Debug)]
struct Mutation {
    site: MutationSite,
    edit: ByteEdit,
}

#[derive(Clone, Copy, Debug)]
enum MutationSite {
    AnyByte(Index),
    /// Counts and indices are where damage does most harm.
    Digit(Index),
}

#[derive(Clone, Copy, Debug)]
enum ByteEdit {
    Overwrite(u8),
    ReplaceWithWord(&'static [u8]),
    /// Repeats the file from here on.
    RepeatTail,
}

fn mutations() -> impl Strategy<Value = Vec<Mutation>> {
    let index = any::<Index>;
    let site = prop_oneof![index().prop_map(MutationSite::AnyByte), index().prop_map(MutationSite::Digit)];
    let edit = prop_oneof![
        any::<u8>().prop_map(ByteEdit::Overwrite),
        (b'0'..=b'9').prop_map(ByteEdit::Overwrite),
        select(AWKWARD_WORDS).prop_map(ByteEdit::ReplaceWithWord),
        Just(ByteEdit::RepeatTail),
    ];
    vec((site, edit).prop_map(|(site, edit)| Mutation { site, edit }), 1..4)
}

impl MutationSite {
    fn offset_in(self, bytes: &[u8]) -> usize {
        let digits: Vec<usize> = (0..bytes.len()).filter(|&at| bytes[at].is_ascii_digit()).collect();
        match self {
            Self::Digit(index) if !digits.is_empty() => *index.get(&digits),
            Self::Digit(index) | Self::AnyByte(index) => index.index(bytes.len()),
        }
    }
}

fn mutated(bytes: &[u8], mutations: &[Mutation]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for Mutation { site, edit } in mutations {
        let at = site.offset_in(&bytes);
        match *edit {
            ByteEdit::Overwrite(byte) => bytes[at] = byte,
            ByteEdit::ReplaceWithWord(word) => bytes = [&bytes[..at], word, &bytes[at + 1..]].concat(),
            ByteEdit::RepeatTail => bytes.extend_from_within(at..),
        }
    }
    bytes
}

/// Loads and draws a model, and returns true if no control character reaches a name or a message.
fn survives(bytes: &[u8], method: Method) -> bool {
    let messages = match Model::from_bytes("m", bytes) {
        Ok(model) => {
            Renderer::new().with_method(method).render(&model, &model.camera(12, 8), 12, 8);
            [model.warnings(), &names(&model)].concat()
        }
        Err(error) => vec![error.to_string()],
    };
    messages.iter().all(|message| !message.contains(char::is_control))
}

#[test]
fn every_format_survives_being_cut_short_anywhere() {
    for valid in VALID_FILES.iter() {
        for length in 0..valid.len() {
            let cut = &valid[..length];
            let method = Method::VARIANTS[length % Method::VARIANTS.len()];
            assert!(survives(cut, method), "{:?}", String::from_utf8_lossy(cut));
        }
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn every_format_survives_mutation(mutations in mutations(), method in select(Method::VARIANTS)) {
        for valid in VALID_FILES.iter() {
            let bytes = mutated(valid, &mutations);
            prop_assert!(survives(&bytes, method), "{:?}", String::from_utf8_lossy(&bytes));
        }
    }
}

proptest! {
    #![proptest_config(seeded(240))]

    #[test]
    fn no_damage_to_a_material_library_or_a_texture_loses_the_model(
        format in select(&[ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Tga, ImageFormat::Bmp]),
        in_library in mutations(),
        in_image in mutations(),
    ) {
        let obj = b"mtllib m.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 1\nusemtl m\nf 1/1 2/1 3/1\n";
        let library = b"newmtl m\nKd 1 0.5 0\nKe 0 0 0\nd 0.5\nTr 0.5\nmap_Kd -s 2 2 2 -clamp on t\nmap_d t\n";
        let library = mutated(library, &in_library);
        let valid_image = image_file(format);
        let (header, pixels) = valid_image.split_at(IMAGE_HEADER_BYTES);
        let image = [&mutated(header, &in_image), pixels].concat();

        let model = open(&[("m.obj", obj), ("m.mtl", &library), ("t", &image)]).unwrap();
        colour_at(&model, 0.25, 0.25);
        prop_assert_eq!(area(&model), 0.5);
    }
}
