//! `hither man` and `hither completions`, which both come from the definition in `args`.

use std::io::{self, Write};
use std::path::Path;

use clap::CommandFactory;

use super::Failure;
use super::args::Cli;
use super::output::print;

pub(super) fn print_completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "hither", &mut script);
    print(script)
}

pub(super) fn print_page() -> Result<(), Failure> {
    print(page().map_err(|error| Failure::file(Path::new("the manual"), error))?)
}

/// One page, with each command's own options after the main ones.
fn page() -> io::Result<Vec<u8>> {
    let (command, mut page) = (Cli::command(), Vec::new());
    let whole = clap_mangen::Man::new(command.clone());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        writeln!(
            page,
            ".SH \"HITHER {}\"\n{}",
            subcommand.get_name().to_uppercase(),
            subcommand.get_about().unwrap_or_default()
        )?;
        let is_shared = |option: &clap::Arg| option.get_help_heading().is_some();
        let own = subcommand
            .clone()
            .disable_help_flag(true)
            .mut_args(|option| if is_shared(&option) { option.hide(true) } else { option });
        let mut section = Vec::new();
        clap_mangen::Man::new(own).render_options_section(&mut section)?;
        String::from_utf8_lossy(&section)
            .lines()
            .filter(|line| !line.starts_with(".SH"))
            .try_for_each(|line| writeln!(page, "{line}"))?;
    }
    whole.render_extra_section(&mut page)?;
    Ok(page)
}
