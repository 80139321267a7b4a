//! Finds out in one sweep whether rings meet, and how they nest if they don't.
//!
//! Rings are cut into runs that rise or fall steadily in both X and Y. A run cannot cross itself, and the box of any
//! stretch of it is that of the stretch's ends, so two runs are compared by halving them with nothing stored.

use std::ops::Range;

use glam::{DVec2, Vec2Swizzles};

use crate::geometry::polygon::Extent;
use crate::geometry::polygon::lanes::Lanes;
use crate::geometry::polyline::distance_to_segment;
use crate::sort;

/// A corner that opens by less than this slope may be a slit. A wider one is a real corner, however small.
const WEDGE_SLOPE: f64 = 0.02;

/// A stretch of one ring, by its first and last point.
#[derive(Clone, Copy)]
struct Run {
    ring: usize,
    first: usize,
    last: usize,
    min: DVec2,
    max: DVec2,
}

impl Run {
    /// Its box with the axes swapped, since lanes are swept upward.
    fn sideways(&self) -> Extent {
        Extent {
            min: self.min.yx(),
            max: self.max.yx(),
        }
    }
}

/// Is asked about pairs of sides that lie near each other, until it says yes.
type SideTest<'a> = &'a mut dyn FnMut(Run, Run) -> bool;

/// What counts as meeting.
#[derive(Clone, Copy)]
pub struct Clearance {
    /// Between any two sides, if they are to be kept apart at all.
    pub any: Option<f64>,
    /// Between two sides that run against each other, as those of a slit do.
    pub facing: f64,
}

pub struct Runs {
    /// Every ring, with its first point repeated.
    points: Vec<DVec2>,
    rings: Vec<Range<usize>>,
    /// From left to right.
    runs: Vec<Run>,
    clearance: Clearance,
    reach: f64,
}

