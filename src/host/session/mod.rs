//! The conversation with one printer, from the greeting until the port closes.

mod hearing;
mod sending;

use std::collections::VecDeque;

use super::command::{Wait, code};
use super::feed::Feed;
use super::firmware::Firmware;
use super::greeting::Greeting;
use super::job::{Job, Queued};
use super::link::Link;
use super::machine::Machine;
use super::order::{Control, Order, Refusal};
use super::profile::Profile;
use super::reply::Lines;
use super::status::{Delay, Event, Outcome, Phase, Status, Traffic};
use super::temperature::Temperatures;

/// Console lines kept between two looks by the page, which shows no more than this.
const MAX_TRAFFIC_LINES: usize = 200;

enum Stage {
    Greeting(Greeting),
    Identifying,
    Ready,
    Halted,
    Closed,
}

/// What is known of the firmware since it last started.
#[derive(Default)]
struct Contact {
    link: Link,
    firmware: Firmware,
    temperatures: Temperatures,
    /// When temperatures were last heard or asked for.
    temperatures_at: f64,
    /// When they were last asked for.
    polled_at: f64,
    /// The last `busy` said that it waits for a click.
    asks_for_user: bool,
    /// When `M108` was sent for the present wait.
    interruptions: Vec<f64>,
}

impl Contact {
    /// Firmware without `busy` waits for a click in silence.
    fn waits_for_user(&self) -> bool {
        self.asks_for_user || self.link.waiting_for() == Wait::User
    }
}

/// The host's side of the protocol. After each call, write out [`Host::take_outgoing`].
pub struct Host {
    stage: Stage,
    profile: Profile,
    lines: Lines,
    contact: Contact,
    machine: Machine,
    queue: VecDeque<Queued>,
    /// Commands that wait for the next greeting to succeed.
    after_greeting: Vec<String>,
    job: Option<Job>,
    outgoing: Vec<String>,
    traffic: VecDeque<Traffic>,
    events: Vec<Event>,
}

impl Host {
    /// Begins on a port that has just been opened.
    pub fn new(profile: Profile, now: f64) -> Self {
        Self {
            stage: Stage::Greeting(Greeting::new(now)),
            profile,
            lines: Lines::default(),
            contact: Contact::default(),
            machine: Machine::default(),
            queue: VecDeque::new(),
            after_greeting: Vec::new(),
            job: None,
            outgoing: Vec::new(),
            traffic: VecDeque::new(),
            events: Vec::new(),
        }
    }

    /// Begins again on the same port, reopened at another baud rate.
    pub fn reopen(&mut self, now: f64) {
        self.lines = Lines::default();
        self.greet_again(now);
    }

    /// Applies to later jobs.
    pub fn set_profile(&mut self, profile: Profile) {
        self.profile = profile;
    }

    /// Starts a job. Whatever happens, an [`Event::Ended`] follows.
    pub fn print(&mut self, gcode: Vec<u8>, now: f64) {
        let feed = if self.phase() == Phase::Idle {
            self.machine.begin_job();
            Feed::checked(gcode, &self.contact.firmware, &self.machine)
                .map_err(|error| error.to_string())
        } else {
            Err(Refusal::NotReady.to_string())
        };
        match feed {
            Ok(feed) => self.job = Some(Job::new(feed, self.profile.clone())),
            Err(reason) => self.events.push(Event::Ended {
                outcome: Outcome::Refused { reason },
                line: None,
            }),
        }
        self.tick(now);
    }

    /// Carries out an order, or says in a notice why not.
    pub fn order(&mut self, order: Order, now: f64) {
        let waits_for_user = self.contact.waits_for_user();
        match (order, &mut self.job) {
            (Order::EmergencyStop, _) => self.emergency_stop(),
            (Order::Control(control), _) => self.control(&control),
            (Order::Resume, _) if waits_for_user => self.end_wait(),
            (Order::Resume, Some(job)) => job.resume(),
            (Order::Pause, Some(job)) => job.pause_for_user(),
            (Order::Cancel, Some(_)) => self.cancel(),
            (_, None) => {}
        }
        self.tick(now);
    }

    /// The port is gone or about to be closed. `reason` ends any job.
    pub fn close(&mut self, reason: &str) {
        self.abort(reason);
        self.stage = Stage::Closed;
    }

    pub fn phase(&self) -> Phase {
        match self.stage {
            Stage::Greeting(_) | Stage::Identifying => Phase::Connecting,
            Stage::Ready => self.job.as_ref().map_or(Phase::Idle, Job::phase),
            Stage::Halted => Phase::Halted,
            Stage::Closed => Phase::Closed,
        }
    }

