use super::*;

pub(super) const SAMPLE: &str = "ply\nformat ascii 1.0\ncomment Größe\n\
    element vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
    element note 1\nproperty list uchar short words\n\
    element face 1\nproperty list uchar int vertex_indices\n\
    property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n\
    0 0 0\n1 0 0\n1 1 0\n0 1 0\n2 7 7\n4 0 1 2 3 255 0 0\n";

/// Returns a file with a triangle and then a quad, so that both ways of reading faces are used.
pub(super) fn binary(order: &str, claimed: u64) -> Vec<u8> {
    let header = format!(
        "ply\nformat binary_{order}_endian 1.0\n\
         element vertex 4\nproperty float32 x\nproperty float32 y\nproperty float32 z\n\
         element face {claimed}\nproperty list uint8 int32 vertex_index\nend_header\n"
    );
    let to_bytes = if order == "big" { u32::to_be_bytes } else { u32::to_le_bytes };
    let mut bytes = header.into_bytes();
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
        assert_eq!(area(&Model::from_bytes("m", binary(order, 2)).unwrap()), 1.5);
        let overclaimed = Model::from_bytes("m", binary(order, 4_000_000_000)).unwrap();
        assert_warns(&overclaimed, "after 2 of its 4000000000 face");
    }
}

#[test]
fn a_broken_vertex_in_a_binary_ply_costs_only_the_faces_that_use_it() {
    for (order, nan) in [("little", f32::NAN.to_le_bytes()), ("big", f32::NAN.to_be_bytes())] {
        let mut bytes = binary(order, 2);
        let last_vertex = bytes.len() - (13 + 17) - 12;
        bytes[last_vertex..][..4].copy_from_slice(&nan);
        let model = Model::from_bytes("m", bytes).unwrap();
        assert_eq!(area(&model), 0.5);
        assert_warns(&model, "skipped vertex 3");
    }
}

