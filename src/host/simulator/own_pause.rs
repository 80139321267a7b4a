//! The MK3S's own pause. It stops in the middle of its planned moves, and afterwards asks for them again.

use super::Simulator;

/// What is restored when the pause ends.
pub struct OwnPause {
    /// The last line that had run to its end.
    last_done: u32,
    nozzle_target: f64,
}

impl Simulator {
    /// Pauses at once, as for a stalled fan.
    pub fn begin_own_pause(&mut self) {
        let planned = self.planner.iter().filter_map(|planned| planned.number);
        let queued = self.queue.iter().filter_map(|queued| queued.0);
        let first_undone = planned.chain(queued).next();
        self.own_pause = Some(OwnPause {
            last_done: first_undone.map_or(self.receiver.last, |number| number.saturating_sub(1)),
            nozzle_target: self.machine.nozzle_target,
        });
        #[cfg(test)]
        self.executed
            .truncate(self.executed.len().saturating_sub(self.planner.len()));
        self.drop_all_work();
        self.say("//action:paused");
    }

    /// Goes on, for `M602` or from the printer's own menu.
    pub fn end_own_pause(&mut self) {
        let Some(pause) = self.own_pause.take() else {
            return;
        };
        self.machine.nozzle_target = pause.nozzle_target;
        (self.receiver.last, self.receiver.is_stopped) = (pause.last_done, false);
        self.say(&format!(
            "Resend: {}\nok\n//action:resumed",
            pause.last_done + 1
        ));
    }

    /// Runs `M603`, which empties the queue and so gets no `ok`.
    pub(super) fn abort_print(&mut self) {
        (self.own_pause, self.machine.bed_target) = (None, 0.0);
        self.drop_all_work();
        self.say("//action:cancel");
    }

    fn drop_all_work(&mut self) {
        self.planner.clear();
        self.queue.clear();
        (self.blocked, self.machine.nozzle_target) = (None, 0.0);
    }
}

#[cfg(test)]
impl Simulator {
    pub fn find_thermal_anomaly(&mut self) {
        self.say("TM: error triggered!");
        self.begin_own_pause();
        self.receiver.is_stopped = true;
        self.say("echo:Printer stopped due to errors. Supervision required.");
    }

    pub fn is_in_own_pause(&self) -> bool {
        self.own_pause.is_some()
    }
}
