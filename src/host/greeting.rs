//! Finding a printer that may be rebooting, or listening at another baud rate.

/// Longer than a bootloader listens after a reset, so that the greetings cannot keep it from starting the firmware.
const RETRY_SECONDS: f64 = 2.0;
/// After `start`, a greeting already on its way gets this long to be answered before another follows it.
const AFTER_START_SECONDS: f64 = 1.0;
/// Shorter misses boards that boot slowly and in silence; longer makes each wrong baud rate tedious.
const PATIENCE_SECONDS: f64 = 9.0;
/// Readable text proves the baud rate, so a splash screen or a long command is worth waiting out.
const PATIENCE_ONCE_HEARD_SECONDS: f64 = 40.0;

/// The rates to try in turn, with the expected ones first.
pub fn baud_rates(expected: &[u32]) -> Vec<u32> {
    let mut rates = Vec::new();
    for &rate in expected.iter().chain(&[115_200, 250_000, 230_400, 57_600]) {
        if rate > 0 && !rates.contains(&rate) {
            rates.push(rate);
        }
    }
    rates
}

/// When to greet and when to give up.
pub struct Greeting {
    began: f64,
    due: f64,
    heard: bool,
    /// Until then, an `ok` is left over from before.
    pub is_sent: bool,
}

impl Greeting {
    pub fn new(now: f64) -> Self {
        Self {
            began: now,
            due: now,
            heard: false,
            is_sent: false,
        }
    }

    /// Whether to send the greeting now.
    pub fn take_turn(&mut self, now: f64) -> bool {
        let is_due = now >= self.due;
        if is_due {
            (self.due, self.is_sent) = (now + RETRY_SECONDS, true);
        }
        is_due
    }

    pub fn hear_firmware(&mut self) {
        self.heard = true;
    }

    pub fn hear_start(&mut self, now: f64) {
        self.heard = true;
        self.due = now + AFTER_START_SECONDS;
    }

    pub fn has_failed(&self, now: f64) -> bool {
        now - self.began
            > if self.heard {
                PATIENCE_ONCE_HEARD_SECONDS
            } else {
                PATIENCE_SECONDS
            }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rate_is_tried_once() {
        assert_eq!(
            baud_rates(&[250_000, 0, 250_000]),
            [250_000, 115_200, 230_400, 57_600]
        );
    }
}
