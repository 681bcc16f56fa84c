//! `hither [FILE…]` opens the viewer, or prints a picture if stdout is not a terminal.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::app::{self, Config, Ending, Entry, Panel, Reloading};
use crate::cli::flags::values::{self, PanelList};
use crate::cli::flags::{LinkFlags, ViewFlags, command_line, files_help, models_in, request_for};
use crate::cli::output::{CommandError, print_lines};
use crate::cli::text_picture::{TextPicture, TextSize};
use crate::geometry::PixelRect;
use crate::load::{Input, Request, builtin};
use crate::terminal::Capabilities;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct ViewerArgs {
    #[arg(help = format!("{}; a folder is searched and stepped through", files_help()))]
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    /// An image to use as the texture of surfaces that have none
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub texture: Option<PathBuf>,
    /// Reload when the model's files change, and keep the camera
    #[arg(long)]
    watch: bool,
    #[arg(long, value_name = "LIST", value_parser = values::panels, help = values::panels_help())]
    panels: Option<PanelList>,
    /// The picture's size in pixels, when stdout is not a terminal
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    size: Option<PixelRect>,
    #[command(flatten)]
    pub view: ViewFlags,
    #[command(flatten)]
    link: LinkFlags,
}

pub(crate) fn run(args: ViewerArgs, threads: usize) -> Result<ExitCode, CommandError> {
    let entries = args.entries()?;
    if !std::io::stdout().is_terminal() {
        let size = args.size.map_or(TextSize::Available, TextSize::Pixels);
        TextPicture::plain(&args.view.terminal, size).print(&entries[0].request, args.view.preset()?)?;
        return Ok(ExitCode::SUCCESS);
    }
    let mut config = config(&args.view, &args.link)?;
    config.entries = entries;
    config.reloading = if args.watch { Reloading::WhenFilesChange } else { Reloading::ByKey };
    config.panels = args.panels.map_or(Panel::USUAL.into(), |PanelList(panels)| panels);
    open(&config, threads)
}

impl ViewerArgs {
    /// Returns an entry for each scene that the user can step to. There is at least one.
    fn entries(&self) -> Result<Vec<Entry>, CommandError> {
        match &self.files[..] {
            [] => Ok(builtin::names().filter_map(builtin::named).map(Request::of).map(Entry::of_model).collect()),
            [folder] if folder.is_dir() && !crate::load::is_model_folder(folder) => {
                let request = |path| Request { inputs: vec![Input::File(path)], texture: self.texture.clone() };
                Ok(models_in(folder)?.into_iter().map(|path| Entry::in_folder(request(path), folder)).collect())
            }
            files => Ok(vec![Entry::of_model(request_for(files, self.texture.clone())?)]),
        }
    }
}

/// Returns the configuration that the flags give, with no entries yet.
pub(super) fn config(view: &ViewFlags, link: &LinkFlags) -> Result<Config, CommandError> {
    let guessed = Capabilities::of_the_screen();
    Ok(Config {
        entries: Vec::new(),
        first: 0,
        reloading: Reloading::ByKey,
        preset: view.preset()?,
        panels: Vec::new(),
        format: view.terminal.format_for(guessed),
        glyphs: view.terminal.glyphs,
        cell_aspect: view.terminal.cell_aspect,
        capabilities: view.terminal.overriding(guessed),
        rate_limits: link.rate_limits(),
        command_line,
    })
}

pub(super) fn open(config: &Config, threads: usize) -> Result<ExitCode, CommandError> {
    let Ending { status, exit_messages } = app::run(config, threads)?;
    print_lines(exit_messages)?;
    Ok(ExitCode::from(status))
}
