//! The pauses and colour changes in a file, however they are spelled.
//!
//! Over USB, firmware makes a poor job of them. Marlin may skip any of them, Prusa's confirms `M601` and takes the next
//! moves while parked, and RepRapFirmware refuses them. One that does wait cannot be told to cool down meanwhile. So
//! the host makes the pause itself.

use super::command::{code, word, words};
use super::firmware::Firmware;
use super::profile::Flavor;

/// A pause that a file asks for.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FilePause {
    pub changes_filament: bool,
    /// The next filament's colour, as `#RRGGBB`.
    pub color: Option<String>,
    /// What the file says to the user.
    pub message: Option<String>,
    /// The job goes on by itself after this long.
    pub seconds: Option<f64>,
}

/// Finds the pauses among a file's lines, which it must see in order.
#[derive(Default)]
pub struct PauseReader {
    /// What a slicer's comment has said of the pause to come.
    announced: Option<FilePause>,
}

impl PauseReader {
    /// Takes a line that holds nothing for the firmware.
    pub fn read_remark(&mut self, line: &[u8]) -> Option<FilePause> {
        let line = line.trim_ascii();
        let remark = line.strip_prefix(b";").unwrap_or(line).trim_ascii_start();
        if line.starts_with(b"@") || line.starts_with(b";@") {
            // A command to the host, which Repetier writes as a comment.
            let remark = String::from_utf8_lossy(remark);
            let command = remark.split(';').next()?;
            let (name, text) = split_name(command);
            return name.eq_ignore_ascii_case("@pause").then(|| self.take(text));
        }
        if remark.starts_with(b"COLOR_CHANGE") {
            self.announced = Some(FilePause {
                changes_filament: true,
                color: color_in(&String::from_utf8_lossy(remark)),
                ..FilePause::default()
            });
        } else if remark.starts_with(b"PAUSE_PRINT") {
            self.announced = Some(FilePause::default());
        } else if remark.starts_with(b"LAYER_CHANGE") {
            self.announced = None;
        } else if let (Some(pause), Some(text)) =
            (&mut self.announced, remark.strip_prefix(b"message:"))
        {
            pause.message = message(String::from_utf8_lossy(text).trim());
        }
        None
    }

    /// Takes a command that is free of comments.
    pub fn read_command(&mut self, command: &str, firmware: &Firmware) -> Option<FilePause> {
        let has = |letter| words(command).any(|word| word.0 == letter);
        match code(command) {
            Some(('M', 0 | 1)) => Some(self.take_stop(command)),
            // With `S`, Prusa's only set the parking place.
            Some(('M', 25 | 125 | 601)) if !has('S') => Some(self.take("")),
            // With `P`, Marlin's waits for a pin.
            Some(('M', 226)) if !has('P') || firmware.flavor() == Some(Flavor::RepRapFirmware) => {
                Some(self.take(""))
            }
            Some(('M', 600)) => {
                // Some profiles spell a plain pause this way, and then announce it as one.
                let is_announced = self.announced.is_some();
                let mut pause = self.take("");
                pause.changes_filament |= !is_announced;
                Some(pause)
            }
            Some(('M', 117)) => {
                if let Some(pause) = &mut self.announced {
                    pause.message = message(split_name(command).1);
                }
                None
            }
            None if split_name(command).0.eq_ignore_ascii_case("PAUSE") => Some(self.take("")),
            _ => None,
        }
    }

    /// `M0` and `M1` take a time limit, in seconds after `S` or milliseconds after `P`, and then a message.
    fn take_stop(&mut self, command: &str) -> FilePause {
        let text = split_name(command).1;
        let (first, rest) = split_name(text);
        let seconds = match first.split_at_checked(1) {
            Some(("S", digits)) if digits.parse::<f64>().is_ok() => word(command, 'S'),
            Some(("P", digits)) if digits.parse::<f64>().is_ok() => {
                word(command, 'P').map(|milliseconds| milliseconds / 1000.0)
            }
            _ => return self.take(text),
        };
        FilePause {
            seconds: seconds.filter(|&seconds| seconds > 0.0),
            ..self.take(rest)
        }
    }

    fn take(&mut self, text: &str) -> FilePause {
        let mut pause = self.announced.take().unwrap_or_default();
        pause.message = pause.message.or(message(text));
        pause
    }
}

/// The first word, and all after it.
fn split_name(command: &str) -> (&str, &str) {
    let (name, rest) = command.split_once(' ').unwrap_or((command, ""));
    (name, rest.trim())
}

fn message(text: &str) -> Option<String> {
    let text = text.trim_matches('"');
    (!text.is_empty()).then(|| text.into())
}

/// The colour in `COLOR_CHANGE,T0,#RRGGBB`.
fn color_in(remark: &str) -> Option<String> {
    let digits = remark.split_once('#')?.1.get(..6)?;
    let is_color = digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_color.then(|| format!("#{digits}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::host::feed::clean;

    fn first_pause(gcode: &str) -> Option<FilePause> {
        let mut reader = PauseReader::default();
        gcode.lines().find_map(|line| match clean(line.as_bytes()) {
            Some(command) => reader.read_command(&command, &Firmware::default()),
            None => reader.read_remark(line.as_bytes()),
        })
    }

    #[test]
    fn lookalikes_are_no_pauses() {
        for gcode in [
            "M601 X5 S",
            "M226 P4 S1",
            "M117 PAUSE",
            "PAUSE_AT_LAYER LAYER=3",
            "M250",
            "; pause_print_gcode = M0",
            ";PAUSE_PRINT",
            "@pauses",
            "; @pause is not used here",
        ] {
            assert_eq!(first_pause(gcode), None, "{gcode}");
        }
    }

    #[test]
    fn messages_and_time_limits_are_told_apart() {
        for (gcode, message, seconds) in [
            ("M0 Stop for 2 nuts", Some("Stop for 2 nuts"), None),
            ("M0 S10 Wipe", Some("Wipe"), Some(10.0)),
            ("M1 P500", None, Some(0.5)),
            ("M0 S0", None, None),
            ("@pause Magnets ; now", Some("Magnets"), None),
            (";PAUSE_PRINT\nM117 Nut\nM0 Paused", Some("Nut"), None),
            (
                ";PAUSE_PRINT\n; message: Müll\nM0 Paused",
                Some("Müll"),
                None,
            ),
            ("M117 Layer 3\nM601", None, None),
        ] {
            let pause = first_pause(gcode).unwrap();
            assert_eq!(
                (pause.message.as_deref(), pause.seconds),
                (message, seconds),
                "{gcode}"
            );
        }
    }

    #[test]
    fn a_comment_gives_the_colour_within_its_layer() {
        for (gcode, changes_filament, color) in [
            (";COLOR_CHANGE,T0,#1E90FF\nM600", true, Some("#1E90FF")),
            (";COLOR_CHANGE,T0,#1E90FF\nPAUSE", true, Some("#1E90FF")),
            ("M600", true, None),
            (";PAUSE_PRINT\nM600", false, None),
            (";COLOR_CHANGE,T0,#url(x)\nM600", true, None),
            (";COLOR_CHANGE,T0,#1E90FF\n;LAYER_CHANGE\nM0", false, None),
        ] {
            let pause = first_pause(gcode).unwrap();
            assert_eq!(
                (pause.changes_filament, pause.color.as_deref()),
                (changes_filament, color),
                "{gcode}"
            );
        }
    }
}
