//! The 80-column records of an IGES file, and the entities that they describe.

use std::cell::Cell;

use glam::{DAffine3, DVec2, DVec3};

use super::global::{Delimiters, millimetres, number};
use super::{Fault, IgesError};
use crate::import::limits::{MAX_ELEMENTS, MAX_NESTING};

const RECORD_WIDTH: usize = 80;

/// The lines that are searched for a sign of IGES. Few files have more than a dozen before their global section.
const MAX_START_LINES: usize = 200;

/// The width of a directory field, and of the pointer that ends a line of parameters.
const FIELD_WIDTH: usize = 8;

/// The parameters that may be read, counting each instance afresh. It stops nested instances that multiply.
const MAX_PARAMETERS: u64 = 5 * MAX_ELEMENTS;

/// What looking up an entity counts as against [`MAX_PARAMETERS`], as small ones take more room than their numbers.
const ENTITY_COST: u64 = 25;

/// No coordinate, weight or knot is this large. Their squares and products must stay finite.
const MAX_MAGNITUDE: f64 = 1e30;

/// An entry of the directory section.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub kind: i64,
    pub form: i64,
    /// The sequence number by which others point to it.
    pub number: usize,
    pub hidden: bool,
    /// Whether it exists only as a part of another entity.
    pub dependent: bool,
    line: usize,
    first_parameters: i64,
    parameter_lines: i64,
    matrix: i64,
}

#[derive(Debug)]
pub struct File<'a> {
    pub entries: Vec<Entry>,
    /// The scale from the file's unit to millimetres.
    pub to_millimetres: DAffine3,
    parameters: Vec<&'a str>,
    delimiters: Delimiters,
    spent: Cell<u64>,
}

/// An entity with its parameters, as reached through its parents.
#[derive(Debug)]
pub struct Entity<'a> {
    pub entry: Entry,
    /// From its own coordinates to the model's: its matrix, then those of its parents.
    pub placement: DAffine3,
    /// The same without its own matrix.
    pub parent: DAffine3,
    file: &'a File<'a>,
    /// Numbered as the standard numbers them. The first is the entity's type.
    values: Vec<f64>,
    depth: usize,
}

/// A record's text and the letter of its section. They are found from the right, since a name that is not ASCII shifts
/// the columns.
fn split_record(record: &str) -> Option<(&str, char)> {
    let numbered = record
        .trim_end()
        .strip_suffix(|c: char| c.is_ascii_digit())?;
    let mut text = numbered
        .trim_end_matches(|c: char| c.is_ascii_digit())
        .trim_end()
        .chars();
    text.next_back().map(|section| (text.as_str(), section))
}

/// The lines of the file. Some files have no line ends at all.
fn records(text: &str) -> impl Iterator<Item = &str> {
    let unbroken = text
        .bytes()
        .take(16 * RECORD_WIDTH)
        .all(|byte| byte != b'\n');
    let mut rest = text;
    std::iter::from_fn(move || {
        let end = if unbroken {
            rest.char_indices().nth(RECORD_WIDTH).map(|(end, _)| end)
        } else {
            rest.find('\n')
        };
        let (record, after) = rest.split_at(end.unwrap_or(rest.len()));
        let finished = rest.is_empty();
        rest = after.strip_prefix('\n').unwrap_or(after);
        (!finished).then_some(record)
    })
}

/// Whether the first record of a section is among the first lines. Start lines are free text, and often malformed.
pub fn starts_a_file(text: &str) -> bool {
    records(text)
        .take(MAX_START_LINES)
        .map(str::trim_end)
        .any(|record| {
            let in_columns = [record.chars().count(), record.len()].contains(&RECORD_WIDTH);
            let number = |text: &str| record[text.len() + 1..].trim_start().parse::<u32>();
            split_record(record).is_some_and(|(text, section)| {
                "SGDCB".contains(section) && in_columns && number(text) == Ok(1)
            })
        })
}

