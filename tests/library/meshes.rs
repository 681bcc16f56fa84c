//! A program's own meshes, and what a model tells of itself.

use hither::{Association, Colormap, DefectKind, ErrorKind, FieldChoice, Mesh, Model, Progress, Renderer, Shading};

use crate::{CUBE_FACES, FRONT, MIDDLE, assert_near, corners, cube, draw, from_the_front};

fn unlit() -> Renderer {
    Renderer::new().with_shading(Shading::Unlit)
}

#[test]
fn a_mesh_is_drawn_as_the_same_file_is() {
    let vertices = corners([0.0; 3]).map(|[x, y, z]| format!("v {x} {y} {z}\n"));
    let faces = CUBE_FACES.map(|[a, b, c, d]| format!("f {} {} {} {}\n", a + 1, b + 1, c + 1, d + 1));
    let read = Model::from_bytes("cube.obj", vertices.concat() + &faces.concat()).unwrap();
    let made = Model::from_mesh(&cube("cube", [0.0; 3])).unwrap();
    let picture = |model: &Model| Renderer::new().render(model, &model.camera(40, 30), 40, 30).clone();
    assert_eq!(picture(&made), picture(&read));
}

#[test]
fn colours_go_to_vertices_or_to_faces() {
    let by_vertex = cube("cube", [0.0; 3]).with_colors(Association::Vertex, [[200, 10, 10]; 8]);
    assert_eq!(draw(&mut unlit(), &Model::from_mesh(&by_vertex).unwrap()), [200, 10, 10]);
    let by_face = by_vertex.with_colors(Association::Face, (0..6).map(|face| [0, 40 * face, 0]));
    assert_eq!(draw(&mut unlit(), &Model::from_mesh(&by_face).unwrap()), [0, 200, 0]);
}

#[test]
fn fields_of_a_later_mesh_colour_it_and_are_picked() {
    let near = cube("near", [0.0; 3])
        .with_field("heat", Association::Vertex, [-99; 8])
        .with_field("heat", Association::Vertex, corners([0.0; 3]).map(|[x, ..]| 10.0 + x))
        .with_vector_field("flow", Association::Face, (0..6).map(|face| [face, 0, 12]));
    let model = Model::from_meshes(&[cube("far", [0.0, 0.0, -5.0]), near]).unwrap();
    let fields: Vec<_> = model.fields().into_iter().map(|field| (field.name, field.on, field.range)).collect();
    assert_eq!(fields[0], ("heat".to_owned(), Association::Vertex, Some([9.0, 11.0])));
    assert_eq!(fields[1], ("flow".to_owned(), Association::Face, Some([12.0, 13.0])));

    let mut renderer = unlit().with_field(FieldChoice::named("flow.x").with_range(0.0, 20.0));
    assert_eq!(draw(&mut renderer, &model), Colormap::Viridis.at(0.25));
    renderer.set_field(FieldChoice::named("heat").with_colormap(Colormap::Grey).with_range(8.0, 18.0));
    assert_eq!(draw(&mut renderer, &model), [51; 3]);

    let hit = renderer.pick(MIDDLE, MIDDLE).unwrap();
    assert_eq!((hit.object, hit.face), (1, 6 + FRONT));
    assert_eq!(hit.values["flow"], [5.0, 0.0, 12.0]);
    assert_near(hit.values["heat"][0], 10.0);

    assert_eq!(renderer.field_range(), Some([8.0, 18.0]));

    let bare = draw(&mut unlit(), &Model::from_mesh(&cube("bare", [0.0; 3])).unwrap());
    for choice in [FieldChoice::none(), FieldChoice::named("haet")] {
        renderer.set_field(choice);
        assert_eq!((draw(&mut renderer, &model), renderer.field_range()), (bare, None));
    }
}

