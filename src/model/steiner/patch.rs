//! One rational quadratic Bézier triangle.

use glam::{DAffine3, DVec3, DVec4};

use super::form::{CENTRE, CORNERS, Form};
use crate::geometry::Bounds;

/// What bends a side between its two corners into a conic arc. It is the same in either direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bend {
    pub control: DVec3,
    pub weight: f64,
}

impl Bend {
    pub fn straight(a: DVec3, b: DVec3) -> Self {
        Self {
            control: a.midpoint(b),
            weight: 1.0,
        }
    }

    /// The arc from `a` to `b` with this weight whose middle is at `shoulder`.
    pub fn through(a: DVec3, shoulder: DVec3, b: DVec3, weight: f64) -> Self {
        let middle = a.midpoint(b);
        Self {
            control: middle + (shoulder - middle) * (1.0 + 1.0 / weight),
            weight,
        }
    }

    /// The arc through `shoulder` that is a circle's if `shoulder` is as far from `a` as from `b`.
    pub fn round(a: DVec3, shoulder: DVec3, b: DVec3) -> Self {
        // The sag over half the chord is the tangent of a quarter of the turn, and the weight the cosine of half of it.
        let tangent_squared = (2.0 * off_chord(a, shoulder, b)).powi(2)
            / a.distance_squared(b).max(f64::MIN_POSITIVE);
        Self::through(
            a,
            shoulder,
            b,
            ((1.0 - tangent_squared) / (1.0 + tangent_squared)).max(LEAST_ROUND_WEIGHT),
        )
    }

    /// The middle of the arc.
    pub fn shoulder(&self, a: DVec3, b: DVec3) -> DVec3 {
        a.midpoint(b)
            .lerp(self.control, self.weight / (1.0 + self.weight))
    }

    /// How far the arc strays from its chord.
    pub fn sag(&self, a: DVec3, b: DVec3) -> f64 {
        off_chord(a, self.shoulder(a, b), b)
    }
}

/// The weight of a third of a circle. Towards 0, at a half circle, the control point runs off to infinity.
const LEAST_ROUND_WEIGHT: f64 = 0.5;

/// A denominator below this share of its largest coefficient has lost half its digits, and counts as vanishing.
const LEAST_DENOMINATOR: f64 = 1e-8;

/// The search for an extreme converges faster than linearly: ordinary patches take three or four rounds.
const EXTREME_ROUNDS: usize = 60;

/// The distance of `point` from the line through `a` and `b`.
pub fn off_chord(a: DVec3, point: DVec3, b: DVec3) -> f64 {
    (point - a)
        .reject_from_normalized((b - a).normalize_or_zero())
        .length()
}

/// A Steiner patch. Side `i` runs from corner `i` to corner `i + 1`, counter-clockwise seen from outside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Patch {
    pub corners: [DVec3; 3],
    pub bends: [Bend; 3],
}

impl Patch {
    pub fn flat(corners: [DVec3; 3]) -> Self {
        Self {
            corners,
            bends: [0, 1, 2].map(|side| Bend::straight(corners[side], corners[(side + 1) % 3])),
        }
    }

    /// From P00, P20, P02, P10, P01, P11, w10, w01, w11, as in a `.nurqs` file.
    pub fn from_numbers(numbers: &[f64; 21]) -> Self {
        let point = |index: usize| DVec3::from_slice(&numbers[3 * index..]);
        let bend = |index: usize| Bend {
            control: point(3 + index),
            weight: numbers[18 + index],
        };
        Self {
            corners: [0, 1, 2].map(point),
            bends: [0, 2, 1].map(bend),
        }
    }

    pub fn numbers(&self) -> impl Iterator<Item = f64> {
        let bends = [0, 2, 1].map(|side| self.bends[side]);
        let points = self
            .corners
            .into_iter()
            .chain(bends.map(|bend| bend.control));
        points
            .flat_map(|point| point.to_array())
            .chain(bends.map(|bend| bend.weight))
    }

    pub fn ends(&self, side: usize) -> (DVec3, DVec3) {
        (self.corners[side], self.corners[(side + 1) % 3])
    }

    /// The middle of a side, to the same bits as the neighbour across it finds.
    pub fn shoulder(&self, side: usize) -> DVec3 {
        let (a, b) = self.ends(side);
        self.bends[side].shoulder(a, b)
    }

    /// How far a side strays from its chord.
    pub fn sag(&self, side: usize) -> f64 {
        let (a, b) = self.ends(side);
        self.bends[side].sag(a, b)
    }

    pub fn points(&self) -> impl Iterator<Item = DVec3> {
        self.corners
            .into_iter()
            .chain(self.bends.map(|bend| bend.control))
    }

