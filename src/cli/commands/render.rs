//! `hither render` prints a picture, or writes it as a PNG, an SVG, a GIF or NumPy arrays.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use ratatui::layout::Size;

use crate::cli::flags::{FileFlags, ViewFlags, values};
use crate::cli::framed_model::{Extras, FrameCount, FramedModel, describe_step};
use crate::cli::output::{CommandError, OutputFile, complain, print_warnings, save};
use crate::cli::text_picture::{Legends, TextPicture, TextSize};
use crate::compose::{Centres, Figure, FrameRenderer, Legend, Picture, PictureComposer, PictureJob, Rival, export};
use crate::geometry::PixelRect;
use crate::parallel::NEVER_CANCELLED;
use crate::shade::Image;
use crate::visibility::Method;

const GIF_SIZE: &str = "480x360";
const ONE_TURN: Duration = Duration::from_secs(4);
/// A GIF of slow motion takes this long, unless each step would then stay longer than `LONGEST_STEP`.
const ONE_SLOW_MOTION: Duration = Duration::from_secs(12);
const LONGEST_STEP: Duration = Duration::from_millis(1500);
const FINISHED_PICTURE_STAYS: Duration = Duration::from_secs(3);
/// Browsers slow down a GIF whose frames are any shorter.
const SHORTEST_GIF_FRAME: Duration = Duration::from_millis(20);

#[derive(clap::Args)]
pub(crate) struct RenderArgs {
    #[command(flatten)]
    files: FileFlags,
    /// Write a PNG, an SVG drawing, or a GIF in which the model turns
    #[arg(short, long, value_name = "OUT.png", value_parser = values::output(&["png", "svg", "gif"]))]
    output: Option<PathBuf>,
    /// Write each pixel's distance along the view axis, as float32; inf for the background
    #[arg(long, value_name = "D.npy")]
    depth: Option<PathBuf>,
    /// Write each pixel's face, by its place in the file, as int32; -1 for the background
    #[arg(long, value_name = "F.npy")]
    faces: Option<PathBuf>,
    /// Write a GIF of one whole turn, to this file or to the file of -o
    #[arg(long, value_name = "OUT.gif", num_args = 0..=1, value_parser = values::output(&["gif"]))]
    turntable: Option<Option<PathBuf>>,
    /// Write a GIF of the method at work, step by step, to this file or to the file of -o
    #[arg(long, value_name = "OUT.gif", num_args = 0..=1, value_parser = values::output(&["gif"]))]
    #[arg(conflicts_with_all = ["turntable", "step", "depth", "faces"])]
    slow_motion: Option<Option<PathBuf>>,
    /// Draw the frame as it is after N steps of slow motion
    #[arg(long, value_name = "N")]
    step: Option<usize>,
    /// Draw a second method beside the first, each in half of the width
    #[arg(long, value_parser = values::one_of::<Method>(), value_name = "METHOD")]
    rival: Option<Method>,
    /// How many frames a turn has, or the most that slow motion has
    #[arg(long, value_name = "N", default_value_t = 50, value_parser = clap::value_parser!(u32).range(1..=720))]
    frames: u32,
    /// The size in pixels [default: 800x600 for a file, 480x360 for a GIF]
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    size: Option<PixelRect>,
    /// The size in terminal cells [default: the terminal's, or a previewer's]
    #[arg(long, value_name = "COLSxROWS", value_parser = values::cells, conflicts_with = "size")]
    cells: Option<Size>,
    /// Leave out all text: the legend of a field, the methods' names, and what a step decided
    #[arg(long)]
    no_legend: bool,
    #[command(flatten)]
    view: ViewFlags,
}

struct OutputPaths<'a> {
    png: Option<&'a Path>,
    svg: Option<&'a Path>,
    gif: Option<&'a Path>,
    depth: Option<&'a Path>,
    faces: Option<&'a Path>,
}

