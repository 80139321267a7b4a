//! Tells a polyline's real corners and straight runs from the bends that only sample a curve, and estimates tangents.

use glam::DVec2;

use super::piece::angle;

/// No curve is sampled this coarsely on purpose. Lower, and the tight bends of inner walls turn into polygons.
const ALWAYS_A_CORNER: f64 = 50f64.to_radians();
/// A lone bend gentler than this is taken for uneven sampling.
const SLIGHTEST_CORNER: f64 = 4f64.to_radians();
/// How many times a bend or a side must exceed its neighbours to stand out. Thinning a smooth curve alone makes
/// neighbours differ by a factor of two.
const STANDS_OUT: f64 = 2.5;

/// What is known of a polyline before it is fitted.
pub struct Survey {
    /// For each point. Both ends are corners.
    pub corner: Vec<bool>,
    /// For each side: whether it is a straight run, and not a chord of a curve.
    pub straight: Vec<bool>,
}

impl Survey {
    pub fn new(points: &[DVec2], tolerance: f64) -> Self {
        let sides: Vec<DVec2> = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let lengths: Vec<f64> = sides.iter().map(|side| side.length()).collect();
        let inner = sides.windows(2).map(|pair| angle(pair[0], pair[1]).abs());
        let turns: Vec<f64> = [0.0].into_iter().chain(inner).chain([0.0]).collect();

        let last = sides.len();
        // A circle through three points bulges from the shorter side by this much.
        let bulge = |at: usize| {
            turns[at] * lengths[at - 1].min(lengths[at]).powi(2)
                / (4.0 * (lengths[at - 1] + lengths[at]))
        };
        let sharp = |at: usize| {
            at == 0 || at == last || turns[at] > ALWAYS_A_CORNER || bulge(at) > tolerance
        };
        let gentle_turn = |at: usize| if sharp(at) { 0.0 } else { turns[at] };
        let lone = |at: usize| {
            turns[at]
                > SLIGHTEST_CORNER.max(STANDS_OUT * gentle_turn(at - 1).max(gentle_turn(at + 1)))
        };
        let mut corner: Vec<bool> = (0..=last).map(|at| sharp(at) || lone(at)).collect();

        // A side is straight if the curve beside it would have left it long before its far end.
        let outruns = |side: usize, at: usize, other: usize| {
            !corner[at]
                && lengths[side] > STANDS_OUT * lengths[other]
                && turns[at] / lengths[other] * lengths[side].powi(2) / 8.0 > STANDS_OUT * tolerance
        };
        let straight: Vec<bool> = (0..last)
            .map(|side| {
                let before = corner[side] || outruns(side, side, side - 1);
                before && (corner[side + 1] || outruns(side, side + 1, side + 1))
            })
            .collect();
        for at in 1..last {
            corner[at] |= straight[at - 1] && straight[at];
        }
        Self { corner, straight }
    }
}

/// The unit tangent at each point of a run without corners, by Bessel's rule: that of the parabola through the point
/// and its two neighbours.
pub fn tangents(run: &[DVec2]) -> Vec<DVec2> {
    let bessel = |three: &[DVec2]| {
        let (before, after) = (three[1] - three[0], three[2] - three[1]);
        (before * after.length_squared() + after * before.length_squared()).normalize_or_zero()
    };
    let inner: Vec<DVec2> = run.windows(3).map(bessel).collect();
    // At an end, the neighbour's tangent is mirrored in the side between them, as on a circle.
    let end = |side: DVec2, neighbour: Option<&DVec2>| {
        let along = side.normalize_or_zero();
        neighbour.map_or(along, |&tangent| 2.0 * tangent.dot(along) * along - tangent)
    };
    let (first, last) = (
        end(run[1] - run[0], inner.first()),
        end(run[run.len() - 1] - run[run.len() - 2], inner.last()),
    );
    [first].into_iter().chain(inner).chain([last]).collect()
}
