//! Evaluation turns what files hold (assets) into what is drawn (a scene).
//!
//! | Step | Where | What it does |
//! |---|---|---|
//! | Deriving | `grids` | Replaces each `Cells` or `Lattice` dataset with its surface, and keeps its solid cells as a volume |
//! | Assembling | `assembly` | Gives each instance of a dataset its `placement`, and joins them all into one surface |
//! | Inferring | `cloud_conventions` | Finds a survey's up direction, and turns its degrees into metres |
//! | Drafting | `draft` | Recentres and welds the vertices, and finds the `outliers`. The result can be measured |
//! | Completing | `draft` | Adds the missing `normals`, finds twin faces and solids, and mends the mipmaps of `atlases` |
//!
//! A dataset's buffers are moved into the scene. They are copied only if the dataset is shared, or is not the first.

mod assembly;
mod atlases;
mod cloud_conventions;
mod draft;
mod grids;
mod normals;
mod outliers;
mod placement;
#[cfg(all(test, feature = "cli"))]
mod tests;

use std::path::PathBuf;

pub(crate) use draft::Draft;

use self::assembly::Assembly;
use crate::data::{Asset, printable};
use crate::load::{Error, Progress, Purpose, Request};

/// A scene as it has just been loaded.
#[derive(Debug)]
pub(crate) struct Loaded {
    pub draft: Draft,
    /// Each warning begins with the name of its file.
    pub warnings: Vec<String>,
    /// Every file that was read: models, material libraries, buffers and textures.
    pub files: Vec<PathBuf>,
}

/// Reads the files of a request, and evaluates them as one scene.
pub(crate) fn open(request: &Request, purpose: Purpose, progress: &Progress) -> Result<Loaded, Error> {
    let read = request.read(purpose, progress)?;
    let mut loaded = evaluate(read.assets, progress)?;
    loaded.warnings.extend(read.texture_warnings);
    Ok(Loaded { files: read.files, ..loaded })
}

/// Makes one scene of some assets, each of which becomes a layer.
pub(crate) fn evaluate(assets: Vec<Asset>, progress: &Progress) -> Result<Loaded, Error> {
    let names: Vec<_> = assets.iter().map(|asset| asset.name.clone()).collect();
    let mut assembly = Assembly::default();
    let mut warnings = Vec::new();
    for (asset, name) in assets.into_iter().zip(&names) {
        let own = assembly.add(asset, progress)?;
        warnings.extend(own.iter().map(|warning| printable(&format!("{name}: {warning}"))));
    }
    progress.begin("Joining vertices");
    let draft = Draft::new(assembly);
    if let Some(rounding) = draft.rounding {
        let names = names.join(", ");
        warnings
            .push(printable(&format!("{names}: parts lie so far apart that some are rounded by up to {rounding:.1e}")));
    }
    Ok(Loaded { draft, warnings, files: Vec::new() })
}
