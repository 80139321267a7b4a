//! Fills an area from its outline inward with loops, leaving no void and laying no line on another.
//!
//! The loops are true offsets. Where the two sides of one would crowd each other, the medial axis says how much room
//! there is: with room for about two lines both get a flow to match, and with less they are cut out and one line of
//! varying width runs along the axis. The medial axis of an offset is part of that of the outline, so one axis
//! serves every level.

use glam::DVec2;

use super::narrow::{Even, Stretch, stretches};
use crate::geometry::polygon::{Area, EdgeGrid, medial_axis};
use crate::geometry::polyline::perimeter;
use crate::toolpath::flow::Flow;
use crate::toolpath::run::{Run, Start};
use crate::toolpath::{Path, Role};

/// The widest single line, in line spacings. Wider ones don't spread evenly; two lines in less would be starved.
const WIDEST_LINE: f64 = 1.6;
/// The narrowest gap that gets a line, in line spacings. Narrower ones are closed by fattening the loops beside them.
const NARROWEST_GAP: f64 = 0.35;
/// The smallest gap that gets a line, in square spacings. A smaller one costs a travel and takes next to nothing.
const SMALLEST_GAP: f64 = 1.2;
/// The sine of half of 30°. A blunter wedge is just a corner of its loop; a line in its tip would break the loop
/// and add a travel for next to nothing.
const BLUNT_TAPER: f64 = 0.26;
/// The flow of crowded loops changes in steps of this share.
const FLOW_STEP: f64 = 0.05;
/// Loops that are crowded for less than this keep their flow; the extruder could not follow.
const SHORTEST_CROWDING_MM: f64 = 2.0;
/// How far the outline of the interior may stray. Infill overlaps the walls by several times this.
const INTERIOR_TOLERANCE_MM: f64 = 0.025;

/// What to fill an area with.
#[derive(Clone, Copy, Debug)]
pub struct Nest {
    /// The most loops inside one another.
    pub count: usize,
    pub outer: (Role, Flow),
    pub inner: (Role, Flow),
    /// For single lines between loops, if they are wanted.
    pub gap_role: Option<Role>,
    /// How far inside the outline the strip that the outer loop fills begins.
    pub margin: f64,
    pub thinnest_feature: f64,
    /// The least width of a line that has no loop beside it.
    pub narrowest_line: f64,
    /// How far round corners may stray.
    pub tolerance: f64,
    /// Whether the area is a layer's outline, from which paths tell their inset.
    pub is_outline: bool,
}

/// A filled area.
#[derive(Clone, Debug, Default)]
pub struct Nested {
    /// Level by level from the outside.
    pub loops: Vec<Vec<Run>>,
    /// Single lines where there is no room for the outer loop.
    pub thin: Vec<Run>,
    /// Single lines between loops.
    pub gaps: Vec<Run>,
    /// Everything deeper than the loops.
    pub interior: Area,
    /// The part of `interior` that no single line fills.
    pub room: Area,
}

/// What the medial axis asks of one level.
#[derive(Clone, Default)]
struct Changes {
    /// Ribbons around its single lines.
    cuts: Vec<Vec<DVec2>>,
    /// Where its two sides run side by side with too little or too much room.
    crowded: Vec<Even>,
}

impl Nest {
    /// Fills an area, given as its `exact` outline and a `rough` one with fewer corners.
    pub fn lay_out(&self, exact: &Area, rough: &Area) -> Nested {
        let centres = self.centre_lines(exact);
        let mut nested = Nested::default();
        let mut changes = vec![Changes::default(); centres.len() + 1];
        for stretch in self.narrow_stretches(rough, centres.len()) {
            let level = (stretch.band - 1) / 2;
            if stretch.band % 2 == 0 {
                changes[level]
                    .crowded
                    .extend(self.crowding(&stretch, level));
            } else if let Some(line) = self.single_line(&stretch, level) {
                changes[level].cuts.extend(self.cut(&stretch, level));
                if level == 0 {
                    nested.thin.push(line)
                } else {
                    nested.gaps.push(line)
                }
            }
        }
        if let Some(innermost) = changes.pop().filter(|_| centres.len() == self.count) {
            let interior = rough.offset_round(-self.depth(self.count), INTERIOR_TOLERANCE_MM);
            nested.interior = interior.simplified(INTERIOR_TOLERANCE_MM);
            let room = nested.interior.minus(&Area::new(innermost.cuts));
            nested.room = room.without_slivers(NARROWEST_GAP * self.inner.1.spacing);
        }
        let levels = centres.into_iter().zip(changes).enumerate();
        nested.loops = levels
            .map(|(level, (centre, changes))| self.loops(centre, changes, level))
            .collect();
        nested
    }

    fn flow(&self, level: usize) -> Flow {
        if level == 0 {
            self.outer.1
        } else {
            self.inner.1
        }
    }

    /// How far inside the outline the strip that a level fills begins.
    fn depth(&self, level: usize) -> f64 {
        let outside = if level == 0 {
            0.0
        } else {
            self.outer.1.spacing + (level - 1) as f64 * self.inner.1.spacing
        };
        self.margin + outside
    }

    fn centre_depth(&self, level: usize) -> f64 {
        self.depth(level) + self.flow(level).spacing / 2.0
    }

    /// The width that is left for a level where the medial axis has this radius.
    fn room_at(&self, radius: f64, level: usize) -> f64 {
        2.0 * (radius - self.depth(level))
    }

