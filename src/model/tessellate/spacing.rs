//! Where to put points along an edge or across a surface: as few as will do, each side with an equal share of error.

use glam::{DVec2, DVec3};

use crate::geometry::nurbs::{Curve, Surface, Window};
use crate::model::brep::Edge;

/// Sides along one edge or across one face. It bounds the triangles however small the tolerance.
const MAX_SIDES: f64 = 512.0;

/// Probes of the curvature over a whole curve, and at least in each of its spans.
const PROBES: [usize; 2] = [24, 3];

/// The shares of a window at which its curvature is probed in the other direction.
const PROBE_LINES: [f64; 5] = [0.02, 0.27, 0.5, 0.73, 0.98];

/// A jump in direction at a knot that is larger than this is a crease, and gets a point of its own.
const CREASE_TURN: f64 = 0.05;

/// How closely triangles follow the surface.
#[derive(Clone, Copy, Debug)]
pub struct Fineness {
    pub tolerance: f64,
    /// The angle through which the surface may turn along one side.
    pub turn: f64,
}

/// A point with its unit tangent and normal. Either may be zero, and then does not count.
type Probe = [DVec3; 3];

/// Ascending parameters, with both ends.
#[derive(Debug)]
pub struct Spacing {
    pub parameters: Vec<f64>,
    /// How many sides the curvature calls for, before rounding.
    pub need: f64,
    pub length: f64,
}

pub fn along_edge(edge: &Edge, fineness: Fineness) -> Vec<f64> {
    let breaks = match &edge.curve {
        Curve::Line { .. } => return edge.range.to_vec(),
        Curve::Ellipse { .. } => edge.range.to_vec(),
        Curve::Spline(spline) => spline.knots().breaks(edge.range),
    };
    let probe = |t: f64, _: usize| {
        let (point, tangent) = edge.curve.derivative(t);
        [point, tangent.normalize_or_zero(), DVec3::ZERO]
    };
    let Spacing {
        mut parameters,
        need,
        ..
    } = space(&breaks, 1, &probe, fineness);
    // One chord for a shallow arc would flatten the face between it and a straight edge.
    if parameters.len() == 2 && need > 0.01 {
        parameters.insert(1, edge.range[0].midpoint(edge.range[1]));
    }
    parameters
}

/// The lines of a grid over `window` on which the parameter `axis` is constant.
pub fn across_surface(
    surface: &Surface,
    window: Window,
    axis: usize,
    fineness: Fineness,
) -> Spacing {
    let [from, to] = window.range(axis);
    let mut breaks = vec![from];
    if let Surface::Spline(spline) = surface {
        let (knots, period) = (spline.knots(axis), surface.periods()[axis]);
        let first = period.map_or(0.0, |period| {
            ((from - knots.range()[0]) / period).floor() * period
        });
        for shift in [first]
            .into_iter()
            .chain(period.map(|period| first + period))
        {
            let margin = 1e-6 * (to - from);
            let inner = knots
                .breaks(knots.range())
                .into_iter()
                .skip(1)
                .map(|knot| knot + shift);
            breaks.extend(inner.filter(|&knot| from + margin < knot && knot < to - margin));
        }
    }
    breaks.push(to);
    let probe = |t: f64, line: usize| {
        let mut at = window.at(DVec2::splat(PROBE_LINES[line]));
        at[axis] = t;
        let [point, along_u, along_v] = surface.derivatives(at);
        [
            point,
            [along_u, along_v][axis].normalize_or_zero(),
            along_u.cross(along_v).normalize_or_zero(),
        ]
    };
    // The errors of the two directions add up across the diagonal of a cell.
    space(
        &breaks,
        PROBE_LINES.len(),
        &probe,
        Fineness {
            tolerance: fineness.tolerance / 2.0,
            ..fineness
        },
    )
}

/// Spaces parameters so that they suit the most curved of several `lines`, which are smooth between `breaks`.
fn space(
    breaks: &[f64],
    lines: usize,
    probe: &dyn Fn(f64, usize) -> Probe,
    fineness: Fineness,
) -> Spacing {
    let each = (PROBES[0] / breaks.len().saturating_sub(1).max(1)).max(PROBES[1]);
    let mut spacing = Spacing {
        parameters: breaks[..1].to_vec(),
        need: 0.0,
        length: 0.0,
    };
    // The parameter and the need so far, since the last crease.
    let mut run = vec![DVec2::new(breaks[0], 0.0)];
    let mut last: Vec<Probe> = Vec::new();
    for span in breaks.windows(2) {
        for step in 0..=each {
            let share = step as f64 / each as f64;
            let inside = span[0] + (span[1] - span[0]) * share.clamp(1e-4, 1.0 - 1e-4);
            let here: Vec<Probe> = (0..lines).map(|line| probe(inside, line)).collect();
            let (mut need, mut sharpest, mut longest) = (0.0_f64, 0.0_f64, 0.0_f64);
            for (a, b) in last.iter().zip(&here) {
                let (length, turn) = (a[0].distance(b[0]), turn(a[1], b[1]).max(turn(a[2], b[2])));
                need = need
                    .max((turn * length / (8.0 * fineness.tolerance)).sqrt())
                    .max(turn / fineness.turn);
                (sharpest, longest) = (sharpest.max(turn), longest.max(length));
            }
            if step > 0 {
                run.push(DVec2::new(
                    span[0] + (span[1] - span[0]) * share,
                    run[run.len() - 1].y + need,
                ));
                spacing.length += longest;
            } else if sharpest > CREASE_TURN {
                spacing.divide(
                    &std::mem::replace(&mut run, vec![DVec2::new(span[0], 0.0)]),
                    span[0],
                );
            }
            last = here;
        }
    }
    spacing.divide(&run, breaks[breaks.len() - 1]);
    spacing
}

fn turn(a: DVec3, b: DVec3) -> f64 {
    if a == DVec3::ZERO || b == DVec3::ZERO {
        0.0
    } else {
        2.0 * (a.distance(b) / 2.0).min(1.0).asin()
    }
}

impl Spacing {
    /// Adds the parameters that divide the need of a smooth `run` equally, up to its `end`.
    fn divide(&mut self, run: &[DVec2], end: f64) {
        let need = run[run.len() - 1].y;
        let sides = need
            .ceil()
            .min(MAX_SIDES - self.parameters.len() as f64)
            .max(1.0);
        for side in 1..sides as usize {
            let wanted = need * side as f64 / sides;
            let after = run
                .partition_point(|mark| mark.y < wanted)
                .clamp(1, run.len() - 1);
            let (a, b) = (run[after - 1], run[after]);
            self.parameters
                .push(a.lerp(b, (wanted - a.y) / (b.y - a.y)).x);
        }
        self.parameters.push(end);
        self.need += need.min(MAX_SIDES);
    }
}
