//! `.nurqs` files.

use crate::model::steiner::{Patch, Steiner};

/// One patch to a line, with every digit, so that neighbours still share their sides exactly when it is read.
///
/// The format has no negative bodies: `smooth::convert` refuses a model that has any.
pub fn write(steiner: &Steiner) -> String {
    let line = |patch: &Patch| {
        patch
            .numbers()
            .map(|number| (number + 0.0).to_string())
            .collect::<Vec<_>>()
            .join(",")
    };
    let patches = steiner
        .patches()
        .map(line)
        .collect::<Vec<_>>()
        .join("],\n[");
    format!("{{\"format\": \"nurqs\", \"version\": 1, \"patches\": [\n[{patches}]\n]}}\n")
}
