//! `hither bsp`.

use std::collections::HashMap;
use std::time::Instant;

use serde_json::json;

use super::output::{print_json, print_lines};
use super::subject::{Frames, Subject};
use super::view::{Files, ViewFlags};
use super::{Failure, values};
use crate::camera::{PixelGrid, View};
use crate::geometry::PixelRect;
use crate::partition::{Branch, Node, Tree, TreeKind};
use crate::scene::Scene;
use crate::visibility::{Visit, Walk};
use crate::words::{self, counted, grouped};

/// A soup of large triangles can split without practical end.
const MOST_GROWTH: usize = 20;
const SPLITS_ALWAYS_ALLOWED: usize = 5_000_000;
/// A tree of no more polygons is listed whole, and a larger one down to a few levels.
const LISTED_WHOLE: usize = 200;
const LEVELS_LISTED: usize = 5;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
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
    #[arg(long, value_name = "WxH", value_parser = values::size, default_value = super::render::USUAL_SIZE)]
    size: PixelRect,
    /// Print the figures as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    view: ViewFlags,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    let subject =
        Subject::load(&args.files.request()?, args.view.preset()?, PixelGrid::square(args.size), Frames::One)?;
    let (scene, kind) = (subject.model.scene(), if args.octree { TreeKind::Octree } else { TreeKind::Bsp });
    let levels =
        args.levels.map_or(if scene.triangles.len() <= LISTED_WHOLE { usize::MAX } else { LEVELS_LISTED }, Into::into);
    let (start, most_splits) = (Instant::now(), scene.triangles.len() * MOST_GROWTH + SPLITS_ALWAYS_ALLOWED);
    let too_large = || {
        Failure::file(&args.files.files[0], format!("its tree is over the limit of {} splits", grouped(most_splits)))
    };
    let figures = Tree::survey(kind, scene, most_splits).ok_or_else(too_large)?;
    let build_ms = start.elapsed().as_secs_f64() * 1e3;
    let (polygons_in, polygons_out, nodes, depth) =
        (figures.polygons_in, figures.polygons_out(), figures.nodes, figures.depth);
    if args.dot {
        return print_lines(graphviz(&rows(&subject.model.world.tree(kind), scene, levels), scene));
    }
    if args.json {
        return print_json(
            &json!({ "polygons_in": polygons_in, "polygons_out": polygons_out, "nodes": nodes, "depth": depth, "build_ms": build_ms }),
        );
    }
    let summary = format!(
        "{} in, {} out; {}, depth {depth}; built in {build_ms:.1} ms",
        counted(polygons_in, "polygon"),
        grouped(polygons_out),
        counted(nodes, "node")
    );
    let tree = subject.model.world.tree(kind);
    let order = if kind == TreeKind::Bsp {
        drawing_order(&tree, scene, &subject.frame_request().view, levels)
    } else {
        HashMap::new()
    };
    let legend = format!(
        "F is in front of its parent, B behind. The numbers are the drawing order for an eye at {}.",
        words::vector(subject.camera.eye, scene.radius())
    );
    let line = |(path, node): &Row| {
        let (turn, branch) =
            (order.get(path).map(usize::to_string), path.last().map(|&branch| words::branch(branch) + " "));
        format!(
            "{:>4}  {}{}{}  ({})",
            turn.unwrap_or_default(),
            "  ".repeat(path.len()),
            branch.unwrap_or_default(),
            words::divider(scene, node),
            polygons(node)
        )
    };
    print_lines(
        [summary]
            .into_iter()
            .chain((!order.is_empty()).then_some(legend))
            .chain(rows(&tree, scene, levels).iter().map(line)),
    )
}

type Row<'a> = (Vec<Branch>, &'a Node);

fn rows<'a>(tree: &'a Tree, scene: &Scene, levels: usize) -> Vec<Row<'a>> {
    tree.outline(|path, node| {
        tree.divide(node, scene);
        path.len() + 1 < levels
    })
}

fn polygons(node: &Node) -> String {
    let own = node.division().map_or(0, |division| division.kept.len());
    if own == node.polygons {
        counted(own, "polygon")
    } else {
        format!("{} here, {} below", counted(own, "polygon"), grouped(node.polygons - own))
    }
}

fn drawing_order(tree: &Tree, scene: &Scene, view: &View, levels: usize) -> HashMap<Vec<Branch>, usize> {
    let (mut walk, mut order) = (Walk::new(tree, scene, view), HashMap::new());
    while let Some(visit) = walk.next_within(|node| node.depth <= levels) {
        if let Visit::Own(_) = visit {
            order.insert(walk.path().to_vec(), order.len() + 1);
        }
    }
    order
}

fn graphviz(rows: &[Row], scene: &Scene) -> Vec<String> {
    let id = |path: &[Branch]| {
        format!("\"root{}\"", path.iter().map(|&branch| format!(" {}", words::branch(branch))).collect::<String>())
    };
    let mut lines = vec!["digraph tree {".to_owned(), "  node [shape=box];".to_owned()];
    for (path, node) in rows {
        let divider = words::divider(scene, node).replace('\\', "\\\\").replace('"', "\\\"");
        lines.push(format!("  {} [label=\"{divider}\\n{}\"];", id(path), polygons(node)));
        lines.extend(path.split_last().map(|(&branch, parent)| {
            format!("  {} -> {} [label=\"{}\"];", id(parent), id(path), words::branch(branch))
        }));
    }
    lines.push("}".to_owned());
    lines
}
