//! Tests the readers of point tables and of splats.

use super::*;

/// Describes a cloud by the corners of its bounding box, and each field with its range.
fn summary(name: &str, bytes: impl Into<Vec<u8>>) -> String {
    let model = read_bytes(name, bytes);
    format!("{:?} {}", model.bounds(), fields_of(&model))
}

#[test]
fn a_table_is_the_same_however_it_is_saved() {
    let spellings = [
        "x,y,z,Heat\n1234.5,-2,3,7\n0.25,5,6,8\n",
        "\u{feff}Site A, 2024\r\n\r\nsep=;\r\nHeat;Z [m];Y [m];X [m];\r\n7;3;-2;1.234,5;\r\n;;;\r\n8;6;5;0,25;\r\nTotal;9;3;1.234,75",
        "Name\tEasting\tNorthing\tHeight\tHeat\n\tm\tm\tm\tK\n\"a\nb\"\t1,234.5\t(2)\t3 m\t7\n\t0.25\t５\t6 m\t8\n",
        "# x y z Heat\n1.2345e3  \u{2212}2 3 7 # first\n# between\n0.25 5 6 8\n",
        "//X Y Z Heat\n2\n1234,5 -2 3 7\n0,25 5 6 8\n",
        "\"\",\"Points:0\",\"Points:1\",\"Points:2\",\"Heat\"\n0,\"1,234.5\",2-,3,7\n1,0.25,5,6,8\n",
    ];
    for text in spellings {
        assert_eq!(summary("a.csv", text), "[[0.25, -2.0, 3.0], [1234.5, 5.0, 6.0]] Heat 7..8", "{text}");
    }
}

#[test]
fn a_header_that_does_not_fit_its_columns_never_shifts_them() {
    let rows = "1 2 3 40\n5 6 7 80\n";
    for header in [
        "x y z",
        "# columns: x y z",
        "# x and y are in metres\nx y z a",
        "//X Y Z Scalar field",
        "# x,y,z,a",
        "# scanned x y",
    ] {
        let model = read("a.xyz", &format!("{header}\n{rows}"));
        assert_eq!(model.bounds(), [[1.0, 2.0, 3.0], [5.0, 6.0, 7.0]], "{header}");
    }
    for text in ["# a x y z\n1,2,3,40\n", "\"x\" \"y\" \"z\"\n\"1\" 2 3 40\n", ",V1,V2,V3\n1,2,3,40\n"] {
        assert_eq!(read("a.csv", text).bounds()[0], [2.0, 3.0, 40.0], "{text}");
    }
}

#[test]
fn what_could_be_read_in_two_ways_is_refused_with_its_cause() {
    let cases = [
        ("1,234 5,678 9\n2 3 4\n", "line 1: `1,234` may have decimals or thousands"),
        ("x,y,z\n1,5,2,5,3,5\n", "line 2: `1,5,2,5,3,5` has more cells than the table's 3"),
        ("x;y;z\n1 m;2;3\n4 mm;5;6\n", "line 3: `4 mm` has another unit"),
        ("my id x y z\n1 2 3 4\n", "has not one name for each of the 4 columns"),
        ("epoch,loss,rate,score\n1,2,3,4\n", "no columns are named x, y and z"),
    ];
    for (text, cause) in cases {
        assert_refused("a.csv", text, cause);
    }
}

#[test]
fn a_faulty_row_costs_only_itself_and_the_values_stay_with_their_points() {
    let model = read("a.csv", "x,y,z,a\n0,0,0,1\n#REF!,0,0,2\n2,0,0,n/a\n3,0,0,4\n");
    assert_eq!((model.scene().points.len(), fields_of(&model)), (3, "a 1..4".to_owned()));
    assert_warns(&model, "line 3: skipped a point: `#REF!` is not a number");

    let header = "FIELDS x y z a\nWIDTH 2\nHEIGHT 2\nDATA ascii\n";
    let organised = read("a.pcd", &format!("{header}nan nan nan 9\n0 0 0 1\nnan nan nan 9\n1 1 1 2\n"));
    assert_eq!((fields_of(&organised), organised.warnings()), ("a 1..2".to_owned(), &[][..]));
}

#[test]
fn columns_without_names_are_known_by_their_values() {
    let scene_of = |name: &str, rest: &str| read(name, &format!("0 0 0 {rest}\n5 0 1 {rest}\n"));
    assert_eq!(scene_of("a.xyz", "255 0 0").scene().points.colours.get(0), Some([RED]));
    assert_eq!(scene_of("a.xyz", "0 1 0").scene().points.colours.get(0), Some([GREEN]));
    assert!(scene_of("a.xyz", "0 -0.6 0.8").scene().points.normals.get(0).is_some());
    assert_eq!(fields_of(&scene_of("a.xyz", "-5 300.5 2")), "column4 -5..-5, column5 300.5..300.5, column6 2..2");
    assert_eq!(fields_of(&scene_of("a.pts", "-900 255 0 0")), "intensity -900..-900");
    assert_warns(&scene_of("a.xyz", "9 255 0 0"), "took columns 5 to 7 for the colour, though 4 to 6 could be");
}

#[test]
fn a_survey_s_point_numbers_are_no_coordinate() {
    let text = "1,10,20,5,post\n2,11,22,5,post\n3,15,21,6,wall\n4,12,20,7,wall\n";
    assert_eq!(summary("a.csv", text), "[[10.0, 20.0, 5.0], [15.0, 22.0, 7.0]] ");
}

