//! The commands. `--help`, the completions and the manual page all come from here.

use clap::{CommandFactory, Parser, Subcommand};

use super::{bench, bsp, compare, info, lesson, pick, render, viewer};

const EXAMPLES: &str = "Examples:
  hither                                  the built-in scenes; ? shows the keys
  hither scan.ply                         turn it with the arrows, click to pick
  hither --watch part.stl                 reload it whenever it is saved
  hither models/                          step through a folder with n and N
  hither render part.stl -o part.png      one picture, with no terminal needed
  hither pick scene.glb --at 400,300      what is in the middle of that picture
  hither lesson cycle                     why the painter's algorithm fails";

/// A 3D viewer for the terminal, and a laboratory for hidden-surface removal
#[derive(Parser)]
#[command(name = "hither", version, after_help = EXAMPLES, max_term_width = 110)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub viewer: viewer::Args,
    /// How many threads draw [default: the cores that the process may use, up to 8]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256), help_heading = "Options")]
    pub threads: Option<u16>,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Draw one picture: text for the terminal, a PNG, a GIF, or arrays of depths and faces
    Render(render::Args),
    /// Say what is at a pixel
    Pick(pick::Args),
    /// Say what a file holds
    Info(info::Args),
    /// Describe the model's BSP tree
    Bsp(bsp::Args),
    /// Time frames that circle the model
    Bench(bench::Args),
    /// Run all seven hidden-surface methods on one view
    Compare(compare::Args),
    /// Open a lesson on hidden-surface removal
    Lesson(lesson::Args),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

/// The command that a word is one slip of the fingers from. Any word might be a file, so clap cannot say.
pub(super) fn command_like(word: &str) -> Option<String> {
    let definition = Cli::command();
    let mut names = definition.get_subcommands().map(clap::Command::get_name);
    names.find(|name| strsim::osa_distance(name, word) == 1).map(str::to_owned)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_definition_is_consistent() {
        let mut command = <super::Cli as clap::CommandFactory>::command();
        command.clone().debug_assert();
        assert!(command.render_help().to_string().contains("Examples:"));
    }
}
