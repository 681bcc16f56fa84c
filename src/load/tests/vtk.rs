//! VTK files as people write them by hand. Those that VTK writes are in `tests/files`.

use super::*;

const HEAD: &str = "# vtk DataFile Version 2.0\ntitle\nASCII\nDATASET UNSTRUCTURED_GRID\n\
    POINTS 5 float\n0 0 0 1 0 0 0 1 0 0 0 1 0 0 -1\n";

fn piece(attributes: &str, arrays: &str) -> String {
    format!(
        r#"<VTKFile type="ImageData"><ImageData><Piece Extent="{attributes}">{arrays}</Piece></ImageData></VTKFile>"#
    )
}

#[test]
fn a_listed_boundary_face_is_drawn_once_with_its_own_tag() {
    let cells = "CELLS 4 17\n3 0 1 3\n2 3 4\n4 0 1 2 3\n4 0 2 1 4\nCELL_TYPES 4\n5 3 10 10\n";
    let model = read("a.vtk", &format!("{HEAD}{cells}CELL_DATA 4\nSCALARS tag int\nLOOKUP_TABLE default\n9 8 1 2\n"));
    assert_eq!((model.triangle_count(), model.scene().lines.len()), (6, 1));
    assert_eq!(names(&model), ["a", "a/surfaces and lines"]);
    assert_eq!(fields_of(&model), "tag 1..9");
    assert!(model.warnings().is_empty());
}

#[test]
fn a_cell_that_cannot_be_drawn_costs_only_itself() {
    let model = read("a.vtk", &format!("{HEAD}CELLS 3 12\n3 0 1 2\n3 0 1 99\n3 0 1 3\nCELL_TYPES 3\n5 5 200\n"));
    assert_eq!(model.triangle_count(), 1);
    assert_eq!(model.warnings().len(), 2);
}

#[test]
fn an_array_that_is_cut_short_leaves_the_shape_and_those_before_it() {
    let arrays = "POINT_DATA 5\nSCALARS my%20heat float 1\n1 2 3 4 5\nVECTORS wind float\n1 2\n";
    let model = read("a.vtk", &format!("{HEAD}{arrays}"));
    assert_eq!((model.scene().points.len(), fields_of(&model)), (5, "my heat 1..5".to_owned()));
    assert_warns(&model, "the file ends within an array");
}

#[test]
fn one_name_on_points_and_on_cells_makes_two_fields() {
    let array = |values| format!(r#"<DataArray type="Float32" Name="p">{values}</DataArray>"#);
    let arrays = format!("<CellData>{}</CellData><PointData>{}</PointData>", array("7"), array("1 2 3 4"));
    assert_eq!(fields_of(&read("a.vti", &piece("0 1 0 1 0 0", &arrays))), "p 1..4, p@face 7..7");
}

#[test]
fn hidden_cells_are_left_out() {
    let ghosts = r#"<CellData><DataArray type="UInt8" Name="vtkGhostType">0 32 1</DataArray></CellData>"#;
    assert_eq!(area(&read("a.vti", &piece("0 3 0 1 0 1", ghosts))), 6.0);
    let points = r#"<PointData><DataArray type="UInt8" Name="vtkGhostType">0 0 2 0 0 0</DataArray></PointData>"#;
    assert_eq!(area(&read("a.vti", &piece("0 2 0 1 0 0", points))), 1.0);
}

#[test]
fn lattices_that_overlap_make_one() {
    let with_cells = |extent: &str, values: &str| {
        format!(
            r#"<Piece Extent="{extent} 0 1 0 1"><CellData><DataArray type="Int8" Name="a">{values}</DataArray></CellData></Piece>"#
        )
    };
    let pieces = with_cells("1 3", "2 3") + &with_cells("0 2", "1 2");
    let model = read("a.vti", &format!(r#"<VTKFile type="ImageData"><ImageData>{pieces}</ImageData></VTKFile>"#));
    assert_eq!((area(&model), fields_of(&model)), (14.0, "a 1..3".to_owned()));
    assert!(matches!(model.scene().volumes[0].mesh, crate::scene::VolumeMesh::Lattice(_)));
}

#[test]
fn a_vast_grid_that_no_array_bears_out_is_one_box() {
    assert_eq!(read("a.vti", &piece("0 2000000000 0 2000000000 0 2000000000", "")).triangle_count(), 12);
}

#[test]
fn a_piece_that_is_missing_or_names_itself_leaves_a_gap_and_a_warning() {
    let pieces = ["a.vti", "a.vti", "gone.vti", "all.pvti"].map(|name| format!(r#"<Piece Source="{name}"/>"#)).concat();
    let whole = format!(r#"<VTKFile type="PImageData"><PImageData>{pieces}</PImageData></VTKFile>"#);
    let model = open(&[("all.pvti", whole.as_bytes()), ("a.vti", piece("0 1 0 1 0 1", "").as_bytes())]).unwrap();
    assert_eq!((area(&model), model.warnings().len()), (6.0, 2));
    assert_warns(&model, "cannot read gone.vti: no such file");
}