impl Runs {
    /// Rings of fewer than three points are passed over.
    pub fn new<'a>(rings: impl IntoIterator<Item = &'a Vec<DVec2>>, clearance: Clearance) -> Self {
        let rings: Vec<&Vec<DVec2>> = rings.into_iter().filter(|ring| ring.len() > 2).collect();
        Self::from_slices(&rings, clearance)
    }

    fn from_slices(rings: &[&Vec<DVec2>], clearance: Clearance) -> Self {
        let points = Vec::with_capacity(rings.iter().map(|ring| ring.len() + 1).sum());
        let reach = clearance.facing.max(clearance.any.unwrap_or(0.0));
        let mut all = Self {
            points,
            rings: Vec::new(),
            runs: Vec::new(),
            clearance,
            reach,
        };
        for (number, ring) in rings.iter().enumerate() {
            let start = all.points.len();
            all.points.extend(ring.iter().chain(ring.first()));
            let end = all.points.len() - 1;
            all.rings.push(start..end);
            let heading = |side: usize| all.points[side + 1].cmpge(all.points[side]);
            let mut first = start;
            for last in (start + 1..=end).filter(|&at| at == end || heading(at) != heading(at - 1))
            {
                all.runs.push(run(&all.points, number, first, last));
                first = last;
            }
        }
        sort::by_number(&mut all.runs, |run| run.min.x);
        all
    }

    /// Each ring with the ring just around it, which comes earlier in the list. Nothing if any two sides meet.
    pub fn nesting(&self) -> Option<Vec<(usize, Option<usize>)>> {
        let (mut nesting, mut ranks, mut waiting) =
            (Vec::new(), vec![None; self.rings.len()], Vec::new());
        let mut active = self.lanes();
        for (at, run) in self.runs.iter().enumerate() {
            if self.advance(at, &mut active, &mut |a, b| self.sides_meet(a, b)) {
                return None;
            }
            if ranks[run.ring].is_none() {
                ranks[run.ring] = Some(at);
                waiting.push(*run);
            }
            // A ray from a ring's leftmost point needs every run that starts no farther right.
            if self
                .runs
                .get(at + 1)
                .is_none_or(|next| next.min.x > run.min.x)
            {
                let mut innermost = |run| {
                    self.rings_around(run, &mut active)
                        .into_iter()
                        .max_by_key(|&ring| ranks[ring])
                };
                nesting.extend(waiting.drain(..).map(|run| (run.ring, innermost(run))));
            }
        }
        Some(nesting)
    }

    pub fn any_meet(&self) -> bool {
        self.any_pair(&mut |a, b| self.sides_meet(a, b))
    }

    pub fn cross_more_than(&self, most: usize) -> bool {
        let mut crossings = 0;
        self.any_pair(&mut |a, b| {
            crossings += usize::from(cross(self.ends(a, b)));
            crossings > most
        })
    }

    fn any_pair(&self, test: SideTest) -> bool {
        let mut active = self.lanes();
        (0..self.runs.len()).any(|at| self.advance(at, &mut active, test))
    }

    fn lanes(&self) -> Lanes {
        Lanes::new(self.runs.iter().map(Run::sideways))
    }

    /// Moves the sweep on to the next run, and says whether it and an `active` run have sides that pass the test.
    fn advance(&self, at: usize, active: &mut Lanes, test: SideTest) -> bool {
        let (run, mut passes) = (&self.runs[at], false);
        let Extent { min, max } = run.sideways().grown(self.reach);
        active.meet(min.x, max.x, min.y, |other| {
            passes = passes || self.descend(*run, self.runs[other], test)
        });
        active.add(run.sideways(), at);
        passes
    }

    fn ends(&self, one: Run, other: Run) -> [DVec2; 4] {
        [one.first, one.last, other.first, other.last].map(|at| self.points[at])
    }

    #[inline]
    fn are_near(&self, a: Run, b: Run) -> bool {
        (a.min - b.max).max(b.min - a.max).max_element() <= self.reach
    }

    /// The runs' boxes are near each other.
    fn descend(&self, a: Run, b: Run, test: SideTest) -> bool {
        let (long, short) = if a.last - a.first > b.last - b.first {
            (a, b)
        } else {
            (b, a)
        };
        if long.last - long.first == 1 {
            return test(a, b);
        }
        let middle = long.first.midpoint(long.last);
        [(long.first, middle), (middle, long.last)]
            .into_iter()
            .any(|(first, last)| {
                let half = run(&self.points, long.ring, first, last);
                self.are_near(half, short) && self.descend(half, short, test)
            })
    }

    fn sides_meet(&self, one: Run, other: Run) -> bool {
        let [a, b, c, d] = self.ends(one, other);
        let are_facing = (b - a).dot(d - c) < 0.0;
        let apart = one.first.abs_diff(other.first);
        if one.ring == other.ring && (apart == 1 || apart == self.rings[one.ring].len() - 1) {
            // Sides that share a corner make a slit only as a thin wedge.
            let (width, length) = (
                (b - a).perp_dot(d - c).abs(),
                a.distance(b).max(c.distance(d)),
            );
            return are_facing
                && width < self.clearance.facing * length
                && width < WEDGE_SLOPE * (a - b).dot(d - c);
        }
        let gap = if cross([a, b, c, d]) {
            0.0
        } else {
            let gaps = [(a, c, d), (b, c, d), (c, a, b), (d, a, b)]
                .map(|(end, from, to)| distance_to_segment(end, from, to));
            gaps.into_iter().fold(f64::INFINITY, f64::min)
        };
        self.clearance.any.is_some_and(|any| gap <= any)
            || (gap < self.clearance.facing && are_facing)
    }

    /// The other rings that a ray going up from the left end of `run` crosses an odd number of times.
    fn rings_around(&self, run: Run, active: &mut Lanes) -> Vec<usize> {
        let left_end = [run.first, run.last].map(|at| self.points[at]);
        let from = if left_end[0].x <= left_end[1].x {
            left_end[0]
        } else {
            left_end[1]
        };
        let mut crossed = Vec::new();
        active.meet(from.y, f64::MAX, from.x - self.reach, |other| {
            let other = self.runs[other];
            crossed.extend(
                (other.ring != run.ring && self.passes_over(other, from)).then_some(other.ring),
            );
        });
        crossed.sort_unstable();
        crossed
            .chunk_by(usize::eq)
            .filter(|same| same.len() % 2 == 1)
            .map(|same| same[0])
            .collect()
    }

    fn passes_over(&self, run: Run, point: DVec2) -> bool {
        if !(run.min.x..run.max.x).contains(&point.x) || run.max.y < point.y {
            return false;
        }
        let points = &self.points[run.first..=run.last];
        let goes_right = points[0].x <= point.x;
        let beyond = points
            .partition_point(|at| (at.x <= point.x) == goes_right)
            .clamp(1, points.len() - 1);
        let (a, b) = (points[beyond - 1], points[beyond]);
        ((b - a).perp_dot(point - a) < 0.0) == goes_right
    }
}

/// No fewer than the runs of a ring.
pub fn count(ring: &[DVec2]) -> usize {
    2 + ring
        .windows(3)
        .filter(|corner| corner[1].cmpge(corner[0]) != corner[2].cmpge(corner[1]))
        .count()
}

/// Whether the side between the first two points passes through that between the last two.
fn cross([a, b, c, d]: [DVec2; 4]) -> bool {
    let straddles = |a: DVec2, b: DVec2, c: DVec2, d: DVec2| {
        (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < 0.0
    };
    straddles(a, b, c, d) && straddles(c, d, a, b)
}

#[inline]
fn run(points: &[DVec2], ring: usize, first: usize, last: usize) -> Run {
    Run {
        ring,
        first,
        last,
        min: points[first].min(points[last]),
        max: points[first].max(points[last]),
    }
}
