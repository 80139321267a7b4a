//! Exact curves and surfaces: lines, conics, quadrics, tori and rational B-splines.
//!
//! Control points are homogeneous, `(wx, wy, wz, w)`, so that rational shapes split and evaluate as polynomials do.

mod bezier;
mod bspline;
mod curve;
mod knots;
mod offset;
mod projection;
pub mod roots;
mod stretch;
mod surface;
#[cfg(test)]
mod tests;
mod transform;

pub use bezier::{Bezier, Patch, PatchGrid, euclidean, homogeneous};
pub use bspline::{SplineCurve, SplineSurface};
pub use curve::Curve;
pub use knots::{Knots, MAX_DEGREE, SplineError};
pub use projection::Projector;
pub use stretch::Stretch;
pub use surface::{Frame, Pole, Surface, Window};
