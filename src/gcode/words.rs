//! Splits one line of G-code into its command and its numbers.

/// A command such as `G1`, and the number after each letter.
pub struct Words {
    /// The capital letter and the number.
    pub command: (u8, u32),
    /// One bit for each letter that has a number.
    given: u32,
    values: [f64; 26],
}

/// More digits than this are no coordinate, and would overflow.
const MAX_DIGITS: usize = 18;
const POWERS_OF_TEN: [f64; MAX_DIGITS + 1] = {
    let mut powers = [1.0; MAX_DIGITS + 1];
    let mut index = 1;
    while index <= MAX_DIGITS {
        powers[index] = powers[index - 1] * 10.0;
        index += 1;
    }
    powers
};

impl Words {
    pub fn new() -> Self {
        Self {
            command: (0, 0),
            given: 0,
            values: [0.0; 26],
        }
    }

    #[inline]
    pub fn get(&self, letter: u8) -> Option<f64> {
        let index = letter - b'A';
        (self.given >> index & 1 == 1).then(|| self.values[usize::from(index)])
    }

    /// Reads a line in either case, with or without spaces, a line number and a checksum. False if it has no command.
    pub fn read(&mut self, line: &[u8]) -> bool {
        (self.command, self.given) = ((0, 0), 0);
        let mut at = 0;
        while let Some(&byte) = line.get(at) {
            at += 1;
            match byte.to_ascii_uppercase() {
                b';' | b'*' => break,
                b'(' => at += line[at..].iter().take_while(|&&byte| byte != b')').count(),
                letter @ b'A'..=b'Z' => match (number(line, &mut at), self.command.0) {
                    (Some(_), 0) if letter == b'N' => {}
                    (Some(value), 0) => {
                        self.command = (
                            letter,
                            if value.fract() == 0.0 {
                                value as u32
                            } else {
                                u32::MAX
                            },
                        )
                    }
                    // A name, such as a Klipper macro's.
                    (None, 0) => return false,
                    (Some(value), _) => {
                        self.given |= 1 << (letter - b'A');
                        self.values[usize::from(letter - b'A')] = value;
                    }
                    (None, _) => {}
                },
                _ => {}
            }
        }
        self.command.0 != 0
    }
}

/// G-code has no exponents: in `X1E2`, E is the extruder.
fn number(line: &[u8], at: &mut usize) -> Option<f64> {
    let sign = line.get(*at).copied();
    *at += usize::from(matches!(sign, Some(b'-' | b'+')));
    let (mut whole, mut digits, mut point) = (0u64, 0, None);
    while let Some(&byte) = line.get(*at) {
        match byte {
            b'0'..=b'9' if digits < MAX_DIGITS => {
                (whole, digits) = (whole * 10 + u64::from(byte - b'0'), digits + 1)
            }
            b'0'..=b'9' => {}
            b'.' if point.is_none() => point = Some(digits),
            _ => break,
        }
        *at += 1;
    }
    let value = whole as f64 / POWERS_OF_TEN[digits - point.unwrap_or(digits)];
    (digits > 0).then_some(if sign == Some(b'-') { -value } else { value })
}
