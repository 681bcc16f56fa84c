//! Slow motion: one recorded frame, and how far it has been played.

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

pub(crate) struct Playback {
    is_playing: bool,
    /// 1 is the usual.
    speed: f64,
    /// How many steps have been played, with a fraction of the next.
    position: f64,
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
    pub(super) fn new() -> Self {
        Self { is_playing: true, speed: 1.0, position: 0.0, replay: None }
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

    pub fn steps(&self) -> &[RecordedStep] {
        self.replay.as_ref().and_then(|replay| replay.recorded.frame.trace.steps()).unwrap_or_default()
    }

    pub fn steps_played(&self) -> usize {
        (self.position as usize).min(self.steps().len())
    }

    pub fn last_played(&self) -> Option<&RecordedStep> {
        self.steps()[..self.steps_played()].last()
    }

    pub(super) fn update(&mut self, action: PlaybackAction) {
        let played = self.steps_played() as f64;
        let total = self.steps().len() as f64;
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

    /// Plays on in the newest frame. Returns the step that it has come to, if that is another than before.
    pub(super) fn advance(&mut self, drawn: Option<Arc<DrawnFrame>>, elapsed: Duration) -> Option<&RecordedStep> {
        let Some(drawn) = drawn.filter(|drawn| drawn.frame.trace.steps().is_some()) else {
            self.replay = None;
            return None;
        };
        let total = drawn.frame.trace.steps()?.len() as f64;
        let is_same_frame = self.replay.as_ref().is_some_and(|replay| Arc::ptr_eq(&replay.recorded, &drawn));
        if !is_same_frame {
            self.carry_over_to(&drawn, total);
        }
        if self.is_playing {
            let steps_per_second = (total / USUAL_SECONDS).max(FEWEST_STEPS_PER_SECOND) * self.speed;
            self.position = (self.position + steps_per_second * elapsed.as_secs_f64()).min(total);
            self.is_playing = self.position < total;
        }

        let steps = self.position as usize;
        if is_same_frame && self.replay.as_ref().is_some_and(|replay| replay.steps == steps) {
            return None;
        }
        self.replay = Some(Replay { recorded: drawn, steps });
        self.last_played()
    }

    /// A new method starts from the beginning. A new view of the same one carries on from as far through.
    fn carry_over_to(&mut self, drawn: &DrawnFrame, total: f64) {
        let Some(replay) = &self.replay else { return };
        if replay.recorded.job.method() == drawn.job.method() {
            let old_total = self.steps().len().max(1) as f64;
            self.position = (self.position * total / old_total).round();
        } else {
            self.restart();
        }
    }
}
