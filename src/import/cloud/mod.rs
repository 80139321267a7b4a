//! Point files: tables of text (XYZ, ASC, CSV, PTS) and PCD.

mod columns;
mod dialect;
mod pcd;
mod table;
#[cfg(test)]
mod tests;

use super::limits::LimitError;
use crate::model::Notes;
use crate::model::cloud::{Cloud, CloudError};

/// Why a point file was refused.
#[derive(Debug, thiserror::Error)]
pub enum PointsError {
    #[error(transparent)]
    Cloud(#[from] CloudError),
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error("no line holds three numbers; a point file needs x, y and z on each line")]
    NoRows,
    #[error(
        "{unread} lines hold no x, y and z, starting with line {line}; write every line in the same way"
    )]
    MostlyUnreadable { unread: usize, line: usize },
    #[error(
        "line {line} seems to use commas both between numbers and as decimal marks; export with decimal points"
    )]
    AmbiguousCommas { line: usize },
    #[error(
        "line {line} mixes decimal points and decimal commas with the rest of the file; use one mark throughout"
    )]
    MixedMarks { line: usize },
    #[error(
        "this is a mesh in a format that Lamella does not read, and not a scan: a list of faces starts at line {line}. \
         Convert it to 3MF, STL, OBJ or PLY, or remove any text before its first line"
    )]
    FaceList { line: usize },
    #[error("the PCD header has no usable {0} line; export the scan again")]
    PcdHeader(&'static str),
    #[error("the PCD file has no x, y and z fields, so it holds no points")]
    PcdWithoutPoints,
    #[error(
        "the PCD file is cut short: it holds {found} of its {declared} points; copy or export it again"
    )]
    PcdCutShort { found: usize, declared: usize },
    #[error("the PCD file's compressed data is damaged or cut short; copy or export it again")]
    PcdDamaged,
}

/// Whether a file that starts with `head` is a point file. Only PCD may have binary data.
pub fn recognises(head: &str, is_text: bool) -> bool {
    pcd::recognises(head) || (is_text && table::recognises(head))
}

/// Reads a point file. `text` is its decoded `bytes`.
pub fn read(bytes: &[u8], text: &str, notes: &mut Notes) -> Result<Cloud, PointsError> {
    let (points, normals) = if pcd::recognises(text) {
        pcd::read(bytes, text)?
    } else {
        table::read(text, &mut notes.warnings)?
    };
    Ok(Cloud::new(points, normals, notes)?)
}

/// A file's points, and their normals if it has any.
type Points = (Vec<glam::DVec3>, Option<Vec<glam::DVec3>>);
