//! The medial axis of the narrow parts of an area.
//!
//! A disc that touches the outline at one point is grown until it touches again; its centre is then on the medial
//! axis. Doing that at short steps along the outline gives the axis in order, with the width at every point. Only
//! discs that touch on about opposite sides are kept, which leaves out the branches that run into corners.

use glam::DVec2;

use super::{Edge, EdgeGrid, Extent};

/// The step along the outline. Longer steps cut the corners of the axis; shorter ones only cost time.
const STEP_MM: f64 = 0.7;
/// The step around an inside corner, in radians.
const FAN_STEP: f64 = 0.3;
/// Long edges are taken in lengths of this, so that each has few neighbours to test.
const STRETCH_MM: f64 = 8.0;
/// The cosine of the least angle between a disc's two contacts, 127°. A wider angle breaks the axis where a rib
/// turns a right angle; a narrower one adds a branch into every blunt wedge.
const OPPOSITE_COSINE: f64 = -0.6;
/// Halvings of a step to find where the axis ends.
const BISECTIONS: usize = 3;
/// Ends of the axis that lie this close together are the two sides of one corner of the outline.
const JOIN_MM: f64 = 0.25;

/// A disc inside an area that touches its outline on two sides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Disc {
    pub centre: DVec2,
    pub radius: f64,
}

impl Disc {
    pub fn lerp(self, other: Self, share: f64) -> Self {
        Self {
            centre: self.centre.lerp(other.centre, share),
            radius: self.radius + (other.radius - self.radius) * share,
        }
    }
}

/// The stretches of the medial axis on which the discs have a radius under `reach`, each once.
pub fn medial_axis(grid: &EdgeGrid, reach: f64) -> Vec<Vec<Disc>> {
    let seen = vec![0; grid.edges().len()];
    let mut walk = Walk {
        grid,
        reach,
        near: Vec::new(),
        seen,
        stamp: 0,
        axes: Vec::new(),
    };
    for (index, edge) in grid.edges().iter().enumerate() {
        walk.around_corner(index);
        let before = &grid.edges()[grid.outlines.previous(index)];
        let after = &grid.edges()[grid.outlines.next(index)];
        let (from, to) = (
            walk.shadow(before, edge) / edge.length,
            1.0 - walk.shadow(edge, after) / edge.length,
        );
        let count = (edge.length / STRETCH_MM).ceil();
        let at = |part: f64| edge.start.lerp(edge.end, from + (to - from) * part / count);
        for part in 0..count as usize {
            walk.along_edge(index, at(part as f64), at(part as f64 + 1.0));
        }
    }
    walk.axes.retain(|axis| axis.len() > 1);
    walk.axes
}

struct Walk<'a> {
    grid: &'a EdgeGrid,
    reach: f64,
    /// The edges that a disc on the current stretch might touch.
    near: Vec<(usize, &'a Edge)>,
    /// For each edge, the stamp of the last stretch that looked at it.
    seen: Vec<u32>,
    stamp: u32,
    axes: Vec<Vec<Disc>>,
}

