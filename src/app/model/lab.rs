//! The render settings, and the lab that shows how a method works: rivals, heatmaps and slow motion.

use std::sync::Arc;
use std::time::Duration;

use strum::VariantArray;

use super::screen::{Layout, Message, Panel};
use super::step::{Step, next_variant};
use crate::compose::{Beside, DrawnFrame, Rival};
use crate::partition::{Branch, TreeKind};
use crate::render::{Quantity, RenderSettings};
use crate::visibility::{Detail, Event, Method, RecordedStep};

/// The factors are odd, so that the centre of each enlarged pixel is the centre of a pixel on the screen.
const ENLARGEMENTS: [i32; 4] = [1, 3, 9, 27];

pub(crate) struct Lab {
    pub settings: RenderSettings,
    pub options: LabOptions,
    pub playback: Option<Playback>,
    /// The method that was in use before the user switched to the z-buffer or BSP. The switch cycles back to it.
    third_method: Option<Method>,
}

/// The lab's options that are not render settings.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LabOptions {
    pub beside: Option<Beside>,
    /// What the heatmap shows.
    pub quantity: Quantity,
    pub tree_kind: TreeKind,
    /// Whether the squares of Warnock's method are drawn.
    pub shows_quadtree: bool,
    /// Whether the Pick panel lists what each of the four ways found.
    pub compares_picks: bool,
    /// Whether the polygons of a small tree always carry their names.
    pub names_polygons: bool,
    /// Whether the selection is outlined. In z-fighting, an outline would go around each stripe.
    pub outlines_selection: bool,
    /// The factor by which the middle of the picture is enlarged.
    pub enlargement: i32,
    pub starts_in_slow_motion: bool,
    pub slow_motion_begins: Beginning,
}

impl LabOptions {
    pub const USUAL: Self = Self {
        beside: None,
        quantity: Quantity::Distance,
        tree_kind: TreeKind::Bsp,
        shows_quadtree: true,
        compares_picks: false,
        names_polygons: false,
        outlines_selection: true,
        enlargement: 1,
        starts_in_slow_motion: false,
        slow_motion_begins: Beginning::Playing,
    };
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LabAction {
    /// Cycles through the z-buffer, the BSP tree, and any other method that was in use.
    SwitchMethod,
    NextRival,
    NextQuantity,
    NextTreeKind,
    NextEnlargement,
    ToggleQuadtree,
    TogglePickComparison,
    ToggleOutsideView,
    ToggleSlowMotion,
    /// Starts or ends the slow motion of the tree's building.
    ToggleBuilding,
    Playback(PlaybackAction),
    /// Ends slow motion, or else the enlargement, or else takes the second picture away.
    Leave,
}

impl LabAction {
    /// Returns the panel that must be open for the user to see this action's effect.
    pub(super) fn panel_affected(self) -> Option<Panel> {
        match self {
            Self::NextQuantity => Some(Panel::Depth),
            Self::NextTreeKind => Some(Panel::Bsp),
            Self::TogglePickComparison => Some(Panel::Pick),
            _ => None,
        }
    }
}

impl Lab {
    pub(super) fn new(settings: RenderSettings, options: LabOptions) -> Self {
        let playback = options.starts_in_slow_motion.then(|| Playback::new(Subject::Frame, options.slow_motion_begins));
        Self { settings, options, playback, third_method: None }
    }

    pub(super) fn set_settings(&mut self, settings: RenderSettings) {
        if settings.visibility.method != self.method() {
            self.third_method = None;
        }
        self.settings = settings;
    }

    pub fn method(&self) -> Method {
        self.settings.visibility.method
    }

    pub fn is_playing_back(&self, subject: Subject) -> bool {
        self.playback.as_ref().is_some_and(|playback| playback.subject == subject)
    }

    /// Returns the panel that shows the data of what is being played.
    pub(super) fn panel_of_slow_motion(&self) -> Option<Panel> {
        let is_about_the_tree = self.playback.as_ref()?.subject == Subject::Tree || self.method() == Method::Bsp;
        Some(if is_about_the_tree { Panel::Bsp } else { Panel::Data })
    }

    pub(super) fn shows_quadtree(&self) -> bool {
        self.method() == Method::Warnock && self.options.shows_quadtree
    }

    /// Returns whether the steps on show depend on the pixel grid, as scan lines, squares and rays do.
    pub(super) fn works_pixel_by_pixel(&self) -> bool {
        let is_in_image_space = matches!(self.method(), Method::Scanline | Method::Warnock | Method::Raycast);
        self.shows_quadtree() || (is_in_image_space && self.is_playing_back(Subject::Frame))
    }

