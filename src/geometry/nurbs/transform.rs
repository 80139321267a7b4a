//! Surfaces under affine maps. A mirror leaves a surface's normal pointing to the other side.

use glam::DAffine3;

use super::{Frame, SplineError, SplineSurface, Surface, Window};
use crate::geometry::affine::{are_square, span_a_circle};

impl Frame {
    fn transformed(&self, similarity: &DAffine3) -> Self {
        let [x, y, z] = [self.x, self.y, self.z]
            .map(|axis| similarity.transform_vector3(axis).normalize_or(axis));
        Self {
            origin: similarity.transform_point3(self.origin),
            x,
            y,
            z,
        }
    }
}

impl Surface {
    /// The surface under `similarity`.
    pub fn transformed(&self, similarity: &DAffine3) -> Self {
        let scale = similarity.matrix3.x_axis.length();
        match *self {
            Self::Plane(frame) => Self::Plane(frame.transformed(similarity)),
            Self::Cone {
                frame,
                radius,
                slope,
            } => Self::Cone {
                frame: frame.transformed(similarity),
                radius: radius * scale,
                slope,
            },
            Self::Torus {
                frame,
                major,
                minor,
            } => Self::Torus {
                frame: frame.transformed(similarity),
                major: major * scale,
                minor: minor * scale,
            },
            Self::Spline(ref spline) => Self::Spline(spline.transformed(similarity)),
        }
    }

    /// The surface under any invertible map, exactly. A cone that stays round is still a cone. Any other, and a torus,
    /// becomes a rational B-spline, of which only the finite part that `wanted` gives is made.
    pub fn stretched(
        &self,
        affine: &DAffine3,
        wanted: &dyn Fn() -> Window,
    ) -> Result<Self, SplineError> {
        let simple = match *self {
            Self::Plane(frame) => Some(Self::Plane(stretched_plane(frame, affine))),
            Self::Cone {
                frame,
                radius,
                slope,
            } => round_cone(*affine * frame.placement(), radius, slope),
            Self::Torus { .. } => None,
            Self::Spline(ref spline) => Some(Self::Spline(spline.transformed(affine))),
        };
        if let Some(surface) = simple {
            return Ok(surface);
        }
        let spline = SplineSurface::from_patches(&self.patches(wanted()))?;
        Ok(Self::Spline(spline.transformed(affine)))
    }
}

fn stretched_plane(frame: Frame, affine: &DAffine3) -> Frame {
    let axes = *affine * frame.placement();
    let normal = axes.x_axis.cross(axes.y_axis);
    let square = Frame::new(axes.translation, normal, axes.x_axis);
    Frame {
        z: square.z * normal.dot(axes.z_axis).signum(),
        ..square
    }
}

/// The cone about `axes`, which may have any lengths and angles, if it is round.
fn round_cone(axes: DAffine3, radius: f64, slope: f64) -> Option<Surface> {
    let (mut x, mut y, z) = (axes.x_axis, axes.y_axis, axes.z_axis);
    if slope == 0.0 {
        // A shear along its axis leaves a cylinder as it is.
        (x, y) = (x.reject_from(z), y.reject_from(z));
    }
    let is_round = span_a_circle(x, y) && are_square(x, z) && are_square(y, z);
    is_round.then(|| Surface::Cone {
        frame: Frame {
            origin: axes.translation,
            x: x.normalize(),
            y: y.normalize(),
            z: z.normalize(),
        },
        radius: radius * x.length(),
        slope: slope * x.length() / z.length(),
    })
}