impl Walk<'_> {
    /// How far to keep from a gentle outside corner. Discs next to it touch only its two edges, and stepping over
    /// them saves seeking the end of the axis at every corner of a curve.
    fn shadow(&self, before: &Edge, after: &Edge) -> f64 {
        let (sine, cosine) = (
            before.inward.perp_dot(after.inward),
            before.inward.dot(after.inward),
        );
        let shadow = 1.01 * self.reach * sine / (1.0 + cosine);
        if shadow > 0.0 && shadow < (JOIN_MM / 2.0).min(before.length.min(after.length) / 3.0) {
            shadow
        } else {
            0.0
        }
    }

    fn along_edge(&mut self, index: usize, from: DVec2, to: DVec2) {
        let inward = self.grid.edges()[index].inward;
        if self.gather(index, [from, to], [inward; 2]) {
            let steps = ((from.distance(to) / STEP_MM) as usize + 1).max(2);
            self.sweep(index, steps, &|share| (from.lerp(to, share), inward));
        }
    }

    /// Discs roll around an inside corner, all touching it.
    fn around_corner(&mut self, index: usize) {
        let (before, after) = (
            &self.grid.edges()[self.grid.outlines.previous(index)],
            &self.grid.edges()[index],
        );
        let is_sharp = before.inward.dot(after.inward) < FAN_STEP.cos();
        let is_inside = before.inward.perp_dot(after.inward) < 0.0;
        if is_sharp
            && is_inside
            && self.gather(index, [after.start; 2], [before.inward, after.inward])
        {
            let turn = before.inward.angle_to(after.inward);
            let probe = |share: f64| {
                (
                    after.start,
                    DVec2::from_angle(turn * share).rotate(before.inward),
                )
            };
            self.sweep(index, (turn.abs() / FAN_STEP) as usize + 1, &probe);
        }
    }

    /// Collects the edges in front of a stretch, and says whether a later one among them faces it.
    fn gather(&mut self, index: usize, ends: [DVec2; 2], normals: [DVec2; 2]) -> bool {
        const IN_FRONT_MM: f64 = 1e-7;
        let (grid, reach, mut faced) = (self.grid, self.reach, false);
        let is_corner = ends[0] == ends[1];
        let centres = [ends[0] + normals[0] * reach, ends[1] + normals[1] * reach];
        // Around a corner, the discs' centres lie on an arc between those two.
        let bulge = reach * (1.0 - normals[0].midpoint(normals[1]).length());
        let extent = Extent::around(&centres).grown(reach + bulge);
        self.near.clear();
        self.stamp += 1;
        grid.visit_near(extent, |other| {
            if std::mem::replace(&mut self.seen[other], self.stamp) == self.stamp {
                return;
            }
            let edge = &grid.edges()[other];
            if !extent.overlaps(
                Extent {
                    min: edge.start,
                    max: edge.start,
                }
                .with(edge.end),
            ) {
                return;
            }
            let is_ahead = |normal: DVec2| {
                let (a, b) = (
                    (edge.start - ends[0]).dot(normal),
                    (edge.end - ends[0]).dot(normal),
                );
                (a > IN_FRONT_MM || b > IN_FRONT_MM) && (a < 2.0 * reach || b < 2.0 * reach)
            };
            let is_own = other == index || (is_corner && edge.end == ends[0]);
            if !is_own && (is_ahead(normals[0]) || (is_corner && is_ahead(normals[1]))) {
                faced |= other > index
                    && (normals[0].dot(edge.inward) < -0.05 || normals[1].dot(edge.inward) < -0.05);
                self.near.push((other, edge));
            }
        });
        faced
    }

    /// Adds the discs of one stretch. `probe` gives its point and normal at each share of the way.
    fn sweep(&mut self, index: usize, steps: usize, probe: &dyn Fn(f64) -> (DVec2, DVec2)) {
        let mut last: Option<Disc> = None;
        for step in 0..=steps {
            let (share, before) = (
                step as f64 / steps as f64,
                (step as f64 - 1.0) / steps as f64,
            );
            let disc = self.disc(index, probe(share));
            match (last, disc) {
                (Some(last), None) => {
                    self.extend(self.last_disc(index, last, before, share, probe))
                }
                (None, Some(disc)) if step > 0 => {
                    self.begin(self.last_disc(index, disc, share, before, probe))
                }
                (None, Some(disc)) => self.begin(disc),
                _ => {}
            }
            if let Some(disc) = disc {
                self.extend(disc);
            }
            last = disc;
        }
    }

    /// The last disc on the way from share `on`, which has the disc `found`, to share `off`, which has none.
    fn last_disc(
        &self,
        index: usize,
        mut found: Disc,
        mut on: f64,
        mut off: f64,
        probe: &dyn Fn(f64) -> (DVec2, DVec2),
    ) -> Disc {
        for _ in 0..BISECTIONS {
            let middle = on.midpoint(off);
            match self.disc(index, probe(middle)) {
                Some(disc) => (found, on) = (disc, middle),
                None => off = middle,
            }
        }
        found
    }

    /// The largest empty disc at a point of edge `index`. Of the two edges that it touches, the earlier one gets it.
    fn disc(&self, index: usize, (point, normal): (DVec2, DVec2)) -> Option<Disc> {
        let (mut radius, mut contact) = (self.reach, None);
        for &(other, edge) in &self.near {
            let to_start = edge.start - point;
            let (height, closing) = (-to_start.dot(edge.inward), 1.0 - normal.dot(edge.inward));
            if height > -1e-9 && height < radius * closing {
                let touching = height / closing;
                let along = (normal * touching - to_start).perp_dot(edge.inward);
                if (-1e-9..=edge.length + 1e-9).contains(&along) {
                    (radius, contact) = (touching, Some((other, -edge.inward * touching)));
                }
            }
            let rise = 2.0 * to_start.dot(normal);
            if rise > 1e-9 && to_start.length_squared() < radius * rise {
                radius = to_start.length_squared() / rise;
                contact = Some((other, to_start - normal * radius));
            }
        }
        let (other, spoke) = contact?;
        let is_opposite = radius > 1e-6 && -normal.dot(spoke) < OPPOSITE_COSINE * radius;
        (other > index && is_opposite).then(|| Disc {
            centre: point + normal * radius,
            radius,
        })
    }

    fn begin(&mut self, disc: Disc) {
        let end = self.axes.last().and_then(|axis| axis.last());
        if end.is_none_or(|end| end.centre.distance(disc.centre) > JOIN_MM) {
            self.axes.push(Vec::new());
        }
        self.extend(disc);
    }

    fn extend(&mut self, disc: Disc) {
        let Some(axis) = self.axes.last_mut() else {
            return;
        };
        if axis
            .last()
            .is_none_or(|last| last.centre.distance_squared(disc.centre) > 1e-4)
        {
            axis.push(disc);
        }
    }
}
