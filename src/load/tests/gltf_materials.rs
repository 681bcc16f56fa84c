use serde_json::{Value, json};

use super::gltf::{changed, data_uri, primitive, push};
use super::*;
use crate::camera::PixelGrid;
use crate::fixtures::draw;
use crate::geometry::{Pixel, PixelRect};
use crate::pick::{PickMethod, pick};
use crate::render::{FrameRequest, RenderSettings};
use crate::scene::Pose;

const CLEAR: [u8; 4] = [0; 4];

/// Loads the unit square with a material, and with a texture for each of `pictures`.
fn painted(material: Value, pictures: &[Vec<u8>], change: impl FnOnce(&mut Value)) -> Model {
    changed(|document| {
        document["images"] = pictures.iter().map(|picture| json!({ "uri": data_uri(picture) })).collect();
        document["textures"] = (0..pictures.len()).map(|image| json!({ "source": image })).collect();
        document["materials"][0] = material;
        change(document);
    })
}

fn colour_of(material: Value, pictures: &[Vec<u8>]) -> [u8; 4] {
    colour_at(&painted(material, pictures, |_| {}), 0.5, 0.25)
}

fn plain(colour: [u8; 4]) -> Vec<u8> {
    png(1, 1, |_, _| colour)
}

fn textured() -> Value {
    json!({ "baseColorTexture": { "index": 0 } })
}

/// Returns a camera whose view the square just fills.
fn square_on(side: f64) -> Camera {
    Camera::new([0.5, 0.5, 0.5 * side], [0.5, 0.5, 0.0], [0.0, 1.0, 0.0]).with_fov(90.0)
}

/// Returns whether the ID buffer, a ray and a region each pick something at a pixel of a 64×64 picture.
fn picks(model: &Model, camera: &Camera, pixel: Pixel) -> [bool; 3] {
    let grid = PixelGrid::square(PixelRect::sized(64, 64));
    let request = FrameRequest::new(model.scene(), camera, Pose::default(), grid, RenderSettings::default());
    let buffer = draw(&model.world, &request).buffer;
    let stage = request.geometry_stage(&model.world);
    [PickMethod::Id, PickMethod::Ray, PickMethod::Region].map(|way| !pick(way, &stage, &buffer, pixel, 1).is_empty())
}

#[test]
fn alpha_modes_emission_and_texture_transforms_colour_the_surface() {
    let with = |material: Value| colour_of(material, &[image_file(image::ImageFormat::Png)]);
    let faint_red = json!({ "baseColorFactor": [1, 0, 0, 0.2] });
    assert_eq!(with(json!({ "pbrMetallicRoughness": faint_red, "alphaMode": "BLEND" })), [255, 0, 0, 51]);
    assert_eq!(with(json!({ "pbrMetallicRoughness": faint_red, "alphaMode": "MASK" })), CLEAR);
    assert_eq!(with(json!({ "pbrMetallicRoughness": faint_red, "emissiveFactor": [0, 0, 1] })), [255, 0, 255, 255]);
    assert_eq!(with(json!({ "pbrMetallicRoughness": textured() })), RED);
    let shifted = json!({ "index": 0, "extensions": { "KHR_texture_transform": { "offset": [0, 0.5] } } });
    assert_eq!(with(json!({ "pbrMetallicRoughness": { "baseColorTexture": shifted } })), GREEN);
}

#[test]
fn a_single_sided_material_is_neither_seen_nor_picked_from_behind() {
    let from_behind = |model: Model| picks(&model, &square_on(-1.0), Pixel { x: 20, y: 30 });
    assert_eq!(from_behind(painted(json!({}), &[], |_| {})), [false; 3]);
    assert_eq!(from_behind(painted(json!({ "doubleSided": true }), &[], |_| {})), [true; 3]);
    let no_material = |document: &mut Value| primitive(document)["material"] = Value::Null;
    assert_eq!(from_behind(painted(json!({}), &[], no_material)), [true; 3]);
}

#[test]
fn a_nearest_filter_keeps_texels_square() {
    let picture = png(2, 1, |x, _| [RED, GREEN][x as usize]);
    let model = painted(json!({ "pbrMetallicRoughness": textured() }), &[picture], |document| {
        document["samplers"] = json!([{ "magFilter": 9728 }]);
        document["textures"][0]["sampler"] = json!(0);
    });
    assert_eq!([0.48, 0.52].map(|x| colour_at(&model, x, 0.25)), [RED, GREEN]);
}

#[test]
fn each_texture_uses_its_own_uv_set() {
    let emissive = json!({ "index": 1, "texCoord": 1 });
    let material =
        json!({ "pbrMetallicRoughness": textured(), "emissiveFactor": [1, 1, 1], "emissiveTexture": emissive });
    let pictures =
        [png(8, 1, |x, _| [BLACK, RED][usize::from(x > 1)]), png(8, 1, |x, _| [GREEN, BLACK][x as usize / 7])];
    let model = painted(material, &pictures, |document| {
        let quarters =
            json!({ "bufferView": 1, "componentType": 5121, "normalized": true, "count": 4, "type": "VEC2" });
        push(document, "accessors", quarters);
        push(document, "bufferViews", json!({ "buffer": 1, "byteLength": 8 }));
        push(document, "buffers", json!({ "uri": data_uri(&[64; 8]) }));
        primitive(document)["attributes"]["TEXCOORD_1"] = json!(1);
    });
    assert_eq!(colour_at(&model, 0.9, 0.25), [255, 255, 0, 255]);
}