pub(crate) fn run(args: RenderArgs) -> Result<(), CommandError> {
    let request = args.files.request()?;
    let mut preset = args.view.preset()?;
    let files = args.output_paths()?;
    let legends = if args.no_legend { Legends::Omitted } else { Legends::Drawn };
    let extras = Extras { rival: args.rival.map(Rival::Method), step: args.step };
    if [files.png, files.svg, files.gif, files.depth, files.faces].iter().all(Option::is_none) {
        return TextPicture { flags: &args.view.terminal, size: args.text_size(), legends, extras }
            .print(&request, preset);
    }

    let mut figure = Figure::new(args.picture_size(&files)?, extras.panes());
    if legends == Legends::Omitted {
        figure = figure.without_text();
    }
    if args.slow_motion.is_some() {
        figure = figure.with_caption();
    }
    let turns = files.gif.is_some() && args.slow_motion.is_none();
    let frames = if turns { FrameCount::Many } else { FrameCount::One };
    preset.framing.room_to_turn = turns.then_some(1.0);
    let framed = FramedModel::load(&request, preset, figure.pane_rect(), frames)?;

    let legend =
        Legend::of_frame(&framed.frame_job().request, framed.model.scene()).filter(|_| legends == Legends::Drawn);
    let exporter = Exporter { framed: &framed, extras, figure, legend };
    let mut outputs = exporter.stills(&files)?;
    if let Some(path) = files.svg {
        outputs.insert(0, exporter.drawing(path)?);
    }
    if let Some(path) = files.gif {
        let gif = if turns { exporter.turntable(args.frames) } else { exporter.slow_motion(args.frames) };
        outputs.push(OutputFile::new(path, gif)?);
    }
    save(&outputs, &framed.model)
}

impl RenderArgs {
    /// `-o` names the GIF if it ends in `.gif`, or if it has no extension and a bare flag for a GIF needs a name.
    fn output_paths(&self) -> Result<OutputPaths<'_>, CommandError> {
        let output = self.output.as_deref();
        let extension = output.and_then(Path::extension);
        let output_is = |wanted| extension.is_some_and(|extension| extension.eq_ignore_ascii_case(wanted));
        let output_is_gif = output_is("gif");
        let output_has_no_extension = output.is_some() && extension.is_none();

        let mut files =
            OutputPaths { png: None, svg: None, gif: None, depth: self.depth.as_deref(), faces: self.faces.as_deref() };
        match self.turntable.as_ref().or(self.slow_motion.as_ref()) {
            None if output_is_gif => files.gif = output,
            None => files.png = output,
            Some(None) if output_is_gif || output_has_no_extension => files.gif = output,
            Some(Some(path)) if !output_is_gif && (output.is_none() || self.slow_motion.is_none()) => {
                files.png = output;
                files.gif = Some(path);
            }
            Some(_) => {
                let flag = if self.turntable.is_some() { "--turntable" } else { "--slow-motion" };
                return Err(CommandError::usage(format!("{flag} needs the name of one GIF, after it or after -o")));
            }
        }
        files.svg = files.png.take_if(|_| output_is("svg"));
        if files.svg.is_some() && (self.rival.is_some() || self.step.is_some()) {
            return Err(CommandError::usage(
                "--rival and --step show a method's pixels, so they need a PNG, not an SVG",
            ));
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

    /// Returns the size of a picture for a file, in which a cell counts as the two pixels of a half block.
    fn picture_size(&self, files: &OutputPaths) -> Result<PixelRect, CommandError> {
        let usual = if files.gif.is_some() { GIF_SIZE } else { values::USUAL_SIZE };
        match self.text_size() {
            TextSize::Pixels(pixels) => Ok(pixels),
            TextSize::Cells(cells) => Ok(PixelRect::sized(cells.width.into(), 2 * i32::from(cells.height))),
            TextSize::Available => values::size(usual).map_err(CommandError::Usage),
        }
    }
}

struct Exporter<'a> {
    framed: &'a FramedModel,
    extras: Extras,
    figure: Figure,
    legend: Option<Legend>,
}

