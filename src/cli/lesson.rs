//! `hither lesson`.

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::builder::{PossibleValue, PossibleValuesParser};

use super::output::print_lines;
use super::view::ViewFlags;
use super::viewer::{self, LinkFlags};
use super::{Failure, render};
use crate::app::Config;
use crate::app::lessons::{LESSONS, Lesson};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Which one to begin with; n and N step through the rest
    #[arg(value_parser = PossibleValuesParser::new(LESSONS.iter().map(|lesson| PossibleValue::new(lesson.name).help(lesson.title))))]
    name: Option<String>,
    /// List the lessons
    #[arg(long)]
    list: bool,
    #[command(flatten)]
    view: ViewFlags,
    #[command(flatten)]
    link: LinkFlags,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Failure> {
    let named = LESSONS.iter().position(|lesson| Some(lesson.name) == args.name.as_deref());
    if std::io::stdout().is_terminal() && !args.list {
        let entries = LESSONS.iter().map(Lesson::entry).collect();
        return viewer::open(&Config { entries, first: named.unwrap_or(0), ..viewer::config(&args.view, &args.link)? });
    }
    match named.filter(|_| !args.list).map(|index| &LESSONS[index]) {
        Some(lesson) => {
            render::as_text(
                &lesson.entry().request,
                lesson.preset(&args.view.preset()?),
                &args.view.terminal,
                None,
                None,
            )?;
            print_lines([lesson.title, lesson.text].map(str::to_owned))?;
        }
        None => print_lines(LESSONS.iter().map(|lesson| format!("{:<18}{}", lesson.name, lesson.title)))?,
    }
    Ok(ExitCode::SUCCESS)
}
