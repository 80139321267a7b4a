//! What an affine map does to lengths.

use glam::{DAffine3, DVec3};

/// Lengths and right angles are kept if they change by less than this share. A chain of turns leaves about 1e-15.
const EVEN_SHARE: f64 = 1e-12;

/// Whether `affine` only turns, moves, mirrors and scales evenly.
pub fn is_similarity(affine: &DAffine3) -> bool {
    let [x, y, z] = [affine.x_axis, affine.y_axis, affine.z_axis];
    span_a_circle(x, y) && span_a_circle(y, z) && span_a_circle(z, x)
}

/// Whether two vectors are equally long and square to each other.
pub fn span_a_circle(x: DVec3, y: DVec3) -> bool {
    are_square(x, y) && (x.length() - y.length()).abs() <= EVEN_SHARE * x.length()
}

pub fn are_square(a: DVec3, b: DVec3) -> bool {
    a.dot(b).abs() <= EVEN_SHARE * a.length() * b.length()
}

/// The longest radius of the ellipse `x cos t + y sin t`.
pub fn longest_radius(x: DVec3, y: DVec3) -> f64 {
    let (xx, yy) = (x.length_squared(), y.length_squared());
    (xx.midpoint(yy) + ((xx - yy) / 2.0).hypot(x.dot(y))).sqrt()
}