    pub fn status(&self) -> Status {
        let Contact {
            link,
            firmware,
            temperatures,
            ..
        } = &self.contact;
        Status {
            phase: self.phase(),
            delay: self.delay(),
            firmware: firmware.name.clone(),
            misfit: firmware.misfit(self.profile.flavor),
            lacks_arcs: firmware.lacks_arcs,
            temperatures: *temperatures,
            fan_percent: (self.machine.fan * 100.0 / 255.0).round(),
            speed_percent: self.machine.speed_percent.unwrap_or(100.0),
            flow_percent: self.machine.flow_percent.unwrap_or(100.0),
            line: self.job.as_ref().and_then(Job::confirmed_line),
            resends: link.resends(),
        }
    }

    /// The lines to write to the port, each with its newline.
    pub fn take_outgoing(&mut self) -> Vec<String> {
        std::mem::take(&mut self.outgoing)
    }

    pub fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    /// The latest lines in both directions.
    pub fn take_traffic(&mut self) -> Vec<Traffic> {
        self.traffic.drain(..).collect()
    }

    fn delay(&self) -> Option<Delay> {
        match self.contact.link.waiting_for() {
            _ if !matches!(self.stage, Stage::Ready | Stage::Identifying) => None,
            _ if self.contact.link.is_silent() => Some(Delay::Silence),
            _ if self.contact.waits_for_user() => Some(Delay::User),
            Wait::Heat => Some(Delay::Heating),
            _ => None,
        }
    }

    fn control(&mut self, control: &Control) {
        // A move restores the modes that hold once the queue has run.
        let mut machine = self.machine.clone();
        self.queue
            .iter()
            .for_each(|queued| machine.apply(&queued.command));
        match control.commands(
            self.phase(),
            &machine,
            &self.contact.temperatures,
            &self.contact.firmware,
        ) {
            Ok(commands) => match commands.first().and_then(|command| code(command)) {
                // These two are of no use at the back of a queue.
                Some(('M', 112)) => self.emergency_stop(),
                Some(('M', 108)) => self.end_wait(),
                _ => self.queue.extend(commands.into_iter().map(Queued::from)),
            },
            Err(refusal) => self.notify(refusal.to_string()),
        }
    }

    fn cancel(&mut self) {
        let Some(job) = &mut self.job else { return };
        job.cancel(&self.machine, &mut self.queue);
        if self.contact.firmware.can_end_waits() {
            return;
        }
        if self.contact.waits_for_user() {
            self.notify(
                "This firmware needs your click on the printer before it can cancel.".into(),
            );
        } else if self.contact.link.waiting_for() == Wait::Heat {
            self.notify(
                "This firmware finishes heating before it can cancel. Emergency stop acts at once."
                    .into(),
            );
        }
    }

    fn end_wait(&mut self) {
        self.contact.asks_for_user = false;
        self.contact.link.interrupt("M108");
    }

    fn emergency_stop(&mut self) {
        if self.phase() != Phase::Closed {
            // Twice, as the first may run into a damaged line and nothing will ask for it again.
            self.write("M112".into());
            self.write("M112".into());
            self.halt("Emergency stop was pressed.");
        }
    }

    fn halt(&mut self, reason: &str) {
        if !matches!(self.stage, Stage::Halted) {
            self.abort(reason);
            self.stage = Stage::Halted;
        }
    }

    /// Ends the job at once, with no word to the printer. An earlier error is the better reason.
    fn abort(&mut self, reason: &str) {
        self.queue.clear();
        if let Some(job) = &self.job {
            self.end_job(Outcome::Stopped {
                reason: job.failure().unwrap_or(reason).into(),
            });
        }
    }

    fn end_job(&mut self, outcome: Outcome) {
        let line = self.job.take().and_then(|job| job.confirmed_line());
        self.events.push(Event::Ended { outcome, line });
    }

    fn greet_again(&mut self, now: f64) {
        (self.contact, self.machine) = Default::default();
        self.queue.clear();
        self.stage = Stage::Greeting(Greeting::new(now));
    }

    fn notify(&mut self, text: String) {
        let notice = Event::Notice { text };
        if self.events.last() != Some(&notice) {
            self.events.push(notice);
        }
    }

    fn write(&mut self, line: String) {
        self.outgoing.push(format!("{line}\n"));
        self.log(true, line);
    }

    fn log(&mut self, sent: bool, text: String) {
        if self.traffic.len() == MAX_TRAFFIC_LINES {
            self.traffic.pop_front();
        }
        self.traffic.push_back(Traffic { sent, text });
    }
}
