//! glTF 2.0, as JSON or as GLB. Instances are flattened: each node becomes an object with its own copy of its mesh.

mod data;
mod lenient;
mod materials;
mod nodes;
mod primitive;
mod schema;

use glam::DMat4;

use self::data::Data;
use self::materials::Materials;
use self::nodes::Placed;
use self::primitive::Posture;
use self::schema::{Document, Node, Preamble, item};
use crate::load::error::Fault;
use crate::load::source::Source;
use crate::load::{limits, text};
use crate::scene::{Builder, ObjectId};

/// Extensions that hither follows, or that only refine how a surface is lit.
const UNDERSTOOD: [&str; 7] = [
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "EXT_mesh_gpu_instancing",
    "KHR_materials_",
    "KHR_lights_",
    "EXT_lights_",
    "KHR_xmp",
];

pub(super) fn read(bytes: std::borrow::Cow<[u8]>, source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
    let bytes = &*bytes;
    let [json, embedded] = if bytes.starts_with(b"glTF") { chunks(bytes, source)? } else { [bytes, &[]] };
    let document = parse(text::decode(json).trim_end_matches(text::END_PADDING))?;
    let data = Data::open(&document, embedded, source)?;
    let placed = nodes::flatten(&document, source)?;
    check_limits(&placed, &document)?;

    let mut to_world = vec![DMat4::IDENTITY; document.nodes.len()];
    placed.iter().for_each(|node| to_world[node.index] = node.to_world);
    let is_model =
        |placed: &Placed| placed.parent.is_none() && (placed.node.mesh.is_some() || !placed.node.children.is_empty());
    let has_one_root = placed.iter().filter(|node| is_model(node)).count() == 1;
    let (mut objects, mut materials) = (Vec::<ObjectId>::new(), Materials::default());
    for node in &placed {
        let name = name_of(node.node, &document).map(str::to_owned).unwrap_or_else(|| {
            if has_one_root && is_model(node) { source.stem.clone() } else { format!("node {}", node.index) }
        });
        objects.push(builder.begin_object(&name, node.parent.map(|parent| objects[parent])));
        if let Err(fault) = add_mesh(node, &to_world, &data, &mut materials, source, builder) {
            source.warn(format_args!("skipped node {}: {fault}", node.index));
        }
    }
    Ok(())
}

/// A GLB's JSON chunk and its binary one.
fn chunks<'a>(bytes: &'a [u8], source: &mut Source) -> Result<[&'a [u8]; 2], Fault> {
    if bytes.get(4) == Some(&1) {
        return Err(Fault::Foreign("glTF 1.0, which was superseded by 2.0"));
    }
    let (mut rest, mut json, mut binary) = (bytes.get(12..).unwrap_or_default(), None, None);
    while let Some((&[a, b, c, d, ref kind @ ..], after)) = rest.split_first_chunk::<8>() {
        let (chunk, after) = after.split_at_checked(u32::from_le_bytes([a, b, c, d]) as usize).unwrap_or_else(|| {
            source.warn("the file is cut short");
            (after, &[])
        });
        json = json.or((kind == b"JSON").then_some(chunk));
        binary = binary.or((kind == b"BIN\0").then_some(chunk));
        rest = after;
    }
    Ok([json.ok_or_else(|| Fault::damaged("the GLB has no JSON chunk"))?, binary.unwrap_or_default()])
}

fn parse(json: &str) -> Result<Document, Fault> {
    let Preamble { asset, extensions_required } = from_json(json)?;
    if asset.as_ref().is_some_and(|asset| asset.version.to_string().trim_start_matches('"').starts_with('1')) {
        return Err(Fault::Foreign("glTF 1.0, which was superseded by 2.0"));
    }
    if let Some(name) =
        extensions_required.into_iter().find(|name| !UNDERSTOOD.iter().any(|known| name.starts_with(known)))
    {
        return Err(Fault::Extension(name));
    }
    let mut document: Document = from_json(json)?;
    if asset.is_none() && document.meshes.is_empty() {
        return Err(Fault::Foreign("JSON, but not glTF"));
    }
    // A library of meshes has no nodes to show them.
    if document.nodes.is_empty() {
        document.scenes.clear();
        document.nodes = (0..document.meshes.len()).map(|mesh| Node { mesh: Some(mesh), ..Node::default() }).collect();
    }
    Ok(document)
}

fn from_json<T: serde::de::DeserializeOwned>(json: &str) -> Result<T, Fault> {
    serde_json::from_str(json).or_else(|error| {
        let second_try = lenient::mended(json).and_then(|mended| serde_json::from_value(mended).ok());
        second_try.ok_or_else(|| Fault::damaged(format_args!("its JSON is not valid glTF: {error}")))
    })
}

/// A small file can instance a mesh into billions of triangles, so they are counted before any is made.
fn check_limits(placed: &[Placed], document: &Document) -> Result<(), Fault> {
    let add = |sum: [usize; 2], more: [usize; 2]| [0, 1].map(|i| sum[i].saturating_add(more[i]));
    let mesh_size =
        |mesh: &schema::Mesh| mesh.primitives.iter().map(|part| primitive::size(part, document)).fold([0; 2], add);
    let sizes: Vec<_> = document.meshes.iter().map(mesh_size).collect();
    let (mut instances, mut total) = (0_usize, [0; 2]);
    for node in placed {
        let (count, size) = (node.instance_count(document), node.node.mesh.and_then(|mesh| sizes.get(mesh)));
        instances = instances.saturating_add(count);
        total = add(total, size.unwrap_or(&[0; 2]).map(|each| each.saturating_mul(count)));
    }
    let [vertices, primitives] = total;
    limits::OBJECTS.check(instances)?;
    limits::PRIMITIVES.check(primitives)?;
    limits::VERTICES.check(vertices)?;
    Ok(())
}

fn name_of<'a>(node: &'a Node, document: &'a Document) -> Option<&'a str> {
    let of_mesh = node.mesh.and_then(|mesh| document.meshes.get(mesh)?.name.as_deref());
    node.name.as_deref().into_iter().chain(of_mesh).find(|name| !name.is_empty())
}

fn add_mesh(
    placed: &Placed,
    to_world: &[DMat4],
    data: &Data,
    materials: &mut Materials,
    source: &mut Source,
    builder: &mut Builder,
) -> Result<(), Fault> {
    let Some(index) = placed.node.mesh else { return Ok(()) };
    let mesh = item(&data.document.meshes, index, "mesh")?;
    let (joints, morph_weights) =
        (placed.joints(data, to_world)?, placed.node.weights.as_ref().unwrap_or(&mesh.weights));
    for to_world in placed.instances(data)? {
        for part in &mesh.primitives {
            let material = materials.get(part.material, data, source, builder);
            builder.material = material.id;
            for name in ["NORMAL", &format!("TEXCOORD_{}", material.uv_set), "COLOR_0"] {
                data.attribute(&part.attributes, name)
                    .err()
                    .into_iter()
                    .for_each(|fault| source.warn(format_args!("mesh {index}: ignored {name}: {fault}")));
            }
            match primitive::add(
                part,
                &Posture { to_world, joints: &joints, morph_weights },
                material.uv_set,
                data,
                builder,
            ) {
                Ok(0) => {}
                Ok(count) => source.warn(format_args!(
                    "mesh {index}: skipped {count} faces, lines or points whose vertices are unusable"
                )),
                Err(fault) => source.warn(format_args!("mesh {index}: skipped a primitive: {fault}")),
            }
        }
    }
    Ok(())
}
