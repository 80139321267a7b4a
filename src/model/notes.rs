//! What reading a file has to tell.

/// Whole sentences for the user, by how much they matter.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Notes {
    /// What may make the print differ from what the file's author meant.
    pub warnings: Vec<String>,
    /// Repairs that change nothing printable.
    pub details: Vec<String>,
}
