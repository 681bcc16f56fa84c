//! One glTF primitive: its vertices morphed, skinned and placed in the world, then joined as its mode says.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4};

use super::data::{Data, Table};
use super::schema::{Document, Primitive};
use crate::load::error::Fault;
use crate::scene::colour::to_srgb;
use crate::scene::{Builder, Corner, PackedNormal};

/// All that moves a mesh's vertices.
pub(super) struct Posture<'a> {
    pub to_world: DMat4,
    /// A skinned vertex follows these, and not `to_world`.
    pub joints: &'a [DMat4],
    pub morph_weights: &'a [f64],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Points,
    Lines,
    LineLoop,
    LineStrip,
    Triangles,
    TriangleStrip,
    TriangleFan,
}

fn mode_of(primitive: &Primitive) -> Result<Mode, Fault> {
    use Mode::*;
    let modes = [Points, Lines, LineLoop, LineStrip, Triangles, TriangleStrip, TriangleFan];
    super::schema::item(&modes, primitive.mode.unwrap_or(4) as usize, "primitive mode").copied()
}

/// What a primitive claims to hold, for the limits: its vertices, and its triangles, lines or points.
pub(super) fn size(primitive: &Primitive, document: &Document) -> [usize; 2] {
    let count = |index: Option<&usize>| Some(document.accessors.get(*index?)?.count);
    let vertices = count(primitive.attributes.get("POSITION")).unwrap_or(0);
    let corners_each = match mode_of(primitive) {
        Ok(Mode::Triangles) => 3,
        Ok(Mode::Lines) => 2,
        _ => 1,
    };
    // Each morph target is another pass over the vertices.
    [
        vertices.saturating_mul(1 + primitive.targets.len()),
        (count(primitive.indices.as_ref()).unwrap_or(vertices) / corners_each).max(1),
    ]
}

/// Returns how many triangles, lines or points were left out because a vertex was missing or not a number.
pub(super) fn add(
    primitive: &Primitive,
    posture: &Posture,
    uv_set: u32,
    data: &Data,
    builder: &mut Builder,
) -> Result<usize, Fault> {
    let mode = mode_of(primitive)?;
    let indices = primitive.indices.map(|index| data.table(index)).transpose()?;
    let vertices = Vertices::of(primitive, posture, uv_set, data)?;
    let corners: Vec<_> = (0..vertices.positions.count).map(|index| vertices.corner(index, builder)).collect();

    let count = indices.as_ref().map_or(corners.len(), |indices| indices.count);
    let corner = |i: usize| *corners.get(indices.as_ref().map_or(i, |indices| indices.get::<1>(i)[0] as usize))?;
    // A mirror turns counter-clockwise into clockwise, so it is turned back.
    let is_mirrored = posture.to_world.determinant() < 0.0;
    let mut skipped = 0;
    let mut join = |places: &[usize]| match *places.iter().map(|&i| corner(i)).collect::<smallvec::SmallVec<[_; 3]>>() {
        [Some(a)] => builder.point(a),
        [Some(a), Some(b)] => builder.polyline(&[a, b]),
        [Some(a), Some(b), Some(c)] => builder.face(&if is_mirrored { [a, c, b] } else { [a, b, c] }),
        _ => {
            builder.skip_faces((places.len() == 3).into());
            skipped += 1;
        }
    };
    match mode {
        Mode::Points => (0..count).for_each(|i| join(&[i])),
        Mode::Lines => (0..count / 2).for_each(|i| join(&[2 * i, 2 * i + 1])),
        Mode::LineLoop => (0..count).for_each(|i| join(&[i, (i + 1) % count])),
        Mode::LineStrip => (1..count).for_each(|i| join(&[i - 1, i])),
        Mode::Triangles => (0..count / 3).for_each(|i| join(&[3 * i, 3 * i + 1, 3 * i + 2])),
        Mode::TriangleStrip => (2..count).for_each(|i| join(&[i - 2, i - 1 + i % 2, i - i % 2])),
        Mode::TriangleFan => (2..count).for_each(|i| join(&[i - 1, i, 0])),
    }
    Ok(skipped)
}

