//! Planes that cut space in two.

use glam::{DAffine3, DVec3};

/// The points `p` with `normal · p = offset`. A cut keeps what lies behind it, away from the normal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    /// Of length 1.
    pub normal: DVec3,
    pub offset: f64,
}

impl Plane {
    /// `normal` may have any length but zero.
    pub fn through(point: DVec3, normal: DVec3) -> Self {
        let normal = normal.normalize();
        Self {
            normal,
            offset: normal.dot(point),
        }
    }

    /// How far `point` lies in front of it; negative behind.
    pub fn distance(&self, point: DVec3) -> f64 {
        self.normal.dot(point) - self.offset
    }

    /// The same plane, facing the other way.
    pub fn flipped(self) -> Self {
        Self {
            normal: -self.normal,
            offset: -self.offset,
        }
    }

    /// The plane under any invertible map. What was behind it stays behind.
    pub fn transformed(&self, transform: &DAffine3) -> Self {
        let point = transform.transform_point3(self.normal * self.offset);
        Self::through(point, transform.matrix3.inverse().transpose() * self.normal)
    }
}
