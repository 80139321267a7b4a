//! Why a project cannot be changed or shaped as asked.

use crate::model::PoseError;

/// Each message names the object.
#[derive(Debug, thiserror::Error)]
pub enum ProjectError {
    #[error("{name}: {cause}")]
    Pose { name: String, cause: PoseError },
    #[error("{name} has no part left to print. Undo the cut, or add a part")]
    NoPart { name: String },
    #[error("the project has more than the limit of {limit} {what}")]
    TooMany { what: &'static str, limit: usize },
}