struct Vertices<'a> {
    posture: &'a Posture<'a>,
    positions: Table<'a>,
    normals: Option<Table<'a>>,
    uvs: Option<Table<'a>>,
    colours: Option<Table<'a>>,
    morphs: Vec<Morph<'a>>,
    influences: Vec<Influences<'a>>,
}

struct Morph<'a> {
    weight: f64,
    positions: Option<Table<'a>>,
    normals: Option<Table<'a>>,
}

/// Four joints for each vertex, and how much it follows each.
struct Influences<'a> {
    joints: Table<'a>,
    weights: Table<'a>,
}

impl<'a> Vertices<'a> {
    fn of(primitive: &Primitive, posture: &'a Posture, uv_set: u32, data: &'a Data) -> Result<Self, Fault> {
        let attribute = |name: &str| data.attribute(&primitive.attributes, name);
        let mut vertices = Self {
            posture,
            positions: attribute("POSITION")?
                .filter(|table| !table.is_all_zeros())
                .ok_or_else(|| Fault::damaged("it has no positions"))?,
            normals: attribute("NORMAL").unwrap_or_default(),
            uvs: attribute(&format!("TEXCOORD_{uv_set}")).unwrap_or_default(),
            colours: attribute("COLOR_0").unwrap_or_default().map(Table::into_fractions),
            morphs: Vec::new(),
            influences: Vec::new(),
        };
        for (target, &weight) in
            primitive.targets.iter().zip(posture.morph_weights).filter(|(_, weight)| **weight != 0.0)
        {
            vertices.morphs.push(Morph {
                weight,
                positions: data.attribute(target, "POSITION")?,
                normals: data.attribute(target, "NORMAL")?,
            });
        }
        for set in (0..).take_while(|_| !posture.joints.is_empty()) {
            let Some((joints, weights)) =
                attribute(&format!("JOINTS_{set}"))?.zip(attribute(&format!("WEIGHTS_{set}"))?)
            else {
                break;
            };
            vertices.influences.push(Influences { joints, weights: weights.into_fractions() });
        }
        Ok(vertices)
    }

    fn corner(&self, index: usize, builder: &mut Builder) -> Option<Corner> {
        let vector = |table: &Option<Table>| table.as_ref().map_or(DVec3::ZERO, |table| table.vector(index));
        let position = self
            .morphs
            .iter()
            .fold(self.positions.vector(index), |sum, morph| sum + vector(&morph.positions) * morph.weight);
        let normal =
            self.morphs.iter().fold(vector(&self.normals), |sum, morph| sum + vector(&morph.normals) * morph.weight);
        let to_world = self.skinned(index).unwrap_or(self.posture.to_world);
        // The cofactors turn normals as the inverse transpose does, and exist even when a scale is zero.
        let DMat3 { x_axis, y_axis, z_axis } = DMat3::from_mat4(to_world);
        let cofactors = DMat3::from_cols(y_axis.cross(z_axis), z_axis.cross(x_axis), x_axis.cross(y_axis));
        let normal = (cofactors * normal * x_axis.dot(cofactors.x_axis).signum()).normalize_or_zero();
        let colour = |table: &Table| {
            if table.width == 4 { DVec4::from_array(table.get(index)) } else { table.vector(index).extend(1.0) }
        };
        Some(Corner {
            vertex: builder.vertex((to_world * position.extend(1.0)).truncate())?,
            normal: PackedNormal::new(normal.as_vec3()),
            uv: self.uvs.as_ref().map(|table| DVec2::from_array(table.get(index)).as_vec2()),
            colour: self.colours.as_ref().map(|table| to_srgb(colour(table).as_vec4())),
        })
    }

    fn skinned(&self, index: usize) -> Option<DMat4> {
        let pulls = self
            .influences
            .iter()
            .flat_map(|set| set.joints.get::<4>(index).into_iter().zip(set.weights.get::<4>(index)));
        let pulls =
            pulls.filter_map(|(joint, weight)| Some((*self.posture.joints.get(joint as usize)? * weight, weight)));
        let (sum, total) = pulls.reduce(|(sum, total), (pull, weight)| (sum + pull, total + weight))?;
        (total > 0.0).then(|| sum * total.recip())
    }
}
