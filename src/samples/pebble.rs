//! A pebble of 24 Steiner patches that stands on a flat base.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};

use crate::export::nurqs;
use crate::model::steiner::{Bend, Patch};

const SEMI_AXES: DVec3 = DVec3::new(18.0, 14.0, 12.0);
const SIDES: u32 = 6;

/// The base's height on the unit sphere. Much lower, and the pebble would overhang too far to print.
const BASE: f64 = -0.5;

/// The text of its `.nurqs` file.
pub fn pebble() -> String {
    let on_ring = |half_steps: u32, z: f64| {
        let angle = TAU * f64::from(half_steps % (2 * SIDES)) / f64::from(2 * SIDES);
        (DVec2::from_angle(angle) * (1.0 - z * z).sqrt()).extend(z)
    };
    let sector = |side: u32| {
        let [a, b] = [0, 2].map(|step| on_ring(2 * side + step, BASE));
        let [c, d] = [1, 3].map(|step| on_ring(2 * side + step, 0.4));
        [
            [DVec3::Z * BASE, b, a],
            [a, b, c],
            [c, b, d],
            [c, d, DVec3::Z],
        ]
    };
    let placed = DAffine3::from_scale(SEMI_AXES) * DAffine3::from_translation(DVec3::Z * -BASE);
    let patch = |corners: [DVec3; 3]| {
        Patch {
            corners,
            bends: [0, 1, 2].map(|side| bend(corners[side], corners[(side + 1) % 3])),
        }
        .transformed(&placed)
    };
    nurqs::write(
        &(0..SIDES)
            .flat_map(sector)
            .map(patch)
            .collect::<Vec<_>>()
            .into(),
    )
}

/// A spoke of the base, an arc of its rim, or else a great circle of the unit sphere.
fn bend(a: DVec3, b: DVec3) -> Bend {
    let (middle, hub) = (a.midpoint(b), DVec3::Z * BASE);
    if a == hub || b == hub {
        return Bend::straight(a, b);
    }
    let shoulder = match middle.z == BASE {
        true => hub + (middle - hub).normalize() * (1.0 - BASE * BASE).sqrt(),
        false => middle.normalize(),
    };
    // The weight is worked out from one end, and both patches must find the same bits.
    if a.to_array() < b.to_array() {
        Bend::round(a, shoulder, b)
    } else {
        Bend::round(b, shoulder, a)
    }
}

#[cfg(test)]
mod tests {
    use crate::import::read;

    #[test]
    fn pebble_is_watertight_and_stands_on_its_base() {
        let imported = read(super::pebble().as_bytes(), "pebble.nurqs", None).unwrap();
        assert_eq!(imported.warnings, [""; 0]);
        assert_eq!(
            (
                imported.geometry.bounds().min.z,
                imported.geometry.flat_heights()
            ),
            (0.0, vec![0.0])
        );
    }
}
