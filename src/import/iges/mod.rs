//! IGES 5.3: surfaces, trimmed or not, and B-rep solids. Curves, annotations and colours are passed over.
//!
//! Every face is built in the model's own space and in millimetres, then handed to [`sew`](crate::model::sew).

mod analytic;
mod approximate;
mod curve;
mod face;
#[cfg(test)]
mod fixtures;
mod global;
mod loops;
mod records;
mod solid;
mod structure;
mod surface;
#[cfg(test)]
mod tests;

use crate::geometry::nurbs::SplineError;
use crate::model::brep::Brep;
use crate::model::sew::{Hint, NoThickness, sew_hinted};

/// Why an IGES file was refused. Lines count from 1, over the whole file.
#[derive(Debug, thiserror::Error)]
pub enum IgesError {
    #[error(
        "this IGES file is in the compressed or binary form; export it as ordinary ASCII IGES, or as STEP"
    )]
    Compressed,
    #[error(
        "line {line} of the IGES file is not a valid record; the file is damaged, so export it again"
    )]
    Record { line: usize },
    #[error("the IGES file is truncated at line {line}; copy or export it again")]
    Truncated { line: usize },
    #[error(
        "the IGES file's unit, {0}, is not one that the standard names; export it in millimetres"
    )]
    Unit(String),
    #[error("IGES entity D{number} (type {kind}, line {line}) cannot be read: {fault}")]
    Entity {
        number: usize,
        kind: i64,
        line: usize,
        fault: Fault,
    },
    #[error(
        "the IGES file holds no surfaces or solids, only curves or drawings; export the part as a solid"
    )]
    NoSurfaces,
    #[error(transparent)]
    NoThickness(#[from] NoThickness),
}

/// What is wrong with one entity.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("its parameters are missing or end too soon; the file may be truncated")]
    TooShort,
    #[error("its parameter {0} is not a number in the range that it needs")]
    Parameter(usize),
    #[error("it refers to D{0}, which is not in the file")]
    Dangling(i64),
    #[error("it is part of a circular reference, or nested too deeply")]
    Circular,
    #[error("its instances multiply into more geometry than can be held; export fewer parts")]
    TooMuch,
    #[error("it is not supported as {0}; export the part as trimmed NURBS surfaces, or as STEP")]
    Unsupported(&'static str),
    #[error("{0}")]
    Shape(&'static str),
    #[error(transparent)]
    Spline(#[from] SplineError),
}

/// Whether the text has the records of an IGES file.
pub fn recognises(head: &str) -> bool {
    records::starts_a_file(head)
}

pub fn read(text: &str, warnings: &mut Vec<String>) -> Result<Brep, IgesError> {
    let file = records::File::parse(text, warnings)?;
    let mut faces = structure::gather(&file, warnings)?;
    if faces.brep.faces.is_empty() {
        return Err(IgesError::NoSurfaces);
    }
    let has_senses = |face: usize| faces.hints[face] == Hint::Senses;
    faces.brep.mend_loops(&faces.turned, &has_senses);
    let model = sew_hinted(faces.brep, &faces.hints, warnings)?;
    warnings.extend(model.flaw_warning());
    Ok(model)
}
