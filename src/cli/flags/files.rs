//! Which files make the scene.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use crate::cli::error::CommandError;
use crate::load::builtin;
use crate::load::{self, Input, Request};

#[derive(Args)]
pub(crate) struct FileFlags {
    #[arg(help = files_help(), value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// A picture for the surfaces that have no texture
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub texture: Option<PathBuf>,
}

impl FileFlags {
    pub fn request(&self) -> Result<Request, CommandError> {
        let mut inputs = Vec::new();
        for path in &self.files {
            inputs.push(input(path)?);
        }
        Ok(Request { inputs, texture: self.texture.clone() })
    }
}

pub(crate) fn files_help() -> String {
    let formats = load::format_names("or", load::Aliases::Listed);
    format!("{formats}, gzipped or not; - for stdin. Several make one scene")
}

fn input(path: &Path) -> Result<Input, CommandError> {
    if path == Path::new("-") {
        return Ok(Input::Stdin);
    }
    let Some(name) = path.to_str().and_then(|path| path.strip_prefix(builtin::PREFIX)) else {
        return Ok(Input::File(path.to_owned()));
    };
    builtin::named(name).ok_or_else(|| {
        let names: Vec<_> = builtin::names().collect();
        CommandError::file(path, format!("the built-in scenes are {}", names.join(", ")))
    })
}
