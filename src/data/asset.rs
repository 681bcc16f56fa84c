//! An asset: everything that one file holds, as a scene graph of named nodes and the datasets that they show.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use smart_default::SmartDefault;

use super::deformation::Skin;
use super::lattice::Grid;
use super::materials::{Material, MaterialId};
use super::points::{Points, Splats};
use super::primitives::ObjectId;
use super::surface::Surface;
use super::text::printable;

/// Cloning an asset is cheap, because the clone shares its datasets and textures.
#[derive(Clone, Debug, SmartDefault)]
pub(crate) struct Asset {
    /// The name that messages call the file by.
    pub name: String,
    /// A parent comes before its children.
    pub nodes: Vec<Node>,
    /// The first material is [`MaterialId::DEFAULT`].
    #[default(vec![Material::default()])]
    pub materials: Vec<Material>,
    /// The up direction, if the file states one.
    pub up: Option<DVec3>,
    /// The length of the file's unit in millimetres, if the file names one.
    pub unit: Option<f64>,
    /// The name of the field that the file asks to have shown first.
    pub active_field: Option<String>,
    /// A program's own mesh has no conventions: it is drawn exactly as it is given.
    pub conventions: Option<FileConventions>,
    /// Each warning says what the reader skipped. They do not include the file's name.
    pub warnings: Vec<String>,
}

/// The facts about a file from which its up direction and the meaning of its coordinates are inferred.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FileConventions {
    /// The up direction that is usual in the file's format.
    pub usual_up: DVec3,
    /// Whether the file says that its x and y are a longitude and a latitude.
    pub is_geographic: bool,
}

/// A node of the scene graph. Each node becomes one object of the scene.
#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub name: String,
    /// Other names that find the node. Several nodes may share one.
    pub aliases: Vec<String>,
    pub parent: Option<ObjectId>,
    /// This transform takes the node's coordinates to its parent's, or to file space if it has no parent.
    pub transform: DAffine3,
    pub instances: Vec<Instance>,
    /// The weight of each morph target of the node's surfaces. A target without a weight has no effect.
    pub morph_weights: Vec<f64>,
    /// The vertices that this skin moves follow its joints, and not the node's own transform.
    pub skin: Option<Arc<Skin>>,
    /// Whether a slicer will cut something away from the node, so that its faces enclose more than is printed.
    pub has_negative_volume: bool,
}

/// One use of a dataset. A dataset is stored once, however many instances it has.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub dataset: Arc<Dataset>,
    /// This transform takes the dataset's coordinates to its node's.
    pub transform: DAffine3,
}

/// Geometry with its fields, in a form that no file format owns.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a dataset is stored once, behind an `Arc`")]
pub(crate) enum Dataset {
    Surface(Surface),
    Points(Points),
    Splats(Splats),
    /// A grid is either `Cells` or a `Lattice`.
    Grid(Grid),
}

impl Asset {
    /// Makes an asset of a single node, which shows the dataset.
    pub fn of(node_name: &str, dataset: Dataset) -> Self {
        let mut asset = Self::default();
        let node = asset.add_node(node_name, None);
        asset.attach(node, dataset);
        asset
    }

    pub fn add_node(&mut self, name: &str, parent: Option<ObjectId>) -> ObjectId {
        self.nodes.push(Node { name: printable(name), parent, ..Node::default() });
        ObjectId(self.nodes.len() as u32 - 1)
    }

    pub fn node_mut(&mut self, id: ObjectId) -> &mut Node {
        &mut self.nodes[id.index()]
    }

    pub fn add_alias(&mut self, node: ObjectId, alias: &str) {
        self.node_mut(node).aliases.push(printable(alias));
    }

    /// Gives a node one instance of a dataset, in the node's own coordinates.
    pub fn attach(&mut self, node: ObjectId, dataset: impl Into<Arc<Dataset>>) {
        self.node_mut(node).instances.push(Instance { dataset: dataset.into(), transform: DAffine3::IDENTITY });
    }

    /// Attaches a dataset whose primitives are divided among all the nodes, as an OBJ file's are among its groups.
    pub fn with_shared_dataset(mut self, dataset: Dataset) -> Self {
        if !self.nodes.is_empty() {
            self.attach(ObjectId(0), dataset);
        }
        self
    }

    pub fn add_material(&mut self, material: Material) -> MaterialId {
        self.materials.push(Material { name: printable(&material.name), ..material });
        MaterialId(self.materials.len() as u32 - 1)
    }

    /// Lists the dataset of every instance, so a shared dataset comes more than once.
    pub fn datasets(&self) -> impl Iterator<Item = &Dataset> {
        self.nodes.iter().flat_map(|node| &node.instances).map(|instance| &*instance.dataset)
    }

    /// Returns the transform from each node's coordinates to file space.
    pub fn world_transforms(&self) -> Vec<DAffine3> {
        let mut transforms: Vec<DAffine3> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let above = node.parent.map(|parent| transforms[parent.index()]);
            transforms.push(above.map_or(node.transform, |above| above * node.transform));
        }
        transforms
    }
}

impl Dataset {
    /// Counts the triangles, lines and points that the dataset lists. A grid lists none, since they are derived from it.
    pub fn primitive_count(&self) -> usize {
        match self {
            Self::Surface(surface) => surface.primitive_count(),
            Self::Points(points) => points.positions.len(),
            Self::Splats(splats) => splats.centres.len(),
            Self::Grid(_) => 0,
        }
    }

    pub fn has_texture_coordinates(&self) -> bool {
        match self {
            Self::Surface(surface) => !surface.triangles.uvs.values.is_empty(),
            Self::Grid(grid) => grid.fields().on_nodes.has_uvs(),
            Self::Points(_) | Self::Splats(_) => false,
        }
    }
}
