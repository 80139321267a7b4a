//! The progress bar, which shows only on a terminal and only once the work has proved long.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use lamella::{Progress, Stage};

const PATIENCE: Duration = Duration::from_millis(300);
const STEPS: u64 = 1000;

pub fn with_progress<T>(work: impl FnOnce(Progress) -> T) -> T {
    let style = ProgressStyle::with_template("{msg:22} {wide_bar} {percent:>3}%");
    let bar =
        ProgressBar::new(STEPS).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let started = Instant::now();
    let listener = |stage: Stage, share: f64| {
        if started.elapsed() > PATIENCE {
            bar.set_position((share * STEPS as f64) as u64);
            bar.set_message(stage.label());
        }
        ControlFlow::Continue(())
    };
    let result = work(Progress::new(&listener));
    bar.finish_and_clear();
    result
}
