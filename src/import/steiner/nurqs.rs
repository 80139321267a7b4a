//! `.nurqs`: JSON with 21 numbers for each patch.

use serde::Deserialize;

use super::SteinerError;
use crate::import::limits::check_elements;
use crate::import::text::excerpt;
use crate::model::steiner::Patch;

const VERSION: f64 = 1.0;

/// What is wrong with a `.nurqs` file.
#[derive(Debug, thiserror::Error)]
pub enum NurqsError {
    #[error("the .nurqs file is damaged or cut short: {0}")]
    Json(String),
    #[error("the file's format is \"{0}\", not \"nurqs\"")]
    Format(String),
    #[error(
        "the .nurqs file is of version {0}, which is newer than the version {VERSION} that Lamella reads; update Lamella"
    )]
    Newer(f64),
    #[error("the .nurqs file has version {0}, which does not exist; it should be {VERSION}")]
    Version(f64),
    #[error("the .nurqs file has no patches")]
    Empty,
}

#[derive(Deserialize)]
struct Header {
    format: String,
    version: f64,
}

#[derive(Deserialize)]
struct Content {
    patches: Vec<Numbers>,
}

/// A patch, made as it is read so that its list does not stay in memory.
#[derive(Deserialize)]
#[serde(try_from = "Vec<f64>")]
struct Numbers(Patch);

impl TryFrom<Vec<f64>> for Numbers {
    type Error = String;

    fn try_from(numbers: Vec<f64>) -> Result<Self, String> {
        let count = numbers.len();
        let numbers = numbers
            .try_into()
            .map_err(|_| format!("a patch needs 21 numbers, and one has {count}"))?;
        Ok(Self(Patch::from_numbers(&numbers)))
    }
}

/// The keys may come in any order, and the patches may fill the head.
pub fn recognises(head: &str) -> bool {
    head.trim_start().starts_with('{')
        && (head.contains("\"nurqs\"") || head.contains("\"patches\""))
}

pub fn read(text: &str) -> Result<Vec<Patch>, SteinerError> {
    let damaged = |error: serde_json::Error| {
        let message = error.to_string();
        let cause = message
            .rsplit_once(" at line ")
            .map_or(&*message, |(cause, _)| cause);
        NurqsError::Json(format!(
            "{} at line {}, column {}",
            excerpt(cause),
            error.line(),
            error.column()
        ))
    };
    // The version comes first, as a newer file's patches may not look like these.
    let Header { format, version } = serde_json::from_str(text).map_err(damaged)?;
    if format != "nurqs" {
        return Err(NurqsError::Format(excerpt(&format)).into());
    }
    if version != VERSION {
        return Err(if version > VERSION {
            NurqsError::Newer(version)
        } else {
            NurqsError::Version(version)
        }
        .into());
    }
    check_elements(memchr::memchr_iter(b'[', text.as_bytes()).count() as u64)?;
    let Content { patches } = serde_json::from_str(text).map_err(damaged)?;
    if patches.is_empty() {
        return Err(NurqsError::Empty.into());
    }
    Ok(patches.into_iter().map(|Numbers(patch)| patch).collect())
}
