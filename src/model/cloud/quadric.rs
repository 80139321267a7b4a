//! The local surface z = a + bx + cy + dx² + exy + fy², fitted by weighted least squares (Xu, Hou and Zhang, eq. 11).

use glam::{DMat3, DVec3};

use crate::geometry::LeastSquares;

const TERMS: usize = 6;
/// Holds down the terms that too few points leave open. More would flatten real curvature.
const RIDGE: f64 = 2e-5;

/// A height field over a tangent plane.
#[derive(Clone, Copy, Debug)]
pub struct Quadric {
    origin: DVec3,
    /// Takes an offset from the origin to the local frame, in units of `radius`.
    to_local: DMat3,
    radius: f64,
    coefficients: [f64; TERMS],
}

impl Quadric {
    /// Fits weighted points that lie within about `radius` of `origin`, as heights along the unit `normal`.
    pub fn fit(origin: DVec3, normal: DVec3, radius: f64, points: &[(DVec3, f64)]) -> Option<Self> {
        let (u, v) = normal.any_orthonormal_pair();
        let to_local = DMat3::from_cols(u, v, normal).transpose() / radius;
        let (mut system, mut total) = (LeastSquares::default(), 0.0);
        for &(point, weight) in points {
            let DVec3 { x, y, z } = to_local * (point - origin);
            system.add([1.0, x, y, x * x, x * y, y * y], z, weight);
            total += weight;
        }
        let mut ridge = [RIDGE * total; TERMS];
        ridge[0] = 0.0;
        Some(Self {
            origin,
            to_local,
            radius,
            coefficients: system.solve(ridge)?,
        })
    }

    /// How far `point` is above the surface, along the frame's normal.
    pub fn height(&self, point: DVec3) -> f64 {
        let DVec3 { x, y, z } = self.to_local * (point - self.origin);
        let [a, b, c, d, e, f] = self.coefficients;
        (z - a - x * (b + d * x + e * y) - y * (c + f * y)) * self.radius
    }

    /// The unit normal at the place under `point`.
    pub fn normal(&self, point: DVec3) -> DVec3 {
        let DVec3 { x, y, .. } = self.to_local * (point - self.origin);
        let [_, b, c, d, e, f] = self.coefficients;
        (self.to_local.transpose()
            * DVec3::new(-b - 2.0 * d * x - e * y, -c - e * x - 2.0 * f * y, 1.0))
        .normalize()
    }

    /// How far from `point` along the unit `direction` the line comes out through the surface, if it does.
    pub fn exit(&self, point: DVec3, direction: DVec3) -> Option<f64> {
        // The height along a line is a parabola, so three values give it exactly.
        let [behind, here, ahead] =
            [-1.0, 0.0, 1.0].map(|step| self.height(point + step * self.radius * direction));
        let (slope, bend) = ((ahead - behind) / 2.0, ahead.midpoint(behind) - here);
        let along = -2.0 * here / (slope + (slope * slope - 4.0 * bend * here).sqrt());
        along.is_finite().then_some(along * self.radius)
    }
}
