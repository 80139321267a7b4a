//! The host joined to whatever is at the far end.

use std::cell::RefCell;
use std::rc::Rc;

use wasm_bindgen::prelude::*;

use super::serial::OpenPort;
use crate::host::{Host, Phase, Simulator, Status};

/// The demo printer's planner is refilled this often. Much coarser, and it runs dry at a fast pace.
const DEMO_STEP_SECONDS: f64 = 0.01;
/// Time that the demo printer catches up on step by step. After the computer has slept, the rest is skipped.
const DEMO_BACKLOG_SECONDS: f64 = 2.0;
/// Bounds the work of one step on a file whose commands take no time.
const DEMO_EXCHANGES_A_STEP: usize = 50;

#[wasm_bindgen]
extern "C" {
    /// Windows and workers both have it, under different web-sys types.
    #[wasm_bindgen(js_namespace = performance, js_name = now)]
    fn milliseconds() -> f64;
}

/// Seconds on a steady clock.
pub fn now() -> f64 {
    milliseconds() / 1000.0
}

pub enum Far {
    Nothing,
    Port(OpenPort),
    Demo {
        printer: Box<Simulator>,
        ran_at: f64,
    },
}

/// The read loop and the page's calls take turns with it.
pub type SharedWire = Rc<RefCell<Wire>>;

pub struct Wire {
    pub host: Host,
    pub far: Far,
    /// The connection is over, as opposed to between two baud rates.
    pub is_closed: bool,
}

impl Wire {
    pub fn new(host: Host) -> Self {
        Self {
            host,
            far: Far::Nothing,
            is_closed: false,
        }
    }

    /// Lets the host act, and sends what it has to say.
    pub fn drive(&mut self, act: impl FnOnce(&mut Host, f64)) {
        act(&mut self.host, now());
        self.flush();
    }

    pub fn tick(&mut self) {
        let now = now();
        match &mut self.far {
            Far::Nothing => {}
            Far::Port(_) => self.drive(Host::tick),
            Far::Demo { ran_at, .. } => {
                let since = std::mem::replace(ran_at, now).max(now - DEMO_BACKLOG_SECONDS);
                let steps = ((now - since) / DEMO_STEP_SECONDS) as u32;
                (0..=steps)
                    .rev()
                    .for_each(|back| self.run_demo(now - f64::from(back) * DEMO_STEP_SECONDS));
            }
        }
    }

    pub fn close(&mut self, reason: &str) {
        self.is_closed = true;
        self.drive(|host, _| host.close(reason));
    }

    pub fn status(&self) -> Status {
        let status = self.host.status();
        if status.phase == Phase::Closed && !self.is_closed {
            Status {
                phase: Phase::Connecting,
                ..status
            }
        } else {
            status
        }
    }

    pub fn baud_rate(&self) -> Option<u32> {
        if let Far::Port(port) = &self.far {
            Some(port.baud_rate)
        } else {
            None
        }
    }

    fn run_demo(&mut self, now: f64) {
        for _ in 0..DEMO_EXCHANGES_A_STEP {
            let Far::Demo { printer, .. } = &mut self.far else {
                return;
            };
            let said = printer.run(now);
            self.host.receive(said.as_bytes(), now);
            if !self.flush() {
                return;
            }
        }
    }

    /// Whether there was anything to send.
    fn flush(&mut self) -> bool {
        let lines = self.host.take_outgoing();
        match &mut self.far {
            Far::Nothing => {}
            Far::Demo { printer, .. } => lines
                .iter()
                .for_each(|line| printer.receive(line.as_bytes())),
            Far::Port(port) => {
                lines.iter().for_each(|line| port.write(line));
                if self.host.phase() == Phase::Closed {
                    port.stop_reading();
                }
            }
        }
        !lines.is_empty()
    }
}
