//! The part of glTF 2.0's JSON that a still picture needs.
//!
//! Transforms are `f64`, so that a model placed at survey coordinates keeps its detail, and whatever is not named
//! here is ignored, so that a fault in an animation or a camera does not keep the mesh from showing.
//!
//! The types have the specification's names, which serde quotes in its errors. Names that `data` has too, such as
//! `Material`, are always written with `schema::` before them.

use std::collections::{BTreeMap, HashMap};

use serde::Deserialize;

use crate::load::error::Fault;

/// Declares structs for JSON objects whose fields are all optional.
macro_rules! objects {
    ($($name:ident { $($(#[$note:meta])* $field:ident: $type:ty),* $(,)? })*) => {$(
        #[derive(Debug, Default, Deserialize)]
        #[serde(default, rename_all = "camelCase")]
        pub struct $name { $($(#[$note])* pub $field: $type),* }
    )*};
}

objects! {
    Preamble { asset: Option<Asset>, extensions_required: Vec<String> }
    Asset { version: serde_json::Value, min_version: serde_json::Value }
    Document {
        scene: Option<usize>,
        scenes: Vec<Scene>,
        nodes: Vec<Node>,
        meshes: Vec<Mesh>,
        skins: Vec<Skin>,
        accessors: Vec<Accessor>,
        buffer_views: Vec<BufferView>,
        buffers: Vec<Buffer>,
        materials: Vec<Material>,
        textures: Vec<Texture>,
        images: Vec<Image>,
        samplers: Vec<Sampler>,
        extensions: DocumentExtensions,
    }
    DocumentExtensions { #[serde(rename = "CESIUM_RTC")] relative_to_centre: RelativeToCentre }
    RelativeToCentre { center: [f64; 3] }
    Scene { name: Option<String>, nodes: Vec<usize> }
    Node {
        name: Option<String>,
        children: Vec<usize>,
        mesh: Option<usize>,
        skin: Option<usize>,
        weights: Option<Vec<f64>>,
        matrix: Option<[f64; 16]>,
        translation: Option<[f64; 3]>,
        rotation: Option<[f64; 4]>,
        scale: Option<[f64; 3]>,
        extensions: NodeExtensions,
    }
    NodeExtensions {
        #[serde(rename = "EXT_mesh_gpu_instancing")] instancing: Option<Instancing>,
        #[serde(rename = "KHR_node_visibility")] visibility: Visibility,
    }
    Visibility { visible: Option<bool> }
    Instancing { attributes: HashMap<String, usize> }
    Mesh { name: Option<String>, primitives: Vec<Primitive>, weights: Vec<f64> }
    Primitive {
        attributes: HashMap<String, usize>,
        indices: Option<usize>,
        material: Option<usize>,
        mode: Option<u32>,
        targets: Vec<HashMap<String, usize>>,
        extensions: PrimitiveExtensions,
    }
    PrimitiveExtensions {
        #[serde(rename = "KHR_draco_mesh_compression")] draco: Option<Draco>,
        #[serde(rename = "KHR_gaussian_splatting")] splatting: Option<Splatting>,
    }
    Splatting { color_space: String }
    Draco { buffer_view: usize, attributes: BTreeMap<String, u32> }
    Skin { joints: Vec<usize>, inverse_bind_matrices: Option<usize> }
    Accessor {
        buffer_view: Option<usize>,
        byte_offset: usize,
        component_type: u32,
        normalized: bool,
        count: usize,
        #[serde(rename = "type")] shape: String,
        sparse: Option<Sparse>,
    }
    Sparse { count: usize, indices: SparsePart, values: SparsePart }
    SparsePart { buffer_view: usize, byte_offset: usize, component_type: u32 }
    BufferView {
        buffer: usize,
        byte_offset: usize,
        byte_length: usize,
        byte_stride: Option<usize>,
        extensions: BufferViewExtensions,
    }
    BufferViewExtensions {
        #[serde(rename = "EXT_meshopt_compression", alias = "KHR_meshopt_compression")] meshopt: Option<Meshopt>,
    }
    Meshopt {
        buffer: usize,
        byte_offset: usize,
        byte_length: usize,
        byte_stride: usize,
        count: usize,
        mode: String,
        filter: String,
    }
    Buffer { uri: Option<String>, byte_length: Option<usize>, extensions: BufferExtensions }
    BufferExtensions {
        #[serde(rename = "EXT_meshopt_compression", alias = "KHR_meshopt_compression")] meshopt: MeshoptBuffer,
    }
    MeshoptBuffer { fallback: bool }
    Material {
        name: Option<String>,
        pbr_metallic_roughness: MetallicRoughness,
        emissive_factor: [f32; 3],
        emissive_texture: Option<TextureUse>,
        alpha_mode: String,
        alpha_cutoff: Option<f32>,
        double_sided: bool,
        extensions: MaterialExtensions,
    }
    MetallicRoughness {
        base_color_factor: Option<[f32; 4]>,
        base_color_texture: Option<TextureUse>,
        metallic_factor: Option<f32>,
        metallic_roughness_texture: Option<TextureUse>,
    }
    SpecularGlossiness {
        diffuse_factor: Option<[f32; 4]>,
        diffuse_texture: Option<TextureUse>,
        specular_factor: Option<[f32; 3]>,
        specular_glossiness_texture: Option<TextureUse>,
    }
    MaterialExtensions {
        #[serde(rename = "KHR_materials_pbrSpecularGlossiness")] specular_glossiness: Option<SpecularGlossiness>,
        #[serde(rename = "KHR_materials_unlit")] unlit: Option<serde::de::IgnoredAny>,
        #[serde(rename = "KHR_materials_emissive_strength")] emission: Option<Emission>,
        #[serde(rename = "KHR_materials_transmission")] transmission: Transmission,
    }
    Emission { emissive_strength: Option<f32> }
    Transmission { transmission_factor: f32, transmission_texture: Option<TextureUse> }
    TextureUse { index: usize, tex_coord: u32, extensions: TextureUseExtensions }
    TextureUseExtensions { #[serde(rename = "KHR_texture_transform")] transform: TextureTransform }
    TextureTransform { offset: [f32; 2], rotation: f32, scale: Option<[f32; 2]>, tex_coord: Option<u32> }
    Texture { source: Option<usize>, sampler: Option<usize>, extensions: TextureExtensions }
    TextureExtensions {
        #[serde(rename = "EXT_texture_webp")] webp: TextureSource,
        #[serde(rename = "KHR_texture_basisu")] ktx2: TextureSource,
    }
    TextureSource { source: Option<usize> }
    Image { uri: Option<String>, buffer_view: Option<usize> }
    Sampler { mag_filter: u32, wrap_s: u32, wrap_t: u32 }
}

impl Document {
    /// Returns the number of vertices that a primitive claims to have.
    pub fn vertex_count(&self, primitive: &Primitive) -> Option<usize> {
        Some(self.accessors.get(*primitive.attributes.get("POSITION")?)?.count)
    }
}

/// Looks up an index by which one part of the document refers to another.
pub fn item<'a, T>(list: &'a [T], index: usize, kind: &str) -> Result<&'a T, Fault> {
    list.get(index).ok_or_else(|| Fault::damaged(format_args!("there is no {kind} {index}")))
}
