//! Tests that tables of points are read, and that other texts with rows of numbers are refused.

use super::*;

/// Writes the numbers with `width` of them on each line.
fn wrapped(numbers: impl Iterator<Item = f64>, width: usize) -> String {
    let words = Vec::from_iter(numbers.map(|number| number.to_string()));
    words.chunks(width).map(|row| row.join(" ") + "\n").collect()
}

#[test]
fn another_program_s_text_is_refused_with_its_name_or_its_cause() {
    let nodes = rows(&hills());
    let faces = wrapped(faces_of_hills().into_iter().flatten().map(f64::from), 3);
    let numbered =
        |text: &str| String::from_iter(text.lines().zip(1..).map(|(row, number)| format!("{number} {row}\n")));
    let heights = |width| wrapped(hills().iter().map(|point| point.z), width);
    let by_axis = wrapped((0..3).flat_map(|axis| hills().into_iter().map(move |point| point[axis])), 6);
    for (text, cause) in [
        (format!("    1C\n    2C                           400\n{}", numbered(&nodes)), "a CalculiX result"),
        (format!("VARIABLES = X, Y, Z\nZONE N=400, E=722, F=FEPOINT\n{nodes}{faces}"), "a Tecplot file"),
        (format!("VARIABLES = X, Y, Z\nZONE I=400, DATAPACKING=BLOCK\n{by_axis}"), "a Tecplot file"),
        (format!("NCOLS 8\nNROWS 50\ncellsize 2\n{}", heights(8)), "an Esri ASCII grid"),
        (format!("# Image list with two lines of data per image:\n{nodes}"), "COLMAP's list of images"),
        (heights(20), "a grid of values"),
        (format!("nx = 20\nny = 20\n{}", heights(6)), "a grid of values"),
        (format!("20 20 1\n{by_axis}"), "a grid of values"),
        (format!("{nodes}{faces}"), "the corners of faces"),
        (numbered(&nodes) + &numbered(&faces), "the corners of faces"),
        (numbered(&nodes) + &heights(8), "50 of its rows are unlike the 400 others, and line 401"),
        (nodes.clone() + &"QUAD 1 2 3 4\n".repeat(99), "99 of its rows are unlike"),
        (format!("Nodes\n{nodes}Displacements\n{nodes}"), "several parts of one length, and line 402"),
    ] {
        assert_refused("a.dat", text, cause);
    }
}

#[test]
fn titles_notes_gaps_and_a_few_bad_rows_do_not_get_a_table_refused() {
    let nodes = rows(&hills());
    for text in [
        format!("Scan 1\n{nodes}Scan 2\n{nodes}{}", "Checked by the surveyor\n".repeat(50)),
        format!("Scan A\n{nodes}Scan B\n{nodes}{}", "1.5 2.5\n7 8\n".repeat(99)),
        format!("My survey\n1 2 3\noops\n{nodes}{}", nodes.split_once('\n').unwrap().1),
        nodes.replace('\n', " POST\n") + &nodes.replacen('\n', " TREE 12\n", 99),
        format!("800 8\n{}", nodes.replace('\n', " 1.5 2.5 3.5 4.5 5.5\n").repeat(2)),
        format!("800 3\n{nodes}oops\n1 2\n{nodes}"),
        format!("x y z\n{nodes}{}{nodes}", "nan nan nan\n".repeat(900)),
        format!("VARIABLES = X, Y, Z\nZONE I=800, F=POINT\n{nodes}{nodes}"),
        format!("400\nstep 1\n{nodes}400\nsecond frame\n{nodes}"),
    ] {
        assert_eq!(read("a.asc", &text).scene().points.len(), 800, "{}", &text[..40]);
    }
}

#[test]
fn each_row_of_colmap_s_points_is_one_however_long_its_track() {
    let points = "7 1 2 3 255 0 0 0.5 1 20 2 31\n3 4 5 6 0 9 0 1.5 1 2 3 4 5 6 7 8\n9 2 3 4 1 1 1 1\n";
    let comment = "#   POINT3D_ID, X, Y, Z, R, G, B, ERROR, TRACK[] as (IMAGE_ID, POINT2D_IDX)\n";
    for model in [read("points3D.txt", points), read("sparse", &format!("{comment}{points}"))] {
        assert_eq!((model.bounds(), model.warnings()), ([[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]], &[][..]));
        assert_eq!((model.scene().points.colours.get(0), &*fields_of(&model)), (Some([RED]), "error 0.5..1.5"));
    }
}

#[test]
fn numbers_may_touch_or_have_a_locale_s_separators_in_any_text_format() {
    let ply = ply::header("ascii", &[("vertex", 3, ply::XYZ)]);
    for points in [
        ["-1.5E+03-2.5E-01+0.0E+00", "+1.0E+03+0.0E+00-1.0E+00", "+0.0E+00+1.0E+00+0.0E+00"],
        ["-1,500 -0.25 0", "1,000 0 -1", "0 1 0"],
        ["-1.500 -0,25 0", "1.000 0 -1", "0 1 0"],
    ] {
        let after = |keyword: &str| String::from_iter(points.map(|point| format!("{keyword}{point}\n")));
        for text in [
            after(""),
            after("v "),
            format!("{ply}{}", after("")),
            format!("OFF\n3 0 0\n{}", after("")),
            format!("FIELDS x y z\nPOINTS 3\nDATA ascii\n{}", after("")),
            format!("solid\nfacet\n{}endsolid\n", after("vertex ")),
        ] {
            let name = if text.starts_with(['-', '+']) { "a.xyz" } else { "a" };
            assert_eq!(read(name, &text).bounds(), [[-1500.0, -0.25, -1.0], [1000.0, 1.0, 0.0]], "{text}");
        }
    }
}
