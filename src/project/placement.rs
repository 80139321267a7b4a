//! Where a volume is on its object, in the terms that users see and type.

use glam::{DAffine3, DMat3, DVec2, DVec3};
use serde::{Deserialize, Serialize};

use super::Shape;
use super::angles::{degrees_of, rotation};
use crate::geometry::Bounds;

/// A number that comes back within this of what was shown has not been changed.
const UNCHANGED: f64 = 1e-9;

/// On its object as that stands on the bed, without a copy's own turn.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Placement {
    /// The middle of its own box: X and Y from the middle of the object's box, and Z from the bed.
    pub centre: [f64; 3],
    /// Along its own axes.
    pub size: [f64; 3],
    /// Degrees about X, then the fixed Y, then the fixed Z.
    pub rotate: [f64; 3],
}

impl Placement {
    /// Of a body with these `bounds` under a map to the bed. A mirror or a shear does not show.
    pub fn of(bounds: Bounds, to_bed: &DAffine3) -> Self {
        let DMat3 {
            x_axis,
            y_axis,
            z_axis,
        } = to_bed.matrix3;
        let lengths = DVec3::new(x_axis.length(), y_axis.length(), z_axis.length());
        let middle = if bounds.is_empty() {
            DVec3::ZERO
        } else {
            bounds.centre()
        };
        Self {
            centre: to_bed.transform_point3(middle).to_array(),
            size: (bounds.size() * lengths).to_array(),
            rotate: degrees_of(turn_in(to_bed.matrix3)),
        }
    }

    /// The map to the bed that gives a body this placement. It keeps any mirror and shear of the `present` one.
    pub fn to_bed(self, bounds: Bounds, present: &DAffine3) -> DAffine3 {
        let old = Self::of(bounds, present);
        let mut linear = present.matrix3;
        let stretches = [0, 1, 2].map(|axis| {
            let is_changed = (self.size[axis] - old.size[axis]).abs() > UNCHANGED;
            if is_changed && old.size[axis] > 0.0 {
                self.size[axis] / old.size[axis]
            } else {
                1.0
            }
        });
        linear *= DMat3::from_diagonal(stretches.into());
        if !DVec3::from(self.rotate).abs_diff_eq(old.rotate.into(), UNCHANGED) {
            linear = rotation(self.rotate) * rotation(old.rotate).transpose() * linear;
        }
        let middle = present.inverse().transform_point3(old.centre.into());
        DAffine3::from_mat3_translation(linear, DVec3::from(self.centre) - linear * middle)
    }
}

/// The turn that is left of an invertible map without its scale, shear and mirror.
fn turn_in(linear: DMat3) -> DMat3 {
    let mut axes = [linear.x_axis, linear.y_axis, linear.z_axis].map(DVec3::normalize);
    if linear.determinant() < 0.0 {
        // The axis that points backwards the most is taken for the mirrored one.
        let mirrored = DVec3::new(axes[0].x, axes[1].y, axes[2].z).min_position();
        axes[mirrored] = -axes[mirrored];
    }
    let y_axis = axes[1].reject_from_normalized(axes[0]).normalize();
    DMat3::from_cols(axes[0], y_axis, axes[0].cross(y_axis))
}

impl Shape {
    /// From the object's own space to the bed, with the middle of the shape's box at `middle`.
    pub fn to_bed(&self, middle: DVec2) -> DAffine3 {
        DAffine3::from_translation(self.shift_to(middle)) * self.transform
    }

    /// The height of the bed in the shape's own coordinates.
    pub fn bed_z(&self) -> f64 {
        self.bounds.max.z - self.size.z
    }
}
