//! One print from its first line to its end, through pauses and a cancel.

mod ending;
mod pausing;

use std::collections::VecDeque;

use super::feed::{Entry, Feed};
use super::link::{Link, PROBE};
use super::machine::Machine;
use super::parking::Parking;
use super::pause::Pause;
use super::profile::{PauseOptions, Profile};
use super::scripts::cool_down;
use super::status::{Outcome, Phase};
use super::temperature::Temperatures;
use pausing::FirmwareChange;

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
}

enum Stage {
    Printing,
    /// The commands already queued go out first, and then the head parks.
    Paused(Pause),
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
    /// The firmware has a pause of its own, which lasts until it is told to resume or abort.
    pub is_held_by_firmware: bool,
    /// The command that aborts such a pause.
    abort_command: &'static str,
    parking: Option<Parking>,
    firmware_change: Option<FirmwareChange>,
    /// The number on the wire and the line in the file, of lines not yet confirmed.
    in_flight: VecDeque<(u32, u32)>,
    confirmed_line: Option<u32>,
}

impl Job {
    pub fn new(feed: Feed, profile: Profile, abort_command: &'static str) -> Self {
        Self {
            feed,
            profile,
            stage: Stage::Printing,
            is_held_by_firmware: false,
            abort_command,
            parking: None,
            firmware_change: None,
            in_flight: VecDeque::new(),
            confirmed_line: None,
        }
    }

    pub fn set_pause_options(&mut self, options: PauseOptions) {
        self.profile.pauses = options;
    }

    /// Once all that was sent is confirmed, fills the empty queue with whatever comes next, or gives the outcome.
    pub fn advance(
        &mut self,
        printer: &Printer,
        queue: &mut VecDeque<Queued>,
        now: f64,
    ) -> Option<Outcome> {
        self.make_up_for_skipped_change();
        if matches!(self.stage, Stage::Printing) {
            self.print_on(printer, queue);
        }
        // The file may just have led into a pause, or come to its end.
        if !queue.is_empty() {
            return None;
        }
        match &mut self.stage {
            Stage::Printing => {}
            Stage::Paused(pause) if pause.has_run_out(now) && !pause.status.is_working => {
                self.stage = Stage::Printing
            }
            Stage::Paused(_) => {
                let script = self.wait(printer, now);
                queue.extend(script.into_iter().map(Queued::from));
            }
            Stage::Closing {
                outcome,
                probes,
                answered,
            } => {
                if *answered || *probes == CLOSING_PROBES || !printer.link.answers_probes() {
                    return Some(outcome.clone());
                }
                *probes += 1;
                queue.push_back(PROBE.to_string().into());
            }
        }
        None
    }

    fn print_on(&mut self, printer: &Printer, queue: &mut VecDeque<Queued>) {
        if std::mem::take(&mut self.is_held_by_firmware) {
            queue.push_back("M602".to_string().into());
        } else if let Some(parking) = self.parking.take() {
            let script = parking.unpark(printer.machine, printer.temperatures, &self.profile);
            queue.extend(script.into_iter().map(Queued::from));
        } else {
            self.read_on(printer.machine, queue);
        }
    }

    fn read_on(&mut self, machine: &Machine, queue: &mut VecDeque<Queued>) {
        match self.feed.next(machine) {
            Ok(Some(Entry::Commands { line, commands })) => {
                queue.extend(commands.into_iter().map(Queued::from));
                if let Some(last) = queue.back_mut() {
                    last.line = Some(line);
                }
            }
            Ok(Some(Entry::FilamentChange {
                line,
                command,
                fallback,
            })) => {
                let line = Some(line);
                queue.push_back(Queued { command, line });
                self.firmware_change = Some(FirmwareChange::new(fallback));
            }
            // Files for RepRapFirmware end in `M0`, and leave the heaters to it.
            Ok(Some(Entry::Pause(pause))) if self.feed.is_at_end() && !pause.changes_filament => {
                queue.extend(cool_down(machine).into_iter().map(Queued::from));
            }
            Ok(Some(Entry::Pause(pause))) => self.stage = Stage::Paused(Pause::from_file(pause)),
            Ok(None) => self.close(Outcome::Finished),
            Err(error) => self.fail(error.to_string(), machine, queue),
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

    pub fn confirmed_line(&self) -> Option<u32> {
        self.confirmed_line
    }

    pub fn phase(&self) -> Phase {
        match &self.stage {
            Stage::Printing
            | Stage::Closing {
                outcome: Outcome::Finished,
                ..
            } => Phase::Printing,
            Stage::Paused(pause) if pause.is_at_rest() => Phase::Paused,
            Stage::Paused(_) => Phase::Pausing,
            Stage::Closing { .. } => Phase::Cancelling,
        }
    }
}
