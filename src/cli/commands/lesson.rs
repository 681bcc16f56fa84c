//! `hither lesson` opens the viewer on a lesson, or prints the lesson if stdout is not a terminal.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::{PossibleValue, PossibleValuesParser};

use super::viewer;
use crate::app::{Entry, LESSONS, Lesson};
use crate::cli::flags::{LinkFlags, ViewFlags, request_for};
use crate::cli::framed_model::{Extras, FrameCount, FramedModel};
use crate::cli::output::{CommandError, print_lines};
use crate::cli::text_picture::{TextPicture, TextSize};
use crate::load::{Input, Request};

#[derive(clap::Args)]
pub(crate) struct LessonArgs {
    /// The lesson to begin with; n and N step through the rest
    #[arg(value_parser = lesson_names())]
    name: Option<String>,
    /// A scene of your own, in place of the lesson's
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,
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

pub(crate) fn run(args: LessonArgs, threads: usize) -> Result<ExitCode, CommandError> {
    let named = LESSONS.iter().position(|lesson| Some(lesson.name) == args.name.as_deref());
    let request = if args.files.is_empty() { None } else { Some(request_for(&args.files, None)?) };
    if std::io::stdout().is_terminal() && !args.list {
        let mut config = viewer::config(&args.view, &args.link)?;
        config.entries = LESSONS.iter().map(|lesson| Entry::of_lesson(lesson, request.clone())).collect();
        config.first = named.unwrap_or(0);
        // A pipe can be read only once, so it serves one lesson.
        if request.is_some_and(|request| request.inputs.contains(&Input::Stdin)) {
            config.entries = vec![config.entries.swap_remove(config.first)];
            config.first = 0;
        }
        return viewer::open(&config, threads);
    }
    match named {
        Some(index) if !args.list => print_lesson(&LESSONS[index], request, &args.view)?,
        _ => print_lines(LESSONS.iter().map(|lesson| format!("{:<18}{}", lesson.name, lesson.title)))?,
    }
    Ok(ExitCode::SUCCESS)
}

fn print_lesson(lesson: &Lesson, request: Option<Request>, view: &ViewFlags) -> Result<(), CommandError> {
    let request = request.unwrap_or_else(|| lesson.own_request());
    let asked = view.preset()?;
    let model = FramedModel::load_unframed(&request, &asked, FrameCount::One)?;
    let preset = lesson.preset(&asked, &request, model.scene());
    let extras = Extras { rival: lesson.rival(), step: None };
    TextPicture { extras, ..TextPicture::plain(&view.terminal, TextSize::Available) }
        .print_loaded(model, &request, preset)?;
    print_lines([lesson.title.to_owned(), lesson.text(&request).replace('`', "")])
}
