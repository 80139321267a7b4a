//! Cuts edges. Both faces of an edge get the same crossings under the same names, so outlines close by identity,
//! however far the faces are from meeting.

use glam::DVec2;

use super::levels::{Level, Scale, within};
use crate::geometry::nurbs::roots;
use crate::model::brep::Brep;

/// Names a crossing within one plane: the edge, and the run of it.
pub type CrossingId = (usize, usize);

/// Where an edge passes through a plane.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub id: CrossingId,
    pub point: DVec2,
    /// Whether the edge goes up through the plane as its parameter grows.
    pub rising: bool,
}

/// An edge as runs that only rise or only fall. Its ends take the heights of its vertices, so that all the edges at
/// a vertex agree on which side of a plane it is.
pub struct Profile {
    /// The parameter and height at the ends of the runs.
    turns: Vec<(f64, f64)>,
}

impl Profile {
    pub fn new(brep: &Brep, edge: usize) -> Self {
        let edge = &brep.edges[edge];
        let [first, last] = [0, 1].map(|end| (edge.range[end], brep.vertices[edge.ends[end]].z));
        let inner = edge
            .curve
            .turning_points(edge.range, 2)
            .into_iter()
            .map(|t| (t, edge.curve.point(t).z));
        Self {
            turns: [first].into_iter().chain(inner).chain([last]).collect(),
        }
    }

    /// The heights at which it starts, turns and ends.
    pub fn heights(&self) -> impl Iterator<Item = f64> + '_ {
        self.turns.iter().map(|turn| turn.1)
    }

    /// Calls `found` with the index of the level for each crossing of the `edge`th edge, whose profile this is.
    pub fn cut(
        &self,
        brep: &Brep,
        edge: usize,
        levels: &[Level],
        scale: Scale,
        found: &mut dyn FnMut(usize, Crossing),
    ) {
        let curve = &brep.edges[edge].curve;
        for (run, ends) in self.turns.windows(2).enumerate() {
            let [(from, start), (to, end)] = [ends[0], ends[1]];
            for index in within(levels, [start.min(end), start.max(end)]) {
                let z = levels[index].z;
                if (start > z) != (end > z) {
                    let over = |t: f64| curve.point(t).z - z;
                    let t =
                        roots::bracketed(&over, [from, to], [over(from), over(to)], scale.noise());
                    found(
                        index,
                        Crossing {
                            id: (edge, run),
                            point: curve.point(t).truncate(),
                            rising: end > z,
                        },
                    );
                }
            }
        }
    }
}
