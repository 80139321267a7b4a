//! Numbered lines, run once each and in order over a cable that loses and damages bytes both ways.
//!
//! The firmware takes only the number after its last, so one rule keeps the stream exact: a number always stands for
//! the same command. All else here is a guess at how far the firmware has got, from replies that carry no checksum. A
//! wrong guess costs a resend or a pause, never a command.
//!
//! Firmware runs a line with no number unchecked, and makes such lines itself: on an error it empties its input, which
//! cuts the head off any line that is just arriving. So a command goes out only once the one before is confirmed,
//! whatever room ADVANCED_OK reports. Where that confirmation may be false, the next line is a probe, whose tail does
//! no harm and whose answer puts the count right.

use std::collections::VecDeque;

use super::command::{Wait, code, frame};
use super::reply::Ack;

/// The harmless command that draws an answer: `ok` if all before it arrived, or else a resend request.
pub const PROBE: &str = "M105";

/// Confirmed lines kept for resends. After a pause of its own, the MK3S asks again for all that it had only planned.
const HISTORY_LINES: u32 = 256;
/// Up to this many probes in flight, an `ok` without temperatures is not taken for the answer to one.
const MAX_DOUBTED_PROBES: u32 = 3;
/// Two missed `busy` messages. Shorter probes printers that are merely slow; longer melts a dent where the head waits.
const SILENCE_SECONDS: f64 = 5.0;
/// The same for homing, heating and the like, which firmware without `busy` does in silence.
const LONG_SILENCE_SECONDS: f64 = 30.0;
/// Unanswered probes come ever more slowly, down to this, as each takes a slot in the firmware's queue.
const SLOWEST_PROBE_SECONDS: f64 = 120.0;
/// By now the replies to all lines on the wire have come. Shorter sends lines twice; longer drains the planner.
const QUIET_SECONDS: f64 = 0.25;
/// A probe is answered at once when its turn comes, so after this long its `ok` was taken for an earlier, lost one.
const PROBE_ANSWER_SECONDS: f64 = 1.0;
/// Noise does not hit one line this often in a row.
const MAX_RESENDS_OF_A_LINE: u32 = 50;
/// Noise does not turn this many requests in a row into the same impossible number.
const MAX_IMPOSSIBLE_REQUESTS: u32 = 3;

/// Why the stream cannot go on.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Broken {
    #[error("The printer has lost count of the lines, as it does after a reset.")]
    LostCount,
    #[error("The printer rejected one line {MAX_RESENDS_OF_A_LINE} times. Check the cable.")]
    Rejected,
}

struct Line {
    framed: String,
    wait: Wait,
    is_probe: bool,
}

/// The pause between a resend request and the resend.
struct Rewind {
    /// Lines on the wire that may each draw the same request.
    echoes: u32,
    /// Whether to wait for quiet even once all of those are in.
    patient: bool,
}

/// How often in a row one number was asked for.
#[derive(Default)]
struct Streak {
    number: u32,
    count: u32,
}

impl Streak {
    fn add(&mut self, number: u32) -> u32 {
        *self = Self {
            number,
            count: if number == self.number {
                self.count + 1
            } else {
                1
            },
        };
        self.count
    }
}

/// The host's end of the line numbering, from just after `M110 N0`.
#[derive(Default)]
pub struct Link {
    /// The lines after number `forgotten`.
    lines: VecDeque<Line>,
    forgotten: u32,
    confirmed: u32,
    /// The last line on the wire. A resend request moves it back.
    sent: u32,
    /// Whether a probe draws an `ok` with temperatures, which cannot be mistaken for another's.
    answers_probes: bool,
    /// Probes whose temperatures have not come: they are lost, or late.
    answers_owed: u32,
    /// A coming `ok` confirms no line: it belongs to a resend request or to a command with no number.
    idle_ok_due: bool,
    rewind: Option<Rewind>,
    rejections: Streak,
    impossible_requests: Streak,
    /// When a line last went out or the firmware last showed that it was working on one.
    active_at: f64,
    /// There is reason to think that no `ok` is coming.
    in_doubt: bool,
    /// The count rests on a guess, so lines may still be held up on the wire. No command follows until all is quiet.
    is_guessing: bool,
    unanswered_probes: u32,
    last_probe: u32,
    confirmed_at_probe: u32,
    resends: u32,
    outbox: Vec<String>,
}

impl Link {
    /// Whether another line can go out.
    pub fn has_room(&self) -> bool {
        self.rewind.is_none() && self.is_drained() && !self.is_guessing
    }

