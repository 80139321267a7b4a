//! The direction in which to lay lines across air.

use std::f64::consts::PI;

use super::infill::Hatch;
use crate::geometry::polygon::{Area, Edge, EdgeGrid, Outlines};

/// The directions tried all round. The longest edges add their own, so that a turned rectangle is met exactly.
const DIRECTIONS: usize = 12;
/// The number of trial lines in each direction. Fewer miss narrow anchors.
const TRIAL_LINES: f64 = 24.0;
/// A line that ends this close to the layer below is held by it.
const HELD_MM: f64 = 0.03;
/// Directions that leave about equally many ends loose are told apart by the length of their lines.
const LOOSE_TIE: f64 = 0.02;

/// One way of laying lines across a piece of air.
#[derive(Clone, Copy, Debug)]
pub struct Bridge {
    pub angle: f64,
    /// The share of the lines' ends that nothing holds, weighted by length.
    pub loose: f64,
    /// The length of line that the average point lies on.
    mean_span: f64,
    pub longest_span: f64,
}

impl Bridge {
    /// The direction that holds the most lines at both ends on `below`, and among those the shortest way across.
    pub fn across(air: &Area, below: &EdgeGrid) -> Option<Self> {
        let outlines = Outlines::new(air.rings());
        let mut angles: Vec<f64> = Vec::new();
        let longest = outlines
            .edges()
            .iter()
            .fold(0.0, |length, edge| edge.length.max(length));
        for edge in outlines
            .edges()
            .iter()
            .filter(|edge| edge.length > 0.9 * longest)
            .take(3)
        {
            angles.extend([edge.inward.to_angle(), edge.inward.perp().to_angle()]);
        }
        angles.extend((0..DIRECTIONS).map(|step| PI * step as f64 / DIRECTIONS as f64));

        let is_held = |edge: &Edge| {
            below
                .nearest(edge.start.midpoint(edge.end), HELD_MM)
                .is_some()
        };
        let held: Vec<bool> = outlines.edges().iter().map(is_held).collect();
        let spacing = air.extent().size().length() / TRIAL_LINES;
        let trials: Vec<Self> = angles
            .iter()
            .filter_map(|&angle| Self::trial(&outlines, &held, angle, spacing))
            .collect();
        let least = trials
            .iter()
            .fold(1.0, |least, trial| trial.loose.min(least));
        let cost = |trial: &Self| trial.mean_span * (1.0 + 10.0 * (trial.loose - least));
        trials
            .into_iter()
            .filter(|trial| trial.loose <= least + LOOSE_TIE)
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }

    fn trial(outlines: &Outlines, held: &[bool], angle: f64, spacing: f64) -> Option<Self> {
        let (mut total, mut bridge) = (
            0.0,
            Self {
                angle,
                loose: 0.0,
                mean_span: 0.0,
                longest_span: 0.0,
            },
        );
        for strand in Hatch::fitted(outlines, angle, spacing, 0.0).strands(outlines) {
            let span = strand.span();
            total += span;
            bridge.loose +=
                span * strand.ends.iter().filter(|end| !held[end.edge]).count() as f64 / 2.0;
            bridge.mean_span += span * span;
            bridge.longest_span = bridge.longest_span.max(span);
        }
        (total > 0.0).then(|| Self {
            loose: bridge.loose / total,
            mean_span: bridge.mean_span / total,
            ..bridge
        })
    }
}
