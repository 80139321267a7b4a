//! The Point Cloud Library's PCD, with text, binary or compressed data.

use glam::DVec3;

use super::{Points, PointsError};
use crate::import::limits::{MAX_BYTES, check_elements};
use crate::import::scalar::Scalar;
use crate::import::text::number;

/// A header has ten entries, and comments.
const MAX_HEADER_LINES: usize = 100;
/// LZF turns three bytes into 264 at most.
const MAX_LZF_RATIO: u64 = 88;

pub fn recognises(head: &str) -> bool {
    let first = head
        .lines()
        .take(MAX_HEADER_LINES)
        .map(str::trim)
        .find(|line| !line.is_empty() && !line.starts_with('#'));
    let starts_header = |line: &str| {
        ["VERSION", "FIELDS", "COLUMNS"]
            .iter()
            .any(|key| line.starts_with(key))
    };
    first.is_some_and(starts_header)
        && ["WIDTH", "POINTS", "DATA"]
            .iter()
            .any(|key| entry(head, key).is_some())
}

pub fn read(bytes: &[u8], text: &str) -> Result<Points, PointsError> {
    let header = Header::parse(text)?;
    let encoding = entry(text, "DATA")
        .and_then(|mut words| words.next())
        .map(str::to_lowercase);
    match encoding.as_deref() {
        Some("ascii") => header.read_text(text),
        Some("binary") => header.read_binary(body(bytes), false),
        Some("binary_compressed") => header.read_binary(&header.decompress(body(bytes))?, true),
        _ => Err(PointsError::PcdHeader("DATA")),
    }
}

/// The words after `key` in the header.
fn entry<'a>(text: &'a str, key: &str) -> Option<std::str::SplitWhitespace<'a>> {
    text.lines()
        .take(MAX_HEADER_LINES)
        .map(str::split_whitespace)
        .find_map(|mut words| (words.next() == Some(key)).then_some(words))
}

/// What follows the header's last line.
fn body(bytes: &[u8]) -> &[u8] {
    let data = memchr::memmem::find(bytes, b"\nDATA").map_or(&[][..], |at| &bytes[at + 1..]);
    memchr::memchr(b'\n', data).map_or(&[], |end| &data[end + 1..])
}

/// One property of a point.
#[derive(Clone, Copy)]
struct Field<'a> {
    name: &'a str,
    scalar: Scalar,
    /// The values before this field in a point, and their bytes.
    column: usize,
    offset: usize,
    /// The bytes of all its values.
    width: usize,
}