    /// Sends a command and gives its number.
    pub fn send(&mut self, command: &str, now: f64) -> u32 {
        self.issue(command);
        self.transmit(now);
        self.sent
    }

    /// Sends a command with no number, which firmware acts on as it arrives and not in its turn.
    pub fn interrupt(&mut self, command: &str) {
        self.idle_ok_due = true;
        self.outbox.push(command.into());
        self.recount();
    }

    pub fn hear_ok(&mut self, ack: Ack, now: f64) {
        (self.active_at, self.unanswered_probes) = (now, 0);
        let is_owed = self.answers_owed > 0;
        if ack == Ack::Temperatures {
            (self.answers_probes, self.answers_owed) = (true, self.answers_owed.saturating_sub(1));
        }
        let (next, probe) = (
            self.confirmed + 1,
            self.in_flight().position(|line| line.is_probe),
        );
        let number = match (ack, probe) {
            (Ack::Numbered(number), _) => number,
            (Ack::Temperatures, Some(place)) => next + place as u32,
            // The late answer to a probe that was counted without it.
            (Ack::Temperatures, None) if is_owed => return,
            (Ack::Plain, _) if std::mem::take(&mut self.idle_ok_due) => return,
            // It belongs to an earlier line, or else noise has taken its temperatures.
            (Ack::Plain, Some(0))
                if self.answers_probes && self.sent - self.confirmed <= MAX_DOUBTED_PROBES =>
            {
                self.in_doubt = true;
                return;
            }
            _ => next,
        };
        let last = if matches!(ack, Ack::Numbered(_)) {
            self.issued()
        } else {
            self.sent
        };
        if (next..=last).contains(&number) {
            self.in_doubt = false;
            self.confirm(number);
        }
    }

    pub fn hear_resend(&mut self, number: u32, now: f64) -> Result<(), Broken> {
        (self.active_at, self.unanswered_probes, self.idle_ok_due) = (now, 0, true);
        self.in_doubt = number <= self.forgotten || number > self.issued() + 1;
        if self.in_doubt {
            let is_certain = self.impossible_requests.add(number) >= MAX_IMPOSSIBLE_REQUESTS;
            return if is_certain {
                Err(Broken::LostCount)
            } else {
                Ok(())
            };
        }
        self.impossible_requests = Streak::default();
        if let Some(rewind) = &mut self.rewind {
            rewind.echoes = rewind.echoes.saturating_sub(1);
        } else {
            // A line sent twice draws a request for the next, which would then be sent twice, and so on for ever.
            let patient = self.resends > 0 && number == self.rejections.number + 1;
            self.rewind = Some(Rewind {
                echoes: self.sent.saturating_sub(number),
                patient,
            });
            self.resends += 1;
            if self.rejections.add(number) >= MAX_RESENDS_OF_A_LINE {
                return Err(Broken::Rejected);
            }
        }
        self.rewind_to(number);
        self.recount();
        Ok(())
    }

    /// The firmware is still working on a command.
    pub fn hear_progress(&mut self, now: f64) {
        (self.active_at, self.unanswered_probes, self.in_doubt) = (now, 0, false);
        // A firmware that waits for its user may turn a sound line away for as long as that takes.
        self.rejections.count = 0;
    }

    /// The firmware's queue is empty, so a line that has had time to arrive is lost, or its `ok` is.
    pub fn hear_wait(&mut self, now: f64) {
        // While the cable holds lines up, a probe for each `wait` would only pile up behind them.
        let may_probe = !self.is_drained() && !self.is_silent();
        self.in_doubt |= may_probe && now - self.active_at > QUIET_SECONDS;
    }

    /// Bytes were damaged in one direction or the other. The next `ok` may belong to a resend request that was lost.
    pub fn hear_damage(&mut self, now: f64) {
        (self.active_at, self.in_doubt) = (now, true);
        self.recount();
    }

    /// Resends and probes as they fall due.
    pub fn tick(&mut self, now: f64) {
        let silence = now - self.active_at;
        if let Some(rewind) = &self.rewind {
            let all_heard = rewind.echoes == 0 && !self.idle_ok_due && !rewind.patient;
            if !all_heard && silence < QUIET_SECONDS {
                return;
            }
            (self.rewind, self.idle_ok_due) = (None, false);
            self.transmit(now);
        } else if self.last_probe > self.confirmed
            && self.probe_seems_answered()
            && silence > PROBE_ANSWER_SECONDS
        {
            self.guess_probe_answered();
        } else if self.is_guessing && self.is_drained() {
            self.is_guessing = silence < QUIET_SECONDS;
        } else if silence > self.patience() {
            self.probe(now);
        }
        if self.sent == self.confirmed {
            self.transmit(now);
        }
    }

