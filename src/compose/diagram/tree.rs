//! A BSP tree that is small enough for each of its polygons to be named, as in a textbook, and any BSP tree's drawing
//! order.

use std::collections::HashMap;

use glam::{DVec2, DVec3};

use super::names::{Names, own_colour};
use crate::camera::View;
use crate::colour::Rgb;
use crate::compose::pane::Pane;
use crate::geometry::{Pixel, Placement, Plane, Polygon, Side};
use crate::partition::{Branch, Divider, Division, Node, Piece, Tree, TreeKind};
use crate::raster::GeometryStage;
use crate::render::overlay::marks;
use crate::scene::{PrimitiveId, Scene};
use crate::visibility::{BspVisitor, VisibilityBuffer, traverse_far_to_near};
use crate::words;

const MOST_TRIANGLES: usize = 400;
/// The line where two pieces of a polygon meet is darkened by this fraction.
const SEAM_TINT: f32 = 0.8;

/// A method that takes `built` answers for the tree as it stood when that many nodes had been divided.
pub(crate) struct SmallTree {
    /// The nodes are in pre-order, which is also the order of building.
    pub nodes: Vec<SmallNode>,
}

pub(crate) struct SmallNode {
    pub path: Vec<Branch>,
    pub divider: Divider,
    /// A node keeps at least one polygon.
    pub polygons: Vec<KeptPolygon>,
}

/// A face of the file, or a piece of one.
pub(crate) struct KeptPolygon {
    pub colour: Rgb,
    /// The outlines of the polygon's triangles.
    pub outlines: Vec<Polygon>,
    face: u32,
    face_name: String,
    cuts: Vec<NodeCut>,
}

struct NodeCut {
    /// The index of the node that made the cut.
    node: usize,
    plane: Plane,
    keeps: Side,
}

/// A polygon at some stage of the building: all the final pieces that still share one name.
pub(crate) struct NamedPolygon<'a> {
    pub name: String,
    pub pieces: Vec<&'a KeptPolygon>,
}

impl SmallTree {
    /// A reader can take in this many polygons at a glance.
    pub const MOST_POLYGONS: usize = 40;

    /// Returns `None` if the tree is too large, or is an octree.
    pub fn of(tree: &Tree, scene: &Scene) -> Option<Self> {
        let is_small = tree.root.polygons <= Self::MOST_POLYGONS && scene.triangles.len() <= MOST_TRIANGLES;
        if tree.kind != TreeKind::Bsp || !is_small {
            return None;
        }
        tree.grow(scene, || true);
        let mut small = Self { nodes: Vec::new() };
        for (path, node) in tree.outline(|_, _| true) {
            let division = node.division()?;
            let kept = |pieces: &[Piece]| {
                let primitive = PrimitiveId(pieces[0].triangle);
                let cuts = division.cuts_of(pieces[0].triangle, scene).iter();
                KeptPolygon {
                    colour: own_colour(primitive, scene),
                    outlines: pieces.iter().map(|piece| piece.with_outline(scene, Polygon::from_slice)).collect(),
                    face: scene.face_of(primitive),
                    face_name: Names::of(scene).brief(primitive),
                    cuts: cuts.filter_map(|cut| small.cut_above(&path, cut.plane, cut.keeps)).collect(),
                }
            };
            let polygons = division.kept_polygons(scene).map(kept).collect();
            small.nodes.push(SmallNode { path, divider: division.divider, polygons });
        }
        let is_whole = !small.nodes.is_empty() && small.nodes.iter().all(|node| !node.polygons.is_empty());
        is_whole.then_some(small)
    }

    fn cut_above(&self, path: &[Branch], plane: Plane, keeps: Side) -> Option<NodeCut> {
        let made_it = |node: &SmallNode| node.plane() == Some(plane) && path.starts_with(&node.path);
        Some(NodeCut { node: self.nodes.iter().position(made_it)?, plane, keeps })
    }

    pub fn index_of(&self, path: &[Branch]) -> Option<usize> {
        self.nodes.iter().position(|node| node.path == path)
    }

