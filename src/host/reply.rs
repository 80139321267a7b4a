//! What the printer says, cut into lines and told apart.

use super::severity::Severity;
use super::temperature::Temperatures;

/// Longer than any firmware's M115 answer. Noise at a wrong baud rate may hold no newline at all.
const MAX_REPLY_BYTES: usize = 1024;

/// Joins the chunks of a serial read into lines of printable ASCII.
#[derive(Default)]
pub struct Lines {
    partial: String,
}

impl Lines {
    /// The line that `byte` ends, unless it is blank.
    pub fn push(&mut self, byte: u8) -> Option<String> {
        match byte {
            b'\n' | b'\r' => {
                return Some(std::mem::take(&mut self.partial))
                    .filter(|line| !line.trim().is_empty());
            }
            b' '..=b'~' if self.partial.len() < MAX_REPLY_BYTES => {
                self.partial.push(char::from(byte))
            }
            _ => {}
        }
        None
    }
}

/// What an `ok` says of the line that it confirms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ack {
    Plain,
    /// From ADVANCED_OK, with the line's number.
    Numbered(u32),
    /// It answers `M105`.
    Temperatures,
}

/// A request or notice from the printer's own controls.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    /// The host should park and wait.
    Pause,
    /// The printer has parked itself.
    Paused,
    Resume,
    /// The printer has come back from a pause of its own.
    Resumed,
    Cancel,
}