struct Header<'a> {
    point: [Field<'a>; 3],
    normal: Option<[Field<'a>; 3]>,
    count: usize,
    /// The bytes of one point.
    stride: usize,
}

impl<'a> Header<'a> {
    fn parse(text: &'a str) -> Result<Self, PointsError> {
        let fields = fields(text)?;
        let find = |name: &str| {
            fields
                .iter()
                .copied()
                .find(|field| field.name.eq_ignore_ascii_case(name))
        };
        let triple = |[x, y, z]: [&str; 3]| Some([find(x)?, find(y)?, find(z)?]);
        let number = |key| entry(text, key)?.next()?.parse::<u64>().ok();
        let count = number("POINTS")
            .or_else(|| Some(number("WIDTH")?.saturating_mul(number("HEIGHT").unwrap_or(1))))
            .ok_or(PointsError::PcdHeader("POINTS"))?;
        check_elements(count)?;
        Ok(Self {
            point: triple(["x", "y", "z"]).ok_or(PointsError::PcdWithoutPoints)?,
            normal: triple(["normal_x", "normal_y", "normal_z"]),
            count: count as usize,
            stride: fields.last().map_or(0, |field| field.offset + field.width),
        })
    }

    fn read_text(&self, text: &str) -> Result<Points, PointsError> {
        let rows = || {
            let after_header = text
                .lines()
                .skip_while(|line| !line.trim_start().starts_with("DATA"))
                .skip(1);
            after_header
                .filter(|row| !row.trim().is_empty())
                .take(self.count)
        };
        self.check_count(rows().count())?;
        let value = |row: &str, field: Field| number(row.split_whitespace().nth(field.column)?);
        let vectors = |triple: [Field; 3]| {
            rows()
                .map(|row| vector(triple.map(|field| value(row, field))))
                .collect()
        };
        Ok((vectors(self.point), self.normal.map(vectors)))
    }

    /// Compressed data is stored `by_field`: every x, then every y. Plain data is stored point by point.
    fn read_binary(&self, data: &[u8], by_field: bool) -> Result<Points, PointsError> {
        self.check_count(data.len() / self.stride)?;
        let value = |index: usize, field: Field| {
            let at = if by_field {
                field.offset * self.count + index * field.width
            } else {
                index * self.stride + field.offset
            };
            field.scalar.read(data.get(at..)?, false)
        };
        let vectors = |triple: [Field; 3]| {
            (0..self.count)
                .map(|index| vector(triple.map(|field| value(index, field))))
                .collect()
        };
        Ok((vectors(self.point), self.normal.map(vectors)))
    }

    fn decompress(&self, body: &[u8]) -> Result<Vec<u8>, PointsError> {
        let unpack = || {
            let (packed_size, rest) = body.split_first_chunk()?;
            let (size, rest) = rest.split_first_chunk()?;
            let packed = rest.get(..u32::from_le_bytes(*packed_size) as usize)?;
            let size = u64::from(u32::from_le_bytes(*size));
            let possible = size <= MAX_BYTES.min(packed.len() as u64 * MAX_LZF_RATIO);
            possible.then(|| lzf::decompress(packed, size as usize).ok())?
        };
        if self.count == 0 {
            Ok(Vec::new())
        } else {
            unpack().ok_or(PointsError::PcdDamaged)
        }
    }

    fn check_count(&self, found: usize) -> Result<(), PointsError> {
        if found < self.count {
            Err(PointsError::PcdCutShort {
                found,
                declared: self.count,
            })
        } else {
            Ok(())
        }
    }
}

/// A value that cannot be read makes an invalid point, which the cloud drops and counts.
fn vector(values: [Option<f64>; 3]) -> DVec3 {
    values.map(|value| value.unwrap_or(f64::NAN)).into()
}

/// Old files leave out SIZE, TYPE and COUNT, and mean one 4-byte float.
fn fields(text: &str) -> Result<Vec<Field<'_>>, PointsError> {
    /// Far above the largest descriptor, and low enough that no offset overflows.
    const MAX_VALUES: usize = 1 << 16;
    let names = entry(text, "FIELDS")
        .or_else(|| entry(text, "COLUMNS"))
        .ok_or(PointsError::PcdHeader("FIELDS"))?;
    let mut lists = [("SIZE", "4"), ("TYPE", "F"), ("COUNT", "1")]
        .map(|(key, usual)| (entry(text, key), usual));
    let (mut fields, mut column, mut offset) = (Vec::new(), 0, 0);
    for name in names {
        let [size, kind, count] = lists
            .each_mut()
            .map(|(list, usual)| list.as_mut().map_or(Some(*usual), Iterator::next));
        let size = size
            .and_then(|word| word.parse().ok())
            .filter(|size| matches!(size, 1 | 2 | 4 | 8));
        let count = count
            .and_then(|word| word.parse().ok())
            .filter(|count| (1..MAX_VALUES - column).contains(count));
        let size: usize = size.ok_or(PointsError::PcdHeader("SIZE"))?;
        let count: usize = count.ok_or(PointsError::PcdHeader("COUNT"))?;
        let scalar = match kind {
            Some("F") => Scalar::Float(size),
            Some("I") => Scalar::Signed(size),
            Some("U") => Scalar::Unsigned(size),
            _ => return Err(PointsError::PcdHeader("TYPE")),
        };
        fields.push(Field {
            name,
            scalar,
            column,
            offset,
            width: size * count,
        });
        (column, offset) = (column + count, offset + size * count);
    }
    Ok(fields)
}