#[test]
fn a_mesh_without_faces_is_a_cloud() {
    let cloud = Mesh::new("cloud", [[-1_f32, -1.0, 0.0], [0.0; 3], [1.0, 1.0, 0.0]]);
    let model = Model::from_mesh(&cloud.with_field("id", Association::Vertex, [7, 8, 9])).unwrap();
    let mut renderer = Renderer::new();
    renderer.render(&model, &from_the_front(), 21, 21);
    let hit = renderer.pick(MIDDLE, MIDDLE).unwrap();
    assert_eq!((hit.face, hit.normal, hit.values["id"][0]), (1, None, 8.0));
}

#[test]
fn a_faulty_mesh_is_refused_with_its_name_and_the_cause() {
    let sound = || cube("box", [0.0; 3]);
    for (mesh, cause) in [
        (sound().with_faces([[0, 1, 8]]), "face 6 uses vertex 8, of 8 counted from 0"),
        (sound().with_faces([[0, 1]]), "face 6 has fewer than three corners"),
        (cube("box", [0.0, f64::NAN, 0.0]), "vertex 0 lacks three usable coordinates"),
        (sound().with_colors(Association::Face, [[0; 3]; 8]), "it has 8 colours, and needs 6: one for each face"),
        (
            sound().with_field("p\x1b", Association::Vertex, [0; 24]),
            "it has 24 values of `p\u{fffd}`, and needs 8: one for each vertex",
        ),
        (Mesh::new("box", [[0.0; 3]; 0]), "it holds no faces, lines or points"),
    ] {
        let error = Model::from_mesh(&mesh).unwrap_err();
        assert_eq!((error.kind(), error.to_string()), (ErrorKind::Invalid, format!("box: {cause}")));
    }
    assert_eq!(Model::from_meshes(&[]).unwrap_err().kind(), ErrorKind::Invalid);
}

#[test]
fn objects_have_their_places_and_measures_far_from_zero() {
    let model = Model::from_meshes(&[cube("a", [5e6, 0.0, 0.0]), cube("b", [5e6, 4.0, 0.0])]).unwrap();
    assert_eq!(Vec::from_iter(model.objects().map(|object| object.name())), ["a", "b"]);
    assert_eq!([model.find("b").len(), model.find("#0").len(), model.find("c").len()], [1, 1, 0]);
    assert!(model.object(2).is_none());

    let second = model.object(1).unwrap();
    assert_eq!(second.bounds(), Some([[5e6 - 1.0, 3.0, -1.0], [5e6 + 1.0, 5.0, 1.0]]));
    assert_eq!((second.measures().triangles, second.measures().area), (12, 24.0));
    assert_near(second.measures().volume.unwrap(), 8.0);
    assert_eq!(model.measures().dimensions, [2.0, 6.0, 2.0]);
    assert_near(model.measures().volume.unwrap(), 16.0);
    assert_eq!(model.defects(), []);
}

#[test]
fn a_missing_face_is_a_hole_where_it_was() {
    let open = Mesh::new("open", corners([5e6, 4.0, 0.0])).with_faces(&CUBE_FACES[..FRONT]);
    let model = Model::from_meshes(&[cube("whole", [5e6, 0.0, 0.0]), open]).unwrap();
    assert_eq!(model.measures().volume, None);
    let [hole] = &model.defects()[..] else { panic!("{:?}", model.defects()) };
    assert_eq!((hole.kind, hole.object, hole.point), (DefectKind::Hole, 1, [5e6, 4.0, 1.0]));
    assert_eq!((&hole.faces[..], hole.lines.len()), (&[6, 7, 8, 9][..], 4));
}

#[test]
fn a_load_reports_its_phases_and_can_be_cancelled() {
    let progress = Progress::new();
    let first = progress.phase();
    Model::open_with_progress("models/snowmen.obj", &progress).unwrap();
    assert_ne!(progress.phase(), first);

    progress.cancel();
    let error = Model::open_with_progress("not even looked for.obj", &progress).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}
