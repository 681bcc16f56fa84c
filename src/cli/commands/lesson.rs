//! `hither lesson`.

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::builder::{PossibleValue, PossibleValuesParser};

use super::viewer;
use crate::app::{Entry, LESSONS, Lesson};
use crate::cli::error::CommandError;
use crate::cli::flags::{LinkFlags, ViewFlags};
use crate::cli::output::print_lines;
use crate::cli::text_picture::{Legends, TextSize, print_picture};

#[derive(clap::Args)]
pub(crate) struct LessonArgs {
    /// Which one to begin with; n and N step through the rest
    #[arg(value_parser = lesson_names())]
    name: Option<String>,
    /// List the lessons
    #[arg(long)]
    list: bool,
    #[command(flatten)]
    view: ViewFlags,
    #[command(flatten)]
    link: LinkFlags,
}

fn lesson_names() -> PossibleValuesParser {
    PossibleValuesParser::new(LESSONS.iter().map(|lesson| PossibleValue::new(lesson.name).help(lesson.title)))
}

pub(crate) fn run(args: LessonArgs) -> Result<ExitCode, CommandError> {
    let named = LESSONS.iter().position(|lesson| Some(lesson.name) == args.name.as_deref());
    if std::io::stdout().is_terminal() && !args.list {
        let mut config = viewer::config(&args.view, &args.link)?;
        config.entries = LESSONS.iter().map(Entry::of_lesson).collect();
        config.first = named.unwrap_or(0);
        return viewer::open(&config);
    }
    match named {
        Some(index) if !args.list => print_lesson(&LESSONS[index], &args.view)?,
        _ => print_list()?,
    }
    Ok(ExitCode::SUCCESS)
}

fn print_lesson(lesson: &Lesson, view: &ViewFlags) -> Result<(), CommandError> {
    let preset = lesson.preset(&view.preset()?);
    print_picture(&lesson.request(), preset, &view.terminal, TextSize::Available, Legends::Drawn)?;
    print_lines([lesson.title.to_owned(), lesson.text.to_owned()])
}

fn print_list() -> Result<(), CommandError> {
    print_lines(LESSONS.iter().map(|lesson| format!("{:<18}{}", lesson.name, lesson.title)))
}
