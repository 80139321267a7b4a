//! Quadratic forms on a triangle, such as a patch's denominator or its height above a plane.
//!
//! A place on the triangle is given by its barycentric coordinates (u, s, t), where u = 1 − s − t.

use glam::{DMat3, DVec3};

/// The corners of parameter space. Side `i` runs from corner `i` to corner `i + 1`.
pub const CORNERS: [DVec3; 3] = DVec3::AXES;

/// The middle of parameter space.
pub const CENTRE: DVec3 = DVec3::splat(1.0 / 3.0);

/// A quadratic in Bernstein form, held as a symmetric matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Form(DMat3);

impl Form {
    /// The form with these coefficients at the corners and on the sides.
    pub fn new([a, b, c]: [f64; 3], [ab, bc, ca]: [f64; 3]) -> Self {
        Self(DMat3::from_cols_array(&[a, ab, ca, ab, b, bc, ca, bc, c]))
    }

    pub fn at(&self, place: DVec3) -> f64 {
        self.polar(place, place)
    }

    /// The symmetric bilinear form. Either argument may be a direction, whose coordinates sum to 0.
    pub fn polar(&self, p: DVec3, q: DVec3) -> f64 {
        p.dot(self.0 * q)
    }

    /// The polar line of `place`: the `q` for which `polar(place, q)` is 0 are perpendicular to it.
    pub fn polar_line(&self, place: DVec3) -> DVec3 {
        self.0 * place
    }

    pub fn matrix(&self) -> DMat3 {
        self.0
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self(self.0 * factor)
    }

    /// The size of the largest coefficient.
    pub fn magnitude(&self) -> f64 {
        self.0
            .x_axis
            .abs()
            .max(self.0.y_axis.abs())
            .max(self.0.z_axis.abs())
            .max_element()
    }

    /// The three coefficients along a side, from its start to its end.
    pub fn side(&self, side: usize) -> [f64; 3] {
        let next = (side + 1) % 3;
        [
            self.0.col(side)[side],
            self.0.col(side)[next],
            self.0.col(next)[next],
        ]
    }

    /// Where the gradient vanishes, which is the centre of the conics that are its level lines. It may be infinite.
    pub fn centre(&self) -> DVec3 {
        let along = self
            .polar_line(CORNERS[1] - CORNERS[0])
            .cross(self.polar_line(CORNERS[2] - CORNERS[0]));
        along / along.element_sum()
    }

    /// Where the form is stationary along a side, if that is between its ends.
    pub fn turning_place(&self, side: usize) -> Option<DVec3> {
        let [start, middle, end] = self.side(side);
        let share = (start - middle) / ((start + end) - 2.0 * middle);
        (share > 0.0 && share < 1.0).then(|| on_side(side, share))
    }

    /// Every place on the triangle where the form can be least or greatest.
    pub fn critical_places(&self) -> impl Iterator<Item = DVec3> + '_ {
        let inner = Some(self.centre()).filter(|&centre| is_inside(centre));
        CORNERS
            .into_iter()
            .chain((0..3).filter_map(|side| self.turning_place(side)))
            .chain(inner)
    }

    /// Where on the triangle the form is greatest.
    pub fn peak(&self) -> DVec3 {
        self.critical_places()
            .max_by(|&p, &q| self.at(p).total_cmp(&self.at(q)))
            .unwrap_or(CENTRE)
    }

    /// The least value on the triangle.
    pub fn least(&self) -> f64 {
        self.critical_places()
            .map(|place| self.at(place))
            .fold(f64::INFINITY, f64::min)
    }
}

/// The place at `share` of the way along a side.
pub fn on_side(side: usize, share: f64) -> DVec3 {
    CORNERS[side] * (1.0 - share) + CORNERS[(side + 1) % 3] * share
}

/// Whether `place` is strictly inside the triangle.
pub fn is_inside(place: DVec3) -> bool {
    place.cmpgt(DVec3::ZERO).all() && place.is_finite()
}
