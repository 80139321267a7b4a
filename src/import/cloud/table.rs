//! XYZ, ASC, CSV and PTS: a point on each line, among headers, counts and comments.

use glam::DVec3;

use super::columns::{self, Triple};
use super::dialect::Dialect;
use super::{Points, PointsError};
use crate::import::limits::check_elements;

/// The lines from which the layout is judged. They must reach well past the longest header.
const SAMPLE_LINES: usize = 200;
/// No row of a point table is longer, and a longer line would only cost time and memory.
const MAX_LINE_BYTES: usize = 4096;

pub fn recognises(head: &str) -> bool {
    // A header over no rows is a point file too, and is refused as one.
    let is_header = |(_, row): (usize, &str)| {
        let names: Vec<&str> = row.splitn(4, [',', ';', '\t', ' ']).take(3).collect();
        columns::named(&names).is_some()
    };
    Layout::of(head).is_some() || rows(head).next().is_some_and(is_header)
}

pub fn read(text: &str, warnings: &mut Vec<String>) -> Result<Points, PointsError> {
    let layout = Layout::of(text).ok_or(PointsError::NoRows)?;
    layout.check_commas(text)?;
    let (mut points, mut normals, mut fields) = (Vec::new(), Vec::new(), Vec::new());
    let (mut declared, mut unread, mut first_unread) = (0usize, 0, None);
    let mut face_list = FaceList::default();
    for (line, row) in rows(text) {
        fields.clear();
        fields.extend(layout.dialect.fields(row).take(MAX_LINE_BYTES));
        let point = layout
            .vector(&fields, layout.point)
            .filter(|_| line >= layout.first_line);
        if let Some(point) = point {
            check_elements(points.len() as u64 + 1)?;
            points.push(point);
            face_list.count(line, &fields, layout.width);
            normals.extend(
                layout
                    .normal
                    .map(|normal| layout.vector(&fields, normal).unwrap_or_default()),
            );
        } else if let Ok(count) = row.parse() {
            declared = declared.saturating_add(count);
        } else if layout.is_meant_as_point(line, &fields) {
            if layout
                .with_other_mark()
                .vector(&fields, layout.point)
                .is_some()
            {
                return Err(PointsError::MixedMarks { line });
            }
            unread += 1;
            first_unread.get_or_insert(line);
        }
    }
    face_list.check()?;
    match first_unread {
        Some(line) if unread > points.len() => {
            return Err(PointsError::MostlyUnreadable { unread, line });
        }
        Some(line) if unread == 1 => {
            warnings.push(format!("Dropped line {line}, which holds no valid point."))
        }
        Some(line) => warnings.push(format!(
            "Dropped {unread} lines that hold no valid point, from line {line} on."
        )),
        None => {}
    }
    if declared > points.len() + unread {
        warnings.push(format!(
            "The file announces {declared} points and holds {}: it may be cut short.",
            points.len()
        ));
    }
    Ok((points, layout.normal.map(|_| normals)))
}

/// Watches for the faces that follow the vertices in mesh formats without keywords. Their corners' numbers would
/// pass for points.
#[derive(Default)]
struct FaceList {
    rows: usize,
    rows_with_fractions: usize,
    /// The rows since the last one with a fraction.
    faces: usize,
    first_line: usize,
    /// Whether any of those has another number of fields than the table's first row.
    changes_width: bool,
}

impl FaceList {
    fn count(&mut self, line: usize, fields: &[&str], width: usize) {
        self.rows += 1;
        if fields
            .iter()
            .all(|field| field.bytes().all(|letter| letter.is_ascii_digit()))
        {
            if self.faces == 0 {
                self.first_line = line;
            }
            self.faces += 1;
            self.changes_width |= fields.len() != width;
        } else {
            self.rows_with_fractions += 1;
            (self.faces, self.changes_width) = (0, false);
        }
    }

    /// A mesh has at least four faces, and about as many faces as vertices or more.
    fn check(&self) -> Result<(), PointsError> {
        let is_long = self.faces >= 4 && 3 * self.faces >= self.rows;
        if is_long && self.rows_with_fractions > 0 && self.changes_width {
            return Err(PointsError::FaceList {
                line: self.first_line,
            });
        }
        Ok(())
    }
}

/// The lines that are neither blank nor comments, with their numbers and without a comment at their end.
fn rows(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines())
        .map(|(line, row)| (line, without_comment(row)))
        .filter(|(_, row)| !row.is_empty())
}

fn without_comment(line: &str) -> &str {
    // A mark inside a row, as in a colour `#ff8800` or a spreadsheet's `#N/A`, starts no comment.
    let line = line.trim_matches(' ');
    if line.starts_with(['#', '%', '!', '*']) || line.starts_with("//") {
        return "";
    }
    let ends_row = |&at: &usize| line[..at].ends_with([' ', '\t']);
    let end = memchr::memchr2_iter(b'#', b'/', line.as_bytes())
        .find(ends_row)
        .unwrap_or(line.len());
    line[..end].trim_end()
}

/// Where a table keeps its numbers.
#[derive(Clone, Copy)]
struct Layout {
    dialect: Dialect,
    /// The number of the first line that holds a point.
    first_line: usize,
    /// How many fields that line has.
    width: usize,
    /// How many columns the header names, if it names x, y and z.
    named_columns: Option<usize>,
    point: Triple,
    normal: Option<Triple>,
}

