//! Solids with known sections, for tests.

use std::f64::consts::FRAC_1_SQRT_2;

use glam::{DAffine3, DVec3};

use super::{Bend, Patch, Steiner};

/// `quarter`, and its images under quarter turns about Z. Turning by swapping keeps shared sides exact.
fn four_times(quarter: &[Patch]) -> Vec<Patch> {
    let turn = DAffine3::from_cols(DVec3::Y, -DVec3::X, DVec3::Z, DVec3::ZERO);
    let turned = |patches: &Vec<Patch>| {
        Some(
            patches
                .iter()
                .map(|patch| patch.transformed(&turn))
                .collect(),
        )
    };
    std::iter::successors(Some(quarter.to_vec()), turned)
        .take(4)
        .flatten()
        .collect()
}

fn quarter_arc(control: DVec3) -> Bend {
    Bend {
        control,
        weight: FRAC_1_SQRT_2,
    }
}

/// An exact upright cylinder that stands on the origin.
pub fn cylinder(radius: f64, height: f64) -> Steiner {
    let (x, y, up) = (radius * DVec3::X, radius * DVec3::Y, height * DVec3::Z);
    let [bottom, slant, top] = [0.0, 0.5, 1.0].map(|share| quarter_arc(x + y + up * share));
    let bent = |corners: [DVec3; 3], bends: [Option<Bend>; 3]| {
        let flat = Patch::flat(corners);
        Patch {
            corners,
            bends: [0, 1, 2].map(|side| bends[side].unwrap_or(flat.bends[side])),
        }
    };
    four_times(&[
        bent([x, y, y + up], [Some(bottom), None, Some(slant)]),
        bent([x, y + up, x + up], [Some(slant), Some(top), None]),
        bent([DVec3::ZERO, y, x], [None, Some(bottom), None]),
        bent([up, x + up, y + up], [None, Some(top), None]),
    ])
    .into()
}

/// Eight patches around the origin whose sides are quarters of great circles.
pub fn ball(radius: f64) -> Steiner {
    let corners @ [x, y, z] = DVec3::AXES.map(|axis| radius * axis);
    let octant = Patch {
        corners,
        bends: [x + y, y + z, z + x].map(quarter_arc),
    };
    four_times(&[
        octant,
        octant.transformed(&DAffine3::from_scale(DVec3::new(1.0, 1.0, -1.0))),
    ])
    .into()
}
