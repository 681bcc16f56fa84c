use super::*;

pub(super) const TEXT_STL: &str = "solid Tür\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid Tür\n";
pub(super) const TEXT_PLY: &str = "ply\nformat ascii 1.0\ncomment Größe\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
    element note 1\nproperty list uchar short words\nelement face 1\nproperty list uchar int vertex_indices\n\
    property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n2 7 7\n4 0 1 2 3 255 0 0\n";

pub(super) fn binary_stl(header: &str, claimed: u32, attribute: u16) -> Vec<u8> {
    let floats = [f32::NAN, 0.0, 0.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 1.0, 0.0].map(f32::to_le_bytes);
    [format!("{header:<80}").as_bytes(), &claimed.to_le_bytes(), floats.as_flattened(), &attribute.to_le_bytes()]
        .concat()
}

/// A triangle, then a face that is no triangle, so that both ways of reading faces are used.
pub(super) fn binary_ply(order: &str, claimed: u64) -> Vec<u8> {
    let header = format!(
        "ply\nformat binary_{order}_endian 1.0\nelement vertex 4\nproperty float32 x\nproperty float32 y\nproperty float32 z\n\
         element face {claimed}\nproperty list uint8 int32 vertex_index\nend_header\n"
    );
    let word = |value: u32| if order == "big" { value.to_be_bytes() } else { value.to_le_bytes() };
    let vertices = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0].map(|value: u8| word(f32::from(value).to_bits()));
    [
        header.as_bytes(),
        vertices.as_flattened(),
        &[3],
        [0, 1, 2].map(word).as_flattened(),
        &[4],
        [0, 1, 2, 3].map(word).as_flattened(),
    ]
    .concat()
}

#[test]
fn a_binary_stl_is_known_by_its_content_whatever_its_header_says() {
    for (header, claimed, warnings) in [("solid part", 1, 0), ("ply", 1, 0), ("", 0, 1), ("solid", u32::MAX, 1)] {
        let model = Model::from_bytes("m.stl", binary_stl(header, claimed, 0)).unwrap();
        assert_eq!(
            (area(&model), names(&model), model.warnings().len()),
            (1.0, vec!["m".into()], warnings),
            "{header}"
        );
    }
    assert_eq!(colour_at(&Model::from_bytes("m", binary_stl("", 1, 0xfc00)).unwrap(), 0.25, 0.25), RED);
}

#[test]
fn a_text_stl_may_shout_stand_on_one_line_or_hold_several_solids() {
    assert_eq!(area(&read("m", &TEXT_STL.to_uppercase())), 1.0);
    assert_eq!(names(&read("m", &TEXT_STL.replace('\n', " "))), ["Tür"]);
    assert_eq!(
        names(&read("m", &format!("{TEXT_STL}solid empty\nendsolid\n{}", TEXT_STL.replace(" Tür", "")))),
        ["Tür", "m"]
    );
    let cut_short = read("m", &format!("{TEXT_STL}{}", &TEXT_STL[..60]));
    assert!(cut_short.warnings()[0].contains("line 14"), "{:?}", cut_short.warnings());
}

#[test]
fn ply_is_read_in_both_byte_orders_and_as_far_as_it_goes() {
    for order in ["little", "big"] {
        assert_eq!(area(&Model::from_bytes("m", binary_ply(order, 2)).unwrap()), 1.5);
        let overclaimed = Model::from_bytes("m", binary_ply(order, 4_000_000_000)).unwrap();
        assert!(overclaimed.warnings()[0].contains("after 2 of its 4000000000 face"));
    }
}

#[test]
fn a_broken_vertex_in_a_binary_ply_costs_only_the_faces_that_use_it() {
    for (order, nan) in [("little", f32::NAN.to_le_bytes()), ("big", f32::NAN.to_be_bytes())] {
        let mut bytes = binary_ply(order, 2);
        let last_vertex = bytes.len() - (13 + 17) - 12;
        bytes[last_vertex..][..4].copy_from_slice(&nan);
        let model = Model::from_bytes("m", bytes).unwrap();
        assert_eq!(area(&model), 0.5);
        assert!(model.warnings()[0].contains("skipped vertex 3"), "{:?}", model.warnings());
    }
}

