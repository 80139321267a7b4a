//! How a table of text separates its fields and writes its numbers.

use crate::import::text;

/// One way to write a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// A space stands for any run of blanks.
    pub separator: char,
    pub decimal_comma: bool,
}

/// In order of preference, for when several read a table equally well.
const SEPARATORS: [char; 5] = [';', '|', '\t', ' ', ','];

impl Dialect {
    /// The dialect that finds three numbers in most of `lines`, if any does.
    pub fn of(lines: &[&str]) -> Option<Self> {
        let dialects = SEPARATORS.iter().flat_map(|&separator| {
            [false, true].map(|decimal_comma| Self {
                separator,
                decimal_comma,
            })
        });
        let score = |dialect: &Self| {
            let rows = lines
                .iter()
                .filter(|line| dialect.count_numbers(line) >= 3)
                .count();
            let failures: usize = lines.iter().map(|line| dialect.count_words(line)).sum();
            (rows, std::cmp::Reverse(failures))
        };
        dialects
            .rev()
            .map(|dialect| (score(&dialect), dialect))
            .filter(|(score, _)| score.0 > 0)
            .max_by_key(|found| found.0)
            .map(|found| found.1)
    }

    /// The fields of a line, without their quotes and padding.
    pub fn fields(self, line: &str) -> impl Iterator<Item = &str> {
        let mut quoted = false;
        let separates = move |letter: char| {
            quoted ^= letter == '"';
            !quoted
                && (letter == self.separator || (self.separator == ' ' && letter.is_whitespace()))
        };
        line.split(separates)
            .filter(move |field| self.separator != ' ' || !field.is_empty())
            .map(|field| {
                field.trim_matches(|letter: char| {
                    letter.is_whitespace() || matches!(letter, '"' | '\'')
                })
            })
    }

    /// The number in a field, unless it has the other decimal mark: `1,234` could be a fraction or a thousand.
    pub fn number(self, field: &str) -> Option<f64> {
        let other_mark = if self.decimal_comma { b'.' } else { b',' };
        if field.bytes().rfind(|letter| matches!(letter, b'.' | b',')) == Some(other_mark) {
            return None;
        }
        text::number(field).or_else(|| text::number(&ungrouped(field)?))
    }

    pub fn count_numbers(self, line: &str) -> usize {
        self.fields(line)
            .filter_map(|field| self.number(field))
            .count()
    }

    fn count_words(self, line: &str) -> usize {
        self.fields(line)
            .filter(|field| !field.is_empty() && self.number(field).is_none())
            .count()
    }
}

/// A number without the spaces or apostrophes that group its thousands.
fn ungrouped(field: &str) -> Option<String> {
    let groups = || field.split([' ', '\u{202f}', '\'', '’']);
    let has_three_digits = |group: &str| group.bytes().take_while(u8::is_ascii_digit).count() == 3;
    groups()
        .skip(1)
        .all(has_three_digits)
        .then(|| groups().collect())
}
