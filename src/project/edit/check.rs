//! Checks the numbers, names and settings in an edit.

use std::ops::RangeInclusive;

use super::request::Values;
use crate::export::one_line;
use crate::project::ProjectError;
use crate::settings::{Holder, Overrides};

/// No place or size in an edit is larger. It is two hundred times the largest bed.
pub const MAX_LENGTH_MM: f64 = 1e6;
/// Longer names and messages are cut short. They end up in lists, in messages and in G-code.
const MAX_TEXT_CHARS: usize = 200;

pub fn within(
    what: &'static str,
    value: f64,
    range: RangeInclusive<f64>,
) -> Result<f64, ProjectError> {
    if range.contains(&value) {
        return Ok(value);
    }
    let (min, max) = range.into_inner();
    Err(ProjectError::OutOfRange {
        what,
        min,
        max,
        value,
    })
}

pub fn place<const N: usize>(
    what: &'static str,
    place: [f64; N],
) -> Result<[f64; N], ProjectError> {
    for value in place {
        within(what, value, -MAX_LENGTH_MM..=MAX_LENGTH_MM)?;
    }
    Ok(place)
}

pub fn height(what: &'static str, z: f64) -> Result<f64, ProjectError> {
    within(what, z, 0.0..=MAX_LENGTH_MM)
}

pub fn angle(degrees: f64) -> Result<f64, ProjectError> {
    const MAX_DEGREES: f64 = 36_000.0;
    within("an angle", degrees, -MAX_DEGREES..=MAX_DEGREES)
}

/// On one line, and of a bounded length.
pub fn text(text: &str) -> String {
    one_line(text).trim().chars().take(MAX_TEXT_CHARS).collect()
}

pub fn overrides(holder: Holder, values: &Values) -> Result<Overrides, ProjectError> {
    let mut overrides = Overrides::default();
    for (key, value) in values {
        overrides.set(holder, key, value)?;
    }
    Ok(overrides)
}
