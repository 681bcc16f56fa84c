//! `hither [FILE…]`: the viewer.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::args::command_like;
use super::output::print_lines;
use super::values::{self, PanelList};
use super::view::{Files, ViewFlags};
use super::{Failure, render};
use crate::app::{self, Config, Ending, Entry, Panel, Reloading};
use crate::builtin;
use crate::geometry::PixelRect;
use crate::load::{self, Input, Request};
use crate::terminal::Caps;

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Args {
    /// OBJ, STL, PLY, glTF or GLB, gzipped or not; - for stdin. Several make one scene; a folder is stepped through
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::AnyPath)]
    files: Vec<PathBuf>,
    /// A picture for the surfaces that have no texture
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    texture: Option<PathBuf>,
    /// Reload when the model's files change, and keep the camera
    #[arg(long)]
    watch: bool,
    /// Any of bsp, depth, pick, objects, map, lab and table, or none [default: bsp,depth,pick]
    #[arg(long, value_name = "LIST", value_parser = values::panels)]
    panels: Option<PanelList>,
    /// The picture's size in pixels, when stdout is no terminal
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    size: Option<PixelRect>,
    #[command(flatten)]
    view: ViewFlags,
    #[command(flatten)]
    link: LinkFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The link")]
pub(super) struct LinkFlags {
    /// Send no more frames a second than this
    #[arg(long, value_name = "N", default_value_t = 60.0, value_parser = values::between(0.2, 1000.0))]
    fps: f64,
    /// Send no more bits a second than this, as in 500k or 2M: for tmux and mosh, which hide the link
    #[arg(long, value_name = "RATE", value_parser = values::bandwidth)]
    bandwidth: Option<f64>,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Failure> {
    if let Some(word) = args.files.first().filter(|word| !word.exists())
        && let Some(command) = command_like(&word.to_string_lossy())
    {
        return Err(Failure::file(word, format!("no such file; did you mean `hither {command}`?")));
    }
    let requests = match &args.files[..] {
        [] => builtin::names().filter_map(builtin::named).map(Request::of).collect(),
        [folder] if folder.is_dir() => models_in(folder)?
            .into_iter()
            .map(|path| Request { inputs: vec![Input::File(path)], texture: args.texture.clone() })
            .collect(),
        _ => vec![Files { files: args.files, texture: args.texture }.request()?],
    };
    if !std::io::stdout().is_terminal() {
        return render::as_text(&requests[0], args.view.preset()?, &args.view.terminal, args.size, None)
            .map(|()| ExitCode::SUCCESS);
    }
    open(&Config {
        entries: requests.into_iter().map(|request| Entry { request, lesson: None }).collect(),
        reloading: if args.watch { Reloading::WhenFilesChange } else { Reloading::ByKey },
        panels: args.panels.map_or(Panel::USUAL.into(), |PanelList(panels)| panels),
        ..config(&args.view, &args.link)?
    })
}

/// What the flags say, with nothing to show yet.
pub(super) fn config(view: &ViewFlags, link: &LinkFlags) -> Result<Config, Failure> {
    Ok(Config {
        entries: Vec::new(),
        first: 0,
        reloading: Reloading::ByKey,
        preset: view.preset()?,
        panels: Vec::new(),
        format: view.terminal.format(),
        cell_aspect: view.terminal.cell_aspect,
        capabilities: view.terminal.capabilities(),
        caps: Caps { frames_a_second: link.fps, bytes_a_second: link.bandwidth },
        command_line: super::command_line::command_line,
    })
}

pub(super) fn open(config: &Config) -> Result<ExitCode, Failure> {
    let Ending { status, last_words } = app::run(config)?;
    print_lines(last_words)?;
    Ok(ExitCode::from(status))
}

/// In the order that a person would put them: `part2` before `part10`.
fn models_in(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let entries = std::fs::read_dir(folder).map_err(|error| Failure::file(folder, load::describe(&error)))?;
    let is_hidden = |entry: &std::fs::DirEntry| entry.file_name().as_encoded_bytes().starts_with(b".");
    let paths = entries.flatten().filter(|entry| !is_hidden(entry)).map(|entry| entry.path());
    let mut models: Vec<_> = paths.filter(|path| load::has_model_extension(path) && path.is_file()).collect();
    models.sort_by_cached_key(|path| {
        let name = path.to_string_lossy().to_lowercase().into_bytes();
        let runs = name.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        runs.map(|run| (if run[0].is_ascii_digit() { b'0' } else { run[0] }, run.len(), run.to_vec()))
            .collect::<Vec<_>>()
    });
    if models.is_empty() {
        Err(Failure::file(folder, "the folder holds no OBJ, STL, PLY or glTF file"))
    } else {
        Ok(models)
    }
}
