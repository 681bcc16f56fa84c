//! Hand-written VTK files. Files that VTK itself wrote are in `tests/files`.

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
fn a_cell_that_cannot_be_drawn_is_skipped_alone() {
    let model = read("a.vtk", &format!("{HEAD}CELLS 3 12\n3 0 1 2\n3 0 1 99\n3 0 1 3\nCELL_TYPES 3\n5 5 200\n"));
    assert_eq!(model.triangle_count(), 1);
    assert_eq!(model.warnings().len(), 2);
}

#[test]
fn an_array_that_is_cut_short_leaves_the_geometry_and_the_earlier_arrays() {
    let arrays = "POINT_DATA 5\nSCALARS my%20heat float 1\n1 2 3 4 5\nVECTORS wind float\n1 2\n";
    let model = read("a.vtk", &format!("{HEAD}{arrays}"));
    assert_eq!((model.scene().points.len(), fields_of(&model)), (5, "my heat 1..5".to_owned()));
    assert_warns(&model, "the file is cut short");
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
    assert!(matches!(model.scene().volumes[0].grid, crate::data::Grid::Lattice(_)));
}

#[test]
fn a_huge_lattice_without_arrays_is_one_box() {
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

const SIDES: [[usize; 4]; 6] = [[0, 4, 7, 3], [1, 2, 6, 5], [0, 1, 5, 4], [3, 7, 6, 2], [0, 3, 2, 1], [4, 5, 6, 7]];

fn hexahedron(corner: [f64; 3], side: f64) -> Vec<DVec3> {
    let square = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let layer = |z| square.map(|[x, y]| DVec3::from(corner) + DVec3::new(x, y, z) * side);
    [layer(0.0), layer(1.0)].concat()
}

fn side_of(cell: &[DVec3], side: usize) -> Vec<DVec3> {
    SIDES[side].map(|corner| cell[corner]).to_vec()
}

/// Returns a `.vtu` file of hexahedra and polygons, each with its own points, and the given cell arrays.
fn grid(cells: &[Vec<DVec3>], cell_data: &[(&str, &str)]) -> String {
    let array = |name: &str, values: &str| format!(r#"<DataArray type="Float64" Name="{name}">{values}</DataArray>"#);
    let listed = |numbers: Vec<usize>| numbers.iter().map(|number| format!("{number} ")).collect::<String>();
    let points: String = cells.iter().flatten().map(|DVec3 { x, y, z }| format!("{x} {y} {z} ")).collect();
    let ends: Vec<_> = (1..=cells.len()).map(|count| cells[..count].iter().map(Vec::len).sum()).collect();
    let lists = [
        array("connectivity", &listed((0..ends[cells.len() - 1]).collect())),
        array("offsets", &listed(ends)),
        array("types", &listed(cells.iter().map(|cell| if cell.len() == 8 { 12 } else { 7 }).collect())),
    ];
    let data: String = cell_data.iter().map(|(name, values)| array(name, values)).collect();
    let piece =
        format!("<Points>{}</Points><Cells>{}</Cells><CellData>{data}</CellData>", array("", &points), lists.concat());
    format!(r#"<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece>{piece}</Piece></UnstructuredGrid></VTKFile>"#)
}

/// Loads a multiblock file, whose parts are named `a.vtu`, `b.vtu` and so on.
fn multiblock(kind: &str, tree: &str, grids: &[String]) -> Model {
    let whole = format!(r#"<VTKFile type="{kind}"><{kind}>{tree}</{kind}></VTKFile>"#);
    let mut files = vec![("all.vtm", whole.as_bytes())];
    files.extend(["a.vtu", "b.vtu", "c.vtu"].into_iter().zip(grids.iter().map(String::as_bytes)));
    open(&files).unwrap()
}

#[track_caller]
fn assert_is_sound(model: &Model, wanted_area: f64, volume: f64) {
    assert_eq!((area(model), model.defects(), model.warnings()), (wanted_area, vec![], &[][..]));
    assert!((model.measures().volume.unwrap() - volume).abs() < 1e-6);
}

#[test]
fn pieces_are_one_dataset_and_blocks_are_a_tree() {
    let halves = [0.0, 1.0].map(|x| grid(&[hexahedron([x, 0.0, 0.0], 1.0)], &[]));
    let both = r#"<DataSet file="a.vtu"/><DataSet index="1"/><DataSet file="b.vtu"/>"#;
    for (kind, tree, name) in [
        ("vtkMultiBlockDataSet", format!(r#"<Block name="case"><Piece name="air">{both}</Piece></Block>"#), "case/air"),
        ("vtkPartitionedDataSetCollection", format!(r#"<Partitions name="air">{both}</Partitions>"#), "air"),
        ("vtkPartitionedDataSet", both.to_owned(), "all"),
    ] {
        let model = multiblock(kind, &tree, &halves);
        assert_is_sound(&model, 10.0, 2.0);
        assert_eq!(names(&model), [name]);
    }
    let tree = r#"<Block name="left"><DataSet name="skin" file="a.vtu"/></Block><Block index="1"><DataSet file="b.vtu"/></Block>"#;
    assert_eq!(names(&multiblock("vtkMultiBlockDataSet", tree, &halves)), ["all/left/skin", "all/block 1/b.vtu"]);
}

#[test]
fn a_refined_cell_is_replaced_by_the_finer_ones() {
    let mut cells = vec![hexahedron([0.0; 3], 1.0)];
    cells.extend(hexahedron([0.0; 3], 0.5).into_iter().map(|corner| hexahedron(corner.into(), 0.5)));
    assert_is_sound(&read("a.vtu", &grid(&cells, &[("vtkGhostType", "8 0 0 0 0 0 0 0 0")])), 6.0, 1.0);
}

#[test]
fn a_patch_takes_the_place_of_the_faces_that_it_lies_on() {
    let coarse = hexahedron([0.0; 3], 1.0);
    let mut cells = vec![coarse.clone()];
    cells.extend(hexahedron([1.0, 0.0, 0.0], 0.5).into_iter().map(|corner| hexahedron(corner.into(), 0.5)));
    let volume = grid(&cells, &[("p", "1 2 2 2 2 2 2 2 2"), ("q", "3 4 4 4 4 4 4 4 4")]);
    // The top has a hanging node, which its patch lacks.
    let top = side_of(&coarse, 5);
    let halves = [[1, 2, 3], [1, 3, 0]].map(|half| half.map(|corner| top[corner]).to_vec());
    let inwards = top.iter().rev().copied().collect();
    let tree =
        r#"<DataSet name="lid" file="a.vtu"/><DataSet name="air" file="b.vtu"/><DataSet name="inlet" file="c.vtu"/>"#;
    for lid in [vec![top.clone()], vec![inwards], halves.to_vec(), halves[..1].to_vec()] {
        let inlet = grid(&[side_of(&coarse, 0), side_of(&coarse, 0)], &[]);
        let model = multiblock("vtkMultiBlockDataSet", tree, &[grid(&lid, &[("p", "7 7")]), volume.clone(), inlet]);
        assert_is_sound(&model, 10.0, 2.0);
        assert_eq!(model.find("air").next().unwrap().measures().volume, model.measures().volume);

        let camera = Camera::new([0.8, 0.7, 10.0], [0.8, 0.7, 0.0], [0.0, 1.0, 0.0]).with_fov(0.1);
        let mut renderer = Renderer::new();
        let mut seen_from_above = |section| {
            renderer.pose_mut().set_section(section);
            renderer.render(&model, &camera, 1, 1);
            renderer.pick(0, 0).unwrap()
        };
        let hit = seen_from_above(None);
        assert_eq!((&hit.names[1][..], hit.values["p"][0], hit.values["q"][0]), ("lid", 7.0, 3.0));
        assert_eq!(seen_from_above(Some(crate::Section::keeping_below(crate::Axis::Z, 0.3))).values["p"], [1.0]);
    }
}

#[test]
fn numbers_that_touch_are_separated_at_their_signs() {
    let points = "+0.0E+00-0.0E+00+0.0E+00\n-1.5D+00+0.1234-100-0.0\n0.0-2.0 0";
    let legacy = format!("# vtk DataFile Version 2.0\n\nASCII\nDATASET POLYDATA\nPOINTS 3 float\n{points}\n");
    let xml = format!(
        r#"<VTKFile type="PolyData"><PolyData><Piece><Points><DataArray type="Float32">{points}</DataArray></Points>
        </Piece></PolyData></VTKFile>"#
    );
    for text in [legacy, xml] {
        assert_eq!(read("a", &text).bounds(), [[-1.5, -2.0, 0.0], [0.0; 3]]);
    }
}

/// Returns two binary files. Each has three points, and an array of bytes that ends in two LFs.
fn binary_files() -> [Vec<u8>; 2] {
    let coordinates = [1.0_f32, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0].map(f32::to_be_bytes).concat();
    let legacy: [&[u8]; 3] = [
        b"# vtk DataFile Version 2.0\n\nBINARY\nDATASET POLYDATA\nPOINTS 3 float\n",
        &coordinates,
        b"\nPOINT_DATA 3\nSCALARS a unsigned_char\nLOOKUP_TABLE default\n\x01\n\n\n",
    ];
    let xml = r#"<VTKFile type="PolyData" byte_order="BigEndian"><PolyData><Piece NumberOfPoints="3">
        <Points><DataArray type="Float32" format="appended" offset="0"/></Points>
        <PointData><DataArray type="UInt8" Name="a" format="appended" offset="40"/></PointData>
        </Piece></PolyData><AppendedData encoding="raw">_"#;
    let appended: [&[u8]; 4] =
        [xml.as_bytes(), b"\0\0\0\x24", &coordinates, b"\0\0\0\x03\x01\n\n\n</AppendedData></VTKFile>"];
    [legacy.concat(), appended.concat()]
}

/// Returns the error, or else the warnings.
fn complaint(bytes: &[u8]) -> String {
    Model::from_bytes("a", bytes).map_or_else(|error| error.to_string(), |model| model.warnings().concat())
}

#[test]
fn mangled_binary_is_refused_with_the_cause() {
    for sound in binary_files() {
        assert_eq!(complaint(&sound), "");
        let error_of = |bytes: Vec<u8>| Model::from_bytes("a", bytes).unwrap_err().to_string();
        let as_text = sound.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..]);
        assert!(error_of(as_text).contains("LF became CR LF"));
        let first_point = memchr::memmem::find(&sound, &1.0_f32.to_be_bytes()).unwrap();
        let (before, after) = sound.split_at(first_point);
        assert!(error_of([before, b"\x01", after].concat()).contains("shifted"));
    }
}

#[test]
fn a_file_that_is_cut_short_or_ends_in_zeros_says_so() {
    let text = format!("{HEAD}CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n10\n");
    let [legacy, appended] = binary_files();
    let xml = grid(&[hexahedron([0.0; 3], 1.0)], &[]);
    for sound in [legacy, appended, xml.into_bytes(), text.into_bytes()] {
        for lost in [5, 12, 30] {
            let mut bytes = sound[..sound.len() - lost].to_vec();
            assert!(complaint(&bytes).contains("cut short"), "{}", complaint(&bytes));
            bytes.resize(sound.len(), 0);
            assert!(complaint(&bytes).contains("ends in zeros"), "{}", complaint(&bytes));
        }
    }
}