impl Entry {
    fn parse(records: &[(usize, &str)], number: usize) -> Result<Self, IgesError> {
        let [(line, first), (_, second)] = *records else {
            return Err(IgesError::Truncated { line: records[0].0 });
        };
        let field = |record: &str, index: usize| {
            let text = record
                .get(index * FIELD_WIDTH..(index + 1) * FIELD_WIDTH)
                .map(|it| it.replace(' ', ""));
            let value = text.and_then(|text| {
                if text.is_empty() {
                    Some(0)
                } else {
                    text.parse::<i64>().ok()
                }
            });
            value.ok_or(IgesError::Record { line })
        };
        // Four switches of two digits each, which may be padded with spaces.
        let switch = |index: usize| {
            first
                .as_bytes()
                .get(8 * FIELD_WIDTH + 2 * index + 1)
                .copied()
        };
        Ok(Self {
            kind: field(first, 0)?,
            form: field(second, 4)?,
            number,
            hidden: switch(0) == Some(b'1'),
            dependent: matches!(switch(1), Some(b'1' | b'3')),
            line,
            first_parameters: field(first, 1)?,
            parameter_lines: field(second, 3)?,
            matrix: field(first, 6)?,
        })
    }

    pub fn fault(&self, fault: impl Into<Fault>) -> IgesError {
        IgesError::Entity {
            number: self.number,
            kind: self.kind,
            line: self.line,
            fault: fault.into(),
        }
    }
}

impl<'a> File<'a> {
    pub fn parse(text: &'a str, warnings: &mut Vec<String>) -> Result<Self, IgesError> {
        let (mut global, mut directory, mut parameters) = (String::new(), Vec::new(), Vec::new());
        let mut records = (1..)
            .zip(records(text))
            .filter(|(_, record)| !record.trim().is_empty())
            .peekable();
        while let Some((line, record)) = records.next() {
            match split_record(record) {
                Some((_, 'T')) if !global.is_empty() => break,
                _ if records.peek().is_none() => return Err(IgesError::Truncated { line }),
                Some((_, 'C' | 'B')) if line == 1 => return Err(IgesError::Compressed),
                Some((text, 'G')) => global.push_str(text),
                _ if global.is_empty() => {}
                Some((text, 'D')) => directory.push((line, text)),
                Some((text, 'P')) => {
                    let data = text
                        .len()
                        .checked_sub(FIELD_WIDTH)
                        .and_then(|end| text.get(..end));
                    parameters.push(data.ok_or(IgesError::Record { line })?);
                }
                _ => return Err(IgesError::Record { line }),
            }
        }
        let entries = directory
            .chunks(2)
            .enumerate()
            .map(|(index, records)| Entry::parse(records, 2 * index + 1));
        let delimiters = Delimiters::declared(&global);
        let to_millimetres =
            DAffine3::from_scale(DVec3::splat(millimetres(&global, delimiters, warnings)?));
        Ok(Self {
            entries: entries.collect::<Result<_, _>>()?,
            to_millimetres,
            parameters,
            delimiters,
            spent: 0.into(),
        })
    }

    /// An entity that stands in the model by itself.
    pub fn root(&self, entry: Entry) -> Result<Entity<'_>, IgesError> {
        self.entity(entry, self.to_millimetres, 0)
    }

    fn entity(
        &self,
        entry: Entry,
        parent: DAffine3,
        depth: usize,
    ) -> Result<Entity<'_>, IgesError> {
        let lines = || {
            let first = usize::try_from(entry.first_parameters - 1).ok()?;
            self.parameters
                .get(first..)?
                .get(..usize::try_from(entry.parameter_lines).ok()?)
        };
        let record = lines()
            .ok_or_else(|| entry.fault(Fault::TooShort))?
            .concat();
        let values: Vec<f64> = self.delimiters.fields(&record).map(number).collect();
        self.spent
            .set(self.spent.get() + ENTITY_COST + values.len() as u64);
        let mut entity = Entity {
            entry,
            placement: parent,
            parent,
            file: self,
            values,
            depth,
        };
        if depth > MAX_NESTING {
            return Err(entry.fault(Fault::Circular));
        } else if self.spent.get() > MAX_PARAMETERS {
            return Err(entry.fault(Fault::TooMuch));
        } else if entity.integer(0)? != entry.kind {
            return Err(entry.fault(Fault::Shape(
                "its parameters belong to another entity; the file is damaged",
            )));
        } else if entry.matrix != 0 {
            entity.placement = entity.reach(entry.matrix, parent)?.matrix()?;
        }
        Ok(entity)
    }
}

impl<'a> Entity<'a> {
    pub fn fault(&self, fault: impl Into<Fault>) -> IgesError {
        self.entry.fault(fault)
    }

