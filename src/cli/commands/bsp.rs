//! `hither bsp` describes a model's BSP tree or octree, as text, JSON or Graphviz.

use std::time::Instant;

use serde_json::json;

use crate::cli::flags::{FileFlags, ViewFlags, values};
use crate::cli::framed_model::{FrameCount, FramedModel};
use crate::cli::output::{CommandError, print_json, print_lines};
use crate::compose::{DrawingOrder, drawing_order};
use crate::geometry::PixelRect;
use crate::partition::{Branch, Node, Tree, TreeKind, TreeStats};
use crate::scene::Scene;
use crate::words::{self, counted, grouped};

/// A soup of large triangles can split almost without end, so the splits are limited to this many for each triangle.
const MOST_GROWTH: usize = 20;
const SPLITS_ALWAYS_ALLOWED: usize = 5_000_000;
/// The tree of a model with at most this many triangles is listed whole, and a larger one down to a few levels.
const LISTED_WHOLE: usize = 200;
const LEVELS_LISTED: usize = 5;

#[derive(clap::Args)]
pub(crate) struct BspArgs {
    #[command(flatten)]
    files: FileFlags,
    /// Print the tree for Graphviz
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    /// Describe the octree instead
    #[arg(long)]
    octree: bool,
    /// How many levels to list [default: all of a small tree, 5 of a large one]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    levels: Option<u16>,
    /// The size of the picture that the default eye is chosen for
    #[arg(long, value_name = "WxH", value_parser = values::size, default_value = values::USUAL_SIZE)]
    size: PixelRect,
    /// Print the figures as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    view: ViewFlags,
}

pub(crate) fn run(args: BspArgs) -> Result<(), CommandError> {
    let framed = FramedModel::load(&args.files.request()?, args.view.preset()?, args.size, FrameCount::One)?;
    let scene = framed.model.scene();
    let kind = if args.octree { TreeKind::Octree } else { TreeKind::Bsp };

    let most_splits = scene.triangles.len() * MOST_GROWTH + SPLITS_ALWAYS_ALLOWED;
    let start = Instant::now();
    let Some(stats) = Tree::survey(kind, scene, most_splits) else {
        let cause = format!("its tree is over the limit of {} splits", grouped(most_splits));
        return Err(CommandError::file(&args.files.files[0], cause));
    };
    let build_ms = start.elapsed().as_secs_f64() * 1e3;
    if args.json {
        return print_json(&json!({
            "polygons_in": stats.polygons_in,
            "polygons_out": stats.polygons_out(),
            "nodes": stats.nodes,
            "depth": stats.depth,
            "build_ms": build_ms,
        }));
    }

    let tree = framed.model.world.tree(kind);
    let usual_levels = if scene.triangles.len() <= LISTED_WHOLE { usize::MAX } else { LEVELS_LISTED };
    let levels = args.levels.map_or(usual_levels, usize::from);
    if args.dot {
        return print_lines(graphviz(&tree, scene, levels));
    }
    let order = match kind {
        TreeKind::Bsp => drawing_order(&tree, scene, &framed.frame_job().request.view, levels),
        TreeKind::Octree => DrawingOrder::new(),
    };
    let mut lines = vec![summary(&stats, build_ms)];
    if !order.is_empty() {
        let eye = words::vector(framed.camera.eye, scene.radius());
        let key = "F is in front of its parent, B behind.";
        lines.push(format!("{key} The numbers are the drawing order for an eye at {eye}."));
    }
    for (path, node) in upper_nodes(&tree, scene, levels) {
        lines.push(outline_line(&path, node, scene, &order));
    }
    print_lines(lines)
}

fn summary(stats: &TreeStats, build_ms: f64) -> String {
    let polygons_in = counted(stats.polygons_in, "polygon");
    let polygons_out = grouped(stats.polygons_out());
    let nodes = counted(stats.nodes, "node");
    format!("{polygons_in} in, {polygons_out} out; {nodes}, depth {}; built in {build_ms:.1} ms", stats.depth)
}

/// Returns the nodes of the top levels in pre-order, each with its path from the root.
fn upper_nodes<'a>(tree: &'a Tree, scene: &Scene, levels: usize) -> Vec<(Vec<Branch>, &'a Node)> {
    tree.outline(|path, node| {
        tree.divide(node, scene);
        path.len() + 1 < levels
    })
}

fn outline_line(path: &[Branch], node: &Node, scene: &Scene, order: &DrawingOrder) -> String {
    let number = order.get(path).map(usize::to_string).unwrap_or_default();
    let indent = "  ".repeat(path.len());
    let branch = path.last().map(|&branch| words::branch(branch) + " ").unwrap_or_default();
    format!("{number:>4}  {indent}{branch}{}  ({})", words::divider(scene, node), polygon_counts(node))
}

fn polygon_counts(node: &Node) -> String {
    let own = node.division().map_or(0, |division| division.polygons_kept as usize);
    if own == node.polygons {
        counted(own, "polygon")
    } else {
        format!("{} here, {} below", counted(own, "polygon"), grouped(node.polygons - own))
    }
}

fn graphviz(tree: &Tree, scene: &Scene, levels: usize) -> Vec<String> {
    let mut lines = vec!["digraph tree {".to_owned(), "  node [shape=box];".to_owned()];
    for (path, node) in upper_nodes(tree, scene, levels) {
        let id = graphviz_id(&path);
        let divider = words::divider(scene, node).replace('\\', "\\\\").replace('"', "\\\"");
        lines.push(format!(r#"  {id} [label="{divider}\n{}"];"#, polygon_counts(node)));
        if let Some((&branch, parent)) = path.split_last() {
            lines.push(format!(r#"  {} -> {id} [label="{}"];"#, graphviz_id(parent), words::branch(branch)));
        }
    }
    lines.push("}".to_owned());
    lines
}

/// Returns a node's name for Graphviz, such as `"root F B"`.
fn graphviz_id(path: &[Branch]) -> String {
    let branches: String = path.iter().map(|&branch| format!(" {}", words::branch(branch))).collect();
    format!("\"root{branches}\"")
}
