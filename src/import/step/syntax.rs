//! The clear-text encoding of ISO 10303-21: finds every entity, and parses those that are asked for.

use std::cell::Cell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Problem, StepError};
use crate::import::limits::MAX_NESTING;

/// Entities are parsed each time that they are used. Real files parse their text two or three times over; this many
/// times, and [`SPARE_WORK`] bytes more, stops references that multiply without end.
const WORK_PER_BYTE: u64 = 32;
const SPARE_WORK: u64 = 1 << 27;

/// One attribute of an entity.
#[derive(Clone, Debug, PartialEq)]
pub enum Value<'a> {
    Reference(u64),
    Number(f64),
    /// A string, cut down to its letters and digits, or an enumeration such as `.T.`. Either is in capitals.
    Word(&'a str),
    List(Vec<Value<'a>>),
    /// A name with its attributes.
    Typed(&'a str, Vec<Value<'a>>),
    /// `$` or `*`.
    Unset,
}

/// Where one entity is.
pub struct Record {
    pub id: u64,
    pub line: usize,
    /// What follows its `=`.
    body: Range<usize>,
    /// Where it is in the text as that was written.
    pub source: Range<usize>,
}

/// The entities of a file.
pub struct File {
    /// In capitals, without comments and white space.
    text: String,
    /// In the file's order.
    pub records: Vec<Record>,
    by_id: FxHashMap<u64, usize>,
    work_left: Cell<u64>,
}

impl File {
    pub fn index(source: &str) -> Result<Self, StepError> {
        let work_left = Cell::new(source.len() as u64 * WORK_PER_BYTE + SPARE_WORK);
        let mut file = Self {
            text: String::new(),
            records: Vec::new(),
            by_id: FxHashMap::default(),
            work_left,
        };
        file.text.reserve(source.len());
        let mut scanner = Scanner {
            rest: source.as_bytes(),
            line: 1,
        };
        let mut complete = false;
        loop {
            let (start, source_start) = (file.text.len(), source.len() - scanner.rest.len());
            let (line, ended) = scanner.statement(&mut file.text);
            let statement = &file.text[start..];
            let entity = statement
                .strip_prefix('#')
                .map(|rest| rest.split_once('=').unwrap_or((rest, "")));
            let id = entity.and_then(|(id, _)| id.parse::<u64>().ok());
            match (entity, id) {
                _ if statement.starts_with("END-ISO")
                    || (!ended && complete && entity.is_none()) =>
                {
                    return Ok(file);
                }
                _ if !ended => {
                    let last = file
                        .records
                        .last()
                        .map_or((0, line), |record| (record.id, record.line));
                    let (id, line) = id.map_or(last, |id| (id, line));
                    return Err(if id == 0 {
                        StepError::NoData { line }
                    } else {
                        StepError::Truncated { id, line }
                    });
                }
                (Some((_, body)), Some(id)) => {
                    file.add(Record {
                        id,
                        line,
                        body: file.text.len() - body.len()..file.text.len(),
                        source: source_start..source.len() - scanner.rest.len(),
                    })?;
                    complete = false;
                }
                (None, _)
                    if complete
                        || file.records.is_empty()
                        || ["", "ENDSEC"].contains(&statement) =>
                {
                    complete |= statement == "ENDSEC" && !file.records.is_empty();
                }
                _ => return Err(StepError::NotAnEntity { line }),
            }
        }
    }

    fn add(&mut self, record: Record) -> Result<(), StepError> {
        if let Some(earlier) = self.record(record.id) {
            let same = self.body(earlier) == self.body(&record);
            return if same {
                Ok(())
            } else {
                Err(self.error(&record, Problem::Repeated { line: earlier.line }))
            };
        }
        // Without its semicolon an entity would swallow the next one, which could then go missing in silence.
        if self.body(&record).contains('=') {
            return Err(self.error(&record, Problem::Syntax));
        }
        self.by_id.insert(record.id, self.records.len());
        self.records.push(record);
        Ok(())
    }

    pub fn record(&self, id: u64) -> Option<&Record> {
        self.by_id.get(&id).map(|&index| &self.records[index])
    }

    pub fn body(&self, record: &Record) -> &str {
        &self.text[record.body.clone()]
    }

    /// The entity's type, which is empty if it is a complex of several.
    pub fn name(&self, record: &Record) -> &str {
        self.body(record).split('(').next().unwrap_or_default()
    }

    pub fn error(&self, record: &Record, problem: Problem) -> StepError {
        let kind = self
            .body(record)
            .split(|c| !is_name(c))
            .find(|name| !name.is_empty())
            .unwrap_or_default();
        StepError::Entity {
            id: record.id,
            kind: kind.chars().take(80).collect(),
            line: record.line,
            problem,
        }
    }

    /// The entity's types with their own attributes: one for a simple entity, several for a complex one.
    pub fn parse(&self, record: &Record) -> Result<Vec<(&str, Vec<Value<'_>>)>, StepError> {
        let left = self.work_left.get().checked_sub(record.body.len() as u64);
        self.work_left
            .set(left.ok_or_else(|| self.error(record, Problem::TooLarge))?);
        let body = self.body(record);
        let mut parser = Parser(
            body.strip_prefix('(')
                .and_then(|parts| parts.strip_suffix(')'))
                .unwrap_or(body),
        );
        let mut parts = Vec::with_capacity(1);
        while parts.is_empty() || !parser.0.is_empty() {
            match parser.value(0) {
                Some(Value::Typed(name, attributes)) => parts.push((name, attributes)),
                _ => return Err(self.error(record, Problem::Syntax)),
            }
        }
        Ok(parts)
    }
}

fn is_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// Splits the source into statements.
struct Scanner<'a> {
    rest: &'a [u8],
    line: usize,
}

