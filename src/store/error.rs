//! Why a project could not be opened or saved.

use crate::Error;
use crate::import::archive::ArchiveError;
use crate::project::ProjectError;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("the project is damaged: {0}. Open another copy of it")]
    Damaged(String),
    #[error(
        "the project was saved by a newer Lamella: it has version {found}, and this one reads up to {known}. \
         Update Lamella to open it"
    )]
    Newer { found: u64, known: u64 },
    #[error("the project needs the file \"{0}\", which it lacks. Open another copy of it")]
    MissingSource(String),
    #[error(
        "the project uses a body of \"{source_name}\" for \"{volume}\", but no such body is found there. \
         Open it with the Lamella that saved it"
    )]
    MissingBody { volume: String, source_name: String },
    #[error("nothing here can be printed: the file scales every part to nothing")]
    NothingSolid,
    #[error("the project is larger than the limit of {0}. Save its plates as separate projects")]
    TooLarge(&'static str),
    #[error("the project cannot be written: {0}")]
    Write(#[from] std::io::Error),
    #[error(transparent)]
    Archive(#[from] ArchiveError),
    #[error(transparent)]
    Project(#[from] ProjectError),
}

impl From<StoreError> for Error {
    fn from(cause: StoreError) -> Self {
        Self::refusal(cause)
    }
}
