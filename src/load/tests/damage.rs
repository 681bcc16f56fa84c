//! Valid files, cut short and mutated. Whatever comes of them must be a model that draws, or a clean error.

use fastrand::Rng;

use super::*;
use crate::Method;

const NASTY: [&[u8]; 12] = [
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

fn mutated(bytes: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..random.usize(1..4) {
        let digits: Vec<_> = (0..bytes.len()).filter(|&at| bytes[at].is_ascii_digit()).collect();
        let at = random.choice(digits).filter(|_| random.bool()).unwrap_or(random.usize(..bytes.len()));
        match random.u8(..4) {
            0 => bytes[at] = random.u8(..),
            1 => bytes[at] = b'0' + random.u8(..10),
            2 => drop(bytes.splice(at..=at, NASTY[random.usize(..NASTY.len())].iter().copied())),
            _ => bytes.extend_from_within(at..),
        }
    }
    bytes
}

fn survives(bytes: Vec<u8>, method: Method) -> bool {
    let messages = match Model::from_bytes("m", bytes) {
        Ok(model) => {
            Renderer::new().with_method(method).render(&model, &model.camera(12, 8), 12, 8);
            model.warnings().iter().cloned().chain(names(&model)).collect()
        }
        Err(error) => vec![error.to_string()],
    };
    messages.iter().all(|message| !message.contains(char::is_control))
}

#[test]
fn no_damage_to_any_format_panics_hangs_or_lets_a_control_character_through() {
    let texts = [obj::SAMPLE, ply_and_stl::TEXT_STL, ply_and_stl::TEXT_PLY, &gltf::sample()]
        .map(|text| text.as_bytes().to_vec());
    let binaries =
        [ply_and_stl::binary_stl("solid", 1, 0), ply_and_stl::binary_ply("little", 2), gltf::glb(), gzipped(&texts[0])];
    let mut random = Rng::with_seed(9);
    for valid in texts.iter().chain(&binaries) {
        let cuts = (0..valid.len()).map(|length| valid[..length].to_vec());
        for (index, bytes) in cuts.chain((0..1000).map(|_| mutated(valid, &mut random))).enumerate() {
            assert!(survives(bytes.clone(), Method::ALL[index % 7]), "{:?}", String::from_utf8_lossy(&bytes));
        }
    }
}

#[test]
fn no_damage_to_a_material_library_or_a_texture_loses_the_model() {
    let model = b"mtllib m.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 1\nusemtl m\nf 1/1 2/1 3/1\n";
    let library = b"newmtl m\nKd 1 0.5 0\nKe 0 0 0\nd 0.5\nTr 0.5\nmap_Kd -s 2 2 2 -clamp on t\nmap_d t\n";
    let mut random = Rng::with_seed(10);
    for format in [image::ImageFormat::Png, image::ImageFormat::Jpeg, image::ImageFormat::Tga, image::ImageFormat::Bmp]
    {
        for _ in 0..60 {
            let whole = picture(format);
            let texture = [&mutated(&whole[..60], &mut random), &whole[60..]].concat();
            let opened = open(&[("m.obj", model), ("m.mtl", &mutated(library, &mut random)), ("t", &texture)]).unwrap();
            colour_at(&opened, 0.25, 0.25);
            assert_eq!(area(&opened), 0.5);
        }
    }
}
