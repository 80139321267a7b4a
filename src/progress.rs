//! Progress reports and cancellation, shared by every stage.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// A step on the way from a model to G-code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Cutting the models into layers.
    Sections,
    /// Laying out walls, skins, infill and support.
    Toolpaths,
    /// Fitting arcs and writing G-code.
    Gcode,
}

impl Stage {
    /// What to show beside a progress bar.
    pub fn label(self) -> &'static str {
        match self {
            Self::Sections => "Cutting layers",
            Self::Toolpaths => "Laying out toolpaths",
            Self::Gcode => "Writing G-code",
        }
    }
}

/// The listener asked to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

type Listener<'a> = &'a (dyn Fn(Stage, f64) -> ControlFlow<()> + Sync);

/// Where long work reports how far it is. The default reports nowhere.
#[derive(Clone, Copy, Default)]
pub struct Progress<'a> {
    listener: Option<Listener<'a>>,
    /// The shares of the stage that come before this work and after it.
    before: f64,
    after: f64,
}

impl<'a> Progress<'a> {
    /// Calls `listener`, from any thread, with the stage and the share of it that is done. `Break` cancels the work.
    pub fn new(listener: Listener<'a>) -> Self {
        Self {
            listener: Some(listener),
            ..Self::default()
        }
    }

    /// For one of `count` equal parts of this work.
    pub(crate) fn part(self, index: usize, count: usize) -> Self {
        let each = self.share() / count as f64;
        Self {
            before: self.before + each * index as f64,
            after: self.after + each * (count - index - 1) as f64,
            ..self
        }
    }

    /// For the first `share` of this work, and for the rest.
    pub(crate) fn split(self, share: f64) -> (Self, Self) {
        let first = self.share() * share;
        (
            Self {
                after: 1.0 - self.before - first,
                ..self
            },
            Self {
                before: self.before + first,
                ..self
            },
        )
    }

    /// For a little more work after this, which can be cancelled but does not move the bar.
    pub(crate) fn at_end(self) -> Self {
        Self {
            before: 1.0 - self.after,
            ..self
        }
    }

    fn share(self) -> f64 {
        1.0 - self.before - self.after
    }

    /// Starts counting the `total` units of work in a stage.
    pub(crate) fn meter(self, stage: Stage, total: usize) -> Meter<'a> {
        let (done, steps, cancelled) = Default::default();
        Meter {
            progress: self,
            stage,
            total: total.max(1),
            done,
            steps,
            cancelled,
        }
    }
}

/// Counts finished units of work across threads.
pub(crate) struct Meter<'a> {
    progress: Progress<'a>,
    stage: Stage,
    total: usize,
    done: AtomicUsize,
    /// The small steps taken within units.
    steps: AtomicUsize,
    cancelled: AtomicBool,
}

/// How often a stage reports. Many more would flood the page with messages; fewer make the bar jump.
const REPORTS_PER_STAGE: usize = 200;

/// After this many small steps, of a fraction of a microsecond each, the listener is asked whether to go on.
const STEPS_PER_REPORT: usize = 1 << 16;

impl Meter<'_> {
    /// Records one finished unit.
    pub fn tick(&self) -> Result<(), Cancelled> {
        let done = self.done.fetch_add(1, Relaxed) + 1;
        let is_due =
            done.is_multiple_of(self.total.div_ceil(REPORTS_PER_STAGE)) || done == self.total;
        self.report(done, is_due)
    }

    /// Records small steps within a unit that can take seconds, so that it can be cancelled on the way.
    pub fn step(&self, steps: usize) -> Result<(), Cancelled> {
        if self.progress.listener.is_none() {
            return Ok(());
        }
        let before = self.steps.fetch_add(steps, Relaxed) % STEPS_PER_REPORT;
        self.report(self.done.load(Relaxed), before + steps >= STEPS_PER_REPORT)
    }

    fn report(&self, done: usize, is_due: bool) -> Result<(), Cancelled> {
        let Some(listener) = self.progress.listener else {
            return Ok(());
        };
        let share = self.progress.before
            + self.progress.share() * (done as f64 / self.total as f64).min(1.0);
        if is_due && listener(self.stage, share.min(1.0)).is_break() {
            self.cancelled.store(true, Relaxed);
        }
        if self.cancelled.load(Relaxed) {
            Err(Cancelled)
        } else {
            Ok(())
        }
    }
}
