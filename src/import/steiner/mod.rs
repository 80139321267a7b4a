//! Steiner patches from `.nurqs` and Gmsh files.

mod gmsh;
mod nurqs;
#[cfg(test)]
mod tests;

use super::limits::LimitError;
use crate::model::Notes;
use crate::model::mesh::{MAX_COORDINATE_MM, counted};
use crate::model::steiner::{Steiner, mend};

/// Why a file of patches was refused. Patches count from 1.
#[derive(Debug, thiserror::Error)]
pub enum SteinerError {
    #[error(transparent)]
    Nurqs(#[from] nurqs::NurqsError),
    #[error(transparent)]
    Gmsh(#[from] gmsh::GmshError),
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error(
        "the weights of patch {0} make its denominator vanish or nearly so, which sends the surface to infinity. \
         Use moderate, positive weights"
    )]
    VanishingDenominator(usize),
    #[error(
        "patch {0} has a coordinate that is not a number or is impossibly large; export the file again"
    )]
    Coordinate(usize),
}

/// Gmsh has no unit; `.nurqs` is in millimetres.
pub fn has_unit(head: &str) -> bool {
    !gmsh::recognises(head)
}

pub fn recognises(head: &str) -> bool {
    gmsh::recognises(head) || nurqs::recognises(head)
}

pub fn read(text: &str, notes: &mut Notes) -> Result<Steiner, SteinerError> {
    let Notes { warnings, details } = notes;
    let is_gmsh = gmsh::recognises(text);
    let mut patches = if is_gmsh {
        gmsh::read(text, warnings)?
    } else {
        nurqs::read(text)?
    };
    for (patch, number) in patches.iter().zip(1..) {
        if !patch
            .points()
            .flat_map(|point| point.to_array())
            .all(|value| value.abs() <= MAX_COORDINATE_MM)
        {
            return Err(SteinerError::Coordinate(number));
        }
        if !patch.is_finite() {
            return Err(SteinerError::VanishingDenominator(number));
        }
    }

    if mend::open_sides(&patches) > 0 {
        mend::weld(&mut patches);
    }
    if is_gmsh {
        // Gmsh orients each surface by itself, so which way a patch faces means nothing.
        let cavities = mend::orient_by_nesting(&mut patches);
        if cavities > 0 {
            warnings.push(format!(
                "Left hollow {} inside the solid.",
                counted(cavities, "closed surface")
            ));
        }
    } else if mend::open_sides(&patches) > 0 {
        let turned = mend::orient(&mut patches);
        if turned > 0 {
            details.push(format!(
                "Turned {} that faced inwards.",
                counted(turned, "curved triangle")
            ));
        }
    }
    let open = mend::open_sides(&patches);
    if open > 0 {
        warnings.push(format!(
            "The surface is not watertight: {} without a neighbour.",
            counted(open, "patch side")
        ));
    }
    Ok(patches.into())
}
