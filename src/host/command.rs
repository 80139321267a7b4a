//! One G-code command: its words, how long it may block, and its frame on the wire.

/// A command's letter in upper case and its number. Macros and subcodes such as `M862.3` have none.
pub fn code(command: &str) -> Option<(char, u32)> {
    let (letter, digits) = fields(command).next()?;
    Some((letter, digits.parse().ok()?))
        .filter(|_| command.starts_with(|c: char| c.is_ascii_alphabetic()))
}

/// The parameters after the code, each with its number if it has one.
pub fn words(command: &str) -> impl Iterator<Item = (char, Option<f64>)> {
    fields(command)
        .skip(1)
        .map(|(letter, digits)| (letter, digits.parse().ok().filter(|v: &f64| v.is_finite())))
}

/// The number of one parameter.
pub fn word(command: &str, letter: char) -> Option<f64> {
    words(command).find(|word| word.0 == letter)?.1
}

/// Each letter with the numeral that follows it. Spaces between words are optional in G-code.
fn fields(command: &str) -> impl Iterator<Item = (char, &str)> {
    let mut rest = command;
    std::iter::from_fn(move || {
        let at = rest.bytes().position(|byte| byte.is_ascii_alphabetic())?;
        let letter = char::from(rest.as_bytes()[at].to_ascii_uppercase());
        let after = &rest[at + 1..];
        let length = after
            .bytes()
            .take_while(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+'))
            .count();
        let (digits, tail) = after.split_at(length);
        rest = tail;
        Some((letter, digits))
    })
}

/// A number with at most `places` decimals and no trailing zeros.
pub fn decimal(value: f64, places: i32) -> String {
    let scale = 10f64.powi(places);
    // Adding zero turns -0 into 0.
    ((value * scale).round() / scale + 0.0).to_string()
}

/// What a command waits for before its `ok`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    /// At most for room in the planner.
    Nothing,
    /// For homing, probing, a dwell or the like to end.
    Machine,
    /// For a heater. `M108` ends the wait.
    Heat,
    /// For a click on the printer. `M108` stands in for it.
    User,
}

impl Wait {
    pub fn of(command: &str) -> Self {
        match code(command) {
            Some(('M', 109 | 116 | 190 | 191)) => Self::Heat,
            Some(('M', 0 | 1)) => Self::User,
            Some(
                ('G', 4 | 12 | 26..=30 | 32..=35 | 76 | 80)
                | ('M', 48 | 303 | 400 | 600 | 602 | 701 | 702)
                | ('T', _),
            ) => Self::Machine,
            _ => Self::Nothing,
        }
    }
}

/// The XOR of all bytes.
pub fn checksum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, byte| sum ^ byte)
}

/// The command as it goes on the wire, without the newline.
pub fn frame(number: u32, command: &str) -> String {
    let mut line = format!("N{number} {command}");
    let sum = checksum(line.as_bytes());
    line.push('*');
    line + &sum.to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_greeting_has_its_well_known_checksum() {
        assert_eq!(frame(0, "M110 N0"), "N0 M110 N0*125");
    }

    #[test]
    fn words_need_neither_spaces_nor_capitals() {
        assert_eq!(code("g01x1.5e-.2"), Some(('G', 1)));
        assert_eq!(
            words("g01x1.5e-.2 Z").collect::<Vec<_>>(),
            [('X', Some(1.5)), ('E', Some(-0.2)), ('Z', None)]
        );
    }

    #[test]
    fn macros_subcodes_and_fragments_have_no_code() {
        for command in ["PRINT_START BED=60", "M862.3 P1", "12 G1 X3", ""] {
            assert_eq!(code(command), None, "{command}");
        }
    }

    #[test]
    fn decimals_are_short() {
        assert_eq!(
            [
                decimal(0.1 + 0.2, 3),
                decimal(-0.0001, 3),
                decimal(1200.0, 0)
            ],
            ["0.3", "0", "1200"]
        );
    }
}