    /// Makes a request for line 1 impossible from here on, so that it gives away a reset.
    pub fn forget_first_line(&mut self) {
        self.forget_up_to(self.confirmed.min(1));
    }

    pub fn confirmed(&self) -> u32 {
        self.confirmed
    }

    pub fn answers_probes(&self) -> bool {
        self.answers_probes
    }

    /// What the oldest line in flight waits for.
    pub fn waiting_for(&self) -> Wait {
        self.in_flight()
            .next()
            .map_or(Wait::Nothing, |line| line.wait)
    }

    /// Whether even probes go unanswered.
    pub fn is_silent(&self) -> bool {
        self.unanswered_probes > 1
    }

    pub fn resends(&self) -> u32 {
        self.resends
    }

    /// The lines to write, in order.
    pub fn take_outgoing(&mut self) -> Vec<String> {
        std::mem::take(&mut self.outbox)
    }

    fn issued(&self) -> u32 {
        self.forgotten + self.lines.len() as u32
    }

    fn in_flight(&self) -> impl Iterator<Item = &Line> {
        self.lines.range(
            (self.confirmed - self.forgotten) as usize..(self.sent - self.forgotten) as usize,
        )
    }

    pub fn is_drained(&self) -> bool {
        self.confirmed == self.issued()
    }

    fn issue(&mut self, command: &str) {
        let (framed, is_probe) = (
            frame(self.issued() + 1, command),
            code(command) == code(PROBE),
        );
        self.answers_owed += u32::from(is_probe);
        self.lines.push_back(Line {
            framed,
            wait: Wait::of(command),
            is_probe,
        });
    }

    /// Makes a probe the next new line. A surplus `ok` would otherwise keep two lines in flight from here on.
    pub fn recount(&mut self) {
        if self.answers_probes && self.lines.back().is_some_and(|line| !line.is_probe) {
            self.issue(PROBE);
        }
    }

    /// Writes the next line, if there is one.
    fn transmit(&mut self, now: f64) {
        if let Some(line) = self.lines.get((self.sent - self.forgotten) as usize) {
            self.outbox.push(line.framed.clone());
            self.sent += 1;
            self.active_at = now;
        }
    }

    fn confirm(&mut self, number: u32) {
        self.confirmed = number;
        self.sent = self.sent.max(number);
        self.forget_up_to(number.saturating_sub(HISTORY_LINES));
    }

    fn forget_up_to(&mut self, number: u32) {
        while self.forgotten < number {
            self.lines.pop_front();
            self.forgotten += 1;
        }
    }

    /// The lines before `number` have arrived. They count as done, but for one that may still be blocking.
    fn rewind_to(&mut self, number: u32) {
        self.sent = number - 1;
        self.confirmed = self.confirmed.min(self.sent);
        let done = self
            .in_flight()
            .take_while(|line| line.wait == Wait::Nothing)
            .count();
        self.confirm(self.confirmed + done as u32);
    }

    /// How long a silence may last before it calls for a probe.
    fn patience(&self) -> f64 {
        if self.in_doubt {
            return QUIET_SECONDS;
        }
        let first = match self.waiting_for() {
            _ if self.is_drained() => return f64::INFINITY,
            Wait::Nothing => SILENCE_SECONDS,
            _ => LONG_SILENCE_SECONDS,
        };
        (first * f64::from(self.unanswered_probes + 1)).min(SLOWEST_PROBE_SECONDS)
    }

    /// Sends a new number. Repeating the last would not do, as Marlin 2.1 drops a repeat without a word.
    fn probe(&mut self, now: f64) {
        if self.sent == self.issued() {
            self.issue(PROBE);
        }
        self.transmit(now);
        (self.last_probe, self.confirmed_at_probe) = (self.sent, self.confirmed);
        (self.in_doubt, self.idle_ok_due) = (false, false);
        self.unanswered_probes += 1;
    }

    /// The answers that are missing may be late and not lost, so one more probe tests the guess.
    fn guess_probe_answered(&mut self) {
        self.confirm(self.last_probe.min(self.sent));
        if self.answers_probes && !self.is_guessing {
            self.is_guessing = true;
            self.issue(PROBE);
        }
    }

    fn probe_seems_answered(&self) -> bool {
        self.confirmed > self.confirmed_at_probe
            && self.confirmed < self.sent
            && self.waiting_for() == Wait::Nothing
    }
}
