//! How a model is mirrored, scaled and turned.

use glam::{DAffine3, DMat3, DVec3};

use crate::geometry::Bounds;

/// No part is a thousand kilometres across. Beyond that, squared lengths start to lose the micrometres.
const MAX_REACH_MM: f64 = 1e9;
/// A model smaller than this has collapsed, whatever its unit was meant to be.
const MIN_SIZE_MM: f64 = 1e-6;

/// Why a pose was refused.
#[derive(Debug, thiserror::Error)]
pub enum PoseError {
    #[error("the scale must be a number above 0, not {0}")]
    Scale(f64),
    #[error("the angles must be numbers, not {0:?}")]
    Angles([f64; 3]),
    #[error(
        "a scale of {scale:e} would make the model {size:.1e} mm across; keep it from {MIN_SIZE_MM:e} to {MAX_REACH_MM:e} mm"
    )]
    Size { scale: f64, size: f64 },
}

/// Applied about the origin, in the order of the fields.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Pose {
    pub mirror: [bool; 3],
    /// Along the model's own axes.
    pub scale: [f64; 3],
    /// Degrees about X, then the fixed Y, then the fixed Z.
    pub rotate: [f64; 3],
}

impl Default for Pose {
    fn default() -> Self {
        Self {
            mirror: [false; 3],
            scale: [1.0; 3],
            rotate: [0.0; 3],
        }
    }
}

impl Pose {
    /// The pose as a transform of a model with the given bounds.
    pub fn transform(&self, bounds: impl FnOnce() -> Bounds) -> Result<DAffine3, PoseError> {
        let Self {
            mirror,
            scale,
            rotate,
        } = *self;
        if let Some(&wrong) = scale.iter().find(|&&s| !(s.is_finite() && s > 0.0)) {
            return Err(PoseError::Scale(wrong));
        }
        if !rotate.iter().all(|angle| angle.is_finite()) {
            return Err(PoseError::Angles(rotate));
        }
        let scale = DVec3::from(scale);
        if scale != DVec3::ONE {
            let bounds = bounds();
            let size = bounds.size().max_element();
            let too_small = size * scale.min_element() < MIN_SIZE_MM;
            if too_small || bounds.reach() * scale.max_element() > MAX_REACH_MM {
                let scale = if too_small {
                    scale.min_element()
                } else {
                    scale.max_element()
                };
                return Err(PoseError::Size {
                    scale,
                    size: size * scale,
                });
            }
        }
        let [(sx, cx), (sy, cy), (sz, cz)] = rotate.map(sin_cos_degrees);
        let about_x = DMat3::from_cols_array(&[1.0, 0.0, 0.0, 0.0, cx, sx, 0.0, -sx, cx]);
        let about_y = DMat3::from_cols_array(&[cy, 0.0, -sy, 0.0, 1.0, 0.0, sy, 0.0, cy]);
        let about_z = DMat3::from_cols_array(&[cz, sz, 0.0, -sz, cz, 0.0, 0.0, 0.0, 1.0]);
        let axes = DVec3::select(mirror.into(), -scale, scale);
        Ok(DAffine3::from_mat3(
            about_z * about_y * about_x * DMat3::from_diagonal(axes),
        ))
    }
}

/// Exact at quarter turns, so that flat faces stay exactly level.
fn sin_cos_degrees(degrees: f64) -> (f64, f64) {
    let (sin, cos) = (degrees % 360.0).to_radians().sin_cos();
    if degrees % 90.0 == 0.0 {
        (sin.round(), cos.round())
    } else {
        (sin, cos)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn similarity(scale: f64, rotate: [f64; 3]) -> Result<DAffine3, PoseError> {
        Pose {
            scale: [scale; 3],
            rotate,
            ..Pose::default()
        }
        .transform(|| Bounds::around([DVec3::ZERO, DVec3::ONE]))
    }

    #[test]
    fn turns_about_x_then_y_then_z_and_quarter_turns_are_exact() {
        let turned = similarity(2.0, [90.0, 90.0, -270.0])
            .unwrap()
            .transform_point3(DVec3::new(1.0, 2.0, 3.0));
        assert_eq!(turned, DVec3::new(6.0, 4.0, -2.0));
    }

    #[test]
    fn poses_that_lose_the_model_are_refused() {
        for scale in [0.0, -1.0, f64::NAN, 1e-12, 1e300] {
            assert!(similarity(scale, [0.0; 3]).is_err(), "{scale}");
        }
        assert!(similarity(1.0, [f64::INFINITY, 0.0, 0.0]).is_err());
    }
}
