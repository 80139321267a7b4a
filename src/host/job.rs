//! One print from its first line to its end, through pauses and a cancel.

use std::collections::VecDeque;

use super::command::is_pause;
use super::feed::Feed;
use super::link::{Link, PROBE};
use super::machine::Machine;
use super::profile::Profile;
use super::scripts;
use super::status::{Outcome, Phase};
use super::temperature::Temperatures;

/// Half of the shortest time after which common firmware switches idle motors off.
const NUDGE_SECONDS: f64 = 30.0;
/// Probes after the last command before the job ends without proof that it arrived.
const CLOSING_PROBES: u32 = 3;

/// A command that waits for its turn.
pub struct Queued {
    pub command: String,
    /// The line of the file that it completes.
    pub line: Option<u32>,
}

impl From<String> for Queued {
    fn from(command: String) -> Self {
        Self {
            command,
            line: None,
        }
    }
}

/// What a job sees of the printer.
pub struct Printer<'a> {
    pub link: &'a Link,
    pub machine: &'a Machine,
    pub temperatures: &'a Temperatures,
    /// Whether a probe draws an `ok` that cannot be mistaken for another's.
    pub answers_probes: bool,
}

enum Stage {
    Printing,
    /// The commands already queued go out first.
    PauseAsked,
    Parking,
    Paused {
        nudge_at: f64,
    },
    /// The last `ok` could be a false one, with no line after it to draw a resend. So a probe follows.
    Closing {
        outcome: Outcome,
        probes: u32,
        answered: bool,
    },
}

/// A running print. It keeps its own file and profile, so nothing on the page can alter it.
pub struct Job {
    feed: Feed,
    profile: Profile,
    stage: Stage,
    pub is_paused_by_user: bool,
    /// The firmware has a pause of its own, which only `M602` ends.
    pub is_held_by_firmware: bool,
    /// The state to return to, while the head is parked.
    parked: Option<Machine>,
    /// The number on the wire and the line in the file, of lines not yet confirmed.
    in_flight: VecDeque<(u32, u32)>,
    confirmed_line: Option<u32>,
}

impl Job {
    pub fn new(feed: Feed, profile: Profile) -> Self {
        Self {
            feed,
            profile,
            stage: Stage::Printing,
            is_paused_by_user: false,
            is_held_by_firmware: false,
            parked: None,
            in_flight: VecDeque::new(),
            confirmed_line: None,
        }
    }

    /// Fills the empty queue with whatever comes next, and gives the outcome once all is done.
    pub fn advance(
        &mut self,
        printer: &Printer,
        queue: &mut VecDeque<Queued>,
        now: f64,
    ) -> Option<Outcome> {
        let is_drained = printer.link.is_drained();
        let mut script = Vec::new();
        match &mut self.stage {
            Stage::Printing if std::mem::take(&mut self.is_held_by_firmware) => {
                script.push("M602".into())
            }
            Stage::Printing => match self.parked.take() {
                Some(paused) => {
                    script = scripts::unpark(
                        &paused,
                        printer.machine,
                        printer.temperatures,
                        &self.profile,
                    )
                }
                None => return self.read_on(printer, queue, now),
            },
            Stage::PauseAsked => {
                if self.parked.is_none() {
                    script = scripts::park(printer.machine, &self.profile);
                    self.parked = Some(printer.machine.clone());
                }
                self.stage = Stage::Parking;
            }
            Stage::Parking if is_drained => {
                self.stage = Stage::Paused {
                    nudge_at: now + NUDGE_SECONDS,
                }
            }
            Stage::Paused { nudge_at } if is_drained && now >= *nudge_at => {
                *nudge_at = now + NUDGE_SECONDS;
                script.extend(
                    self.parked
                        .iter()
                        .flat_map(|paused| scripts::nudge(paused, &self.profile)),
                );
            }
            Stage::Closing {
                outcome,
                probes,
                answered,
            } if is_drained => {
                if *answered || *probes == CLOSING_PROBES || !printer.answers_probes {
                    return Some(outcome.clone());
                }
                *probes += 1;
                script.push(PROBE.into());
            }
            _ => {}
        }
        queue.extend(script.into_iter().map(Queued::from));
        None
    }

