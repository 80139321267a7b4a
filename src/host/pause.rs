//! One pause of a job: why it began, and what falls due while it lasts.

use super::filament::FilamentStep;
use super::file_pause::FilePause;
use super::machine::Machine;
use super::parking::{LIFT_MM, PURGING_LIFT_MM, Parking};
use super::profile::Profile;
use super::status::{PauseCause, PauseStatus};
use super::temperature::Temperatures;

/// Half of the shortest time after which common firmware switches idle motors off.
const NUDGE_SECONDS: f64 = 30.0;

pub struct Pause {
    pub status: PauseStatus,
    /// When the head came to rest, once it has.
    rests_since: Option<f64>,
    /// When the user last did something.
    active_at: f64,
    nudged_at: f64,
}

impl Pause {
    pub fn new(cause: PauseCause) -> Self {
        Self {
            status: PauseStatus {
                cause,
                message: None,
                color: None,
                seconds: None,
                is_printers_own: false,
                has_cooled: false,
                step: None,
                is_working: false,
            },
            rests_since: None,
            active_at: 0.0,
            nudged_at: 0.0,
        }
    }

    pub fn from_file(asked: FilePause) -> Self {
        let mut pause = Self::new(if asked.changes_filament {
            PauseCause::ColorChange
        } else {
            PauseCause::File
        });
        pause.status.message = asked.message;
        pause.status.color = asked.color;
        pause.status.seconds = asked.seconds;
        pause
    }

    /// How far above the print to park.
    pub fn lift(&self) -> f64 {
        if self.status.cause == PauseCause::ColorChange {
            PURGING_LIFT_MM
        } else {
            LIFT_MM
        }
    }

    pub fn is_at_rest(&self) -> bool {
        self.rests_since.is_some() || self.status.is_printers_own
    }

    /// Whether the printer may end it. It must not set the head moving while hands may be near.
    pub fn was_begun_by_printer(&self) -> bool {
        matches!(self.status.cause, PauseCause::Printer | PauseCause::Thermal)
    }

    /// Whether going on would print with no filament.
    pub fn is_unloaded(&self) -> bool {
        self.status.step == Some(FilamentStep::Unload)
    }

    /// Whether the file's time limit is up.
    pub fn has_run_out(&self, now: f64) -> bool {
        let ends_at = self.rests_since.zip(self.status.seconds);
        ends_at.is_some_and(|(since, seconds)| now >= since + seconds)
    }

    /// The user is at work, so the nozzle stays hot and the job does not go on by itself.
    pub fn note_activity(&mut self, now: f64) {
        self.active_at = now;
        self.status.seconds = None;
    }

    pub fn begin_step(&mut self, step: FilamentStep) {
        (self.status.step, self.status.is_working) = (Some(step), true);
        self.status.has_cooled = false;
    }

    /// What to send now that the printer has done all that it was sent.
    pub fn attend(
        &mut self,
        parking: &mut Parking,
        machine: &Machine,
        temperatures: &Temperatures,
        profile: &Profile,
        now: f64,
    ) -> Vec<String> {
        if self.rests_since.is_none() {
            (self.rests_since, self.active_at, self.nudged_at) = (Some(now), now, now);
        }
        if std::mem::take(&mut self.status.is_working) {
            self.note_activity(now);
        }
        self.status.has_cooled &= machine.nozzle_target == 0.0;

        let mut script = Vec::new();
        let hot_seconds = profile.pauses.cooling_minutes * 60.0;
        // This falls due again and again, for a nozzle that has been reheated from the printer's own controls.
        if hot_seconds > 0.0 && now >= self.active_at + hot_seconds {
            self.active_at = now;
            script.extend(parking.cool_nozzle(machine, temperatures));
            self.status.has_cooled = !script.is_empty();
        }
        if now >= self.nudged_at + NUDGE_SECONDS {
            self.nudged_at = now;
            script.extend(parking.nudge(profile));
        }
        script
    }
}
