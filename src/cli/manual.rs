//! `hither man` and `hither completions`, which both come from the definition of the commands.

use std::io::{self, Write};

use clap::CommandFactory;

use super::definition::{Cli, EXAMPLES};
use super::output::{CommandError, print};

/// clap_mangen's own synopsis would list every flag, and none of their values.
const SYNOPSIS: &str = r".SH SYNOPSIS
\fBhither\fR [\fIOPTIONS\fR] [\fIFILE\fR]...
.br
\fBhither\fR \fICOMMAND\fR [\fIOPTIONS\fR] [\fIFILE\fR]...";

const EXIT_STATUS: &str = r#".SH "EXIT STATUS"
0 when done, 1 for a file or terminal error or a limit of the system, 2 for wrong usage, 3 when \fBcheck\fR finds defects,
and 128 plus the number of a signal that ends the viewer."#;

pub(super) fn print_completions(shell: clap_complete::Shell) -> Result<(), CommandError> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "hither", &mut script);
    print(script)
}

pub(super) fn print_page() -> Result<(), CommandError> {
    print(page().map_err(|error| CommandError::file("the manual", error))?)
}

/// Returns the whole manual as one page, with each command's own options after the main ones.
fn page() -> io::Result<Vec<u8>> {
    let command = Cli::command();
    let mut page = Vec::new();
    let whole = clap_mangen::Man::new(command.clone());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    writeln!(page, "{SYNOPSIS}")?;
    whole.render_options_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        write_section(subcommand, &mut page)?;
    }
    writeln!(page, "{EXIT_STATUS}")?;
    write_examples(&mut page)?;
    Ok(page)
}

fn write_section(command: &clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    writeln!(page, ".SH \"HITHER {}\"", command.get_name().to_uppercase())?;
    writeln!(page, "{}", command.get_about().unwrap_or_default())?;

    let own = command.clone().disable_help_flag(true).mut_args(hide_if_shared);
    let mut options = Vec::new();
    clap_mangen::Man::new(own).render_options_section(&mut options)?;
    let is_heading = |line: &str| line.starts_with(".SH");
    for line in String::from_utf8_lossy(&options).lines().filter(|line| !is_heading(line)) {
        writeln!(page, "{line}")?;
    }
    Ok(())
}

/// Writes the examples with filling turned off, so that their two columns stay aligned.
fn write_examples(page: &mut Vec<u8>) -> io::Result<()> {
    let text = EXAMPLES.trim_start_matches("Examples:\n").replace('-', r"\-").replace('\'', r"\(aq");
    let (examples, note) = text.split_once("\n\n").unwrap_or((&text, ""));
    writeln!(page, ".SH EXAMPLES\n.nf\n{examples}\n.fi\n.PP\n{note}")
}

/// Hides an option that has a heading. Those are shared by the commands, and are listed once, among the main ones.
fn hide_if_shared(option: clap::Arg) -> clap::Arg {
    if option.get_help_heading().is_some() { option.hide(true) } else { option }
}
