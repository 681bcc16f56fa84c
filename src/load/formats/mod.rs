//! The table of formats. Sniffing, reading, the up axis, the folder filter and every list of formats come from it.
//!
//! To add a format, write a module with a `read` function, declare it here, and give it a row.

mod clouds;
#[cfg(feature = "draco")]
mod draco;
#[cfg(feature = "gltf")]
mod gltf;
#[cfg(feature = "obj")]
mod obj;
#[cfg(feature = "off")]
mod off;
#[cfg(feature = "ply")]
mod ply;
#[cfg(feature = "stl")]
mod stl;
#[cfg(feature = "3mf")]
mod three_mf;
#[cfg(feature = "vtk")]
mod vtk;

mod foreign;
mod signatures;
mod sniff;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use glam::DVec3;
pub(super) use sniff::{sniff, unpack};

use self::signatures::{Evidence, FileHead};
use super::bridge;
use super::error::Fault;
use super::source::{FileBytes, Source, extension_of};
use crate::data::Asset;

pub(super) struct Format {
    name: &'static str,
    /// Other names that people know its files by.
    aliases: &'static [&'static str],
    extensions: &'static [&'static str],
    /// Which way is up, by convention.
    pub up: DVec3,
    recognise: fn(&FileHead) -> Option<Evidence>,
    pub read: ReadFn,
}

/// A reader owns the bytes, so that it can free them as soon as it has parsed them.
type ReadFn = fn(FileBytes, &mut Source) -> Result<Asset, Fault>;

/// A reader if its Cargo feature is on, and otherwise a stand-in that names the feature.
macro_rules! with_feature {
    ($feature:literal, $read:expr) => {{
        #[cfg(feature = $feature)]
        let read: ReadFn = $read;
        #[cfg(not(feature = $feature))]
        let read: ReadFn = |_, _| Err(Fault::FeatureOff($feature));
        read
    }};
}

/// Where two formats have equal evidence the later one wins, so the loosest comes first.
static FORMATS: &[Format] = &[
    Format {
        name: "OBJ",
        aliases: &[],
        extensions: &["obj"],
        up: DVec3::Y,
        recognise: signatures::obj,
        read: with_feature!("obj", obj::read),
    },
    Format {
        name: "STL",
        aliases: &[],
        extensions: &["stl"],
        up: DVec3::Z,
        recognise: signatures::stl,
        read: with_feature!("stl", stl::read),
    },
    Format {
        name: "PLY",
        aliases: &[],
        extensions: &["ply"],
        up: DVec3::Y,
        recognise: signatures::ply,
        read: with_feature!("ply", ply::read),
    },
    Format {
        name: "glTF",
        aliases: &["GLB"],
        extensions: &["gltf", "glb"],
        up: DVec3::Y,
        recognise: signatures::gltf,
        read: with_feature!("gltf", gltf::read),
    },
    Format {
        name: "3MF",
        aliases: &[],
        extensions: &["3mf"],
        up: DVec3::Z,
        recognise: signatures::three_mf,
        read: with_feature!("3mf", three_mf::read),
    },
    Format {
        name: "OFF",
        aliases: &[],
        extensions: &["off"],
        up: DVec3::Y,
        recognise: signatures::off,
        read: with_feature!("off", off::read),
    },
    Format {
        name: "Draco",
        aliases: &[],
        extensions: &["drc"],
        up: DVec3::Y,
        recognise: signatures::draco,
        read: with_feature!("draco", draco::read),
    },
    Format {
        name: "VTK",
        aliases: &["VTU", "VTP", "VTI"],
        extensions: &[
            "vtk", "vtu", "vtp", "vti", "vts", "vtr", "pvtu", "pvtp", "pvti", "pvts", "pvtr", "vtm", "vtpd", "vtpc",
        ],
        up: DVec3::Y,
        recognise: signatures::vtk,
        read: with_feature!("vtk", vtk::read),
    },
    Format {
        name: "LAS",
        aliases: &["LAZ"],
        extensions: &["las", "laz"],
        up: DVec3::Z,
        recognise: signatures::las,
        read: with_feature!("las", clouds::las::read),
    },
    Format {
        name: "PCD",
        aliases: &[],
        extensions: &["pcd"],
        up: DVec3::Z,
        recognise: signatures::pcd,
        read: with_feature!("pcd", clouds::pcd::read),
    },
    Format {
        name: "NumPy",
        aliases: &[],
        extensions: &["npy"],
        up: DVec3::Z,
        recognise: signatures::npy,
        read: with_feature!("npy", clouds::npy::read),
    },
    Format {
        name: "XYZ",
        aliases: &["PTS", "CSV"],
        extensions: &["xyz", "pts", "csv"],
        up: DVec3::Z,
        recognise: signatures::point_text,
        read: with_feature!("xyz", clouds::text::read),
    },
    Format {
        name: "splat",
        aliases: &[],
        extensions: &["splat"],
        up: DVec3::NEG_Y,
        recognise: signatures::splat,
        read: with_feature!("splat", clouds::splat::read),
    },
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aliases {
    Listed,
    Omitted,
}

/// The formats as prose, with `conjunction` before the last: "OBJ, STL, PLY or glTF".
pub(crate) fn format_names(conjunction: &str, aliases: Aliases) -> String {
    let mut names = Vec::new();
    for format in FORMATS {
        names.push(format.name);
        if aliases == Aliases::Listed {
            names.extend(format.aliases);
        }
    }
    let last = names.pop().unwrap_or_default();
    format!("{} {conjunction} {last}", names.join(", "))
}

pub(crate) fn has_model_extension(path: &Path) -> bool {
    let extension = extension_of(path);
    FORMATS.iter().any(|format| format.extensions.contains(&extension.as_str()))
}

/// Leaves out the pieces of other models, and the tables that lie beside models and are mostly no points.
#[cfg(feature = "cli")]
pub(crate) fn keep_whole_models(paths: &mut Vec<PathBuf>) {
    let pieces: HashSet<_> = paths.iter().flat_map(|path| vtk::pieces_named_by(path)).collect();
    paths.retain(|path| !pieces.contains(path));
    let is_table = |path: &PathBuf| matches!(extension_of(path).as_str(), "csv" | "npy");
    if !paths.iter().all(is_table) {
        paths.retain(|path| !is_table(path));
    }
}
