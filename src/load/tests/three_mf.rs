//! 3MF packages.

use super::*;

const MESH: &str = r#"<mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="0"/>
    </vertices><triangles><triangle v1="0" v2="1" v3="2" OWN/></triangles></mesh>"#;

fn package(parts: &[(&str, &[u8])]) -> Result<Model, Error> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    Model::from_bytes("job.3mf", archive.finish().unwrap().into_inner())
}

fn model(resources: &str, build: &str) -> Vec<u8> {
    format!("<model><resources>{resources}</resources><build>{build}</build></model>").into_bytes()
}

#[test]
fn a_triangle_has_its_own_colour_or_its_object_s() {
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
fn a_slicer_s_modifiers_are_left_out_and_its_names_are_used() {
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
