//! What an `Error:` line means for the print, going by what the firmware does after it.
//!
//! The phrases are those of Marlin 1.1 to 2.1, Prusa-Firmware and Prusa-Firmware-Buddy, with a few of Klipper and
//! RepRapFirmware, in lower case.

/// The firmware switches its heaters off and takes no more moves.
const HALTS: &[&str] = &[
    "kill() called",
    "kill caused by",
    "stop called because",
    "fatal:",
    "printer halted",
    "printer stopped",
    "system stopped",
    "heaters switched off",
    "thermal runaway",
    "reset required",
    "shutdown",
];

/// It skips one command and carries on with its position known, but the print may be the worse for it.
const WARNINGS: &[&str] = &[
    // Levelling
    "failed to enable bed leveling",
    "invalid mesh",
    "mesh point",
    "m421 incorrect",
    // One move
    "g2/g3 bad parameters",
    "g5 requires",
    // Tools, pins and fans
    "invalid extruder",
    "invalid e stepper",
    "e stepper not specified",
    "invalid solenoid",
    "protected pin",
    "fan speed",
    "hotend too cold",
    // Settings
    "eeprom",
    "m145 s<index>",
    "too far from",
    "invalid slot",
    "pidtemp disabled",
    "pid autotune",
    // A command that the MK3S meant to give itself
    "buffer full",
    // RepRapFirmware, of a pause command over USB
    "only within a file",
];

/// It drops a line, and asks for it again or waits.
const TRANSMISSION: &[&str] = &[
    "checksum",
    "line number",
    "linenumber",
    "last line",
    "expected line",
    "format error",
    "rx buf overflow",
    "serial status mismatch",
];

/// It carries on, and nothing that a print over USB needs is missing.
const HARMLESS: &[&str] = &[
    "unknown command",
    "bad command",
    "not supported",
    "no media",
    "volume.init",
    "openroot",
    "workdir",
    "sd init",
    "sd card",
    "sd read error",
    "sd error",
    "writing to file",
    "cannot open",
    "open failed",
    "cannot enter",
];

/// How much an error matters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Severity {
    /// A line arrived damaged or out of turn.
    Transmission,
    /// The print is not affected.
    Harmless,
    /// The print goes on, and the user should know.
    Warning,
    /// The print cannot be trusted, but the firmware may still listen.
    Failure,
    /// The firmware has stopped until it is reset.
    Halt,
}

impl Severity {
    /// Classes the text after `Error:`. One that is not listed is a failure, and so is failed probing on purpose: the
    /// firmware carries on without knowing where the bed is.
    pub fn of(text: &str) -> Self {
        let text = text.to_ascii_lowercase();
        let mentions = |phrases: &[&str]| phrases.iter().any(|phrase| text.contains(phrase));
        if mentions(HALTS) {
            Self::Halt
        } else if mentions(WARNINGS) {
            // Ahead of the next, since the EEPROM has a checksum too.
            Self::Warning
        } else if mentions(TRANSMISSION) || is_cut_short(&text) {
            Self::Transmission
        } else if mentions(HARMLESS) {
            Self::Harmless
        } else {
            Self::Failure
        }
    }
}

/// The noise that damaged a command may also cut the complaint about it short.
fn is_cut_short(text: &str) -> bool {
    let start = text.trim_start_matches("no").trim_start();
    text == "n" || TRANSMISSION.iter().any(|phrase| phrase.starts_with(start))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_all(expected: Severity, texts: &[&str]) {
        for text in texts {
            assert_eq!(Severity::of(text), expected, "{text}");
        }
    }

    #[test]
    fn damaged_lines_are_only_sent_again() {
        assert_all(
            Severity::Transmission,
            &[
                "checksum mismatch, Last Line: 1",
                "chXcksum mismatch, Last Line: 1",
                "No Chec",
                "expected line 4 got 5",
                "RX BUF overflow, increase RX_BUFFER_SIZE: 127",
            ],
        );
    }

    #[test]
    fn what_the_firmware_carries_on_from_keeps_the_job() {
        assert_all(Severity::Harmless, &["volume.init failed", "SD read error"]);
        assert_all(
            Severity::Warning,
            &[
                "Failed to enable Bed Leveling",
                "G2/G3 bad parameters",
                "Mesh point cannot be resolved",
                "EEPROM checksum mismatch - (stored) 1 != 2 (calculated)!",
                "M600 Hotend too cold to change filament",
                "Enqueing to the front: \"G28 W0\" failed: Buffer full!",
                "M226: use M226/600/601 only within a file being printed",
            ],
        );
    }

    #[test]
    fn a_lost_position_or_an_unknown_error_ends_it() {
        assert_all(
            Severity::Failure,
            &[
                "Probing Failed",
                "Move out of range: 300.000 0.000 0.200 [0.000]",
                "Something new",
            ],
        );
    }

    #[test]
    fn thermal_faults_halt() {
        assert_all(
            Severity::Halt,
            &[
                "Heating failed, system stopped! Heater_ID: bed",
                "0: Heaters switched off. MINTEMP triggered!",
                "THERMAL RUNAWAY (PREHEAT HOTEND)",
                "!! STOP called because of BLTouch error - restart with M999",
                "Watchdog timeout. Reset required.",
                "Printer halted. kill() called!",
            ],
        );
    }
}