    fn read_on(
        &mut self,
        printer: &Printer,
        queue: &mut VecDeque<Queued>,
        now: f64,
    ) -> Option<Outcome> {
        match self.feed.next(printer.machine) {
            Ok(Some((_, commands))) if commands.iter().any(|command| is_pause(command)) => {
                self.pause_for_user()
            }
            Ok(Some((line, commands))) => {
                queue.extend(commands.into_iter().map(Queued::from));
                queue.back_mut()?.line = Some(line);
                return None;
            }
            Ok(None) => self.close(Outcome::Finished),
            Err(error) => self.fail(error.to_string(), printer.machine, queue),
        }
        if queue.is_empty() {
            self.advance(printer, queue, now)
        } else {
            None
        }
    }

    pub fn pause(&mut self) {
        if matches!(self.stage, Stage::Printing) {
            self.stage = Stage::PauseAsked;
        }
    }

    /// A pause in which hands may be near the head.
    pub fn pause_for_user(&mut self) {
        self.is_paused_by_user = true;
        self.pause();
    }

    /// Stops sending, for a printer that has parked itself.
    pub fn hold(&mut self) {
        if matches!(self.stage, Stage::Printing) {
            self.stage = Stage::Paused {
                nudge_at: f64::INFINITY,
            };
        }
    }

    pub fn resume(&mut self) {
        if !matches!(self.stage, Stage::Closing { .. }) {
            (self.stage, self.is_paused_by_user) = (Stage::Printing, false);
        }
    }

    pub fn cancel(&mut self, machine: &Machine, queue: &mut VecDeque<Queued>) {
        if self.phase() != Phase::Cancelling {
            let is_parked = self.parked.is_some() && queue.is_empty();
            *queue = scripts::cancel(machine, is_parked, &self.profile)
                .into_iter()
                .map(Queued::from)
                .collect();
            self.close(Outcome::Cancelled);
        }
    }

    /// Ends the job with the heaters off and no move, as the error may be that the printer is lost.
    pub fn fail(&mut self, reason: String, machine: &Machine, queue: &mut VecDeque<Queued>) {
        if self.failure().is_none() {
            *queue = scripts::cool_down(machine)
                .into_iter()
                .map(Queued::from)
                .collect();
            self.in_flight.clear();
            self.close(Outcome::Stopped { reason });
        }
    }

    fn close(&mut self, outcome: Outcome) {
        self.stage = Stage::Closing {
            outcome,
            probes: 0,
            answered: false,
        };
    }

    /// Why the job is ending, if an error is the cause.
    pub fn failure(&self) -> Option<&str> {
        match &self.stage {
            Stage::Closing {
                outcome: Outcome::Stopped { reason },
                ..
            } => Some(reason),
            _ => None,
        }
    }

    pub fn note_sent(&mut self, number: u32, line: u32) {
        self.in_flight.push_back((number, line));
    }

    pub fn note_confirmed(&mut self, confirmed: u32) {
        while let Some(&(_, line)) = self
            .in_flight
            .front()
            .filter(|(number, _)| *number <= confirmed)
        {
            self.confirmed_line = Some(line);
            self.in_flight.pop_front();
        }
    }

    pub fn note_probe_answered(&mut self) {
        if let Stage::Closing {
            probes: 1..,
            answered,
            ..
        } = &mut self.stage
        {
            *answered = true;
        }
    }

    pub fn confirmed_line(&self) -> Option<u32> {
        self.confirmed_line
    }

    pub fn phase(&self) -> Phase {
        match self.stage {
            Stage::Printing
            | Stage::Closing {
                outcome: Outcome::Finished,
                ..
            } => Phase::Printing,
            Stage::PauseAsked | Stage::Parking => Phase::Pausing,
            Stage::Paused { .. } => Phase::Paused,
            Stage::Closing { .. } => Phase::Cancelling,
        }
    }
}