#[test]
fn a_specular_glossiness_metal_has_its_specular_colour_and_paint_its_diffuse() {
    let with = |surface: Value| {
        let material = json!({ "extensions": { "KHR_materials_pbrSpecularGlossiness": surface } });
        colour_of(material, &[plain(BLACK), plain(GREEN), plain([50, 50, 50, 255])])
    };
    assert_eq!(with(json!({ "diffuseFactor": [0, 0, 0, 1], "specularFactor": [1, 0, 0] })), RED);
    assert_eq!(with(json!({ "diffuseTexture": { "index": 0 }, "specularGlossinessTexture": { "index": 1 } })), GREEN);
    assert_eq!(with(json!({ "diffuseTexture": { "index": 0 }, "specularGlossinessTexture": { "index": 2 } })), BLACK);
    assert_eq!(with(json!({ "diffuseTexture": { "index": 0 } })), BLACK);
    assert_eq!(with(json!({ "diffuseFactor": [1, 0, 0, 1], "specularFactor": [0.5, 0.5, 0.5] })), RED);
    assert_eq!(with(json!({ "diffuseFactor": [0, 0, 0.1, 1], "specularFactor": [1, 1, 1] })), [0, 0, 89, 255]);
}

#[test]
fn transmission_follows_its_textures_and_passes_no_light_through_metal() {
    let alpha = |surface: Value, transmission: Value, mode: &str| {
        let extensions = json!({ "KHR_materials_transmission": transmission });
        let material = json!({ "pbrMetallicRoughness": surface, "alphaMode": mode, "extensions": extensions });
        colour_of(material, &[plain(RED), plain(GREEN)])[3]
    };
    let glass = || json!({ "metallicFactor": 0, "baseColorFactor": [1, 1, 1, 0.75] });
    let full = || json!({ "transmissionFactor": 1 });
    let by_texture = |index: usize| json!({ "transmissionFactor": 1, "transmissionTexture": { "index": index } });
    assert_eq!(["OPAQUE", "MASK", "BLEND"].map(|mode| alpha(glass(), full(), mode)), [64, 64, 48]);
    assert_eq!([0, 1].map(|index| alpha(glass(), by_texture(index), "OPAQUE")), [64, 255]);
    assert_eq!(alpha(json!({}), full(), "OPAQUE"), 255);
    assert_eq!(alpha(json!({ "metallicRoughnessTexture": { "index": 1 } }), full(), "OPAQUE"), 64);
}

#[test]
fn lines_and_points_glow() {
    let material = json!({ "pbrMetallicRoughness": { "baseColorFactor": [0, 0, 0, 1] }, "emissiveFactor": [0, 1, 0] });
    for mode in [0, 1] {
        let model = painted(material.clone(), &[], |document| primitive(document)["mode"] = json!(mode));
        let image = Renderer::new().with_samples(1).render(&model, &model.camera(20, 20), 20, 20).clone();
        let (pixels, _) = image.as_rgba().as_chunks();
        assert!(pixels.contains(&GREEN) && pixels.iter().all(|pixel| [GREEN, CLEAR].contains(pixel)), "{mode}");
    }
}

#[test]
fn an_opaque_material_ignores_texture_alpha_in_coarse_mipmap_levels_too() {
    let picture = png(64, 64, |x, _| [[255, 0, 0, 255], [0, 255, 0, 0]][x as usize % 2]);
    let model = painted(json!({ "pbrMetallicRoughness": textured() }), &[picture], |_| {});
    let mut renderer = Renderer::new().with_shading(Shading::Unlit);
    assert_eq!(renderer.render(&model, &square_on(1.0), 4, 4).pixel(1, 1), Some([188, 188, 0, 255]));
}

#[test]
fn a_cut_out_covers_as_much_at_any_size() {
    // The bars are one texel in four wide. The coarser levels are uniform, so no cutoff could keep a part of them.
    for (alphas, cutoff, covered) in [([255, 0, 0, 0], 0.5, 0.25), ([0, 250, 250, 250], 0.9, 0.75), ([90; 4], 0.5, 0.0)]
    {
        let fence = png(256, 256, |x, _| [0, 255, 0, alphas[x as usize / 8 % 4]]);
        let material = json!({ "pbrMetallicRoughness": textured(), "alphaMode": "MASK", "alphaCutoff": cutoff });
        let model = painted(material, &[fence], |_| {});
        for (size, samples) in [(300, 1), (100, 1), (23, 1), (7, 3)] {
            let image = Renderer::new().with_samples(samples).render(&model, &square_on(1.0), size, size).clone();
            let sum: f64 = image.as_rgba().iter().skip(3).step_by(4).map(|&alpha| f64::from(alpha) / 255.0).sum();
            let seen = sum / f64::from(size * size);
            assert!((seen - covered).abs() < 0.04, "{seen} at {size}, for {alphas:?}");
        }
    }
}

#[test]
fn every_way_to_pick_a_surface_passes_through_its_holes() {
    let half = png(64, 64, |x, _| [GREEN, CLEAR][x as usize / 32]);
    for mode in ["MASK", "BLEND"] {
        let material = json!({ "pbrMetallicRoughness": textured(), "alphaMode": mode });
        let model = painted(material, std::slice::from_ref(&half), |_| {});
        assert_eq!([16, 48].map(|x| picks(&model, &square_on(1.0), Pixel { x, y: 30 })), [[true; 3], [false; 3]]);
    }
}
