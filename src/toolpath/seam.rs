//! Where each outer wall starts and ends.

use glam::DVec2;

use super::run::{Run, Walker};
use super::walls::Walls;
use crate::geometry::polygon::Extent;
use crate::geometry::polyline::{length, simplify};
use crate::settings::{PathSettings, SeamPosition};
use crate::sort;

/// Bends smaller than this are smoothed away before corners are sought, so that a small fillet is one corner.
const CORNER_TOLERANCE_MM: f64 = 0.08;
/// The least turn that hides a seam, in radians. The smoothed outline of a 3 mm radius turns by less.
const LEAST_TURN: f64 = 0.7;
/// How much a seam shows in an inside corner, on an outside corner, on a smooth wall and on an overhang.
const INSIDE_COST: f64 = 0.0;
const OUTSIDE_COST: f64 = 1.0;
const SMOOTH_COST: f64 = 3.0;
const OVERHANG_COST: f64 = 4.0;
/// The cost of leaving the seam of the layer below: enough to stay on an outside corner when an inside one appears,
/// but not to stay on a smooth wall.
const JUMP_COST: f64 = 1.5;
/// A seam farther than this from the one below has jumped.
const JUMP_MM: f64 = 2.0;
/// How far the nozzle goes out of its way for one unit of cost, with the nearest seam.
const DETOUR_PER_COST_MM: f64 = 1.0;

/// The places where a loop could start, and the one chosen.
#[derive(Clone, Debug, Default)]
pub struct Seam {
    /// Each with how much a seam would show there.
    corners: Vec<(DVec2, f64)>,
    chosen: Option<DVec2>,
}

impl Seam {
    pub fn new(run: &Run, settings: &PathSettings) -> Self {
        if settings.spiral_vase
            || matches!(
                settings.seam_position,
                SeamPosition::Rear | SeamPosition::Random
            )
        {
            return Self::default();
        }
        let mut smoothed = simplify(
            &run.points().copied().collect::<Vec<_>>(),
            CORNER_TOLERANCE_MM,
        );
        smoothed.pop();
        let count = smoothed.len();
        let corner = |index: usize| {
            let (before, at, after) = (
                smoothed[(index + count - 1) % count],
                smoothed[index],
                smoothed[(index + 1) % count],
            );
            let turn = (at - before)
                .perp_dot(after - at)
                .atan2((at - before).dot(after - at));
            // Material is on the left, so a right turn is an inside corner. Of two corners the sharper is better.
            let cost = if turn < 0.0 {
                INSIDE_COST
            } else {
                OUTSIDE_COST
            } - 0.1 * turn.abs().min(1.5);
            (turn.abs() > LEAST_TURN).then_some((at, cost))
        };
        let mut corners: Vec<(DVec2, f64)> = (0..count).filter_map(corner).collect();
        for path in run.paths.iter().filter(|path| path.overhang >= 0.5) {
            let extent = Extent::around(&path.points);
            let on_path = corners
                .iter_mut()
                .filter(|(at, _)| extent.contains(*at) && path.points.contains(at));
            on_path.for_each(|(_, cost)| *cost += OVERHANG_COST * path.overhang);
        }
        // The middle of the best-held stretch is a way out when everything else hangs over air.
        if run.paths.len() > 1
            && let Some(held) = run
                .paths
                .iter()
                .min_by(|a, b| a.overhang.total_cmp(&b.overhang))
        {
            let middle = Walker::new(&held.points)
                .advance_to(length(&held.points) / 2.0)
                .1;
            corners.push((middle, smooth_cost(held.overhang) + 0.1));
        }
        Self {
            corners,
            chosen: None,
        }
    }

    /// Where to start `run` when the nozzle is at `nozzle`.
    pub fn place(&self, run: &Run, nozzle: DVec2) -> DVec2 {
        self.chosen.unwrap_or_else(|| {
            self.cheapest(run, nozzle, &|at| at.distance(nozzle) / DETOUR_PER_COST_MM)
        })
    }

