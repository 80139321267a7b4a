//! How much input is taken. Each reader checks before it allocates.

/// Of a file, and of all that is unzipped from it.
pub const MAX_BYTES: u64 = 1 << 30;
/// Triangles, points or patches, after instancing.
pub const MAX_ELEMENTS: u64 = 20_000_000;
/// Of assemblies, components and brackets.
pub const MAX_NESTING: usize = 64;
/// Placed copies of meshes. Each costs memory however few triangles it has.
pub const MAX_INSTANCES: u64 = 1_000_000;
/// Painted triangles, or pieces of them, in one file.
pub const MAX_MARKS: usize = 5_000_000;
/// Settings, height ranges and events in one part of a package.
const MAX_SETTINGS: u64 = 1_000_000;

/// The limit that a file goes past.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LimitError {
    #[error("the file is larger than the limit of 1 GiB; export it with less detail")]
    Bytes,
    #[error("the file unzips to more than the limit of 1 GiB; export it with less detail")]
    Unzipped,
    #[error("the model has more than the limit of 20 million triangles or points; simplify it")]
    Elements,
    #[error("the model places more than the limit of 1 million parts; export fewer of them")]
    Instances,
    #[error(
        "the project has more than the limit of 5 million painted triangles; save it with less paint"
    )]
    Marks,
    #[error("the project has more than the limit of 1 million settings, layer heights and events")]
    Settings,
    #[error("the file is nested deeper than the limit of {MAX_NESTING} levels")]
    Nesting,
    #[error("there is not enough memory to read the file; export it with less detail")]
    Memory,
}

pub fn check_bytes(count: u64) -> Result<(), LimitError> {
    if count > MAX_BYTES {
        Err(LimitError::Bytes)
    } else {
        Ok(())
    }
}

pub fn check_elements(count: u64) -> Result<(), LimitError> {
    if count > MAX_ELEMENTS {
        Err(LimitError::Elements)
    } else {
        Ok(())
    }
}

/// Refuses a text in which `mark` starts too many triangles or points, before any of them is stored.
pub fn check_occurrences(text: &str, mark: &str) -> Result<(), LimitError> {
    let could_be_over = text.len() as u64 > MAX_ELEMENTS * mark.len() as u64;
    check_elements(if could_be_over {
        memchr::memmem::find_iter(text.as_bytes(), mark).count() as u64
    } else {
        0
    })
}

pub fn check_instances(count: u64) -> Result<(), LimitError> {
    if count > MAX_INSTANCES {
        Err(LimitError::Instances)
    } else {
        Ok(())
    }
}

pub fn check_settings(count: u64) -> Result<(), LimitError> {
    if count > MAX_SETTINGS {
        Err(LimitError::Settings)
    } else {
        Ok(())
    }
}
