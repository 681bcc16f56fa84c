use super::*;

pub(super) const SAMPLE: &str = "ply\nformat ascii 1.0\ncomment Größe\n\
    element vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
    element note 1\nproperty list uchar short words\n\
    element face 1\nproperty list uchar int vertex_indices\n\
    property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n\
    0 0 0\n1 0 0\n1 1 0\n0 1 0\n2 7 7\n4 0 1 2 3 255 0 0\n";

pub(super) const LITTLE_ENDIAN: &str = "binary_little_endian";
pub(super) const XYZ: &str = "float x,float y,float z";
pub(super) const COLOURS: &str = ",uchar red,uchar green,uchar blue";
pub(super) const INDICES: &str = "list uchar int vertex_indices";
const ENDS: &str = "int vertex1,int vertex2";
const TEXTURE: &str = ",list uchar float texcoord,int texnumber";

/// Writes a header from each element's name, its count, and its properties with commas between them.
pub(super) fn header(format: &str, elements: &[(&str, usize, &str)]) -> String {
    let mut header = format!("ply\nformat {format} 1.0\n");
    for (name, count, properties) in elements {
        header += &format!("element {name} {count}\nproperty {}\n", properties.replace(',', "\nproperty "));
    }
    header + "end_header\n"
}

pub(super) fn text_ply(elements: &[(&str, usize, &str)], body: &str) -> Model {
    read("m", &(header("ascii", elements) + body))
}

/// Returns a file with a triangle and then a quad, so that both ways of reading faces are used.
pub(super) fn binary(order: &str, claimed: usize) -> Vec<u8> {
    let elements = [("vertex", 4, "float32 x,float32 y,float32 z"), ("face", claimed, "list uint8 int32 vertex_index")];
    let to_bytes = if order == "big" { u32::to_be_bytes } else { u32::to_le_bytes };
    let mut bytes = header(&format!("binary_{order}_endian"), &elements).into_bytes();
    for coordinate in [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 0.0] {
        bytes.extend(to_bytes(f32::to_bits(coordinate)));
    }
    for corners in [3, 4] {
        bytes.push(corners as u8);
        bytes.extend((0..corners).flat_map(to_bytes));
    }
    bytes
}

#[test]
fn ply_is_read_in_both_byte_orders_and_as_far_as_it_goes() {
    for order in ["little", "big"] {
        assert_eq!(area(&read_bytes("m", binary(order, 2))), 1.5);
        let overclaimed = read_bytes("m", binary(order, 4_000_000_000));
        assert_warns(&overclaimed, "after 2 of its 4000000000 face");
    }
}

#[test]
fn a_broken_vertex_in_a_binary_ply_costs_only_the_faces_that_use_it() {
    for (order, nan) in [("little", f32::NAN.to_le_bytes()), ("big", f32::NAN.to_be_bytes())] {
        let mut bytes = binary(order, 2);
        let last_vertex = bytes.len() - (13 + 17) - 12;
        bytes[last_vertex..][..4].copy_from_slice(&nan);
        let model = read_bytes("m", bytes);
        assert_eq!(area(&model), 0.5);
        assert_warns(&model, "skipped vertex 3");
    }
}

#[test]
fn two_elements_of_vertices_may_differ_in_their_attributes() {
    let coloured = &*format!("{XYZ}{COLOURS}");
    for elements @ [first, second] in [[XYZ, coloured], [coloured, XYZ]] {
        let mut bytes =
            header(LITTLE_ENDIAN, &[("vertex", 3, first), ("vertex", 3, second), ("face", 2, INDICES)]).into_bytes();
        for element in elements {
            let (x, colour) = if element == XYZ { (5.0, &[][..]) } else { (0.0, &RED[..3]) };
            for position in [[x, 0.0, 0.0], [x + 1.0, 0.0, 0.0], [x, 1.0, 0.0]] {
                bytes.extend(position.into_iter().flat_map(f32::to_le_bytes));
                bytes.extend(colour);
            }
        }
        for indices in [0..3, 3..6] {
            bytes.push(3);
            bytes.extend(indices.flat_map(u32::to_le_bytes));
        }
        let model = read_bytes("m", bytes);
        assert_eq!((area(&model), colour_at(&model, 0.25, 0.25)), (1.0, RED));
        assert_ne!(colour_at(&model, 5.25, 0.25), RED);
    }
}

