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
pub struct Progress<'a>(Option<Listener<'a>>);

impl<'a> Progress<'a> {
    /// Calls `listener`, from any thread, with the stage and the share of it that is done. `Break` cancels the work.
    pub fn new(listener: Listener<'a>) -> Self {
        Self(Some(listener))
    }

    /// Starts counting the `total` units of work in a stage.
    pub(crate) fn meter(self, stage: Stage, total: usize) -> Meter<'a> {
        let (done, cancelled) = Default::default();
        Meter {
            listener: self.0,
            stage,
            total: total.max(1),
            done,
            cancelled,
        }
    }
}

/// Counts finished units of work across threads.
pub(crate) struct Meter<'a> {
    listener: Option<Listener<'a>>,
    stage: Stage,
    total: usize,
    done: AtomicUsize,
    cancelled: AtomicBool,
}

/// How often a stage reports. Many more would flood the page with messages; fewer make the bar jump.
const REPORTS_PER_STAGE: usize = 200;

impl Meter<'_> {
    /// Records one finished unit.
    pub fn tick(&self) -> Result<(), Cancelled> {
        let Some(listener) = self.listener else {
            return Ok(());
        };
        let done = self.done.fetch_add(1, Relaxed) + 1;
        let due = done.is_multiple_of(self.total.div_ceil(REPORTS_PER_STAGE)) || done == self.total;
        if due && listener(self.stage, (done as f64 / self.total as f64).min(1.0)).is_break() {
            self.cancelled.store(true, Relaxed);
        }
        if self.cancelled.load(Relaxed) {
            Err(Cancelled)
        } else {
            Ok(())
        }
    }
}
