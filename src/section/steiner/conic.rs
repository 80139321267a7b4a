//! The conic that a plane leaves in a patch's parameter space: its class, its border points and its branches.
//!
//! The conic is where the height form is zero. Zero counts as below, as if the plane were infinitesimally higher.

use glam::DVec3;

use crate::model::steiner::form::{CORNERS, Form, is_inside};

/// What kind of conic it is, on the whole of parameter space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Ellipse,
    Parabola,
    Hyperbola,
    CrossingLines,
    ParallelLines,
    CoincidentLines,
    SingleLine,
    Point,
    /// No real point.
    Empty,
    /// The patch lies in the plane.
    Everywhere,
}

/// An invariant this small beside its terms is rounding. Much more would straighten conics that are visibly curved.
const NEGLIGIBLE: f64 = 1e-12;

/// The rounding in a determinant whose entries are at most 1.
const DETERMINANT_NOISE: f64 = 4.0 * f64::EPSILON;

/// Where the conic crosses the triangle's border.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BorderPoint {
    pub side: usize,
    /// The shares of the side's first and second corner.
    pub shares: [f64; 2],
}

impl BorderPoint {
    pub fn place(&self) -> DVec3 {
        CORNERS[self.side] * self.shares[0] + CORNERS[(self.side + 1) % 3] * self.shares[1]
    }
}

/// A plane's conic on one patch.
#[derive(Clone, Copy, Debug)]
pub struct Conic {
    /// Positive above the plane, with no coefficient beyond ±1.
    pub form: Form,
    pub class: Class,
    border: [BorderPoint; 6],
    border_count: usize,
    starts_above: bool,
}

impl Conic {
    pub fn new(height: &Form) -> Self {
        let form = height.scaled(1.0 / height.magnitude().max(f64::MIN_POSITIVE));
        let starts_above = height.side(0)[0] > 0.0;
        let mut conic = Self {
            form,
            class: classify(&form),
            border: Default::default(),
            border_count: 0,
            starts_above,
        };
        for side in 0..3 {
            // Before scaling, since the neighbour across the side must find the same bits.
            for shares in side_roots(height.side(side)).into_iter().flatten() {
                conic.border[conic.border_count] = BorderPoint { side, shares };
                conic.border_count += 1;
            }
        }
        conic
    }

    /// None, two, four or six, counter-clockwise.
    pub fn border_points(&self) -> &[BorderPoint] {
        &self.border[..self.border_count]
    }

    /// The first and last point of each branch. A branch has the part above the plane on its left.
    ///
    /// The inside of a conic is the trace of a double cone, and each half of that cone is convex. So a branch that
    /// leaves one stretch of border inside the conic arrives at the next stretch in the same half.
    pub fn branches(&self) -> impl Iterator<Item = (BorderPoint, BorderPoint)> + '_ {
        let inside_is_above = self.form.matrix().determinant() >= 0.0;
        let count = self.border_count / 2;
        let first_entry = usize::from(self.starts_above == inside_is_above);
        let stretch = move |index: usize| {
            let entry = first_entry + 2 * (index % count);
            (entry, (entry + 1) % self.border_count)
        };
        let in_first_half = move |index: usize| {
            let polar = || {
                self.form
                    .polar(self.within(stretch(0)), self.within(stretch(index)))
            };
            index.is_multiple_of(count) || (polar() > 0.0) == inside_is_above
        };
        (0..count).map(move |index| {
            let next = (index + 1..index + count)
                .find(|&other| in_first_half(other) == in_first_half(index));
            let (exit, entry) = (
                self.border[stretch(index).1],
                self.border[stretch(next.unwrap_or(index)).0],
            );
            if inside_is_above {
                (exit, entry)
            } else {
                (entry, exit)
            }
        })
    }

    /// A homogeneous place within the hull of the stretch of border between two border points.
    fn within(&self, (entry, exit): (usize, usize)) -> DVec3 {
        let last_side = self.border[exit].side + if exit < entry { 3 } else { 0 };
        let corners: DVec3 = (self.border[entry].side..last_side)
            .map(|side| CORNERS[(side + 1) % 3])
            .sum();
        self.border[entry].place() + self.border[exit].place() + corners
    }

    /// The ends of a diameter, if the conic is an ellipse that lies wholly inside the triangle.
    pub fn inner_diameter(&self) -> Option<(DVec3, DVec3)> {
        let centre = self.form.centre();
        if self.border_count > 0 || self.class != Class::Ellipse || !is_inside(centre) {
            return None;
        }
        let along = CORNERS[1] - CORNERS[0];
        let radius = along * (-self.form.at(centre) / self.form.at(along)).sqrt();
        let encloses_other_side = (self.form.at(centre) > 0.0) != self.starts_above;
        (encloses_other_side && radius.is_finite()).then_some((centre - radius, centre + radius))
    }
}