impl Scanner<'_> {
    fn next(&mut self) -> Option<u8> {
        let (&byte, rest) = self.rest.split_first()?;
        self.rest = rest;
        self.line += usize::from(byte == b'\n' || (byte == b'\r' && rest.first() != Some(&b'\n')));
        Some(byte)
    }

    /// Appends the next statement to `text`. Gives the line that it starts on, and whether its semicolon came.
    fn statement(&mut self, text: &mut String) -> (usize, bool) {
        let (start, mut line) = (text.len(), self.line);
        while let Some(byte) = self.next() {
            if text.len() == start {
                line = self.line;
            }
            match byte {
                b';' => return (line, true),
                b'\'' => self.string(text),
                b'/' if self.rest.first() == Some(&b'*') => {
                    self.next();
                    while !self.rest.starts_with(b"*/") && self.next().is_some() {}
                    self.rest = self.rest.get(2..).unwrap_or_default();
                }
                // Line ends may fall inside a number, but a space there must not make one number of two.
                b' ' | b'\t'
                    if text.len() > start
                        && text.ends_with(|c: char| c.is_ascii_digit() || c == '.')
                        && self.rest.first().is_some_and(u8::is_ascii_digit) =>
                {
                    text.push(' ');
                }
                b'!'..=b'~' => text.push(char::from(byte.to_ascii_uppercase())),
                _ => {}
            }
        }
        (line, false)
    }

    /// Some programs forget to double an apostrophe, so one ends a string only where an attribute can end.
    fn string(&mut self, text: &mut String) {
        text.push('\'');
        while let Some(byte) = self.next() {
            if byte.is_ascii_alphanumeric() {
                text.push(char::from(byte.to_ascii_uppercase()));
            } else if byte == b'\'' {
                match self
                    .rest
                    .iter()
                    .position(|next| !next.is_ascii_whitespace() && next.is_ascii())
                {
                    Some(0) if self.rest[0] == b'\'' => self.rest = &self.rest[1..],
                    Some(next) if !b",);/".contains(&self.rest[next]) => {}
                    _ => break,
                }
            }
        }
        text.push('\'');
    }
}

/// What is left of an entity's text.
struct Parser<'a>(&'a str);

impl<'a> Parser<'a> {
    fn take(&mut self, wanted: fn(char) -> bool) -> &'a str {
        let end = self
            .0
            .bytes()
            .position(|byte| !wanted(char::from(byte)))
            .unwrap_or(self.0.len());
        let taken;
        (taken, self.0) = self.0.split_at(end);
        taken
    }

    fn skip(&mut self, expected: char) -> Option<()> {
        self.0 = self.0.strip_prefix(expected)?;
        Some(())
    }

    fn value(&mut self, depth: usize) -> Option<Value<'a>> {
        let first = self.0.chars().next()?;
        Some(match first {
            '(' => Value::List(self.list(depth)?),
            '#' => self
                .skip('#')
                .and_then(|()| self.take(is_name).parse().ok())
                .map(Value::Reference)?,
            '$' | '*' => self.skip(first).map(|()| Value::Unset)?,
            '\'' | '"' | '.' if first != '.' || self.0[1..].starts_with(char::is_alphabetic) => {
                self.skip(first)?;
                let word = self.take(is_name);
                self.skip(first).map(|()| Value::Word(word))?
            }
            'A'..='Z' | '!' => {
                Value::Typed(self.take(|c| is_name(c) || c == '!'), self.list(depth)?)
            }
            _ => {
                let (number, length) = fast_float2::parse_partial::<f64, _>(self.0).ok()?;
                self.0 = &self.0[length..];
                Value::Number(number)
            }
        })
    }

    fn list(&mut self, depth: usize) -> Option<Vec<Value<'a>>> {
        self.skip('(').filter(|()| depth < MAX_NESTING)?;
        let mut values = Vec::new();
        while self.skip(')').is_none() {
            if !values.is_empty() {
                self.skip(',')?;
            }
            values.push(self.value(depth + 1)?);
        }
        Some(values)
    }
}