#[test]
fn ply_colours_faces_skips_unknown_elements_and_is_a_cloud_without_faces() {
    assert_eq!(colour_at(&read("m", SAMPLE), 0.5, 0.25), RED);
    assert_eq!(read("m", &SAMPLE.replace("face 1", "face 0")).scene().points.len(), 4);
    let broken = read("m", &SAMPLE.replace("face 1", "face 2").replace("2 7 7\n", "2 7 7\n3 0 1 9 0 0 0\n"));
    assert!(broken.warnings()[0].starts_with("m: line 21: skipped face 0"), "{:?}", broken.warnings());
}

#[test]
fn ply_faces_may_come_first_and_carry_a_texture() {
    let text = "ply\nformat ascii 1.0\ncomment TextureFile My T.png\n\
        element face 1\nproperty list uchar int vertex_indices\n\
        property list uchar float texcoord\n\
        element vertex 3\nproperty double x\nproperty double y\nproperty double z\nend_header\n\
        3 0 1 2 6 0 0 1 0 0 1\n0 0 0\n1 0 0\n0 1 0\n";
    let model = open(&[("m.ply", text.as_bytes()), ("My T.png", &image_file(image::ImageFormat::Png))]).unwrap();
    assert_eq!([colour_at(&model, 0.1, 0.75), colour_at(&model, 0.1, 0.25)], [RED, GREEN]);
}

#[test]
fn a_ply_elements_colours_share_one_range() {
    for (properties, [first, second], colour) in [
        ("float red,float green,float blue", ["1.02 0 0", "0 0 0"], RED),
        ("float red,float green,float blue", ["1 1 1", "255 0 0"], [1, 1, 1, 255]),
        ("ushort red,ushort green,ushort blue", ["200 200 200", "65535 0 0"], [1, 1, 1, 255]),
        ("uint rgba", ["4278255360", "0"], GREEN),
    ] {
        let vertices = ("vertex", 2, &*format!("int x,int y,int z,{properties}"));
        let model = text_ply(&[vertices], &format!("0 0 0 {first}\n1 0 0 {second}\n"));
        assert_eq!(model.scene().points.colours.values[0][0], colour, "{properties}");
    }
}

#[test]
fn ply_records_may_share_lines_and_what_is_left_over_or_missing_is_reported() {
    let (header, body) = SAMPLE.split_once("end_header\n").unwrap();
    let on_one_line = read("m", &format!("{header}end_header\n{}", body.replace('\n', " ")));
    assert_eq!(area(&on_one_line), 1.0);
    assert!(on_one_line.warnings().is_empty());

    let with_surplus = read("m", &format!("{SAMPLE}3 0 1 2 0 0 0\n"));
    assert_warns(&with_surplus, "what follows");

    let without_faces = read("m", &SAMPLE[..SAMPLE.find("4 0 1").unwrap()]);
    assert_eq!(without_faces.scene().points.len(), 4);
    assert_eq!(without_faces.warnings().len(), 1);
}

#[test]
fn the_range_of_colours_is_learned_from_every_record_but_not_from_a_stray_one() {
    let first_colour = |scalar: &str, most: &str, last: &str, repeats: usize| {
        let body = format!("0 0 0 {most}\n").repeat(120_000) + &format!("1 0 0 {last}\n").repeat(repeats);
        let properties = XYZ.to_owned() + &COLOURS.replace("uchar", scalar);
        text_ply(&[("vertex", 120_000 + repeats, &properties)], &body).scene().points.colours.values[0][0]
    };
    assert_eq!(first_colour("ushort", "200 0 0", "65535 0 0", 500), [1, 0, 0, 255]);
    assert_eq!(first_colour("float", "1 0 0", "4.5 0 0", 1), RED);
}

