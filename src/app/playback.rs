//! Slow motion: one recorded frame, played into the visible buffer.

use std::sync::Arc;
use std::time::Duration;

use super::action::{PlaybackAction, Step};
use super::state::State;
use super::work::Drawn;
use crate::partition::TreeKind;
use crate::render::Frame;
use crate::visibility::{Event, RecordedStep};

/// At the usual speed a frame takes this long, however many steps it has, unless it has very few.
const USUAL_SECONDS: f64 = 12.0;
const FEWEST_STEPS_A_SECOND: f64 = 1.0;

pub(super) struct Playback {
    pub is_playing: bool,
    /// 1 is the usual.
    pub speed: f64,
    /// How many steps have been played, with a fraction of the next.
    position: f64,
    replay: Option<Replay>,
}

struct Replay {
    of: Arc<Drawn>,
    steps: usize,
    partial: Frame,
}

impl Default for Playback {
    fn default() -> Self {
        Self { is_playing: true, speed: 1.0, position: 0.0, replay: None }
    }
}

impl Playback {
    pub fn partial(&self) -> Option<&Frame> {
        self.replay.as_ref().map(|replay| &replay.partial)
    }

    pub fn steps(&self) -> &[RecordedStep] {
        self.replay.as_ref().and_then(|replay| replay.of.rendering.trace.steps()).unwrap_or_default()
    }

    pub fn played(&self) -> usize {
        (self.position as usize).min(self.steps().len())
    }

    /// The step that was played last.
    pub fn step(&self) -> Option<&RecordedStep> {
        self.steps().get(self.played().checked_sub(1)?)
    }

    pub fn sentence(&self) -> Option<String> {
        let job = &self.replay.as_ref()?.of.job;
        super::narration::narrate(&self.step()?.event, &job.world.0.scene, &job.shot.view)
    }

    pub fn control(&mut self, action: PlaybackAction) {
        let (played, total) = (self.played() as f64, self.steps().len() as f64);
        match action {
            PlaybackAction::PlayOrPause if played == total => (self.position, self.is_playing) = (0.0, true),
            PlaybackAction::PlayOrPause => self.is_playing ^= true,
            PlaybackAction::Step(step) => {
                (self.position, self.is_playing) = ((played + step.sign()).clamp(0.0, total), false)
            }
            PlaybackAction::Jump(step) => {
                (self.position, self.is_playing) = (if step == Step::On { total } else { 0.0 }, false)
            }
            PlaybackAction::Speed(step) => self.speed = (self.speed * step.sign().exp2()).clamp(1.0 / 1024.0, 16.0),
        }
    }
}

impl State {
    pub fn play(&mut self, elapsed: Duration) {
        let Some(playback) = &mut self.lab.playback else { return };
        let Some((drawn, recording)) =
            self.drawn.as_ref().and_then(|drawn| Some((drawn, drawn.rendering.trace.steps()?)))
        else {
            return playback.replay = None;
        };
        let total = recording.len() as f64;
        // A new method starts from the beginning. A new view of the same one carries on from as far through.
        match playback.replay.as_ref().map(|replay| &replay.of).filter(|old| !Arc::ptr_eq(old, drawn)) {
            Some(old) if old.job.shot.settings.visibility.method != drawn.job.shot.settings.visibility.method => {
                (playback.position, playback.is_playing) = (0.0, true)
            }
            Some(_) => {
                playback.position = (playback.position * total / (playback.steps().len() as f64).max(1.0)).round()
            }
            None => {}
        }
        if playback.is_playing {
            let pace = (total / USUAL_SECONDS).max(FEWEST_STEPS_A_SECOND) * playback.speed;
            playback.position = (playback.position + pace * elapsed.as_secs_f64()).min(total);
            playback.is_playing = playback.position < total;
        }
        let steps = playback.position as usize;
        if playback.replay.as_ref().is_some_and(|replay| Arc::ptr_eq(&replay.of, drawn) && replay.steps == steps) {
            return;
        }
        let partial = drawn.rendering.after_steps(steps, &drawn.job.world.0, &drawn.job.shot);
        playback.replay = partial.map(|partial| Replay { of: drawn.clone(), steps, partial });
        if let (Some(Event::NodePainted { path, .. } | Event::SubtreeOutsideFrustum { path, .. }), TreeKind::Bsp) =
            (playback.step().map(|step| &step.event), self.tree.kind)
        {
            self.tree.reveal(path);
        }
    }
}
