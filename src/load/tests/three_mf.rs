//! Tests of the 3MF reader.

use super::*;

const MESH: &str = r#"<mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="0"/>
    </vertices><triangles><triangle v1="0" v2="1" v3="2" OWN/></triangles></mesh>"#;

fn package(parts: &[(&str, &[u8])]) -> Result<Model, Error> {
    Model::from_bytes("job.3mf", zipped(parts))
}

fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn model(resources: &str, build: &str) -> Vec<u8> {
    format!("<model><resources>{resources}</resources><build>{build}</build></model>").into_bytes()
}

#[test]
fn a_triangle_without_a_colour_takes_that_of_its_object() {
    let groups = r##"<basematerials id="1"><base displaycolor="#000000"/><base displaycolor="#FF0000FF"/></basematerials>
        <m:colorgroup id="2"><m:color color="#00ff00"/></m:colorgroup>
        <m:multiproperties id="3" pids="1 2"><m:multi pindices="1 0"/></m:multiproperties>
        <m:texture2d id="4" path="/3D/White.png"/><m:texture2dgroup id="5" texid="4"><m:tex2coord u="0.5" v="0.5"/></m:texture2dgroup>"##;
    let cases = [
        ("", RED),
        (r#"p1="0""#, BLACK),
        (r#"pid="2" p1="0""#, GREEN),
        (r#"pid="3" p1="0""#, GREEN),
        (r#"pid="5" p1="0""#, WHITE),
    ];
    for (own, colour) in cases {
        let resources = format!(r#"{groups}<object id="9" pid="1" pindex="1">{}</object>"#, MESH.replace("OWN", own));
        let parts = [
            ("3D/3dmodel.model", &model(&resources, r#"<item objectid="9"/>"#)[..]),
            ("3D/white.png", &png(1, 1, |_, _| WHITE)),
        ];
        assert_eq!(colour_at(&package(&parts).unwrap(), 0.2, 0.2), colour, "{own}");
    }
}

#[test]
fn components_in_other_parts_are_placed_by_every_transform_above_them() {
    let part = model(&format!(r#"<object id="1" name="leaf">{}</object>"#, MESH.replace("OWN", "")), "");
    let assembly = r#"<object id="1" name="tree"><components>
        <component p:path="/3D/Objects/a.model" objectid="1" transform="-2 0 0 0 1 0 0 0 1 0 0 5"/></components></object>"#;
    let root = model(assembly, r#"<item objectid="1" transform="0 1 0 -1 0 0 0 0 1 10 0 0"/>"#);
    let model = package(&[("3D/3dmodel.model", &root), ("3D/Objects/a.model", &part)]).unwrap();
    assert_eq!((model.bounds(), names(&model)), ([[9.0, -2.0, 5.0], [10.0, 0.0, 5.0]], vec!["tree/leaf".to_owned()]));
    let [a, b, c] = model.scene().triangle(0);
    assert!((b - a).cross(c - a).z > 0.0, "a mirror keeps its front");
}

#[test]
fn slicer_modifiers_are_left_out_and_slicer_names_are_used() {
    let two = MESH.replace("OWN/>", r#"/><triangle v1="0" v2="2" v3="1"/>"#);
    let assembly =
        r#"<object id="3"><components><component objectid="1"/><component objectid="2"/></components></object>"#;
    let resources = format!(r#"<object id="1">{two}</object><object id="2">{two}</object>{assembly}"#);
    let prusa = r#"<config><object id="1"><metadata key="name" value="hook"/><volume firstid="1" lastid="1">
        <metadata key="name" value="blocker"/><metadata key="volume_type" value="SupportBlocker"/></volume></object></config>"#;
    let bambu = r#"<config><object id="3"><metadata key="name" value="hook"/><part id="1" subtype="normal_part">
        <metadata key="name" value="body"/></part><part id="2" subtype="modifier_part"/></object></config>"#;
    for (file, settings, item, triangles, name) in
        [("Slic3r_PE_model", prusa, 1, 1, "hook"), ("model_settings", bambu, 3, 2, "hook/body")]
    {
        let root = model(&resources, &format!(r#"<item objectid="{item}"/>"#));
        let model =
            package(&[("3D/3dmodel.model", &root), (&format!("Metadata/{file}.config"), settings.as_bytes())]).unwrap();
        assert_eq!((model.triangle_count(), names(&model)), (triangles, vec![name.to_owned()]));
        assert_warns(&model, "left out the slicer's modifiers");
    }
}

#[test]
fn an_object_that_holds_itself_or_a_billion_others_is_refused() {
    let holding = |id: u32, other: u32, copies| {
        format!(
            r#"<object id="{id}"><components>{}</components></object>"#,
            format!(r#"<component objectid="{other}"/>"#).repeat(copies)
        )
    };
    let error_of =
        |resources: &str| package(&[("3D/3dmodel.model", &model(resources, r#"<item objectid="0"/>"#))]).unwrap_err();
    assert!(error_of(&holding(0, 0, 1)).to_string().contains("is a component of itself"));
    let nested = String::from_iter((0..3).map(|id| holding(id, id + 1, 1000))) + r#"<object id="3"/>"#;
    assert_eq!(error_of(&nested).kind(), ErrorKind::TooLarge);
}

/// Returns an object of tetrahedra of volume 1, `step` apart along x. `marks` has extra XML attributes for the
/// triangles of each.
fn tetrahedra(id: u32, step: usize, marks: &[&str]) -> String {
    let mut vertices = String::new();
    let mut triangles = String::new();
    for (number, mark) in marks.iter().enumerate() {
        for [x, y, z] in [[0, 0, 0], [2, 0, 0], [0, 3, 0], [0, 0, 1]] {
            vertices += &format!(r#"<vertex x="{}" y="{y}" z="{z}"/>"#, x + number * step);
        }
        for [a, b, c] in [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]].map(|face| face.map(|corner| corner + 4 * number))
        {
            triangles += &format!(r#"<triangle v1="{a}" v2="{b}" v3="{c}" {mark}/>"#);
        }
    }
    format!(
        r#"<object id="{id}"><mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh></object>"#
    )
}

fn metadata(key: &str, value: &str) -> String {
    format!(r#"<metadata key="{key}" value="{value}"/>"#)
}

/// Loads a PrusaSlicer project of one object, which uses extruder 2. Each of `parts` holds the slicer's metadata for a
/// part, and the XML attributes of its triangles.
fn prusa_project(step: usize, parts: &[(String, &str)]) -> Model {
    let volume = |(number, (said, _)): (usize, &(String, &str))| {
        format!(r#"<volume firstid="{}" lastid="{}">{said}</volume>"#, 4 * number, 4 * number + 3)
    };
    let volumes: String = parts.iter().enumerate().map(volume).collect();
    let settings = format!(r#"<config><object id="1">{}{volumes}</object></config>"#, metadata("extruder", "2"));
    let marks: Vec<_> = parts.iter().map(|&(_, mark)| mark).collect();
    let colours = "; extruder_colour = #FF0000;\"\";#FFFFFF\n; filament_colour = #000000;#00FF00;#000000\n";
    package(&[
        ("3D/3dmodel.model", &model(&tetrahedra(1, step, &marks), r#"<item objectid="1"/>"#)),
        ("Metadata/Slic3r_PE_model.config", settings.as_bytes()),
        ("Metadata/Slic3r_PE.config", colours.as_bytes()),
    ])
    .unwrap()
}

/// Loads a Bambu Studio project of one object, which uses extruder 2. Its two parts share a mesh, and are 5 apart.
fn bambu_project(mark: &str, second_subtype: &str) -> Model {
    let assembly = r#"<object id="2"><components><component p:path="/3D/a.model" objectid="1"/>
        <component p:path="/3D/a.model" objectid="1" transform="1 0 0 0 1 0 0 0 1 5 0 0"/></components></object>"#;
    let settings = format!(
        r#"<config><object id="2">{}<part id="1" subtype="normal_part">{}</part>
        <part id="1" subtype="{second_subtype}">{}<mesh_stat/></part></object></config>"#,
        metadata("extruder", "2"),
        metadata("extruder", "0"),
        metadata("extruder", "1"),
    );
    let colours = br##"{"extruder_colour": ["#018001"], "filament_colour": ["#FF0000", "#00FF00FF", "#FFFFFF"]}"##;
    package(&[
        ("3D/3dmodel.model", &model(assembly, r#"<item objectid="2"/>"#)),
        ("3D/a.model", &model(&tetrahedra(1, 0, &[mark]), "")),
        ("Metadata/model_settings.config", settings.as_bytes()),
        ("Metadata/project_settings.config", colours),
    ])
    .unwrap()
}

#[test]
fn slicer_parts_are_objects_that_may_overlap() {
    let model = prusa_project(1, &[(metadata("name", "body"), ""), (metadata("name", "knob"), "")]);
    assert_eq!((names(&model), model.defects()), (vec!["job/body".to_owned(), "job/knob".to_owned()], vec![]));
    assert!((model.measures().volume.unwrap() - 1.875).abs() < 1e-9);
}

#[test]
fn a_negative_part_makes_the_volume_unknown_but_a_modifier_does_not() {
    let prusa = |kind| prusa_project(1, &[(String::new(), ""), (metadata("volume_type", kind), "")]);
    for model in [prusa("NegativeVolume"), bambu_project("", "negative_part")] {
        assert_eq!(model.scene().measures().volume, Err(crate::inspect::Leak::NegativeVolume));
        assert_eq!(model.triangle_count(), 4);
    }
    for model in [prusa("ParameterModifier"), bambu_project("", "support_blocker")] {
        assert!((model.measures().volume.unwrap() - 1.0).abs() < 1e-9);
    }
}

#[test]
fn a_triangle_takes_its_painted_colour_or_else_the_extruder_of_its_part() {
    let colours = |model: &Model| [0.5, 5.5].map(|x| colour_at(model, x, 0.5));
    // The last code splits a triangle in four, of which three are the third extruder's.
    for (code, wanted) in
        [("", [GREEN, RED]), ("4", [RED; 2]), ("8", [GREEN; 2]), ("0C", [WHITE; 2]), ("0C0C40C3", [WHITE; 2])]
    {
        let mark = format!(r#"slic3rpe:mmu_segmentation="{code}""#);
        let prusa = prusa_project(5, &[(String::new(), &mark), (metadata("extruder", "1"), &mark)]);
        let bambu = bambu_project(&format!(r#"paint_color="{code}""#), "normal_part");
        assert_eq!([colours(&prusa), colours(&bambu)], [wanted; 2], "{code}");
        assert_eq!(prusa.warnings().len(), usize::from(code.len() > 2));
    }
}

#[test]
fn instances_of_an_object_share_a_dataset_unless_their_colours_differ() {
    let components = r#"<component objectid="1"/>"#.repeat(3);
    let resources =
        format!(r#"{}<object id="2"><components>{components}</components></object>"#, tetrahedra(1, 0, &[""]));
    let parts = ["1", "2", "1"].map(|extruder| format!(r#"<part id="1">{}</part>"#, metadata("extruder", extruder)));
    let settings = format!(r#"<config><object id="2">{}</object></config>"#, parts.concat());
    let bytes = zipped(&[
        ("3D/3dmodel.model", &model(&resources, &r#"<item objectid="2"/>"#.repeat(2))),
        ("Metadata/model_settings.config", settings.as_bytes()),
        ("Metadata/project_settings.config", br##"{"filament_colour": ["#FF0000", "#00FF00"]}"##),
    ]);
    assert_eq!(instances_and_datasets(&read_asset("job.3mf", &bytes)), [6, 2]);
}

#[test]
fn files_in_one_scene_have_the_unit_of_the_first() {
    let folder = tempfile::tempdir().unwrap();
    let file_in = |unit: &&str| {
        let root = format!(r#"<model unit="{unit}">{}<item objectid="1"/></model>"#, tetrahedra(1, 0, &[""]));
        let path = folder.path().join(format!("{unit}.3mf"));
        std::fs::write(&path, zipped(&[("3D/3dmodel.model", root.as_bytes())])).unwrap();
        Input::File(path)
    };
    let cases: [(&[&str], f32); 5] = [
        (&["inch"], 1.0),
        (&["millimeter", "inch"], 25.4),
        (&["foot", "inch"], 1.0 / 12.0),
        (&["centimeter", "meter"], 100.0),
        (&["micron", "millimeter"], 1000.0),
    ];
    for (units, height) in cases {
        let request = Request { inputs: units.iter().map(file_in).collect(), texture: None };
        let loaded = crate::evaluate::open(&request, Purpose::Drawing, &Progress::default()).unwrap();
        assert_eq!(loaded.draft.scene().objects.last().unwrap().bounds.max.z, height, "{units:?}");
    }
}

#[test]
fn a_package_that_is_cut_short_or_ends_in_zeros_says_so() {
    let sound = zipped(&[("3D/3dmodel.model", &model(&tetrahedra(1, 0, &[""]), r#"<item objectid="1"/>"#))]);
    let error_of = |bytes: &[u8]| Model::from_bytes("job.3mf", bytes).unwrap_err().to_string();
    for kept in [sound.len() / 2, sound.len() - 30] {
        let mut bytes = sound[..kept].to_vec();
        assert!(error_of(&bytes).contains("cut short"));
        bytes.resize(sound.len(), 0);
        assert!(error_of(&bytes).contains("ends in zeros"));
    }
}