#[test]
fn ply_colours_faces_skips_unknown_elements_and_is_a_cloud_without_faces() {
    assert_eq!(colour_at(&read("m", TEXT_PLY), 0.5, 0.25), RED);
    assert_eq!(read("m", &TEXT_PLY.replace("face 1", "face 0")).scene().points.len(), 4);
    let broken = read("m", &TEXT_PLY.replace("face 1", "face 2").replace("2 7 7\n", "2 7 7\n3 0 1 9 0 0 0\n"));
    assert!(broken.warnings()[0].starts_with("m: line 21: skipped face 0"), "{:?}", broken.warnings());
}

#[test]
fn ply_faces_may_come_first_and_carry_a_texture() {
    let text = "ply\nformat ascii 1.0\ncomment TextureFile My T.png\nelement face 1\nproperty list uchar int vertex_indices\n\
        property list uchar float texcoord\nelement vertex 3\nproperty double x\nproperty double y\nproperty double z\nend_header\n\
        3 0 1 2 6 0 0 1 0 0 1\n0 0 0\n1 0 0\n0 1 0\n";
    let model = open(&[("m.ply", text.as_bytes()), ("My T.png", &picture(image::ImageFormat::Png))]).unwrap();
    assert_eq!([colour_at(&model, 0.1, 0.75), colour_at(&model, 0.1, 0.25)], [RED, GREEN]);
}

#[test]
fn stl_files_may_be_joined_end_to_end_or_padded() {
    assert_eq!(names(&read("m", &format!("{}{}", TEXT_STL.trim_end(), TEXT_STL.replace("Tür", "b")))), ["Tür", "b"]);
    for padding in [&b"\n"[..], &[0; 100]] {
        assert_eq!(Model::from_bytes("m", [&binary_stl("", 1, 0), padding].concat()).unwrap().triangle_count(), 1);
    }
}

#[test]
fn a_ply_elements_colours_share_one_range() {
    let first = |kind: &str, names: &[&str], first: &str, others: &str| {
        let properties: String = names.iter().map(|name| format!("property {kind} {name}\n")).collect();
        let header = format!(
            "ply\nformat ascii 1.0\nelement vertex 2\nproperty int x\nproperty int y\nproperty int z\n{properties}end_header\n"
        );
        read("m", &format!("{header}0 0 0 {first}\n1 0 0 {others}\n")).scene().points.colours.0[0][0]
    };
    let channels = ["red", "green", "blue"];
    assert_eq!(first("float", &channels, "1.02 0 0", "0 0 0"), RED);
    assert_eq!(first("float", &channels, "1 1 1", "255 0 0"), [1, 1, 1, 255]);
    assert_eq!(first("ushort", &channels, "200 200 200", "65535 0 0"), [1, 1, 1, 255]);
    assert_eq!(first("uint", &["rgba"], "4278255360", "0"), GREEN);
}

#[test]
fn ply_records_may_share_lines_and_what_is_left_over_or_missing_is_reported() {
    let (header, body) = TEXT_PLY.split_once("end_header\n").unwrap();
    let on_one_line = read("m", &format!("{header}end_header\n{}", body.replace('\n', " ")));
    assert_eq!((area(&on_one_line), on_one_line.warnings().len()), (1.0, 0));
    assert!(read("m", &format!("{TEXT_PLY}3 0 1 2 0 0 0\n")).warnings()[0].contains("what follows"));
    let without_faces = read("m", &TEXT_PLY[..TEXT_PLY.find("4 0 1").unwrap()]);
    assert_eq!((without_faces.scene().points.len(), without_faces.warnings().len()), (4, 1));
}