/// Where a side passes from above the plane to not above or back, in order, as the shares of its two corners.
///
/// The corners alone decide whether the count is odd, so every patch has an even count. Reversing the coefficients
/// reverses the answer bit for bit, so that neighbours share their border points.
fn side_roots([start, middle, end]: [f64; 3]) -> [Option<[f64; 2]>; 2] {
    let discriminant = middle * middle - start * end;
    let pivot = middle.abs() + discriminant.max(0.0).sqrt();
    let shares = |a: f64, b: f64| Some([a / (a + b), b / (a + b)]);
    let (early, late) = (shares(pivot, start.abs()), shares(end.abs(), pivot));
    let leaves_start = (start > 0.0) != (middle > 0.0);
    if (start > 0.0) != (end > 0.0) {
        [if leaves_start { early } else { late }, None]
    } else if leaves_start && discriminant > 0.0 {
        [early, late]
    } else {
        [None, None]
    }
}

/// Classes a form whose largest coefficient is 1 by its invariants (paragraphs 67, 68 and 84 of the patent).
fn classify(form: &Form) -> Class {
    if form.magnitude() == 0.0 {
        return Class::Everywhere;
    }
    let (along_s, along_t) = (CORNERS[1] - CORNERS[0], CORNERS[2] - CORNERS[0]);
    let (ss, st, tt) = (
        form.at(along_s),
        form.polar(along_s, along_t),
        form.at(along_t),
    );
    let bend = ss.abs().max(st.abs()).max(tt.abs());
    if bend <= NEGLIGIBLE {
        let slope = form
            .polar(CORNERS[0], along_s)
            .abs()
            .max(form.polar(CORNERS[0], along_t).abs());
        return if slope > NEGLIGIBLE {
            Class::SingleLine
        } else {
            Class::Empty
        };
    }
    let m = form.matrix();
    let minors = [
        m.y_axis.cross(m.z_axis).x,
        m.z_axis.cross(m.x_axis).y,
        m.x_axis.cross(m.y_axis).z,
    ];
    let minor_sum: f64 = minors.iter().sum();
    let determinant = m.determinant();
    let degenerate = determinant.abs() <= NEGLIGIBLE * minor_sum.abs() + DETERMINANT_NOISE;
    let discriminant = ss * tt - st * st;
    let centred = discriminant.abs() > NEGLIGIBLE * bend;
    match (centred, degenerate) {
        (true, _) if discriminant > 0.0 => {
            let depth = form.at(form.centre()) * ss.signum();
            match depth {
                _ if depth.abs() <= NEGLIGIBLE => Class::Point,
                _ if depth < 0.0 => Class::Ellipse,
                _ => Class::Empty,
            }
        }
        (true, true) => Class::CrossingLines,
        (true, false) => Class::Hyperbola,
        (false, false) => Class::Parabola,
        (false, true) if minor_sum.abs() <= NEGLIGIBLE => Class::CoincidentLines,
        (false, true) if minor_sum < 0.0 => Class::ParallelLines,
        (false, true) => Class::Empty,
    }
}
