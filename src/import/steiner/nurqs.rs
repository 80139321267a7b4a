//! `.nurqs`: JSON with 21 numbers for each patch.

use std::borrow::Cow;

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

/// The keys may come in any order, and the patches may fill the head. Other text before them is for [`read`] to refuse.
pub fn recognises(head: &str) -> bool {
    let head = without_comments(head);
    head.split_once('{')
        .is_some_and(|(_, keys)| keys.contains("\"nurqs\"") || keys.contains("\"patches\""))
}

/// JSON has no comments, but people write them. Their line ends are kept, so that errors name the right line.
fn without_comments(text: &str) -> Cow<'_, str> {
    if memchr::memchr2(b'/', b'#', text.as_bytes()).is_none() {
        return text.into();
    }
    let (mut kept, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(start) = rest.find(['"', '/', '#']) {
        kept.push_str(&rest[..start]);
        rest = &rest[start..];
        let comment_length = if rest.starts_with("/*") {
            rest.find("*/").map(|end| end + 2)
        } else if rest.starts_with("//") || rest.starts_with('#') {
            Some(rest.find('\n').unwrap_or(rest.len()))
        } else {
            let length = if rest.starts_with('"') {
                string_length(rest)
            } else {
                1
            };
            kept.push_str(&rest[..length]);
            rest = &rest[length..];
            continue;
        };
        let (comment, after) = rest.split_at(comment_length.unwrap_or(rest.len()));
        kept.push(' ');
        kept.extend(comment.matches('\n'));
        rest = after;
    }
    (kept + rest).into()
}

/// The length of the JSON string that `text` starts with, quotes included.
fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    for (at, letter) in text.bytes().enumerate().skip(1) {
        if letter == b'"' && !is_escaped {
            return at + 1;
        }
        is_escaped = letter == b'\\' && !is_escaped;
    }
    text.len()
}

pub fn read(text: &str) -> Result<Vec<Patch>, SteinerError> {
    let text = &*without_comments(text);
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