    /// Returns the polygons in and below the node at the end of a path, in the file's order.
    pub fn polygons_below(&self, path: &[Branch], built: usize) -> Vec<NamedPolygon<'_>> {
        let below = self.nodes.iter().filter(|node| node.path.starts_with(path));
        let mut pieces: Vec<_> =
            below.flat_map(|node| &node.polygons).map(|piece| (piece, piece.name(built))).collect();
        pieces.sort_by(|(one, name), (other, other_name)| (one.face, name).cmp(&(other.face, other_name)));
        let groups = pieces.chunk_by(|(one, name), (other, other_name)| (one.face, name) == (other.face, other_name));
        let named = |group: &[(_, String)]| NamedPolygon {
            name: group[0].1.clone(),
            pieces: group.iter().map(|&(piece, _)| piece).collect(),
        };
        groups.map(named).collect()
    }

    pub fn names_below(&self, path: &[Branch], built: usize) -> Vec<String> {
        self.polygons_below(path, built).into_iter().map(|polygon| polygon.name).collect()
    }

    /// Returns the names that the polygons which a node splits had before the split.
    pub(super) fn names_split_by(&self, node: usize) -> Vec<String> {
        let is_split = |piece: &&KeptPolygon| piece.cuts.iter().any(|cut| cut.node == node);
        let polygons = self.polygons_below(&self.nodes[node].path, node).into_iter();
        polygons.filter(|polygon| polygon.pieces.iter().any(is_split)).map(|polygon| polygon.name).collect()
    }

    /// Names each polygon near the middle of what shows of it, and draws the seams between its pieces.
    pub fn label(&self, pane: &mut Pane, built: usize, buffer: &VisibilityBuffer, stage: &GeometryStage) {
        let scene = stage.scene();
        let polygons = self.polygons_below(&[], built);
        let polygon_at = |pixel| {
            let fragment = buffer.front(pixel).filter(|front| front.primitive.index() < scene.triangles.len())?;
            let face = scene.face_of(fragment.primitive);
            let offset = stage.pose.offset(scene.run_of(fragment.primitive).object).as_dvec3();
            let point = stage.view.unproject(pixel, fragment.depth) - offset;
            polygons.iter().position(|polygon| polygon.pieces[0].face == face && polygon.pieces[0].holds(point, built))
        };
        let mut pixels_of = vec![Vec::new(); polygons.len()];
        for (pixel, _) in buffer.covered() {
            let Some(index) = polygon_at(pixel) else { continue };
            pixels_of[index].push(pixel.centre());
            let piece = polygons[index].pieces[0];
            let is_its_other_piece = |other: usize| other != index && polygons[other].pieces[0].face == piece.face;
            let next = [Pixel { x: pixel.x + 1, ..pixel }, Pixel { y: pixel.y + 1, ..pixel }];
            if !piece.cuts.is_empty() && next.into_iter().filter_map(polygon_at).any(is_its_other_piece) {
                marks::tint(&mut pane.image, pixel, [0; 3], SEAM_TINT);
            }
        }
        pane.keep_clear_of_surfaces(buffer);
        for (polygon, pixels) in polygons.iter().zip(pixels_of) {
            if let Some(position) = nearest_to_their_mean(&pixels) {
                pane.label(position, &polygon.name, polygon.pieces[0].colour);
            }
        }
    }
}

/// Returns the point that is nearest to the mean, since the mean itself may lie on another polygon.
fn nearest_to_their_mean(points: &[DVec2]) -> Option<DVec2> {
    let mean = points.iter().sum::<DVec2>() / points.len() as f64;
    points.iter().copied().min_by(|one, other| one.distance_squared(mean).total_cmp(&other.distance_squared(mean)))
}

impl SmallNode {
    pub fn plane(&self) -> Option<Plane> {
        let Divider::Plane { plane, .. } = self.divider else { return None };
        Some(plane)
    }

    /// Returns the name of the node's first polygon, with a `+` if there are more in its plane.
    pub fn name(&self) -> String {
        let more = if self.polygons.len() > 1 { "+" } else { "" };
        self.polygons[0].name(usize::MAX) + more
    }
}

impl KeptPolygon {
    fn cuts_made(&self, built: usize) -> impl Iterator<Item = &NodeCut> {
        self.cuts.iter().filter(move |cut| cut.node < built)
    }

    fn name(&self, built: usize) -> String {
        words::piece(&self.face_name, self.cuts_made(built).map(|cut| cut.keeps))
    }

    /// Returns whether this piece holds a point, which must lie on the piece's face.
    fn holds(&self, point: DVec3, built: usize) -> bool {
        let is_behind = |cut: &NodeCut| cut.plane.place(&[point], 0.0) == Placement::Back;
        self.cuts_made(built).all(|cut| is_behind(cut) == (cut.keeps == Side::Back))
    }
}

impl NamedPolygon<'_> {
    pub fn middle(&self) -> DVec3 {
        let corners = || self.pieces.iter().flat_map(|piece| &piece.outlines).flatten().copied();
        let low = corners().fold(DVec3::INFINITY, DVec3::min);
        low.midpoint(corners().fold(DVec3::NEG_INFINITY, DVec3::max))
    }

    /// Returns the unit normal of the polygon's front, or `None` if the polygon has no area.
    pub fn normal(&self) -> Option<DVec3> {
        let mut outlines = self.pieces.iter().flat_map(|piece| &piece.outlines);
        outlines.find_map(|outline| Some(Plane::through(*outline.first_chunk()?)?.normal))
    }
}

/// Maps the path of each node to its place in the drawing order, counting from 1.
pub(crate) type DrawingOrder = HashMap<Vec<Branch>, usize>;

pub(crate) fn drawing_order(tree: &Tree, scene: &Scene, view: &View, levels: usize) -> DrawingOrder {
    let mut numbering = Numbering { levels, order: DrawingOrder::new() };
    traverse_far_to_near(tree, scene, view, &mut numbering);
    numbering.order
}

/// Numbers the nodes of the top `levels` levels in the order in which they are visited.
struct Numbering {
    levels: usize,
    order: DrawingOrder,
}

impl BspVisitor for Numbering {
    fn enters(&mut self, node: &Node, _: &[Branch]) -> bool {
        node.depth <= self.levels
    }

    fn visit(&mut self, _: &Division, path: &[Branch]) {
        self.order.insert(path.to_vec(), self.order.len() + 1);
    }
}
