//! rayon's pool on Web Workers, and progress reports out of it.
//!
//! The page starts the workers, each of which calls [`run_thread`] and waits there to be handed a thread of the pool.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, PoisonError};

use js_sys::Function;
use rayon::{ThreadBuilder, ThreadPoolBuildError, ThreadPoolBuilder};
use wasm_bindgen::prelude::*;

use crate::{Progress, Stage};

static UNCLAIMED: Mutex<Vec<ThreadBuilder>> = Mutex::new(Vec::new());
static HANDED_OUT: Condvar = Condvar::new();

/// Makes a pool of this thread and `count - 1` waiting workers. Without it rayon works on this thread alone.
pub fn start_pool(count: usize) -> Result<(), ThreadPoolBuildError> {
    let hand_out = |thread| {
        UNCLAIMED
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(thread);
        HANDED_OUT.notify_one();
        Ok(())
    };
    // Only this thread can report progress to the page, so it must take part and not just wait.
    ThreadPoolBuilder::new()
        .num_threads(count)
        .use_current_thread()
        .spawn_handler(hand_out)
        .build_global()
}

/// Serves as one thread of the pool, for ever.
#[wasm_bindgen(js_name = runThread)]
pub fn run_thread() {
    let unclaimed = UNCLAIMED.lock().unwrap_or_else(PoisonError::into_inner);
    let thread = HANDED_OUT
        .wait_while(unclaimed, |threads| threads.is_empty())
        .unwrap_or_else(PoisonError::into_inner)
        .pop();
    thread.into_iter().for_each(ThreadBuilder::run);
}

thread_local! {
    /// A JavaScript function belongs to one thread, so on all others this is empty.
    static REPORT: RefCell<Option<Function>> = const { RefCell::new(None) };
}

/// Runs `work` while `report(stage, share)` hears how far the whole slice is. It stops if that returns true or throws.
pub fn reporting<T>(report: &Function, work: impl FnOnce(Progress) -> T) -> T {
    let listener = |stage: Stage, share: f64| {
        let (from, to) = match stage {
            Stage::Sections => (0.0, 0.25),
            Stage::Toolpaths => (0.25, 0.85),
            Stage::Gcode => (0.85, 1.0),
        };
        let call = |report: Function| {
            report.call2(
                &JsValue::NULL,
                &stage.label().into(),
                &(from + share * (to - from)).into(),
            )
        };
        let stops = REPORT
            .with_borrow(Clone::clone)
            .map(call)
            .is_some_and(|answer| answer.map_or(true, |stop| stop.is_truthy()));
        if stops {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    super::allocator::release_spares();
    let outer = REPORT.replace(Some(report.clone()));
    let result = work(Progress::new(&listener));
    REPORT.set(outer);
    result
}