#[test]
fn a_count_in_a_header_is_not_trusted_as_an_allocation_size() {
    let model = read("a.pcd", "FIELDS x y z\nPOINTS 4000000000000\nDATA binary\nAAAABBBBCCCC");
    assert_warns(&model, "it holds 1 points, and its header says 4000000000000");
    let array = numpy("{'descr': '<f8', 'fortran_order': False, 'shape': (99999999, 3)}", &[]);
    assert_refused("a.npy", array, "too short for the 99999999 rows");
}

pub(super) fn numpy(header: &str, data: &[u8]) -> Vec<u8> {
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

pub(super) fn numpy_of(points: &[DVec3]) -> Vec<u8> {
    let header = format!("{{'descr': '<f4', 'fortran_order': False, 'shape': ({}, 3)}}", points.len());
    numpy(&header, &float_bytes(points))
}

#[test]
fn a_numpy_header_may_be_python_2_s_in_any_order() {
    let array = numpy(r#"{"shape": (2L, 3L), u'fortran_order': True, 'descr': '|u1'}  "#, &[1, 2, 3, 4, 5, 6]);
    assert_eq!(read_bytes("a.npy", array).bounds(), [[1.0, 3.0, 5.0], [2.0, 4.0, 6.0]]);
}

#[test]
fn what_is_no_number_in_a_numpy_record_is_stepped_over() {
    let fields = r"[('x', '>i2'), ('name', '<U2'), (('title', 'y'), '|u1'), ('', '|V3'), ('when', '<M8[ns]'),
        ('box', [('low', '|u1', (2, 2)), ('is', '|b1')]), ('z', '|i1'), ('it\'s (a', '|u1')]";
    let data = [&[1, 0][..], &[9; 8], &[2], &[9; 3 + 8 + 5], &[255, 7]].concat();
    let array = numpy(&format!("{{'descr': {fields}, 'fortran_order': False, 'shape': (1, 1), }}"), &data);
    let model = read_bytes("a.npy", array);
    assert_eq!(model.bounds()[0], [256.0, 2.0, -1.0]);
    assert_eq!(Vec::from_iter(model.fields().into_iter().map(|field| field.name)), ["it's (a"]);
    assert_eq!(model.warnings().len(), 3, "{:?}", model.warnings());
}

#[test]
fn a_numpy_header_that_makes_no_sense_is_refused() {
    let huge = usize::MAX;
    for (description, shape, cause) in [
        ("[".repeat(60_000), "(1,)", "its NumPy header cannot be read"),
        (format!("{}{}", "[(".repeat(15), ")]".repeat(15)), "(1,)", "its NumPy header cannot be read"),
        (format!("[('x', '<f4'), ('y', '<f4'), ('', '|V{}')]", huge / 2), "(0,)", "no faces, lines or points"),
        ("'<f4".to_owned(), "(1, 3)", "its NumPy header cannot be read"),
        ("'<f4'".to_owned(), "(1 3)", "its NumPy header cannot be read"),
        ("'<f4'".to_owned(), "(-1, 3)", "its NumPy header cannot be read"),
        ("'<c8'".to_owned(), "(1, 3)", "and not real numbers"),
        ("[('x', '|O')]".to_owned(), "(1,)", "its records hold Python objects"),
        (format!("[('x', '<f4', ({huge},))]"), "(1,)", "no fixed size"),
    ] {
        let array = numpy(&format!("{{'descr': {description}, 'fortran_order': False, 'shape': {shape}}}"), &[0; 99]);
        assert_refused("a.npy", array, cause);
    }
}

#[test]
fn a_splat_is_the_same_in_each_of_its_formats() {
    let all_of = |kind: &str, names: &str| format!("{kind} {}", names.replace(' ', &format!(",{kind} ")));
    let [ln_2, root] = [2_f32.ln(), 0.5_f32.sqrt()];
    // The splat is red, four fifths opaque, 2×1×1, and turned by 90° about z.
    let names = "x y z f_dc_0 f_dc_1 f_dc_2 f_rest_0 opacity scale_0 scale_1 scale_2 rot_0 rot_1 rot_2 rot_3";
    let plain = ply::header("ascii", &[("vertex", 1, &all_of("float", names))])
        + &format!("1 2 3 1.7725 -1.7725 -1.7725 0 1.3863 {ln_2} 0 0 {root} 0 0 {root}\n");

    let ranges = "min_x min_y min_z max_x max_y max_z \
        min_scale_x min_scale_y min_scale_z max_scale_x max_scale_y max_scale_z";
    let packed = all_of("uint", "packed_position packed_rotation packed_scale packed_color");
    let [position, rotation, scale, colour] = [1023_u32 << 11, 512 << 20 | 512 << 10 | 1023, 2047 << 21, 0xff00_00cc];
    let compressed = ply::header("ascii", &[("chunk", 1, &all_of("float", ranges)), ("vertex", 1, &packed)])
        + &format!("1 0 3 9 2 9 0 0 0 {ln_2} 5 5\n{position} {rotation} {scale} {colour}\n");

    let floats = [1_f32, 2.0, 3.0, 2.0, 1.0, 1.0].map(f32::to_le_bytes).concat();
    let headless = [floats, vec![255, 0, 0, 204, 218, 128, 128, 218]].concat();
    for bytes in [plain.into_bytes(), compressed.into_bytes(), headless] {
        let model = read_bytes("-", bytes);
        let splat = model.scene().splat_clouds[0].splats[0];
        assert_eq!((model.bounds()[0], &*fields_of(&model)), ([1.0, 2.0, 3.0], ""));
        assert_eq!((splat.colour, splat.opacity), ([255, 0, 0], 204));
        assert!(splat.covariance[0].abs_diff_eq([1.0, 4.0, 1.0].into(), 0.02), "{splat:?}");
    }
}