impl Exporter<'_> {
    /// Makes the PNG and the arrays, which all come from one frame.
    fn stills<'a>(&self, files: &OutputPaths<'a>) -> Result<Vec<OutputFile<'a>>, CommandError> {
        let has_arrays = files.depth.is_some() || files.faces.is_some();
        let is_drawn = files.png.is_some() || (has_arrays && self.extras.step.is_some());
        let picture = is_drawn.then(|| self.framed.picture(self.extras));
        if let Some(sentence) = picture.as_ref().and_then(|picture| describe_step(&picture.job)) {
            complain(&sentence);
        }

        let mut outputs = Vec::new();
        if has_arrays {
            let job = self.framed.frame_job();
            let buffer = match &picture {
                Some(picture) if picture.job.drawn.has_centres => &picture.frame().buffer,
                _ => &job.resolve(),
            };
            if let Some(path) = files.depth {
                outputs.push(OutputFile::new(path, Ok(export::depth_array(buffer, &job.request.view)))?);
            }
            if let Some(path) = files.faces {
                outputs.push(OutputFile::new(path, Ok(export::face_array(buffer, &job.world.scene)))?);
            }
        }
        if let Some((path, picture)) = files.png.zip(picture) {
            outputs.insert(0, OutputFile::new(path, export::png(&self.image_of(picture, "")))?);
        }
        Ok(outputs)
    }

    fn drawing<'a>(&self, path: &'a Path) -> Result<OutputFile<'a>, CommandError> {
        let drawing = export::drawing(&self.framed.frame_job(), self.legend.as_ref());
        let drawing = drawing.map_err(|error| CommandError::file(path, error))?;
        print_warnings(drawing.warnings());
        if self.framed.marks_defects() {
            print_warnings(&["an SVG has no marks of defects; a PNG does".to_owned()]);
        }
        OutputFile::new(path, Ok(drawing.to_string().into_bytes()))
    }

    fn image_of(&self, picture: Picture, caption: &str) -> Image {
        self.figure.compose(picture.into_panes(), self.legend.as_ref(), caption)
    }

    /// Makes a GIF of one turn. Each frame is drawn only when the encoder is ready for it.
    fn turntable(&self, frames: u32) -> io::Result<Vec<u8>> {
        let time = (ONE_TURN / frames).max(SHORTEST_GIF_FRAME);
        let mut renderer = FrameRenderer::default();
        let mut composer = PictureComposer::default();
        export::gif(self.framed.camera.circle(frames).map(|camera| {
            let job = self.framed.draw(&mut renderer, &camera, self.extras, Centres::NotNeeded);
            (self.image_of(composer.compose(job, &NEVER_CANCELLED), ""), time)
        }))
    }

    /// Makes a GIF from the empty buffer to the finished picture, with every step or as many as there are frames for.
    fn slow_motion(&self, most_frames: u32) -> io::Result<Vec<u8>> {
        let extras = Extras { step: Some(0), ..self.extras };
        let first = self.framed.draw(&mut FrameRenderer::default(), &self.framed.camera, extras, Centres::Needed);
        // The method's marks stay on the last frame too.
        let first = first.with_method_marks();
        let steps = first.moment().steps().len();
        let last = steps.min(most_frames as usize - 1);
        let time = (ONE_SLOW_MOTION / last.max(1) as u32).clamp(SHORTEST_GIF_FRAME, LONGEST_STEP);
        let mut composer = PictureComposer::default();
        export::gif((0..=last).map(|frame| {
            let job = PictureJob { steps: Some((steps * frame).checked_div(last).unwrap_or(steps)), ..first.clone() };
            let caption = describe_step(&job).unwrap_or_default();
            let image = self.image_of(composer.compose(job, &NEVER_CANCELLED), &caption);
            (image, if frame == last { FINISHED_PICTURE_STAYS } else { time })
        }))
    }
}
