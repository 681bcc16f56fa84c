//! Tests of how a model's images are found and checked, and of how an atlas is filtered.

use image::ImageFormat;

use super::*;

/// Loads an OBJ with one image. It names no MTL file, so the one with its own name is used.
fn with_picture(written: &str, path: &str, picture: &[u8]) -> Model {
    let library = format!("newmtl m\nmap_Kd {written}\n");
    let model = format!("{}usemtl m\nf 1/1 2/2 3/3 4/4\n", obj::SQUARE);
    open(&[("obj/m.obj", model.as_bytes()), ("obj/m.mtl", library.as_bytes()), (path, picture)]).unwrap()
}

#[test]
fn an_image_is_found_in_a_sibling_folder_and_in_either_unicode_normal_form() {
    let red = png(1, 1, |_, _| RED);
    for (written, path) in [
        (r"C:\pack\Skins\t.png", "skins/t.png"),
        ("t.png", "maps/t.png"),
        ("B\u{e9}ton.png", "obj/be\u{301}ton.png"),
        ("be\u{301}ton.png", "obj/b\u{e9}ton.png"),
    ] {
        assert_eq!(colour_at(&with_picture(written, path, &red), 0.5, 0.25), RED, "{written}");
    }
    assert_warns(&with_picture("t.png", "t.png", &red), "no such file");
}

#[test]
fn a_texture_that_is_given_for_a_vtk_file_shows_only_if_the_file_has_uvs() {
    let square = "# vtk DataFile Version 3.0\ntitle\nASCII\nDATASET POLYDATA\n\
        POINTS 4 float\n0 0 0 1 0 0 1 1 0 0 1 0\nPOLYGONS 1 5\n4 0 1 2 3\n";
    let folder = tempfile::tempdir().unwrap();
    let texture = folder.path().join("t.png");
    std::fs::write(&texture, png(1, 1, |_, _| RED)).unwrap();
    let textured = |text: String| {
        let input = Input::Memory { name: "a.vtk".into(), bytes: text.into_bytes().into(), companions: &[] };
        Model::load(&Request { inputs: vec![input], texture: Some(texture.clone()) }, &Progress::default()).unwrap()
    };

    let with_uvs = textured(format!("{square}POINT_DATA 4\nTEXTURE_COORDINATES uv 2 float\n0 0 1 0 1 1 0 1\n"));
    assert!(with_uvs.warnings().is_empty(), "{:?}", with_uvs.warnings());
    assert_eq!(colour_at(&with_uvs, 0.5, 0.25), RED);
    assert_warns(&textured(square.to_owned()), "no texture coordinates");
}

#[test]
fn an_image_that_is_cut_short_says_so_without_being_decoded() {
    use ImageFormat::*;

    for format in [Jpeg, Png, WebP, Bmp] {
        let whole = image_file(format);
        let complaint_about = |bytes| {
            let mut warning = None;
            let outcome =
                crate::load::images::decode(bytes, Purpose::Measuring, |what| warning = Some(what.to_owned()));
            outcome.err().map(|fault| fault.to_string()).or(warning)
        };
        assert_eq!(complaint_about(&whole), None);
        assert!(complaint_about(&whole[..whole.len() - 20]).unwrap().starts_with("it is cut short"), "{format:?}");
        assert_warns(&with_picture("t", "obj/t", &whole[..whole.len() - 20]), "cut short");
    }
}

#[test]
fn the_ground_of_an_atlas_does_not_tint_a_small_picture() {
    // The unit square has 16×16 tiles. Each is a UV island of 5×5 texels, in a cell of 8×8.
    let tiles = (0..256).map(|tile| {
        let corners = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(right, up)| {
            let [x, y] = [tile % 16 + right, tile / 16 + up].map(|place| f64::from(place) / 16.0);
            let [u, v] = [tile % 16 * 8 + 1 + 5 * right, tile / 16 * 8 + 2 + 5 * up].map(|it| f64::from(it) / 128.0);
            format!("v {x} {y} 0\nvt {u} {v}\n")
        });
        corners.concat() + "f -4/-4 -3/-3 -2/-2 -1/-1\n"
    });
    let obj = format!("usemtl m\n{}", String::from_iter(tiles));
    for (ground, mask) in [([255, 127, 39, 255], ""), ([0; 4], "map_d t.png")] {
        let atlas =
            png(128, 128, |x, y| if (1..6).contains(&(x % 8)) && (1..6).contains(&(y % 8)) { GREEN } else { ground });
        let library = format!("newmtl m\nmap_Kd t.png\n{mask}\n");
        let model = open(&[("m.obj", obj.as_bytes()), ("m.mtl", library.as_bytes()), ("t.png", &atlas)]).unwrap();
        let camera = Camera::new([0.5, 0.5, 0.5], [0.5, 0.5, 0.0], [0.0, 1.0, 0.0]).with_fov(90.0);
        for side in [3, 11, 30] {
            let image = Renderer::new()
                .with_shading(Shading::Unlit)
                .with_samples(1)
                .render(&model, &camera, side, side)
                .clone();
            assert!(image.as_rgba().chunks(4).all(|pixel| pixel == GREEN), "{side}: {:?}", &image.as_rgba()[..12]);
        }
    }
}