    /// The start, if it doesn't depend on where the nozzle comes from.
    pub fn chosen(&self) -> Option<DVec2> {
        self.chosen
    }

    /// The best of the corners and the nearest point to `target`, with `extra` added to the cost of each.
    fn cheapest(&self, run: &Run, target: DVec2, extra: &dyn Fn(DVec2) -> f64) -> DVec2 {
        let (nearest, path, _) = run.nearest(target);
        let places = self
            .corners
            .iter()
            .copied()
            .chain([(nearest, smooth_cost(run.paths[path].overhang))]);
        places
            .map(|(at, cost)| (at, cost + extra(at)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(nearest, |best| best.0)
    }

    /// `below` holds the seams of the layer below, from left to right.
    fn aligned(&self, run: &Run, below: &[DVec2], follow_only: bool) -> DVec2 {
        let extent = Extent::around(run.points());
        let reach = if follow_only { f64::MAX } else { JUMP_MM };
        let near = extent
            .grown(reach)
            .holding(below, &|&seam| seam)
            .map(|index| below[index]);
        let anchor = near
            .map(|seam| (seam, run.nearest(seam).0.distance(seam)))
            .min_by(|a, b| a.1.total_cmp(&b.1));
        // Among equals, the rear is the least seen.
        let frontness = |at: DVec2| 0.05 * (extent.max.y - at.y) / extent.size().y.max(1.0);
        match anchor.filter(|anchor| anchor.1 < reach) {
            Some((anchor, _)) if follow_only => run.nearest(anchor).0,
            Some((anchor, _)) => self.cheapest(run, anchor, &|at| {
                JUMP_COST * (at.distance(anchor) / JUMP_MM).min(1.0) + frontness(at)
            }),
            None => self.cheapest(run, behind(extent), &frontness),
        }
    }
}

fn smooth_cost(overhang: f64) -> f64 {
    SMOOTH_COST
        + if overhang >= 0.5 {
            OVERHANG_COST * overhang
        } else {
            0.0
        }
}

/// A point so far behind a loop that the nearest point to it is the rearmost, or the middle of a level rear side.
fn behind(extent: Extent) -> DVec2 {
    DVec2::new(
        extent.min.x.midpoint(extent.max.x),
        extent.max.y + 100.0 * extent.size().max_element(),
    )
}

/// Steps of the golden ratio spread more evenly than chance does, and are the same on every run.
fn scattered(run: &Run, layer: usize, wall: usize) -> DVec2 {
    let share = ((layer + wall) as f64 * (5f64.sqrt() - 1.0) / 2.0).fract();
    let points: Vec<DVec2> = run.points().copied().collect();
    Walker::new(&points).advance_to(run.length() * share).1
}

/// Chooses the seams that don't depend on the order of printing, given those of the layer `below`, and returns them.
pub fn choose(
    walls: &mut Walls,
    layer: usize,
    below: &[DVec2],
    settings: &PathSettings,
) -> Vec<DVec2> {
    let mut here = Vec::new();
    for (index, wall) in walls
        .islands
        .iter_mut()
        .flat_map(|island| &mut island.outer)
        .enumerate()
    {
        wall.seam.chosen = match settings.seam_position {
            _ if settings.spiral_vase => Some(wall.seam.aligned(&wall.run, below, true)),
            SeamPosition::Aligned => Some(wall.seam.aligned(&wall.run, below, false)),
            SeamPosition::Rear => Some(
                wall.run
                    .nearest(behind(Extent::around(wall.run.points())))
                    .0,
            ),
            SeamPosition::Random => Some(scattered(&wall.run, layer, index)),
            SeamPosition::Nearest => None,
        };
        here.extend(wall.seam.chosen);
    }
    sort::by_number(&mut here, |seam| seam.x);
    here
}