    pub fn number(&self, index: usize) -> Result<f64, IgesError> {
        let value = *self
            .values
            .get(index)
            .ok_or_else(|| self.fault(Fault::TooShort))?;
        if value.abs() < MAX_MAGNITUDE {
            Ok(value)
        } else {
            Err(self.fault(Fault::Parameter(index)))
        }
    }

    /// A parameter that may be left off the end, and is then zero.
    pub fn optional(&self, index: usize) -> Result<f64, IgesError> {
        if index < self.values.len() {
            self.number(index)
        } else {
            Ok(0.0)
        }
    }

    pub fn numbers(&self, first: usize, count: usize) -> Result<Vec<f64>, IgesError> {
        (first..first.saturating_add(count))
            .map(|index| self.number(index))
            .collect()
    }

    pub fn integer(&self, index: usize) -> Result<i64, IgesError> {
        let value = self.number(index)?;
        if value.fract() == 0.0 {
            Ok(value as i64)
        } else {
            Err(self.fault(Fault::Parameter(index)))
        }
    }

    /// The length of a list within the entity, or a place in one. It cannot exceed the number of parameters.
    pub fn count(&self, index: usize) -> Result<usize, IgesError> {
        let count = usize::try_from(self.integer(index)?)
            .map_err(|_| self.fault(Fault::Parameter(index)))?;
        if count <= self.values.len() {
            Ok(count)
        } else {
            Err(self.fault(Fault::TooShort))
        }
    }

    /// The indices of a list whose length stands just before it, at `index`.
    pub fn list(&self, index: usize) -> Result<std::ops::Range<usize>, IgesError> {
        Ok(index + 1..index + 1 + self.count(index)?)
    }

    pub fn pair(&self, first: usize) -> Result<DVec2, IgesError> {
        Ok(DVec2::new(self.number(first)?, self.number(first + 1)?))
    }

    /// Three parameters as they stand, in the entity's own coordinates.
    pub fn triple(&self, first: usize) -> Result<DVec3, IgesError> {
        Ok(self.pair(first)?.extend(self.number(first + 2)?))
    }

    /// Three parameters as a point of the model.
    pub fn point(&self, first: usize) -> Result<DVec3, IgesError> {
        Ok(self.placement.transform_point3(self.triple(first)?))
    }

    pub fn is_mirrored(&self) -> bool {
        self.placement.matrix3.determinant() < 0.0
    }

    /// The entity that a parameter points to, in this one's space.
    pub fn child(&self, index: usize) -> Result<Entity<'a>, IgesError> {
        self.child_in(index, self.placement)
    }

    pub fn child_in(&self, index: usize, space: DAffine3) -> Result<Entity<'a>, IgesError> {
        self.reach(self.integer(index)?, space)
    }

    /// The directory entry that a parameter points to.
    pub fn target(&self, index: usize) -> Result<Entry, IgesError> {
        self.entry_at(self.integer(index)?)
    }

    /// The placement that results from a transformation matrix (124), which may have a matrix of its own.
    pub fn matrix(&self) -> Result<DAffine3, IgesError> {
        if self.entry.kind != 124 {
            return Err(self.fault(Fault::Unsupported("a transformation matrix")));
        }
        let rows = self.numbers(1, 12)?;
        let [x, y, z, shift] =
            [0, 1, 2, 3].map(|column| DVec3::new(rows[column], rows[4 + column], rows[8 + column]));
        self.placed(DAffine3::from_cols(x, y, z, shift))
    }

    /// The placement of something that `inner` places within this entity.
    pub fn placed(&self, inner: DAffine3) -> Result<DAffine3, IgesError> {
        let placement = self.placement * inner;
        let bounded = placement
            .to_cols_array()
            .iter()
            .all(|value| value.abs() < MAX_MAGNITUDE);
        if bounded {
            Ok(placement)
        } else {
            Err(self.fault(Fault::Shape("it scales the model beyond any real size")))
        }
    }

    fn entry_at(&self, pointer: i64) -> Result<Entry, IgesError> {
        let index = usize::try_from(pointer / 2)
            .ok()
            .filter(|_| pointer % 2 == 1);
        let entry = index.and_then(|index| self.file.entries.get(index));
        entry
            .copied()
            .ok_or_else(|| self.fault(Fault::Dangling(pointer)))
    }

    fn reach(&self, pointer: i64, space: DAffine3) -> Result<Entity<'a>, IgesError> {
        self.file
            .entity(self.entry_at(pointer)?, space, self.depth + 1)
    }
}