impl Layout {
    fn of(text: &str) -> Option<Self> {
        let (lines, sample): (Vec<usize>, Vec<&str>) = rows(text)
            .take(SAMPLE_LINES)
            .filter(|(_, row)| row.len() <= MAX_LINE_BYTES)
            .unzip();
        let dialect = Dialect::of(&sample)?;
        let first = first_row(&sample, dialect)?;
        let numbers = |row: &&str| {
            dialect
                .fields(row)
                .map(|field| dialect.number(field))
                .collect()
        };
        let body: Vec<Vec<Option<f64>>> = sample[first..]
            .iter()
            .filter(|row| dialect.count_numbers(row) >= 3)
            .map(numbers)
            .collect();
        let header = header(text, lines[first], dialect);
        let point = header
            .map(|(point, _)| point)
            .or_else(|| columns::guessed(&body))?;
        // Mesh formats start their rows with a keyword, where a point's label has a number in it.
        let is_keyword = |field: &str| !field.is_empty() && field.chars().all(char::is_alphabetic);
        let keyed = point[0] > 0 && dialect.fields(sample[first]).next().is_some_and(is_keyword);
        // In JSON and its like, a list's first number would pass for a label, and the next three for a point.
        let opens_list =
            |field: &str| field.starts_with(['[', '{', '(']) && !field.ends_with([']', '}', ')']);
        let listed = dialect.fields(sample[first]).any(opens_list) && point[0] > 0;
        let is_table =
            header.is_some() || (!keyed && !listed && 2 * body.len() > sample.len() - first);
        let (normal, named_columns) = (
            columns::normal(&body, point),
            header.map(|(_, count)| count),
        );
        is_table.then_some(Self {
            dialect,
            first_line: lines[first],
            width: body.first()?.len(),
            named_columns,
            point,
            normal,
        })
    }

    fn vector(&self, fields: &[&str], [x, y, z]: Triple) -> Option<DVec3> {
        let number = |column: usize| self.dialect.number(fields.get(column)?);
        Some(DVec3::new(number(x)?, number(y)?, number(z)?))
    }

    /// Before the first point, that is a line of the same shape with only one number missing.
    fn is_meant_as_point(&self, line: usize, fields: &[&str]) -> bool {
        if line >= self.first_line {
            return fields.iter().any(|field| !field.is_empty());
        }
        let is_number = |&&column: &&usize| {
            fields
                .get(column)
                .is_some_and(|field| self.dialect.number(field).is_some())
        };
        fields.len() == self.width && self.point.iter().filter(is_number).count() == 2
    }

    fn with_other_mark(self) -> Self {
        Self {
            dialect: Dialect {
                decimal_comma: !self.dialect.decimal_comma,
                ..self.dialect
            },
            ..self
        }
    }

    /// Refuses `1,5,2,25,3,05`, whose pieces would read as six whole numbers.
    fn check_commas(&self, text: &str) -> Result<(), PointsError> {
        let sample = || {
            rows(text)
                .filter(|&(line, _)| line >= self.first_line)
                .take(SAMPLE_LINES)
        };
        if self.dialect.separator != ',' || sample().any(|(_, row)| row.contains(['.', '"'])) {
            return Ok(());
        }
        let is_split = |row: &str| {
            let fields = || self.dialect.fields(row).filter(|field| !field.is_empty());
            let is_fraction = |field: &str| field.len() > 1 && field.starts_with('0');
            let count = fields().count();
            self.named_columns.is_some_and(|named| count > named)
                || (count > 3 && fields().skip(1).any(is_fraction))
        };
        sample()
            .find(|(_, row)| is_split(row))
            .map_or(Ok(()), |(line, _)| {
                Err(PointsError::AmbiguousCommas { line })
            })
    }
}

/// The first row with three numbers that start no later than is usual. A title can hold numbers too.
fn first_row(sample: &[&str], dialect: Dialect) -> Option<usize> {
    let is_row = |row: &&str| dialect.count_numbers(row) >= 3;
    let start = |row: &&str| {
        dialect
            .fields(row)
            .position(|field| dialect.number(field).is_some())
    };
    let mut starts: Vec<usize> = sample
        .iter()
        .copied()
        .filter(is_row)
        .filter_map(|row| start(&row))
        .collect();
    starts.sort_unstable();
    let usual = *starts.get(starts.len().saturating_sub(1) / 2)?;
    sample
        .iter()
        .position(|row| is_row(row) && start(row) <= Some(usual))
}

/// The point's columns and the count of all, from the last line before `first_line` that names x, y and z.
fn header(text: &str, first_line: usize, dialect: Dialect) -> Option<(Triple, usize)> {
    let count = dialect
        .fields(without_comment(text.lines().nth(first_line - 1)?))
        .count();
    let named = |line: &str| {
        let bare = line.trim_start_matches(['#', '%', '/', '!', ' ']);
        let is_unit = |name: &&str| dialect.separator == ' ' && name.starts_with(['(', '[']);
        let names: Vec<&str> = dialect.fields(bare).filter(|name| !is_unit(name)).collect();
        // Prose such as "columns are x y z" has more words than the rows have fields.
        columns::named(&names)
            .filter(|_| names.len() <= count)
            .map(|point| (point, names.len()))
    };
    text.lines()
        .take(first_line - 1)
        .filter(|line| line.len() <= MAX_LINE_BYTES)
        .filter_map(named)
        .last()
}
