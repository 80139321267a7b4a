//! Turns as the angles that users see.

use glam::{DMat3, DVec3};

use crate::geometry::Bounds;
use crate::model::Pose;

/// An angle this near a whole degree is that degree. Quarter turns must stay exact, or flat faces would tilt.
const WHOLE_WITHIN_DEGREES: f64 = 1e-7;

/// The same angle above -180° and up to 180°, without the noise of rounding.
pub fn tidy_degrees(degrees: f64) -> f64 {
    let mut tidy = degrees;
    if (degrees - degrees.round()).abs() < WHOLE_WITHIN_DEGREES {
        tidy = degrees.round();
    }
    // Adding zero turns -0 into 0.
    tidy - 360.0 * ((tidy - 180.0) / 360.0).ceil() + 0.0
}

/// The turn by finite `degrees` about X, then the fixed Y, then the fixed Z.
pub fn rotation(degrees: [f64; 3]) -> DMat3 {
    let pose = Pose {
        rotate: degrees,
        ..Pose::default()
    };
    let transform = pose.transform(|| Bounds::EMPTY);
    transform.map_or(DMat3::IDENTITY, |transform| transform.matrix3)
}

/// The reverse of [`rotation`].
pub fn degrees_of(rotation: DMat3) -> [f64; 3] {
    let DVec3 { x, y, z } = rotation.x_axis;
    let level = x.hypot(y);
    // With X upright, the turns about X and Z do the same, and the first takes it all.
    let about_z = if level > 1e-9 { y.atan2(x) } else { 0.0 };
    let about_y = (-z).atan2(level);
    let rest = DMat3::from_rotation_y(-about_y) * DMat3::from_rotation_z(-about_z) * rotation;
    let about_x = rest.y_axis.z.atan2(rest.y_axis.y);
    [about_x, about_y, about_z].map(|radians| tidy_degrees(radians.to_degrees()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn angles_give_the_same_turn_again_also_where_an_axis_is_upright() {
        let angles = [-180.0, -90.0, -33.3, 0.0, 45.0, 90.0];
        for index in 0..angles.len().pow(3) {
            let turn = rotation([1, 6, 36].map(|place| angles[index / place % 6]));
            assert!(rotation(degrees_of(turn)).abs_diff_eq(turn, 1e-12));
        }
        assert_eq!(degrees_of(rotation([90.0, 0.0, -270.0])), [90.0, 0.0, 90.0]);
    }
}