/// One line from the printer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reply<'a> {
    /// With the rest of the line, which may be a reply in its own right.
    Ok(Ack, &'a str),
    Resend(u32),
    Busy {
        for_user: bool,
    },
    /// The command queue is empty.
    Wait,
    Start,
    /// With whether the firmware says that it is counting down a heater's settling time.
    Temperatures(Temperatures, bool),
    Action(Action),
    /// Text that is meant for the user.
    Message(&'a str),
    Error(Severity, &'a str),
    /// The MK3S has paused for a thermal anomaly, and drops all commands until it is resumed from its own menu.
    ThermalPause,
    /// With the command that was skipped.
    UnknownCommand(&'a str),
    /// The answer to `M115`, from the firmware's name on.
    Identity(&'a str),
    Capability(&'a str, bool),
    /// Other text in the firmware's own voice, which shows that the baud rate is right.
    Echo,
    Other,
}

impl<'a> Reply<'a> {
    /// Reads a line of ASCII.
    pub fn parse(line: &'a str) -> Self {
        let line = line.trim();
        if let Some(rest) = after(line, "ok") {
            return Self::Ok(ack(rest), rest);
        }
        if let Some(report) = Temperatures::parse(line) {
            return Self::Temperatures(report, line.contains(" W:"));
        }
        if let Some(rest) = after(line, "resend").or_else(|| after(line, "rs ")) {
            let digits = rest
                .trim_start_matches([':', ' ', 'N'])
                .split(|c: char| !c.is_ascii_digit())
                .next();
            let number = digits.and_then(|digits| digits.parse().ok());
            return number.map_or(Self::Error(Severity::Transmission, line), Self::Resend);
        }
        if let Some(text) = after(line, "error:").or_else(|| after(line, "!!")) {
            return Self::Error(Severity::of(text), text);
        }
        match after(line, "echo:").or_else(|| after(line, "//")) {
            Some(text) => Self::remark(text).unwrap_or(Self::Echo),
            None if line.eq_ignore_ascii_case("wait") => Self::Wait,
            None if line.eq_ignore_ascii_case("start") => Self::Start,
            None => Self::remark(line).unwrap_or(Self::Other),
        }
    }

    /// Replies that come with or without `echo:` or `//`, depending on the firmware.
    fn remark(text: &'a str) -> Option<Self> {
        if let Some(reason) = after(text, "busy") {
            Some(Self::Busy {
                for_user: reason.contains("paused for"),
            })
        } else if let Some(request) = after(text, "action:") {
            Self::action(request)
        } else if let Some(command) = after(text, "unknown command") {
            Some(Self::UnknownCommand(command.trim_matches([':', ' ', '"'])))
        } else if let Some(capability) = after(text, "cap:") {
            capability
                .split_once(':')
                .map(|(name, value)| Self::Capability(name, value.trim() != "0"))
        } else if text.ends_with("Supervision required.") {
            // The fatal kind has the same words, after `Error:`.
            Some(Self::ThermalPause)
        } else if ["fatal:", "printer halted", "printer stopped"]
            .iter()
            .any(|start| after(text, start).is_some())
        {
            Some(Self::Error(Severity::Halt, text))
        } else if after(text, "cold extrusion prevented").is_some() {
            Some(Self::Message(
                "The nozzle is too cold, so the printer is moving without extruding.",
            ))
        } else {
            text.split_once("FIRMWARE_NAME:")
                .map(|(_, identity)| Self::Identity(identity))
        }
    }

    fn action(request: &'a str) -> Option<Self> {
        let (name, text) = request.split_once(' ').unwrap_or((request, ""));
        Some(match name {
            "pause" => Self::Action(Action::Pause),
            "paused" => Self::Action(Action::Paused),
            "resume" => Self::Action(Action::Resume),
            "resumed" => Self::Action(Action::Resumed),
            "cancel" => Self::Action(Action::Cancel),
            "out_of_filament" => Self::Message("The printer has run out of filament."),
            "prompt_begin" if !text.is_empty() => Self::Message(text),
            _ => return None,
        })
    }
}

/// What follows `prefix`, in either case.
fn after<'a>(line: &'a str, prefix: &str) -> Option<&'a str> {
    let (head, rest) = line.split_at_checked(prefix.len())?;
    head.eq_ignore_ascii_case(prefix).then(|| rest.trim_start())
}

fn ack(rest: &str) -> Ack {
    if rest.contains(':') {
        return if Temperatures::parse(rest).is_some() {
            Ack::Temperatures
        } else {
            Ack::Plain
        };
    }
    let number = rest
        .strip_prefix('N')
        .and_then(|rest| rest.split(' ').next()?.parse().ok());
    number.map_or(Ack::Plain, Ack::Numbered)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_form_of_ok() {
        for (line, expected) in [
            ("ok", Ack::Plain),
            ("OK ", Ack::Plain),
            ("ok 17", Ack::Plain),
            ("ok N12 P15 B3", Ack::Numbered(12)),
            ("ok T:19.38 /0.00 B:19.38 /0.00 @:0 B@:0", Ack::Temperatures),
            (
                "ok FIRMWARE_NAME:Klipper FIRMWARE_VERSION:v0.12",
                Ack::Plain,
            ),
            ("ok X:0 Y:0 Z:0 E:0 Count: A:0 B:7 C:0", Ack::Plain),
        ] {
            assert!(
                matches!(Reply::parse(line), Reply::Ok(ack, _) if ack == expected),
                "{line}"
            );
        }
    }

    #[test]
    fn reads_every_form_of_resend() {
        for line in [
            "Resend: 42",
            "Resend:42",
            "rs 42",
            "rs N42 Expected checksum 67",
            "resend: N:42",
        ] {
            assert_eq!(Reply::parse(line), Reply::Resend(42), "{line}");
        }
    }

    #[test]
    fn reads_signs_of_life_and_actions() {
        for (line, expected) in [
            ("echo:busy: processing", Reply::Busy { for_user: false }),
            ("busy:processing", Reply::Busy { for_user: false }),
            ("echo:busy: paused for user", Reply::Busy { for_user: true }),
            (
                "echo:busy: paused for input",
                Reply::Busy { for_user: true },
            ),
            ("wait", Reply::Wait),
            (
                "//action:pause filament_runout 0",
                Reply::Action(Action::Pause),
            ),
            ("// action:paused", Reply::Action(Action::Paused)),
            ("//action:resumed", Reply::Action(Action::Resumed)),
            ("//action:cancel", Reply::Action(Action::Cancel)),
            ("// Unknown command:\"G2\"", Reply::UnknownCommand("G2")),
            ("echo:start", Reply::Echo),
        ] {
            assert_eq!(Reply::parse(line), expected, "{line}");
        }
    }

    #[test]
    fn only_the_mk3s_stop_without_error_can_be_resumed() {
        let stop = "Printer stopped due to errors. Supervision required.";
        assert_eq!(Reply::parse(&format!("echo:{stop}")), Reply::ThermalPause);
        for line in [
            &format!("Error:{stop}"),
            "Printer stopped due to errors. Fix the error and use M999 to restart.",
            "fatal:Heater/sensor error - Printer stopped and heaters disabled",
            "!! Shutdown due to M112 command",
        ] {
            assert!(
                matches!(Reply::parse(line), Reply::Error(Severity::Halt, _)),
                "{line}"
            );
        }
    }

    #[test]
    fn noise_is_dropped_and_bounded() {
        let mut lines = Lines::default();
        let noise = b"\xff\x00start\r\n"
            .iter()
            .copied()
            .chain([b'x'; 5000])
            .chain([b'\n']);
        let read: Vec<_> = noise.filter_map(|byte| lines.push(byte)).collect();
        assert_eq!(read, ["start".to_string(), "x".repeat(MAX_REPLY_BYTES)]);
    }
}
