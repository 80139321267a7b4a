//! The crate's public face: thin, documented entry points over the stages.

mod model;
mod project;
mod sections;
mod settings;
mod slicing;

pub use crate::export::Fit;
pub use model::Model;
pub use project::{PlacedObject, Project};
pub use sections::{SectionOptions, Sections};
pub use slicing::{GcodeReport, Sliced, inspect_gcode, slice};

/// Each warning once, in order. Reading and cutting can both come upon the same fault.
pub(crate) fn distinct(warnings: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut seen = rustc_hash::FxHashSet::default();
    warnings
        .into_iter()
        .filter(|warning| seen.insert(warning.clone()))
        .collect()
}