    /// The area inside the centre line of each level that has any.
    fn centre_lines(&self, exact: &Area) -> Vec<Area> {
        let mut centres: Vec<Area> = Vec::new();
        for level in 0..self.count {
            let step = self.centre_depth(level)
                - level
                    .checked_sub(1)
                    .map_or(0.0, |outer| self.centre_depth(outer));
            let centre = centres
                .last()
                .unwrap_or(exact)
                .offset_round(-step, self.tolerance);
            if centre.is_empty() {
                break;
            }
            centres.push(centre);
        }
        centres
    }

    /// Band `2 × level + 1` is a single line at that level, and the band above it a pair.
    fn narrow_stretches(&self, rough: &Area, levels: usize) -> Vec<Stretch> {
        let limits_of = |level: usize| {
            [NARROWEST_GAP, WIDEST_LINE]
                .map(|spacings| self.depth(level) + spacings * self.flow(level).spacing / 2.0)
        };
        let mut limits: Vec<f64> = (0..=levels).flat_map(limits_of).collect();
        limits[0] = (self.thinnest_feature / 2.0).min(self.centre_depth(0));
        let axes = medial_axis(&EdgeGrid::new(rough), limits[limits.len() - 1] + 0.03);
        let all = axes.iter().flat_map(|axis| stretches(axis, &limits));
        all.filter(|stretch| (1..limits.len()).contains(&stretch.band))
            .collect()
    }

    fn single_line(&self, stretch: &Stretch, level: usize) -> Option<Run> {
        let Flow {
            spacing, height, ..
        } = self.flow(level);
        let is_free = level == 0 && self.is_outline;
        let role = if level == 0 {
            self.outer.0
        } else {
            self.gap_role?
        };
        let shortest = if is_free {
            spacing
        } else {
            SMALLEST_GAP * spacing * spacing / self.room_at(stretch.widest(), level)
        };
        if stretch.length() < shortest || stretch.taper() > BLUNT_TAPER {
            return None;
        }
        let least = if is_free {
            Flow::pressed(self.narrowest_line.max(height), height).spacing
        } else {
            0.0
        };
        let path = |even: Even| {
            Path::new(
                role,
                Flow::filling(self.room_at(even.radius, level).max(least), height),
                even.points,
            )
        };
        Some(Run {
            paths: stretch.evens().into_iter().map(path).collect(),
            start: Start::EitherEnd,
        })
    }

    /// The ribbon that clears a single line's level for it, if there is anything to clear.
    fn cut(&self, stretch: &Stretch, level: usize) -> Option<Vec<DVec2>> {
        let spacing = self.flow(level).spacing;
        if level == self.count {
            let half_width =
                self.room_at(stretch.widest(), level) / 2.0 + 2.0 * INTERIOR_TOLERANCE_MM;
            return Some(stretch.ribbon(half_width * 1.2, 0.0));
        }
        let overlap = stretch.widest() - self.centre_depth(level);
        (overlap > -0.03).then(|| stretch.ribbon(overlap + spacing / 2.0, spacing / 2.0))
    }

    fn crowding(&self, stretch: &Stretch, level: usize) -> Vec<Even> {
        let mut evens = if stretch.length() < SHORTEST_CROWDING_MM {
            Vec::new()
        } else {
            stretch.evens()
        };
        evens.retain(|even| self.flow_steps(even.radius, level) != 0);
        evens
    }

    /// By how many steps of flow two lines side by side miss the room that they have.
    fn flow_steps(&self, radius: f64, level: usize) -> i8 {
        ((self.room_at(radius, level) / (2.0 * self.flow(level).spacing) - 1.0) / FLOW_STEP).round()
            as i8
    }

    fn loops(&self, mut centre: Area, changes: Changes, level: usize) -> Vec<Run> {
        let (role, flow) = if level == 0 { self.outer } else { self.inner };
        // A tiny outer loop may be a pin; a tiny inner one, or one that a cut has left, is a crumb.
        let shortest = flow.spacing
            * if level == 0 && changes.cuts.is_empty() {
                0.25
            } else {
                2.0
            };
        if !changes.cuts.is_empty() {
            centre = centre.minus(&Area::new(changes.cuts));
        }
        let inset = self.is_outline.then(|| self.centre_depth(level));
        let rings = centre
            .into_rings()
            .into_iter()
            .filter(|ring| perimeter(ring) > shortest);
        let mut loops: Vec<Run> = rings
            .map(|ring| Run::ring(role, flow, ring, inset))
            .collect();
        if !changes.crowded.is_empty() {
            self.match_flow(&mut loops, &changes.crowded, level);
        }
        loops
    }

    /// Gives crowded loops the flow that fills the room that they have.
    fn match_flow(&self, loops: &mut [Run], crowded: &[Even], level: usize) {
        const UNCHANGED: i8 = 32;
        let flow = self.flow(level);
        // There and back, an open line is a ring.
        let ring = |even: &Even| {
            even.points
                .iter()
                .chain(even.points.iter().rev())
                .copied()
                .collect()
        };
        let grid = EdgeGrid::of_rings(&crowded.iter().map(ring).collect::<Vec<_>>());
        let mut grade = |point| {
            let beside = grid.nearest(point, (1.0 + NARROWEST_GAP) * flow.spacing / 2.0 + 0.05);
            let steps = beside.map_or(0, |spot| {
                self.flow_steps(crowded[grid.edges()[spot.edge].ring].radius, level)
            });
            UNCHANGED.saturating_add(steps) as u8
        };
        let apply = |path: &mut Path, grade: u8| {
            if grade != UNCHANGED as u8 {
                path.set_flow(flow.scaled(1.0 + f64::from(grade as i8 - UNCHANGED) * FLOW_STEP));
            }
        };
        loops
            .iter_mut()
            .for_each(|run| run.divide(&mut grade, &apply));
    }
}
