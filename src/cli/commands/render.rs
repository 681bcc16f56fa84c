//! `hither render`.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use ratatui::layout::Size;

use crate::camera::{Camera, PixelGrid, View};
use crate::cli::error::CommandError;
use crate::cli::flags::{FileFlags, ViewFlags, values};
use crate::cli::framed_model::{FrameCount, FramedModel};
use crate::cli::output::save;
use crate::cli::text_picture::{Legends, TextSize, print_picture};
use crate::geometry::PixelRect;
use crate::legend::Legend;
use crate::parallel::NEVER_CANCELLED;
use crate::render::{Frame, export};
use crate::scene::Scene;
use crate::visibility::VisibilityBuffer;

const TURNTABLE_SIZE: &str = "480x360";
const ONE_TURN: Duration = Duration::from_secs(4);
/// Browsers slow down a GIF whose frames are any shorter.
const SHORTEST_GIF_FRAME: Duration = Duration::from_millis(20);

#[derive(clap::Args)]
pub(crate) struct RenderArgs {
    #[command(flatten)]
    files: FileFlags,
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
    /// In cells, for the terminal [default: the terminal's, or a previewer's]
    #[arg(long, value_name = "COLSxROWS", value_parser = values::cells, conflicts_with = "size")]
    cells: Option<Size>,
    /// Leave out the legend of a field
    #[arg(long)]
    no_legend: bool,
    #[command(flatten)]
    view: ViewFlags,
}

/// The files to write.
struct OutputFiles<'a> {
    png: Option<&'a Path>,
    gif: Option<&'a Path>,
    depth: Option<&'a Path>,
    faces: Option<&'a Path>,
}

pub(crate) fn run(args: RenderArgs) -> Result<(), CommandError> {
    let request = args.files.request()?;
    let preset = args.view.preset()?;
    let files = args.output_files()?;
    let legends = if args.no_legend { Legends::Omitted } else { Legends::Drawn };
    if files.is_empty() {
        return print_picture(&request, preset, &args.view.terminal, args.text_size(), legends);
    }

    let grid = PixelGrid::square(args.picture_size(&files)?);
    let frames = if files.gif.is_some() { FrameCount::Many } else { FrameCount::One };
    let eye_is_given = preset.framing.eye.is_some();
    let mut framed = FramedModel::load(&request, preset, grid, frames)?;
    if files.gif.is_some() && !eye_is_given {
        framed.make_room_to_turn();
    }

    let mut frame = Frame::default();
    let legend = framed.legend().filter(|_| legends == Legends::Drawn);
    save_stills(&files, &framed, legend.as_ref(), &mut frame)?;
    if let Some(path) = files.gif {
        save(path, turntable(&framed, legend.as_ref(), args.frames, &mut frame), &framed.model)?;
    }
    Ok(())
}

impl RenderArgs {
    /// `-o` names the GIF if it ends in `.gif`, or if it has no extension and a bare `--turntable` needs a name.
    fn output_files(&self) -> Result<OutputFiles<'_>, CommandError> {
        let output = self.output.as_deref();
        let extension = output.and_then(Path::extension);
        let output_is_gif = extension.is_some_and(|extension| extension.eq_ignore_ascii_case("gif"));
        let output_has_no_extension = output.is_some() && extension.is_none();

        let mut files =
            OutputFiles { png: None, gif: None, depth: self.depth.as_deref(), faces: self.faces.as_deref() };
        match &self.turntable {
            None if output_is_gif => files.gif = output,
            None => files.png = output,
            Some(None) if output_is_gif || output_has_no_extension => files.gif = output,
            Some(Some(path)) if !output_is_gif => {
                files.png = output;
                files.gif = Some(path);
            }
            Some(_) => return Err(CommandError::usage("--turntable needs the name of one GIF, after it or after -o")),
        }
        Ok(files)
    }

    fn text_size(&self) -> TextSize {
        match (self.size, self.cells) {
            (Some(pixels), _) => TextSize::Pixels(pixels),
            (None, Some(cells)) => TextSize::Cells(cells),
            (None, None) => TextSize::Available,
        }
    }

    /// In a file, a cell is the two pixels of a half block.
    fn picture_size(&self, files: &OutputFiles) -> Result<PixelRect, CommandError> {
        if let Some(pixels) = self.size {
            return Ok(pixels);
        }
        if let Some(cells) = self.cells {
            return Ok(PixelRect::sized(cells.width.into(), 2 * i32::from(cells.height)));
        }
        let usual = if files.gif.is_some() { TURNTABLE_SIZE } else { values::USUAL_SIZE };
        values::size(usual).map_err(CommandError::Usage)
    }
}

impl OutputFiles<'_> {
    fn is_empty(&self) -> bool {
        [self.png, self.gif, self.depth, self.faces].iter().all(Option::is_none)
    }
}

/// The PNG and the arrays, which all come from one frame.
fn save_stills(
    files: &OutputFiles,
    framed: &FramedModel,
    legend: Option<&Legend>,
    frame: &mut Frame,
) -> Result<(), CommandError> {
    let model = &framed.model;
    let request = framed.frame_request();
    if let Some(path) = files.png {
        draw_for_a_file(framed, &framed.camera, legend, frame);
        save(path, export::png(&frame.image), model)?;
    }
    let is_resolved = files.png.is_some() && request.is_shaded_at_centres(model.scene());
    if !is_resolved && (files.depth.is_some() || files.faces.is_some()) {
        frame.resolve(&model.world, &request, &NEVER_CANCELLED);
    }
    if let Some(path) = files.depth {
        save(path, depth_array(&frame.buffer, &request.view), model)?;
    }
    if let Some(path) = files.faces {
        save(path, face_array(&frame.buffer, &request.view, model.scene()), model)?;
    }
    Ok(())
}

fn draw_for_a_file(framed: &FramedModel, camera: &Camera, legend: Option<&Legend>, frame: &mut Frame) {
    framed.draw_from(camera, frame);
    if let Some(legend) = legend {
        legend.draw_plate(&mut frame.image);
    }
}

fn depth_array(buffer: &VisibilityBuffer, view: &View) -> io::Result<Vec<u8>> {
    export::npy(view.rect(), |pixel| match buffer.front(pixel) {
        Some(fragment) => view.distance_at(fragment.depth) as f32,
        None => f32::INFINITY,
    })
}

fn face_array(buffer: &VisibilityBuffer, view: &View, scene: &Scene) -> io::Result<Vec<u8>> {
    export::npy(view.rect(), |pixel| match buffer.front(pixel) {
        Some(fragment) => scene.face_of(fragment.primitive) as i32,
        None => -1,
    })
}

/// Each frame is drawn only when the encoder is ready for it.
fn turntable(
    framed: &FramedModel,
    legend: Option<&Legend>,
    frame_count: u32,
    frame: &mut Frame,
) -> io::Result<Vec<u8>> {
    let images = framed.circle(frame_count).map(|camera| {
        draw_for_a_file(framed, &camera, legend, frame);
        frame.image.clone()
    });
    let frame_time = (ONE_TURN / frame_count).max(SHORTEST_GIF_FRAME);
    export::gif(images, frame_time)
}
