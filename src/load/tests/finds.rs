//! What the fuzzers have found.

use super::*;

#[test]
fn a_las_point_without_infrared_keeps_its_place_in_that_field() {
    let model = Model::from_bytes("a.las", include_bytes!("../../../tests/files/infrared.las")).unwrap();
    let scene = model.scene();
    let field = scene.fields.all.iter().find(|field| field.name == "infrared").unwrap();
    let value_of = |point| {
        let stencil = crate::scene::Stencil::on_primitive(crate::scene::PrimitiveId(point), DVec3::ZERO, scene);
        stencil.values(field).unwrap()[0]
    };
    assert_eq!([0, 1, 2, 3].map(value_of), [0.0, 0.0, 7.0, 0.0]);
}
