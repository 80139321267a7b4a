//! Lines and arcs, and the pairs of them that join two points with given tangents.

use std::f64::consts::PI;

use glam::DVec2;

use crate::geometry::Arc;

/// A line, or an arc of at most half a turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    pub start: DVec2,
    pub end: DVec2,
    /// The angle through which it turns: positive counter-clockwise, and zero for a line.
    pub sweep: f64,
}

/// Firmware tells a full circle from an empty arc unreliably, so no arc comes near one.
pub const MAX_SWEEP: f64 = PI + 1e-9;
/// Below this an arc's centre is lost to rounding, and its bulge is under a nanometre in a millimetre.
const MIN_SWEEP: f64 = 1e-6;

impl Piece {
    pub fn line(start: DVec2, end: DVec2) -> Self {
        Self {
            start,
            end,
            sweep: 0.0,
        }
    }

    pub fn turning(start: DVec2, end: DVec2, sweep: f64) -> Self {
        Self {
            start,
            end,
            sweep: if sweep.abs() < MIN_SWEEP { 0.0 } else { sweep },
        }
    }

    /// The arc that leaves `start` along `tangent`.
    pub fn leaving(start: DVec2, tangent: DVec2, end: DVec2) -> Self {
        Self::turning(start, end, 2.0 * angle(tangent, end - start))
    }

    /// The arc that reaches `end` along `tangent`.
    pub fn arriving(start: DVec2, end: DVec2, tangent: DVec2) -> Self {
        Self::turning(start, end, 2.0 * angle(end - start, tangent))
    }

    pub fn is_line(&self) -> bool {
        self.sweep == 0.0
    }

    /// The unit tangents at the start and at the end.
    pub fn tangents(&self) -> (DVec2, DVec2) {
        let (along, half) = (
            (self.end - self.start).normalize_or_zero(),
            DVec2::from_angle(self.sweep / 2.0),
        );
        (
            along.rotate(DVec2::new(half.x, -half.y)),
            along.rotate(half),
        )
    }

    /// Infinite for a line.
    pub fn radius(&self) -> f64 {
        if self.is_line() {
            f64::INFINITY
        } else {
            self.start.distance(self.end) / (2.0 * (self.sweep.abs() / 2.0).sin())
        }
    }

    pub fn length(&self) -> f64 {
        if self.is_line() {
            self.start.distance(self.end)
        } else {
            self.radius() * self.sweep.abs()
        }
    }

    pub fn arc(&self) -> Option<Arc> {
        (!self.is_line()).then(|| {
            let centre = self.start.midpoint(self.end)
                + (self.end - self.start).perp() / (2.0 * (self.sweep / 2.0).tan());
            Arc {
                centre,
                radius: self.radius(),
                start: (self.start - centre).to_angle(),
                sweep: self.sweep,
            }
        })
    }

    /// How far it lies from the chords that divide it into `count` equal parts.
    pub fn sagitta(&self, count: f64) -> f64 {
        if self.is_line() {
            0.0
        } else {
            2.0 * self.radius() * (self.sweep / count / 4.0).sin().powi(2)
        }
    }

    /// The ends of the fewest equal chords that stay within `tolerance` of it.
    pub fn chord_ends(&self, tolerance: f64) -> impl Iterator<Item = DVec2> + use<> {
        let inner = self
            .arc()
            .into_iter()
            .flat_map(move |arc| arc.inner_points(tolerance));
        inner.chain([self.end])
    }
}

/// The signed angle from one direction to another, exact for small angles too.
pub fn angle(from: DVec2, to: DVec2) -> f64 {
    from.perp_dot(to).atan2(from.dot(to))
}

/// A point and the unit tangent there.
#[derive(Clone, Copy, Debug)]
pub struct Knot {
    pub point: DVec2,
    pub tangent: DVec2,
}

/// The two arcs that join `from` to `to` and share a tangent where they meet.
///
/// The joints of all such pairs lie on one arc between the two points, which turns as far as the tangent does.
/// `share` says how far along it this joint lies.
pub fn biarc(from: Knot, to: Knot, share: f64) -> [Piece; 2] {
    let chord = to.point - from.point;
    let joints = Piece::turning(
        from.point,
        to.point,
        angle(from.tangent, chord) + angle(chord, to.tangent),
    );
    let joint = joints
        .arc()
        .map_or(from.point.lerp(to.point, share), |arc| arc.at(share));
    [
        Piece::leaving(from.point, from.tangent, joint),
        Piece::arriving(joint, to.point, to.tangent),
    ]
}

/// The biarc in which one of the two is a line, if the tangents meet between the points.
pub fn line_and_arc(from: Knot, to: Knot) -> Option<[Piece; 2]> {
    let (chord, turn) = (to.point - from.point, from.tangent.perp_dot(to.tangent));
    let (first_leg, second_leg) = (
        chord.perp_dot(to.tangent) / turn,
        from.tangent.perp_dot(chord) / turn,
    );
    let spare = first_leg - second_leg;
    (first_leg > 0.0 && second_leg > 0.0 && spare.is_finite()).then(|| {
        if spare > 0.0 {
            let joint = from.point + from.tangent * spare;
            [
                Piece::line(from.point, joint),
                Piece::arriving(joint, to.point, to.tangent),
            ]
        } else {
            let joint = to.point + to.tangent * spare;
            [
                Piece::leaving(from.point, from.tangent, joint),
                Piece::line(joint, to.point),
            ]
        }
    })
}
