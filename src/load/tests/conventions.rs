//! Tests the conventions for a point cloud in any format: its colours, its up axis, and coordinates in degrees.

use super::ply::{COLOURS, LITTLE_ENDIAN, XYZ};
use super::*;

/// `rest` follows each point, and `header` follows its x, y and z.
fn text_ply(points: &[DVec3], header: &str, rest: &str) -> Model {
    let body = rows(points).replace('\n', &format!(" {rest}\n"));
    ply::text_ply(&[("vertex", points.len(), &format!("{XYZ}{header}"))], &body)
}

/// Returns the points of `hills`, each moved by `place`.
fn hills_at(place: impl Fn(DVec3) -> DVec3) -> Vec<DVec3> {
    hills().into_iter().map(place).collect()
}

fn first_colour(model: &Model) -> Option<[u8; 4]> {
    model.scene().points.colours.get(0).map(|[colour]| colour)
}

#[test]
fn the_values_give_the_range_of_a_cloud_s_colours() {
    let points = [DVec3::ZERO, DVec3::ONE];
    for colour in ["0.8 0.4 0", "204 102 0", "52428 26214 0"] {
        assert_eq!(first_colour(&text_ply(&points, COLOURS, colour)), Some([204, 102, 0, 255]));
        assert_eq!(first_colour(&read("a.xyz", &format!("0 0 0 {colour}\n"))), Some([204, 102, 0, 255]));
    }
    assert_eq!(first_colour(&read("a.xyz", "0 0 0 52430 26211 20000\n")), Some([204, 102, 78, 255]));

    let binary = |scalar: &str, channels: &[u8]| {
        let properties = format!("char x,char y,char z{}", COLOURS.replace("uchar", scalar));
        let header = ply::header(LITTLE_ENDIAN, &[("vertex", 1, &properties)]);
        first_colour(&read_bytes("a.ply", [header.as_bytes(), &[1; 3], channels].concat()))
    };
    assert_eq!(binary("char", &[255, 0, 0]), Some(RED));
    assert_eq!(binary("float16", &[0, 0x3c, 0, 0, 0, 0]), Some(RED));
}

#[test]
fn a_cloud_that_is_all_black_or_all_white_has_no_colours() {
    for colour in ["0 0 0", "255 255 255"] {
        let points = [DVec3::ZERO, DVec3::ONE];
        let models = [
            text_ply(&points, COLOURS, colour),
            read("a.obj", &format!("v 0 0 0 {colour}\nv 1 1 1 {colour}\n")),
            read("a.off", &format!("COFF\n1 0 0\n0 0 0 {colour} 255\n")),
            read("a.csv", &format!("x y z r g b\n0 0 0 {colour}\n")),
        ];
        assert_eq!(models.each_ref().map(first_colour), [None; 4]);
    }
}

#[test]
fn a_ply_line_with_more_or_fewer_numbers_is_a_point_and_a_warning() {
    for (rest, phrase, colour) in
        [("255 0 0 9 9", "has more numbers", Some(RED)), ("16711680", "has fewer numbers", None)]
    {
        let model = text_ply(&hills(), COLOURS, rest);
        assert_eq!((model.scene().points.len(), first_colour(&model)), (400, colour));
        assert_warns(&model, phrase);
    }
}

#[test]
fn pdal_s_normals_and_ros_s_empty_padding_are_no_fields() {
    let model = text_ply(&[DVec3::ONE], ",double NormalX,double NormalY,double NormalZ", "0 0 1");
    assert!(model.fields().is_empty() && model.scene().points.normals.get(0).is_some());
    let model = read(
        "a.pcd",
        "FIELDS x y z _ a\nSIZE 4 4 4 1 4\nTYPE F F F U F\nCOUNT 1 1 1 0 1\nPOINTS 1\nDATA ascii\n1 2 3 4\n",
    );
    assert_eq!(fields_of(&model), "a 4..4");
}

#[test]
fn a_cloud_in_a_format_of_meshes_has_z_up_if_it_is_a_site() {
    let up_of = |place: fn(DVec3) -> DVec3| text_ply(&hills_at(place), "", "").scene().up;
    assert_eq!(up_of(|land| land), DVec3::Z);
    assert_eq!(up_of(|land| land * DVec3::new(0.1, 0.1, 2.0) + DVec3::new(5e5, 4e6, 0.0)), DVec3::Z);
    assert_eq!(up_of(|land| land * DVec3::new(0.1, 0.1, 2.0)), DVec3::Y);
    assert_eq!(up_of(|land| land * DVec3::new(0.002, 0.006, 0.015)), DVec3::Y);
    assert_eq!(up_of(|land| DVec3::new(land.x, land.z, land.y)), DVec3::Y);
}

#[test]
fn the_tiles_of_a_survey_in_degrees_lie_side_by_side_in_metres() {
    // A degree is 86,259 m east and 111,021 m north there.
    let tile = |east: f64| {
        let in_degrees = |point: DVec3| {
            (point + DVec3::X * east) / DVec3::new(86_259.0, 111_021.0, 1.0) + DVec3::new(-76.6, 39.3, 0.0)
        };
        rows(&hills_at(in_degrees))
    };
    let model = read_together([("a.xyz", &tile(0.0)), ("a.xyz", &tile(2000.0))]);
    assert!(DVec3::from(model.bounds()[1]).abs_diff_eq(DVec3::new(2300.0, 300.0, 32.0), 0.5), "{:?}", model.bounds());
    assert!(fields_of(&model).starts_with("longitude -76.6..-76.57"), "{}", fields_of(&model));
    assert_warns(&model, "east and north of longitude -76.6, latitude 39.3");

    assert_warns(&read("a.csv", "lat,lon,alt\n39,-76,1\n40,-75,2\n"), "degrees");
    let width_of = |place: fn(DVec3) -> DVec3, more: &str| {
        let in_degrees = |point: DVec3| place(point / DVec3::new(111_319.0, 110_574.0, 1.0));
        let model = read("a.xyz", &(rows(&hills_at(in_degrees)) + more));
        model.scene().bulk.size().x.round()
    };
    assert_eq!(width_of(|point| point + DVec3::X * 30.0, "0 0 0\n"), 300.0);
    assert_eq!(width_of(|point| DVec3::new(point.y, point.x + 120.0, point.z), ""), 300.0);
    let across_the_date_line = read("a.csv", "lon,lat,alt\n179.999,0,1\n-179.999,0,2\n");
    assert_eq!(across_the_date_line.scene().bounds.size().x.round(), 223.0);
    let shaft = hills().into_iter().zip(0..).map(|(point, step)| (point * 1e-5 + 40.0).with_z(step.into()));
    assert_eq!(read("a.xyz", &rows(&Vec::from_iter(shaft))).warnings(), [""; 0]);
    let mast = hills_at(|point| point * DVec3::new(1e-4, 1e-4, 1.0));
    assert_eq!(read("a.xyz", &rows(&mast)).warnings(), [""; 0]);
}
