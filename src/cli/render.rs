//! `hither render`.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::Duration;

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

use super::output::{print, save};
use super::subject::{Frames, Subject};
use super::view::{Files, TerminalFlags, ViewFlags};
use super::{Failure, values};
use crate::camera::PixelGrid;
use crate::geometry::PixelRect;
use crate::load::Request;
use crate::parallel::NEVER_CANCELLED;
use crate::render::{Frame, Preset, export};
use crate::terminal::{self, Window};

/// `pick` uses it too, so that a pixel of a saved picture can be asked about.
pub(super) const USUAL_SIZE: &str = "800x600";
const TURNTABLE_SIZE: &str = "480x360";
const ONE_TURN: Duration = Duration::from_secs(4);

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// Write a PNG, or a GIF that turns
    #[arg(short, long, value_name = "OUT.png", value_parser = values::output(&["png", "gif"]))]
    output: Option<PathBuf>,
    /// Write each pixel's distance along the view axis, as float32; inf for the background
    #[arg(long, value_name = "D.npy")]
    depth: Option<PathBuf>,
    /// Write each pixel's face, by its place in the file, as int32; -1 for the background
    #[arg(long, value_name = "F.npy")]
    faces: Option<PathBuf>,
    /// Write a GIF of one whole turn: to this file, or to that of -o
    #[arg(long, value_name = "OUT.gif", num_args = 0..=1, value_parser = values::output(&["gif"]))]
    turntable: Option<Option<PathBuf>>,
    /// How many frames the turn has
    #[arg(long, value_name = "N", default_value_t = 50, value_parser = clap::value_parser!(u32).range(1..=720))]
    frames: u32,
    /// In pixels [default: 800x600 for a file, 480x360 for a GIF]
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    size: Option<PixelRect>,
    /// In cells, for text [default: the terminal's, or a previewer's]
    #[arg(long, value_name = "COLSxROWS", value_parser = values::cells, conflicts_with = "size")]
    cells: Option<Size>,
    #[command(flatten)]
    view: ViewFlags,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    let (request, preset) = (args.files.request()?, args.view.preset()?);
    let names_a_gif =
        args.output.as_ref().and_then(|path| path.extension()).map(|extension| extension.eq_ignore_ascii_case("gif"));
    let (png, gif) = match (args.turntable, names_a_gif) {
        (Some(Some(gif)), Some(false) | None) => (args.output, Some(gif)),
        (Some(None) | None, Some(true)) => (None, args.output),
        (Some(None), None) if args.output.is_some() => (None, args.output),
        (None, _) => (args.output, None),
        _ => return Err(Failure::Usage("--turntable needs the name of one GIF, after it or after -o".to_owned())),
    };
    if [&png, &gif, &args.depth, &args.faces].iter().all(|path| path.is_none()) {
        return as_text(&request, preset, &args.view.terminal, args.size, args.cells);
    }
    let usual = values::size(if gif.is_some() { TURNTABLE_SIZE } else { USUAL_SIZE }).map_err(Failure::Usage)?;
    let of_cells = args.cells.map(|cells| PixelRect::sized(cells.width.into(), 2 * i32::from(cells.height)));
    let fits_every_side = gif.is_some() && preset.framing.eye.is_none();
    let frames = if gif.is_some() { Frames::Many } else { Frames::One };
    let mut subject =
        Subject::load(&request, preset, PixelGrid::square(args.size.or(of_cells).unwrap_or(usual)), frames)?;
    if fits_every_side {
        subject.make_room_to_turn();
    }
    let (model, frame_request) = (&subject.model, subject.frame_request());
    let mut frame = Frame::default();
    if let Some(path) = &png {
        frame.draw(&model.world, &frame_request, &NEVER_CANCELLED);
        save(path, export::png(&frame.image), model)?;
    } else {
        frame.resolve(&model.world, &frame_request, &NEVER_CANCELLED);
    }
    let (rect, front) = (frame_request.view.rect(), |pixel| frame.buffer.front(pixel));
    if let Some(path) = &args.depth {
        save(
            path,
            export::npy(rect, |pixel| {
                front(pixel).map_or(f32::INFINITY, |fragment| frame_request.view.distance_at(fragment.depth) as f32)
            }),
            model,
        )?;
    }
    if let Some(path) = &args.faces {
        save(
            path,
            export::npy(rect, |pixel| {
                front(pixel).map_or(-1, |fragment| model.scene().face_of(fragment.primitive) as i32)
            }),
            model,
        )?;
    }
    if let Some(path) = &gif {
        let frames = subject.circle(args.frames).map(|camera| {
            frame.draw(&model.world, &subject.frame_request_from(&camera), &NEVER_CANCELLED);
            frame.image.clone()
        });
        save(path, export::gif(frames, (ONE_TURN / args.frames).max(Duration::from_millis(20))), model)?;
    }
    Ok(())
}

/// Prints the picture as lines of coloured text.
pub(super) fn as_text(
    request: &Request,
    preset: Preset,
    flags: &TerminalFlags,
    size: Option<PixelRect>,
    cells: Option<Size>,
) -> Result<(), Failure> {
    let (mut format, window) = (flags.format(), Window::of_this_process());
    // A size in pixels means the same picture wherever it is printed.
    let measured = window.and_then(|window| window.cell_aspect).filter(|_| size.is_none());
    format.cell_aspect = flags.cell_aspect.or(measured).unwrap_or(format.cell_aspect);
    let size = size.unwrap_or_else(|| format.pixels_in(cells.unwrap_or_else(|| room_for_text(window))));
    let subject =
        Subject::load(request, preset, PixelGrid { rect: size, pixel_aspect: format.pixel_aspect() }, Frames::One)?;
    let mut frame = Frame::default();
    frame.draw(&subject.model.world, &subject.frame_request(), &NEVER_CANCELLED);

    let cell = format.pixels_in_a_cell();
    let [columns, rows] = [(size.width(), cell.width()), (size.height(), cell.height())]
        .map(|(pixels, each)| (pixels as u16).div_ceil(each as u16));
    let mut buffer = Buffer::empty(Rect::new(0, 0, columns, rows));
    format.paint(&frame.image, buffer.area, &mut buffer);
    print(terminal::to_ansi_text(&buffer))
}

/// The previewer's pane if one is calling, or else the terminal less a row for the prompt.
fn room_for_text(window: Option<Window>) -> Size {
    let from =
        |columns, rows| values::cells(&format!("{}x{}", std::env::var(columns).ok()?, std::env::var(rows).ok()?)).ok();
    let terminal = window.and_then(|Window { size, .. }| {
        values::cells(&format!("{}x{}", size.width, size.height.saturating_sub(1))).ok()
    });
    let direct = terminal.filter(|_| std::io::stdout().is_terminal());
    direct
        .or_else(|| from("FZF_PREVIEW_COLUMNS", "FZF_PREVIEW_LINES"))
        .or_else(|| from("COLUMNS", "LINES"))
        .or(terminal)
        .unwrap_or(Size::new(80, 24))
}
