//! All that the viewer knows, and the work that it wants done.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::DVec3;
use ratatui::layout::Size;

use super::Config;
use super::action::Mode;
use super::lab::Lab;
use super::layout::Layout;
use super::mouse::Drag;
use super::object_browser::ObjectBrowser;
use super::panels::{Panel, Panels};
use super::selection::Selection;
use super::shelf::Shelf;
use super::tree_browser::TreeBrowser;
use super::work::{Drawn, FrameJob, MeasureJob, SaveJob, Shared, TableJob, TreeJob};
use crate::camera::{Camera, PixelGrid};
use crate::cells::{CellFormat, USUAL_CELL_ASPECT};
use crate::geometry::Pixel;
use crate::render::{Frame, FrameRequest, Model, Preset};
use crate::scene::{Pose, Scene};
use crate::terminal::{Charset, Window};

/// A view that has stood for this long is at rest, and is drawn again with smooth edges.
const REST_AFTER: Duration = Duration::from_millis(120);
/// The time between the frames of whatever moves by itself.
const TICK: Duration = Duration::from_millis(30);

pub(super) struct State {
    pub shelf: Shelf,
    pub model: Option<Model>,
    /// The live options. Its framing is that of the first view, to which a reset returns.
    pub preset: Preset,
    pub camera: Camera,
    /// The camera as it was last framed. Until the user moves it, it is framed again when the picture changes shape.
    pub framed: Option<Framed>,
    pub pose: Pose,
    pub mode: Mode,
    pub is_spinning: bool,
    pub shows_gizmo: bool,

    pub selection: Option<Selection>,
    /// In scene space: where a measurement begins.
    pub tape: Option<DVec3>,
    pub crosshair: Pixel,
    pub drag: Option<Drag>,

    pub panels: Panels,
    pub tree: TreeBrowser,
    pub objects: ObjectBrowser,
    pub lab: Lab,
    pub overlay: Option<Overlay>,
    /// Shown in the status row until the next key.
    pub message: Option<String>,

    pub size: Size,
    pub format: CellFormat,
    pub charset: Charset,
    cell_aspect: Option<f64>,
    /// Bytes a second, while the link is what limits the picture.
    pub link_rate: Option<f64>,

    /// The newest finished frame, which may be a little behind the camera.
    pub drawn: Option<Arc<Drawn>>,
    /// What the last frame without anti-aliasing took.
    pub frame_time: Duration,
    pub saving: Option<SaveJob>,
    pub effects: Vec<Effect>,
    pub spell: fn(&super::Bookmark) -> String,