    /// Returns whether finer pixels would hide what is on show.
    pub(super) fn needs_big_pixels(&self) -> bool {
        self.is_playing_back(Subject::Frame) || self.shows_quadtree() || self.options.compares_picks
    }

    /// Returns how much a frame must record. Counting costs time, so it is done only while the counts are shown.
    pub(super) fn detail(&self, layout: &Layout) -> Detail {
        let shows_overdraw = self.options.quantity == Quantity::Overdraw && layout.shows(Panel::Depth);
        if self.is_playing_back(Subject::Frame) {
            Detail::Steps
        } else if shows_overdraw || layout.shows(Panel::Lab) {
            Detail::Counts
        } else {
            Detail::Picture
        }
    }

    pub(super) fn update(&mut self, action: LabAction) -> Option<Message> {
        let method = self.method();
        let options = &mut self.options;
        match action {
            LabAction::SwitchMethod => self.switch_method(),
            LabAction::NextRival => options.beside = next_rival(method, options.beside),
            LabAction::ToggleOutsideView if options.beside == Some(Beside::Outside) => options.beside = None,
            LabAction::ToggleOutsideView => options.beside = Some(Beside::Outside),
            LabAction::NextQuantity => options.quantity = next_variant(options.quantity),
            LabAction::NextTreeKind => {
                options.tree_kind = Step::Forward.through(&[TreeKind::Bsp, TreeKind::Octree], options.tree_kind);
            }
            LabAction::NextEnlargement => {
                options.enlargement = Step::Forward.through(&ENLARGEMENTS, options.enlargement);
                return Some(Message::Text(format!("enlargement: ×{}", options.enlargement)));
            }
            LabAction::ToggleQuadtree if method != Method::Warnock => return Some(Message::NoQuadtree),
            LabAction::ToggleQuadtree => options.shows_quadtree = !options.shows_quadtree,
            LabAction::TogglePickComparison => {
                options.compares_picks = !options.compares_picks;
                let news = if options.compares_picks { "is picked in all four ways" } else { "picks what shows" };
                return Some(Message::Text(format!("a click {news}")));
            }
            LabAction::ToggleSlowMotion => self.toggle_playback(Subject::Frame, self.options.slow_motion_begins),
            LabAction::ToggleBuilding => self.toggle_playback(Subject::Tree, Beginning::PausedAt(0.0)),
            LabAction::Leave if self.playback.is_some() => self.playback = None,
            LabAction::Leave if options.enlargement > 1 => options.enlargement = 1,
            LabAction::Leave => options.beside = None,
            LabAction::Playback(action) => self.playback.as_mut()?.update(action),
        }
        None
    }

    fn switch_method(&mut self) {
        let mut ring = vec![Method::ZBuffer, Method::Bsp];
        if !ring.contains(&self.method()) {
            self.third_method = Some(self.method());
        }
        ring.extend(self.third_method);
        self.settings.visibility.method = Step::Forward.through(&ring, self.method());
    }

    fn toggle_playback(&mut self, subject: Subject, beginning: Beginning) {
        self.playback = if self.is_playing_back(subject) { None } else { Some(Playback::new(subject, beginning)) };
    }

    /// Advances the building of the tree, once its `steps` are known. Returns how many have been played.
    pub(super) fn build_tree(&mut self, steps: Option<usize>, elapsed: Duration) -> Option<usize> {
        let playback = self.playback.as_mut().filter(|playback| playback.subject == Subject::Tree)?;
        if let Some(steps) = steps {
            playback.advance(steps, elapsed);
        }
        Some(playback.steps_played())
    }

