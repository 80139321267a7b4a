//! The firmware's end of the line numbering.

use std::collections::VecDeque;

use super::Dialect;
use crate::host::command::checksum;

/// Bytes beyond this are lost until the firmware reads again.
const BUFFER_BYTES: usize = 128;
/// The rest of a longer line is dropped, and its checksum with it.
const LINE_BYTES: usize = 95;

pub enum Received {
    /// With its number, if it had one.
    Command(Option<u32>, String),
    Rejected {
        error: &'static str,
        last: u32,
    },
}

#[derive(Default)]
pub struct Receiver {
    buffer: VecDeque<u8>,
    line: Vec<u8>,
    /// The number of the last line taken.
    pub last: u32,
    /// Sound lines are dropped without a word, as on an MK3S after a thermal anomaly.
    pub is_stopped: bool,
}

impl Receiver {
    pub fn push(&mut self, bytes: &[u8]) {
        self.buffer
            .extend(bytes.iter().take(BUFFER_BYTES - self.buffer.len()));
    }

    /// The next whole line that calls for an answer.
    pub fn next(&mut self, dialect: &Dialect) -> Option<Received> {
        loop {
            match self.buffer.pop_front()? {
                b'\n' | b'\r' => {
                    let line = std::mem::take(&mut self.line);
                    match self.check(line.trim_ascii_start(), dialect) {
                        Ok(None) => {}
                        Ok(command) => return command,
                        Err(error) => {
                            self.buffer.clear();
                            return Some(Received::Rejected {
                                error,
                                last: self.last,
                            });
                        }
                    }
                }
                byte if self.line.len() < LINE_BYTES => self.line.push(byte),
                _ => {}
            }
        }
    }

    fn check(&mut self, line: &[u8], dialect: &Dialect) -> Result<Option<Received>, &'static str> {
        let star = memchr::memrchr(b'*', line);
        let text =
            String::from_utf8_lossy(&line[..memchr::memchr(b'*', line).unwrap_or(line.len())]);
        let Some(numbered) = text.strip_prefix('N') else {
            if star.is_some() && dialect.rejects_fragments {
                return Err("No Line Number with checksum");
            }
            return Ok((!line.is_empty()).then(|| Received::Command(None, text.into())));
        };
        let number = leading_integer(numbered.as_bytes());
        let command = numbered
            .trim_start_matches(|c: char| c.is_ascii_digit())
            .trim_start();
        if number != self.last + 1 && !command.starts_with("M110") {
            let is_repeat = (self.last.saturating_sub(1)..=self.last).contains(&number);
            return if is_repeat && dialect.drops_repeats {
                Ok(None)
            } else {
                Err("Line Number is not Last Line Number+1")
            };
        }
        let star = star.ok_or("No Checksum with line number")?;
        if leading_integer(&line[star + 1..]) != u32::from(checksum(&line[..star])) {
            return Err("checksum mismatch");
        }
        if self.is_stopped {
            return Ok(None);
        }
        self.last = number;
        Ok(Some(Received::Command(Some(number), command.into())))
    }
}

/// As C's `strtol` reads it: zero if there are no digits.
fn leading_integer(bytes: &[u8]) -> u32 {
    let digits = bytes
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .take(9);
    digits.fold(0, |number, digit| number * 10 + u32::from(digit - b'0'))
}