    /// The homogeneous blossom: linear in both places, and the patch's point where they are equal.
    pub fn blossom(&self, p: DVec3, q: DVec3) -> DVec4 {
        let term = |i: usize, j: usize| {
            let Bend { control, weight } = self.bends[i];
            self.corners[i].extend(1.0) * (p[i] * q[i])
                + control.extend(1.0) * (weight * (p[i] * q[j] + p[j] * q[i]))
        };
        term(0, 1) + term(1, 2) + term(2, 0)
    }

    pub fn at(&self, place: DVec3) -> DVec3 {
        let point = self.blossom(place, place);
        point.truncate() / point.w
    }

    /// The denominator times `level` of the patch's point, for a `level` that is affine.
    pub fn form(&self, level: impl Fn(DVec3) -> f64) -> Form {
        Form::new(
            self.corners.map(&level),
            self.bends.map(|bend| bend.weight * level(bend.control)),
        )
    }

    /// Whether the denominator stays clear of zero on the whole triangle.
    pub fn is_finite(&self) -> bool {
        let denominator = self.form(|_| 1.0);
        denominator.least() > LEAST_DENOMINATOR * denominator.magnitude()
    }

    /// The greatest value of `direction · point` on the patch (Dinkelbach's iteration for a ratio).
    fn reach(&self, direction: DVec3) -> f64 {
        let mut reach = self
            .corners
            .iter()
            .map(|corner| direction.dot(*corner))
            .fold(f64::NEG_INFINITY, f64::max);
        for _ in 0..EXTREME_ROUNDS {
            let further =
                direction.dot(self.at(self.form(|point| direction.dot(point) - reach).peak()));
            if further <= reach {
                break;
            }
            reach = further;
        }
        reach
    }

    /// The box that hugs the patch.
    pub fn bounds(&self) -> Bounds {
        let reach =
            |sign: f64| sign * DVec3::from_array(DVec3::AXES.map(|axis| self.reach(sign * axis)));
        Bounds {
            min: reach(-1.0),
            max: reach(1.0),
        }
    }

    /// A box around the patch that is quick to find.
    pub fn hull(&self) -> Bounds {
        if self.bends.iter().all(|bend| bend.weight >= 0.0) {
            Bounds::around(self.points())
        } else {
            self.bounds()
        }
    }

    /// How far its middle is from the plane of its corners.
    pub fn lift(&self) -> f64 {
        let [a, b, c] = self.corners;
        (self.at(CENTRE) - a)
            .dot((b - a).cross(c - a).normalize_or_zero())
            .abs()
    }

    /// About how far the patch strays from the flat triangle on its corners.
    pub fn bulge(&self) -> f64 {
        (0..3)
            .map(|side| self.sag(side))
            .fold(self.lift(), f64::max)
    }

    /// The same surface with its other side out.
    pub fn reversed(&self) -> Self {
        Self {
            corners: [0, 2, 1].map(|corner| self.corners[corner]),
            bends: [2, 1, 0].map(|side| self.bends[side]),
        }
    }

    pub fn transformed(&self, affine: &DAffine3) -> Self {
        let corners = self.corners.map(|corner| affine.transform_point3(corner));
        let bends = self.bends.map(|bend| Bend {
            control: affine.transform_point3(bend.control),
            ..bend
        });
        let moved = Self { corners, bends };
        if affine.matrix3.determinant() < 0.0 {
            moved.reversed()
        } else {
            moved
        }
    }

    /// The points of a lattice with `steps` to a side, row by row from side 0.
    pub fn lattice(&self, steps: u32) -> impl Iterator<Item = DVec3> + '_ {
        let place = move |s: u32, t: u32| {
            (CORNERS[0] * f64::from(steps - s - t)
                + CORNERS[1] * f64::from(s)
                + CORNERS[2] * f64::from(t))
                / f64::from(steps)
        };
        (0..=steps).flat_map(move |t| (0..=steps - t).map(move |s| self.at(place(s, t))))
    }
}

/// The triangles between the points of [`Patch::lattice`].
pub fn lattice_triangles(steps: u32) -> impl Iterator<Item = [u32; 3]> {
    let index = move |s: u32, t: u32| t * (2 * steps + 3 - t) / 2 + s;
    (0..steps).flat_map(move |t| {
        let upright = (0..steps - t).map(move |s| [index(s, t), index(s + 1, t), index(s, t + 1)]);
        upright
            .chain((1..steps - t).map(move |s| [index(s, t), index(s, t + 1), index(s - 1, t + 1)]))
    })
}
