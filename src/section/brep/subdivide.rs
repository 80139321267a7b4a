//! Sections of a NURBS surface by adaptive subdivision (PCT/US2018/016263), for many planes at once.
//!
//! A patch whose control box meets no plane is dropped. Any other is halved by knot insertion until its height only
//! rises, or only falls, along one parameter. Its section is then a set of simple arcs between points on its border.
//! Those points are found once, on the line that splits a patch, and handed to both halves: so the tree itself puts
//! the arcs in order, with no search for neighbours.

use glam::DVec2;

use super::branch::Branch;
use super::follow::Follower;
use super::levels::{Level, Scale, within};
use crate::geometry::nurbs::{Patch, PatchGrid, roots};
use crate::geometry::range_of;
use crate::sort;

/// A patch is followed only where its height rises along one parameter by at least this share of its steepest rise.
/// Far below it, an arc can run along that parameter, where rounding hides it; far above, patches split for nothing.
const LEAST_STEEPNESS: f64 = 0.04;

/// Splits allowed for each patch and plane. A plane through a summit takes about 200. One that grazes a long ridge
/// askew would take millions, and is better moved a hair.
const SPLITS_PER_PLANE: usize = 20_000;

/// Halvings after which a patch is smaller than the rounding of its parameters.
const MAX_DEPTH: usize = 96;

/// What became of a patch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Dropped,
    Split,
    Followed,
}

/// Watches the subdivision for a lesson.
pub struct Watcher<'a> {
    /// Is told of each patch, with its depth in the tree.
    pub see: &'a mut dyn FnMut(&Patch, usize, Fate),
    /// No patch is followed before it has been halved this often.
    pub least_depth: usize,
}

/// A point where the section passes from one patch to the next.
struct Joint {
    level: usize,
    point: DVec2,
    /// The joint that the section comes to next, and the points on the way there.
    next: Option<(usize, Vec<DVec2>)>,
    has_previous: bool,
    /// The side of the whole grid that it is on: the parameter that is at its limit, and whether at its upper one.
    border: Option<(usize, bool)>,
}

/// A joint as one patch sees it.
#[derive(Clone, Copy)]
struct Gate {
    joint: usize,
    level: usize,
    /// In the patch's own parameters.
    at: DVec2,
    enters: bool,
}

struct Tree<'a> {
    levels: &'a [Level],
    scale: Scale,
    joints: Vec<Joint>,
    /// Whether each level could not be resolved.
    failed: Vec<bool>,
    splits_left: usize,
    watcher: Option<Watcher<'a>>,
}

/// A surface's patches, ready to be cut.
pub struct Net {
    pub grid: PatchGrid,
    /// The heights that each patch's control box spans.
    pub spans: Vec<[f64; 2]>,
    /// For u and v, how far apart the opposite sides may be and still be one seam. It is zero if they are not.
    pub seams: [f64; 2],
}

impl Net {
    pub fn new(grid: PatchGrid, seams: [f64; 2]) -> Self {
        Self {
            spans: grid
                .patches
                .iter()
                .map(|patch| patch.bounds().heights())
                .collect(),
            grid,
            seams,
        }
    }

    /// The branches at each level, or none where the plane grazes the surface too closely to tell.
    pub fn cut<'a>(
        &self,
        levels: &'a [Level],
        scale: Scale,
        watcher: Option<Watcher<'a>>,
    ) -> Vec<Option<Vec<Branch>>> {
        let failed = vec![false; levels.len()];
        let mut tree = Tree {
            levels,
            scale,
            joints: Vec::new(),
            failed,
            splits_left: 0,
            watcher,
        };
        let strides = [self.grid.counts[1], 1];
        let mut waiting: Vec<Vec<Gate>> = vec![Vec::new(); self.grid.patches.len()];
        for (index, patch) in self.grid.patches.iter().enumerate() {
            let mut gates = std::mem::take(&mut waiting[index]);
            let met = within(levels, self.spans[index]).len();
            for axis in (0..2).filter(|_| met > 0) {
                let place = index / strides[axis] % self.grid.counts[axis];
                if place == 0 {
                    gates.extend(tree.cross(patch, axis, 0.0, true));
                }
                let is_last = place + 1 == self.grid.counts[axis];
                let beyond = tree.cross(patch, axis, 1.0, is_last);
                gates.extend(beyond.iter().map(|gate| gate.seen_before(axis)));
                if !is_last {
                    waiting[index + strides[axis]].extend(beyond);
                }
            }
            tree.splits_left = SPLITS_PER_PLANE * met;
            tree.visit(patch, self.spans[index], gates, 0);
        }
        tree.into_branches(self.seams)
    }
}