    /// Advances a frame's slow motion. Returns the path to a node of the BSP tree, if it has just reached one.
    pub(super) fn play(&mut self, drawn: Option<Arc<DrawnFrame>>, elapsed: Duration) -> Option<Vec<Branch>> {
        let playback = self.playback.as_mut().filter(|playback| playback.subject == Subject::Frame)?;
        let step_reached = playback.advance_in(drawn, elapsed)?;
        if self.options.tree_kind != TreeKind::Bsp {
            return None;
        }
        match &step_reached.event {
            Event::NodePainted { path, .. } | Event::SubtreeOutsideFrustum { path, .. } => Some(path.clone()),
            _ => None,
        }
    }
}

/// Cycles through the other methods, and then no rival.
fn next_rival(method: Method, beside: Option<Beside>) -> Option<Beside> {
    let others = Method::VARIANTS.iter().filter(|&&other| other != method);
    let mut rivals: Vec<_> = others.map(|&other| Some(Beside::Rival(Rival::Method(other)))).collect();
    rivals.push(None);
    Step::Forward.through(&rivals, beside)
}

/// At the usual speed a frame takes this long, however many steps it has, unless it has very few.
const USUAL_SECONDS: f64 = 12.0;
const FEWEST_STEPS_PER_SECOND: f64 = 1.0;
const SLOWEST: f64 = 1.0 / 1024.0;
const FASTEST: f64 = 16.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Frame,
    Tree,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Beginning {
    Playing,
    /// Slow motion starts paused, at this fraction of the way through.
    PausedAt(f64),
}

pub(crate) struct Playback {
    pub subject: Subject,
    pub is_playing: bool,
    /// The speed as a multiple of the usual one.
    pub speed: f64,
    /// How many steps have been played, with a fraction of the next.
    position: f64,
    /// The number of steps. Until that is known, `position` is a fraction of the whole.
    total: Option<usize>,
    /// The actions that arrived before `total` was known.
    early_actions: Vec<PlaybackAction>,
    replay: Option<Replay>,
}

/// A recorded frame, and how many of its steps have been played.
struct Replay {
    recorded: Arc<DrawnFrame>,
    steps: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PlaybackAction {
    PlayOrPause,
    Step(Step),
    Speed(Step),
    Rewind,
    Finish,
}

impl Playback {
    fn new(subject: Subject, beginning: Beginning) -> Self {
        let (is_playing, position) = match beginning {
            Beginning::Playing => (true, 0.0),
            Beginning::PausedAt(fraction) => (false, fraction),
        };
        Self { subject, is_playing, speed: 1.0, position, total: None, early_actions: Vec::new(), replay: None }
    }

    /// Returns how many steps have been played, or `None` if another frame is being played.
    pub(super) fn steps_played_of(&self, drawn: &Arc<DrawnFrame>) -> Option<usize> {
        self.replay.as_ref().filter(|replay| Arc::ptr_eq(&replay.recorded, drawn)).map(|replay| replay.steps)
    }

    pub fn total_steps(&self) -> usize {
        self.total.unwrap_or(0)
    }

    pub fn steps_played(&self) -> usize {
        (self.position as usize).min(self.total_steps())
    }

    fn update(&mut self, action: PlaybackAction) {
        let Some(total) = self.total.map(|total| total as f64) else {
            self.early_actions.push(action);
            return;
        };
        let played = self.steps_played() as f64;
        match action {
            PlaybackAction::PlayOrPause if played == total => self.restart(),
            PlaybackAction::PlayOrPause => self.is_playing = !self.is_playing,
            PlaybackAction::Step(step) => self.pause_at((played + step.sign()).clamp(0.0, total)),
            PlaybackAction::Rewind => self.pause_at(0.0),
            PlaybackAction::Finish => self.pause_at(total),
            PlaybackAction::Speed(step) => self.speed = (self.speed * step.sign().exp2()).clamp(SLOWEST, FASTEST),
        }
    }

    fn restart(&mut self) {
        self.position = 0.0;
        self.is_playing = true;
    }

    fn pause_at(&mut self, position: f64) {
        self.position = position;
        self.is_playing = false;
    }

    /// Lets time pass. If the number of steps has changed, playing goes on from the same fraction of the way through.
    fn advance(&mut self, total: usize, elapsed: Duration) {
        let old_total = self.total.replace(total).unwrap_or(1).max(1);
        if old_total != total {
            self.position = (self.position * total as f64 / old_total as f64).round();
        }
        for action in std::mem::take(&mut self.early_actions) {
            self.update(action);
        }
        if self.is_playing {
            let steps_per_second = (total as f64 / USUAL_SECONDS).max(FEWEST_STEPS_PER_SECOND) * self.speed;
            self.position = (self.position + steps_per_second * elapsed.as_secs_f64()).min(total as f64);
            self.is_playing = self.position < total as f64;
        }
    }

    /// Plays on in the newest frame. Returns the step that has been reached, if it has changed.
    fn advance_in(&mut self, drawn: Option<Arc<DrawnFrame>>, elapsed: Duration) -> Option<&RecordedStep> {
        let last = self.replay.take();
        let drawn = drawn?;
        let total = drawn.frame.trace.steps()?.len();
        if last.as_ref().is_some_and(|last| last.recorded.job.method() != drawn.job.method()) {
            self.restart();
        }
        self.advance(total, elapsed);

        let steps = self.steps_played();
        let has_stood_still = last.is_some_and(|last| Arc::ptr_eq(&last.recorded, &drawn) && last.steps == steps);
        let replay = self.replay.insert(Replay { recorded: drawn, steps });
        replay.recorded.frame.trace.steps()?[..steps].last().filter(|_| !has_stood_still)
    }
}