#[test]
fn one_colour_on_every_face_gives_way_to_vertex_colours_that_vary() {
    let shown = |last_vertex: &str, last_face: &str| {
        let vertices = format!("0 0 0 255 0 0\n1 0 0 255 0 0\n0 1 0 255 0 0\n1 1 0 {last_vertex}\n");
        let faces = format!("3 0 1 2 0 255 0\n3 1 3 2 {last_face}\n");
        let elements = [("vertex", 4, &*format!("{XYZ}{COLOURS}")), ("face", 2, &format!("{INDICES}{COLOURS}"))];
        colour_at(&text_ply(&elements, &(vertices + &faces)), 0.25, 0.25)
    };
    assert_eq!(shown("0 0 255", "0 255 0"), RED);
    assert_eq!(shown("0 0 255", "9 9 9"), GREEN);
    assert_eq!(shown("255 0 0", "0 255 0"), GREEN);
}

#[test]
fn a_few_edges_or_faces_do_not_hide_a_cloud_but_a_mesh_hides_its_unused_vertices() {
    let points = |vertices: usize, joining, record: &str| {
        let cloud: String = (0..vertices).map(|i| format!("{i} {} 0\n", i * i)).collect();
        text_ply(&[("vertex", vertices, XYZ), joining], &(cloud + record)).scene().points.len()
    };
    assert_eq!(points(10, ("edge", 1, ENDS), "0 1\n"), 8);
    assert_eq!(points(200, ("face", 1, INDICES), "3 0 1 2\n"), 197);
    assert_eq!(points(10, ("face", 1, INDICES), "3 0 1 2\n"), 0);
}

#[test]
fn a_bool_is_a_byte_and_a_last_list_may_be_left_off_but_not_cut_short() {
    let elements =
        [("vertex", 3, &*format!("{XYZ},bool is_top,{INDICES}")), ("face", 2, &format!("{INDICES}{TEXTURE}"))];
    let model = text_ply(&elements, "0 0 0 1\n2 0 0 true\n0 1 0 0 1 7\n3 0 1 2\n3 0 1 2 6 0 0\n");
    assert_eq!(area(&model), 1.0);
    assert_eq!(model.warnings().len(), 1);
    assert_warns(&model, "skipped face 1");
}

#[test]
fn a_cloud_full_of_nans_gives_one_warning() {
    let model = text_ply(&[("vertex", 500, XYZ)], &"nan nan nan\n1 2 3\n".repeat(250));
    let warning = "m: line 8: skipped vertex 0: it lacks three usable coordinates (the first of 250 like it)";
    assert_eq!(model.warnings(), [warning]);
}

#[test]
fn a_skipped_edge_leaves_the_others_their_numbers() {
    let model = text_ply(&[("vertex", 2, XYZ), ("edge", 2, ENDS)], "0 0 0\n1 0 0\n0 9\n0 1\n");
    assert_eq!(model.scene().lines.face_of(0), 1);
}

#[test]
fn a_packed_colour_that_is_a_nan_keeps_its_bits() {
    let header = header(LITTLE_ENDIAN, &[("vertex", 1, &format!("{XYZ},float rgb"))]);
    let file = [header.as_bytes(), &[0; 12], &0xff82_8384_u32.to_le_bytes()].concat();
    let model = read_bytes("m.ply", file);
    assert_eq!(model.scene().points.colours.get(0), Some([[0x82, 0x83, 0x84, 255]]));
}

#[test]
fn a_negative_texture_number_is_no_texture() {
    let colour_with = |number: i32| {
        let header = header("ascii", &[("vertex", 3, XYZ), ("face", 1, &format!("{INDICES}{TEXTURE}"))]);
        let body = format!("0 0 0\n1 0 0\n0 1 0\n3 0 1 2 6 0 0 1 0 0 1 {number}\n");
        let text = header.replace("1.0\n", "1.0\ncomment TextureFile t.png\n") + &body;
        colour_at(&open(&[("m.ply", text.as_bytes()), ("t.png", &png(1, 1, |_, _| RED))]).unwrap(), 0.2, 0.2)
    };
    assert_eq!(colour_with(0), RED);
    assert_ne!(colour_with(-1), RED);
}
