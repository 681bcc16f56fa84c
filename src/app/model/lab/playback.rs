//! Slow motion: one recorded frame or the building of a tree, and how far it has been played.

use std::sync::Arc;
use std::time::Duration;

use crate::app::jobs::DrawnFrame;
use crate::app::model::step::Step;
use crate::visibility::RecordedStep;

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
    /// At this fraction of the way through.
    PausedAt(f64),
}

pub(crate) struct Playback {
    subject: Subject,
    is_playing: bool,
    /// 1 is the usual.
    speed: f64,
    /// How many steps have been played, with a fraction of the next.
    position: f64,
    /// How many there are. Until that is known it is None, and the position is a fraction of them.
    total: Option<usize>,
    /// Those that were asked for before it was known.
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
    pub(super) fn new(subject: Subject, beginning: Beginning) -> Self {
        let (is_playing, position) = match beginning {
            Beginning::Playing => (true, 0.0),
            Beginning::PausedAt(fraction) => (false, fraction),
        };
        Self { subject, is_playing, speed: 1.0, position, total: None, early_actions: Vec::new(), replay: None }
    }

    pub fn subject(&self) -> Subject {
        self.subject
    }

    pub fn is_playing(&self) -> bool {
        self.is_playing
    }

    pub fn speed(&self) -> f64 {
        self.speed
    }

    /// None unless this is the frame that is being played.
    pub(in crate::app::model) fn steps_played_of(&self, drawn: &Arc<DrawnFrame>) -> Option<usize> {
        self.replay.as_ref().filter(|replay| Arc::ptr_eq(&replay.recorded, drawn)).map(|replay| replay.steps)
    }

    pub fn total_steps(&self) -> usize {
        self.total.unwrap_or(0)
    }

    pub fn steps_played(&self) -> usize {
        (self.position as usize).min(self.total_steps())
    }

    pub(super) fn update(&mut self, action: PlaybackAction) {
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

    /// If the number of steps has changed, it carries on from as far through.
    pub(super) fn advance(&mut self, total: usize, elapsed: Duration) {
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

    /// Plays on in the newest frame. Returns the step that it has come to, if that is another than before.
    pub(super) fn advance_in(&mut self, drawn: Option<Arc<DrawnFrame>>, elapsed: Duration) -> Option<&RecordedStep> {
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
