//! STEP (ISO 10303) files of the application protocols 203, 214 and 242.
//!
//! Reading starts from the products' shapes and follows their references, so colours and annotations are never
//! parsed, while anything in a shape that cannot be read is an error that names the entity and its line.

mod assembly;
mod curves;
mod entity;
#[cfg(test)]
mod habit_tests;
mod names;
mod placement;
mod splines;
mod structure;
mod surfaces;
mod syntax;
mod tessellated;
#[cfg(test)]
mod tests;
mod topology;

use super::limits::{MAX_ELEMENTS, MAX_NESTING};
use crate::geometry::nurbs::SplineError;
use crate::model::brep::Brep;
use crate::model::sew::{NoThickness, sew};

/// Why a STEP file was refused.
#[derive(Debug, thiserror::Error)]
pub enum StepError {
    #[error(
        "the STEP file is truncated: it ends at entity #{id} on line {line}; download or export it again"
    )]
    Truncated { id: u64, line: usize },
    #[error(
        "the STEP file is truncated: it ends on line {line}, before any entity; download or export it again"
    )]
    NoData { line: usize },
    #[error(
        "line {line} of the STEP file is not an entity such as #1 = NAME(…); export the file again"
    )]
    NotAnEntity { line: usize },
    #[error("STEP entity #{id} ({kind}) on line {line} {problem}")]
    Entity {
        id: u64,
        kind: String,
        line: usize,
        problem: Problem,
    },
    #[error(
        "the STEP file holds no solid or surface; export the bodies themselves, all in one file"
    )]
    NoGeometry,
    #[error(
        "the STEP file's parts come to more than {MAX_ELEMENTS} elements; export fewer of them"
    )]
    TooLarge,
    #[error("the STEP file's assembly gives a part an impossible size or place; export it again")]
    Misplaced,
    #[error(transparent)]
    NoThickness(#[from] NoThickness),
}

/// What is wrong with one entity.
#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error(
        "is not well formed, or nests brackets more than {MAX_NESTING} deep; export the file again"
    )]
    Syntax,
    #[error("has the same number as the one on line {line}; export the file again")]
    Repeated { line: usize },
    #[error("refers to #{target}, which is missing from the file; export the file again")]
    Dangling { target: u64 },
    #[error(
        "is in a circular reference, or nested more than {MAX_NESTING} deep; export the file again"
    )]
    Circular,
    #[error("lacks {expected}; export the file again")]
    Attribute { expected: &'static str },
    #[error("has a number far out of range; export the file again")]
    OutOfRange,
    #[error("is unsupported as a {role}; export the model as a B-rep solid, or as 3MF")]
    Unsupported { role: &'static str },
    #[error("is not a valid B-spline: {0}")]
    Spline(#[from] SplineError),
    #[error(
        "offsets a surface that has creases or cusps; export the model with its faces as B-splines"
    )]
    Offset,
    #[error(
        "is repeated or nested until it comes to more than {MAX_ELEMENTS} elements; export fewer parts"
    )]
    TooLarge,
}

/// Whether text starts as a STEP file does, after any white space and comments.
pub fn recognises(head: &str) -> bool {
    let mut rest = head.trim_start();
    while let Some((_, after)) = rest
        .strip_prefix("/*")
        .and_then(|comment| comment.split_once("*/"))
    {
        rest = after.trim_start();
    }
    rest.get(..12)
        .is_some_and(|magic| magic.eq_ignore_ascii_case("ISO-10303-21"))
}

/// Reads every part of a file into one model, in millimetres.
pub fn read(text: &str, warnings: &mut Vec<String>) -> Result<Brep, StepError> {
    let model = assembly::assemble(&syntax::File::index(text)?, text, warnings)?;
    if model.faces.is_empty() && model.meshes.is_empty() {
        return Err(StepError::NoGeometry);
    }
    let model = sew(model, warnings)?;
    warnings.extend(model.flaw_warning());
    Ok(model)
}