    now: Instant,
    ticked_at: Instant,
    moving_frame: Option<FrameJob>,
    changed_at: Instant,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Framed {
    pub camera: Camera,
    pub aspect: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Overlay {
    Help { page: usize },
    Text { title: &'static str, lines: Vec<String> },
}

/// What only the runtime can do.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Effect {
    Quit,
    Suspend,
    Redraw,
    /// Put a command line on the clipboard, and print it on the way out.
    Copy(String),
}

impl State {
    pub fn new(config: &Config, now: Instant) -> Self {
        Self {
            shelf: Shelf::new(config),
            model: None,
            preset: config.preset.clone(),
            camera: Camera::new([0.0, 0.0, 1.0], [0.0; 3], [0.0, 1.0, 0.0]),
            framed: None,
            pose: Pose::default(),
            mode: Mode::Orbit,
            is_spinning: false,
            shows_gizmo: false,
            selection: None,
            tape: None,
            crosshair: Pixel::default(),
            drag: None,
            panels: Panels::showing(&config.panels),
            tree: TreeBrowser::default(),
            objects: ObjectBrowser::default(),
            lab: Lab::default(),
            overlay: None,
            message: None,
            size: Size::ZERO,
            format: config.format,
            charset: config.capabilities.charset,
            cell_aspect: config.cell_aspect,
            link_rate: None,
            drawn: None,
            frame_time: Duration::ZERO,
            saving: None,
            effects: Vec::new(),
            spell: config.command_line,
            now,
            ticked_at: now,
            moving_frame: None,
            changed_at: now,
        }
    }

    pub fn fit_window(&mut self, window: Window) {
        self.size = window.size;
        self.format.cell_aspect = self.cell_aspect.or(window.cell_aspect).unwrap_or(USUAL_CELL_ASPECT);
    }

    pub fn say(&mut self, message: impl Into<String>) {
        self.message = Some(message.into());
    }

    pub fn scene(&self) -> Option<&Scene> {
        self.model.as_ref().map(Model::scene)
    }

    /// The picture's width over its height, as it looks.
    pub fn aspect(&self) -> f64 {
        let picture = Layout::of(self).picture;
        f64::from(picture.width.max(1)) * self.format.cell_aspect / f64::from(picture.height.max(1))
    }

    /// A panel that the user has asked for may still have no room.
    pub fn is_on_screen(&self, panel: Panel) -> bool {
        Layout::of(self).panels.iter().any(|place| place.panel == panel)
    }

    /// The present view, which may not have been drawn yet.
    pub fn shot(&self) -> Option<FrameRequest> {
        let size = Some(self.format.pixels_in(Layout::of(self).picture.as_size())).filter(|size| !size.is_empty())?;
        Some(FrameRequest::new(
            self.scene()?,
            &self.camera,
            self.pose.clone(),
            PixelGrid { rect: size, pixel_aspect: self.format.pixel_aspect() },
            self.preset.settings.clone(),
        ))
    }

    /// What the picture shows: the newest frame, or in slow motion as much of it as has been played.
    pub fn shown(&self) -> Option<(&FrameRequest, &Frame)> {
        let drawn = self.drawn.as_ref()?;
        Some((
            &drawn.job.shot,
            self.lab.playback.as_ref().and_then(|playback| playback.partial()).unwrap_or(&drawn.rendering),
        ))
    }

    /// Lets time pass, and settles whatever follows from the updates since the last call.
    pub fn advance(&mut self, now: Instant) {
        // Only whole ticks count, or each finished frame would at once call for another.
        let elapsed = if now >= self.ticked_at + TICK {
            now - std::mem::replace(&mut self.ticked_at, now)
        } else {
            Duration::ZERO
        };
        let elapsed = elapsed.min(TICK * 4);
        self.now = now;
        self.follow_the_window();
        self.spin(elapsed);
        self.play(elapsed);
        self.scroll_lists();
        let frame = self.frame_in_motion();
        if frame != self.moving_frame {
            (self.moving_frame, self.changed_at) = (frame, now);
        }
    }

    /// When [`Self::advance`] next has something to do. At rest, never.
    pub fn deadline(&self) -> Option<Instant> {
        let is_playing = self.lab.playback.as_ref().is_some_and(|playback| playback.is_playing);
        let tick = (self.is_spinning || is_playing || self.shelf.is_loading()).then_some(self.ticked_at + TICK);
        tick.into_iter().chain((!self.is_at_rest()).then_some(self.changed_at + REST_AFTER)).min()
    }

    fn is_at_rest(&self) -> bool {
        self.now >= self.changed_at + REST_AFTER
    }

    fn frame_in_motion(&self) -> Option<FrameJob> {
        let mut shot = self.shot()?;
        shot.settings.samples.get_or_insert(1);
        shot.settings.visibility.detail = self.detail_in_motion();
        Some(FrameJob { world: Shared(self.model.as_ref()?.world.clone()), shot, rival: self.lab.rival })
    }

    pub fn wanted_frame(&self) -> Option<FrameJob> {
        let mut job = self.moving_frame.clone()?;
        // A slow method shows its plain frame before it starts on the smooth one.
        let has_been_drawn = self.drawn.as_ref().is_some_and(|drawn| drawn.job.is_same_view(&job));
        if self.is_at_rest() && has_been_drawn && self.lab.playback.is_none() {
            (job.shot.settings.samples, job.shot.settings.visibility.detail) =
                (self.shot()?.settings.samples, self.detail_at_rest());
        }
        Some(job)
    }

    /// No tree is built while nothing shows it.
    pub fn wanted_tree(&self) -> Option<TreeJob> {
        let model = self.model.as_ref().filter(|_| self.is_on_screen(Panel::Bsp) || self.is_on_screen(Panel::Map))?;
        Some(self.tree.job(Shared(model.world.clone())))
    }

    pub fn wanted_measures(&self) -> Option<MeasureJob> {
        let model =
            self.model.as_ref().filter(|_| self.is_on_screen(Panel::Objects) && self.objects.measures.is_none())?;
        Some(MeasureJob(Shared(model.world.clone())))
    }

    pub fn wanted_table(&self) -> Option<TableJob> {
        let FrameJob { world, mut shot, .. } =
            self.moving_frame.clone().filter(|_| self.is_on_screen(Panel::Table) && self.is_at_rest())?;
        (shot.settings.visibility.method, shot.settings.visibility.detail, shot.settings.shading) = Default::default();
        Some(TableJob { world, shot })
    }
}