impl Gate {
    /// The gate of the patch on the other side, which ends along `axis` where this one starts.
    fn seen_before(mut self, axis: usize) -> Self {
        (self.at[axis], self.enters) = (1.0, !self.enters);
        self
    }
}

impl Tree<'_> {
    /// Makes a joint wherever a level crosses the line of `patch` on which the parameter `axis` is `at`. Gives them
    /// as gates of the patch that starts at that line.
    fn cross(&mut self, patch: &Patch, axis: usize, at: f64, is_border: bool) -> Vec<Gate> {
        let line = patch.iso_curve(1 - axis, at);
        let heights = range_of(line.points.iter().map(|point| point.z / point.w));
        let (mut gates, mut over) = (Vec::new(), Vec::new());
        for level in within(self.levels, heights) {
            over.clear();
            over.extend(
                line.points
                    .iter()
                    .map(|point| point.z - self.levels[level].z * point.w),
            );
            let mut rising = over[0] <= 0.0;
            for t in roots::sign_changes(&over) {
                let (point, border) = (
                    line.point(t).truncate(),
                    is_border.then_some((axis, at > 0.0)),
                );
                gates.push(Gate {
                    joint: self.joints.len(),
                    level,
                    at: DVec2::AXES[1 - axis] * t,
                    enters: rising == (axis == 0),
                });
                self.joints.push(Joint {
                    level,
                    point,
                    next: None,
                    has_previous: false,
                    border,
                });
                rising = !rising;
            }
        }
        gates
    }

    fn visit(&mut self, patch: &Patch, heights: [f64; 2], gates: Vec<Gate>, depth: usize) {
        let met = within(self.levels, heights);
        if met.is_empty() {
            return self.show(patch, depth, Fate::Dropped);
        }
        let rising = self.rising_axis(
            patch,
            [met.start, met.end - 1].map(|level| self.levels[level].z),
        );
        let deep_enough = self
            .watcher
            .as_ref()
            .is_none_or(|watcher| depth >= watcher.least_depth);
        let is_speck = heights[1] - heights[0] < self.scale.lift / 4.0 || depth == MAX_DEPTH;
        if (rising.is_some() && deep_enough) || is_speck {
            self.show(patch, depth, Fate::Followed);
            return self.link(patch, gates, rising);
        }
        if self.splits_left == 0 {
            return self.failed[met].fill(true);
        }
        self.splits_left -= 1;
        self.show(patch, depth, Fate::Split);
        let axis = if deep_enough {
            patch.steepest_axis(2)
        } else {
            depth % 2
        };
        let mut after = self.cross(patch, axis, 0.5, false);
        let mut before: Vec<Gate> = after.iter().map(|gate| gate.seen_before(axis)).collect();
        for mut gate in gates {
            let is_after = gate.at[axis] > 0.5;
            gate.at[axis] = 2.0 * gate.at[axis] - f64::from(is_after);
            if is_after { &mut after } else { &mut before }.push(gate);
        }
        for (half, gates) in patch.split(axis).iter().zip([before, after]) {
            self.visit(half, half.bounds().heights(), gates, depth + 1);
        }
    }

    fn show(&mut self, patch: &Patch, depth: usize, fate: Fate) {
        if let Some(watcher) = &mut self.watcher {
            (watcher.see)(patch, depth, fate);
        }
    }

    /// A parameter along which every line of the patch meets each plane between `heights` at most once, and cleanly.
    fn rising_axis(&self, patch: &Patch, heights: [f64; 2]) -> Option<usize> {
        let rises = [0, 1].map(|axis| {
            patch
                .rises(axis, 2, heights)
                .map(|rise| rise * (patch.counts[axis] - 1) as f64)
        });
        let steepest = rises
            .as_flattened()
            .iter()
            .fold(0.0, |most, rise| rise.abs().max(most));
        let [u, v] = rises.map(|[least, most]| least.max(-most));
        (u.max(v) > (LEAST_STEEPNESS * steepest).max(self.scale.noise()))
            .then_some(usize::from(v > u))
    }

    /// Joins each gate that enters the patch to the one that leaves it next. Along the parameter that does not rise,
    /// the arcs lie one after the other.
    fn link(&mut self, patch: &Patch, mut gates: Vec<Gate>, rising: Option<usize>) {
        let along = 1 - rising.unwrap_or(0);
        sort::by(&mut gates, |a, b| {
            (a.level, a.enters)
                .cmp(&(b.level, b.enters))
                .then(a.at[along].total_cmp(&b.at[along]))
        });
        for gates in gates.chunk_by(|a, b| a.level == b.level) {
            let (exits, entries) = gates.split_at(gates.partition_point(|gate| !gate.enters));
            self.failed[gates[0].level] |= exits.len() != entries.len();
            for (entry, exit) in entries.iter().zip(exits) {
                let ends =
                    [entry, exit].map(|gate| (gate.at[along], self.joints[gate.joint].point));
                let follower = |axis| Follower {
                    patch,
                    axis,
                    level: self.levels[entry.level],
                    noise: self.scale.noise(),
                };
                let points = rising.map_or_else(Vec::new, |axis| follower(axis).between(ends));
                self.joints[entry.joint].next = Some((exit.joint, points));
                self.joints[exit.joint].has_previous = true;
            }
        }
    }

    fn into_branches(mut self, seams: [f64; 2]) -> Vec<Option<Vec<Branch>>> {
        self.close_seams(seams);
        let mut branches: Vec<_> = self
            .failed
            .iter()
            .map(|&failed| (!failed).then(Vec::new))
            .collect();
        // Open branches are walked from their starts. All that is left after that is closed.
        for closed in [false, true] {
            for first in 0..self.joints.len() {
                let Joint {
                    level,
                    point,
                    has_previous,
                    border,
                    ref next,
                } = self.joints[first];
                if has_previous != closed || next.is_none() {
                    continue;
                }
                let (mut points, mut here) = (vec![point], first);
                while let Some((next, between)) = self.joints[here].next.take() {
                    points.extend(between);
                    points.push(self.joints[next].point);
                    here = next;
                }
                let is_whole = if closed {
                    here == first
                } else {
                    border.is_some() && self.joints[here].border.is_some()
                };
                match &mut branches[level] {
                    Some(branches) if is_whole => branches.push(Branch::Traced { points, closed }),
                    broken => *broken = None,
                }
            }
        }
        branches
    }

    /// Carries each branch that leaves by a seam on to the nearest that enters by the opposite side.
    fn close_seams(&mut self, seams: [f64; 2]) {
        let on_seam = |joint: &Joint| joint.border.is_some_and(|(axis, _)| seams[axis] > 0.0);
        let mut ends: Vec<usize> = (0..self.joints.len())
            .filter(|&joint| on_seam(&self.joints[joint]))
            .collect();
        sort::by(&mut ends, |&a, &b| {
            self.joints[a].level.cmp(&self.joints[b].level)
        });
        let levels: Vec<usize> = ends.iter().map(|&joint| self.joints[joint].level).collect();
        for (&exit, &level) in ends.iter().zip(&levels) {
            let Joint {
                point,
                border: Some((axis, upper)),
                next: None,
                ..
            } = self.joints[exit]
            else {
                continue;
            };
            let same_level = &ends
                [levels.partition_point(|&l| l < level)..levels.partition_point(|&l| l <= level)];
            let gap = |joint: usize| self.joints[joint].point.distance(point);
            let opposite = |&joint: &usize| {
                !self.joints[joint].has_previous
                    && self.joints[joint].border == Some((axis, !upper))
            };
            let entry = same_level
                .iter()
                .copied()
                .filter(opposite)
                .min_by(|&a, &b| gap(a).total_cmp(&gap(b)));
            if let Some(entry) = entry.filter(|&entry| gap(entry) <= seams[axis]) {
                self.joints[exit].next = Some((entry, Vec::new()));
                self.joints[entry].has_previous = true;
            }
        }
    }
}