#[test]
fn two_elements_of_vertices_may_differ_in_their_attributes() {
    let bare = "element vertex 3\nproperty float x\nproperty float y\nproperty float z\n";
    let coloured = &format!("{bare}property uchar red\nproperty uchar green\nproperty uchar blue\n")[..];
    for elements in [[bare, coloured], [coloured, bare]] {
        let faces = "element face 2\nproperty list uchar int vertex_indices\nend_header\n";
        let mut bytes = format!("ply\nformat binary_little_endian 1.0\n{}{faces}", elements.concat()).into_bytes();
        for element in elements {
            let (x, colour) = if element == bare { (5.0, &[][..]) } else { (0.0, &RED[..3]) };
            for position in [[x, 0.0, 0.0], [x + 1.0, 0.0, 0.0], [x, 1.0, 0.0]] {
                bytes.extend(position.into_iter().flat_map(f32::to_le_bytes));
                bytes.extend(colour);
            }
        }
        for indices in [0..3, 3..6] {
            bytes.push(3);
            bytes.extend(indices.flat_map(u32::to_le_bytes));
        }
        let model = Model::from_bytes("m", bytes).unwrap();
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

/// Returns the colour of the first of two points, whose colours are in properties of this type and with these names.
fn first_colour(scalar: &str, names: &[&str], [first, second]: [&str; 2]) -> [u8; 4] {
    let mut text =
        "ply\nformat ascii 1.0\nelement vertex 2\nproperty int x\nproperty int y\nproperty int z\n".to_owned();
    for name in names {
        text += &format!("property {scalar} {name}\n");
    }
    text += &format!("end_header\n0 0 0 {first}\n1 0 0 {second}\n");
    read("m", &text).scene().points.colours.values[0][0]
}

#[test]
fn a_ply_elements_colours_share_one_range() {
    let channels = ["red", "green", "blue"];
    assert_eq!(first_colour("float", &channels, ["1.02 0 0", "0 0 0"]), RED);
    assert_eq!(first_colour("float", &channels, ["1 1 1", "255 0 0"]), [1, 1, 1, 255]);
    assert_eq!(first_colour("ushort", &channels, ["200 200 200", "65535 0 0"]), [1, 1, 1, 255]);
    assert_eq!(first_colour("uint", &["rgba"], ["4278255360", "0"]), GREEN);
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

/// `header` is what follows the vertices' `x`, `y` and `z`.
fn text_ply(vertices: usize, header: &str, body: &str) -> Model {
    let positions = "property float x\nproperty float y\nproperty float z";
    read("m", &format!("ply\nformat ascii 1.0\nelement vertex {vertices}\n{positions}\n{header}end_header\n{body}"))
}

const COLOURS: &str = "property uchar red\nproperty uchar green\nproperty uchar blue\n";
const INDICES: &str = "property list uchar int vertex_indices\n";

#[test]
fn the_range_of_colours_is_learned_from_every_record_but_not_from_a_stray_one() {
    let first_colour = |scalar: &str, most: &str, last: &str, repeats: usize| {
        let body = format!("0 0 0 {most}\n").repeat(120_000) + &format!("1 0 0 {last}\n").repeat(repeats);
        text_ply(120_000 + repeats, &COLOURS.replace("uchar", scalar), &body).scene().points.colours.values[0][0]
    };
    assert_eq!(first_colour("ushort", "200 0 0", "65535 0 0", 500), [1, 0, 0, 255]);
    assert_eq!(first_colour("float", "1 0 0", "4.5 0 0", 1), RED);
}

#[test]
fn one_colour_on_every_face_gives_way_to_vertex_colours_that_vary() {
    let shown = |last_vertex: &str, last_face: &str| {
        let vertices = format!("0 0 0 255 0 0\n1 0 0 255 0 0\n0 1 0 255 0 0\n1 1 0 {last_vertex}\n");
        let faces = format!("3 0 1 2 0 255 0\n3 1 3 2 {last_face}\n");
        let model = text_ply(4, &format!("{COLOURS}element face 2\n{INDICES}{COLOURS}"), &(vertices + &faces));
        colour_at(&model, 0.25, 0.25)
    };
    assert_eq!(shown("0 0 255", "0 255 0"), RED);
    assert_eq!(shown("0 0 255", "9 9 9"), GREEN);
    assert_eq!(shown("255 0 0", "0 255 0"), GREEN);
}

#[test]
fn a_few_edges_or_faces_do_not_hide_a_cloud_but_a_mesh_hides_its_unused_vertices() {
    let points = |vertices: usize, header: &str, record: &str| {
        let cloud: String = (0..vertices).map(|i| format!("{i} {} 0\n", i * i)).collect();
        text_ply(vertices, header, &(cloud + record)).scene().points.len()
    };
    let face = format!("element face 1\n{INDICES}");
    assert_eq!(points(10, "element edge 1\nproperty int vertex1\nproperty int vertex2\n", "0 1\n"), 8);
    assert_eq!(points(200, &face, "3 0 1 2\n"), 197);
    assert_eq!(points(10, &face, "3 0 1 2\n"), 0);
}

#[test]
fn a_bool_is_a_byte_and_a_last_list_may_be_left_off_but_not_cut_short() {
    let texture = "property list uchar float texcoord\nproperty int texnumber\n";
    let header = format!("property bool is_top\n{INDICES}element face 2\n{INDICES}{texture}");
    let model = text_ply(3, &header, "0 0 0 1\n2 0 0 true\n0 1 0 0 1 7\n3 0 1 2\n3 0 1 2 6 0 0\n");
    assert_eq!(area(&model), 1.0);
    assert_eq!(model.warnings().len(), 1);
    assert_warns(&model, "skipped face 1");
}

#[test]
fn a_cloud_full_of_nans_gives_one_warning() {
    let model = text_ply(500, "", &"nan nan nan\n1 2 3\n".repeat(250));
    let warning = "m: line 8: skipped vertex 0: it lacks three usable coordinates (the first of 250 like it)";
    assert_eq!(model.warnings(), [warning]);
}

#[test]
fn a_skipped_edge_leaves_the_others_their_numbers() {
    let model = text_ply(2, "element edge 2\nproperty int vertex1\nproperty int vertex2\n", "0 0 0\n1 0 0\n0 9\n0 1\n");
    assert_eq!(model.scene().lines.face_of(0), 1);
}

#[test]
fn a_packed_colour_that_is_a_nan_keeps_its_bits() {
    let header = "ply\nformat binary_little_endian 1.0\nelement vertex 1\n\
        property float x\nproperty float y\nproperty float z\nproperty float rgb\nend_header\n";
    let file = [header.as_bytes(), &[0; 12], &0xff82_8384_u32.to_le_bytes()].concat();
    let model = Model::from_bytes("m.ply", file).unwrap();
    assert_eq!(model.scene().points.colours.get(0), Some([[0x82, 0x83, 0x84, 255]]));
}

#[test]
fn a_negative_texture_number_is_no_texture() {
    let colour_with = |number: i32| {
        let text = format!(
            "ply\nformat ascii 1.0\ncomment TextureFile t.png\n\
            element vertex 3\nproperty float x\nproperty float y\nproperty float z\n\
            element face 1\n{INDICES}property list uchar float texcoord\nproperty int texnumber\nend_header\n\
            0 0 0\n1 0 0\n0 1 0\n3 0 1 2 6 0 0 1 0 0 1 {number}\n"
        );
        colour_at(&open(&[("m.ply", text.as_bytes()), ("t.png", &png(1, 1, |_, _| RED))]).unwrap(), 0.2, 0.2)
    };
    assert_eq!(colour_with(0), RED);
    assert_ne!(colour_with(-1), RED);
}
