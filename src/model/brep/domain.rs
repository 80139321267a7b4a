//! The part of its surface that a face covers, in the surface's parameters.

use glam::DVec2;

use super::outline::{Node, Outliner};
use super::parity::Parity;
use super::{Brep, Edge, Face};
use crate::geometry::nurbs::{Curve, Surface, Window};
use crate::geometry::range_of;
use crate::sort;

/// How many of a loop's longest sides vote on which side of it the face lies. One alone may lie in a sliver.
const VOTERS: usize = 5;

/// One loop of a face, in parameters.
#[derive(Clone, Debug)]
pub struct Boundary {
    /// In the loop's own direction, with no jump at a seam. The last repeats the first, whole periods away if the
    /// loop winds round the surface. A loop that visits a pole runs along the pole's side of the parameters.
    pub nodes: Vec<Node>,
    /// Whether the face is on its left in the (u, v) plane. This is measured, so it holds even where a file has its
    /// senses wrong.
    pub face_on_left: bool,
}

/// A face's trimmed parameters.
#[derive(Clone, Debug)]
pub struct Domain {
    /// One for each loop of the face. Where the surface repeats, each is in whichever period it starts.
    pub loops: Vec<Boundary>,
    /// A finite rectangle that holds the face. It is at most one period wide, and exactly one if the face goes all
    /// the way round.
    pub window: Window,
    /// The farthest that an edge was found from the surface.
    pub gap: f64,
    parity: Parity,
    /// Whether the face is where the parity is even.
    even_inside: bool,
}

impl Domain {
    /// The domain of the `face`th face, with a boundary within about `tolerance` of the true one on the surface.
    pub fn new(brep: &Brep, face: usize, tolerance: f64) -> Self {
        Self::sampled(brep, face, tolerance, &|edge| {
            let Edge {
                curve,
                range: range @ [from, to],
                ..
            } = &brep.edges[edge];
            match (curve, curve.flatten(*range, tolerance)) {
                // A spline that is nearly straight can still leave the surface between its ends.
                (Curve::Spline(_), samples) if samples.len() == 2 => {
                    vec![*from, from + (to - from) / 3.0, to - (to - from) / 3.0, *to]
                }
                (_, samples) => samples,
            }
        })
    }

    /// As [`Self::new`], with nodes at the ascending parameters that `samples` gives for each edge, both ends among
    /// them. More are put between them where the surface needs it, and marked as added.
    pub fn sampled(
        brep: &Brep,
        face: usize,
        tolerance: f64,
        samples: &dyn Fn(usize) -> Vec<f64>,
    ) -> Self {
        let mut outliner = Outliner::new(brep, face, tolerance);
        let face = &brep.faces[face];
        let outline = |coedges: &Vec<_>| Boundary {
            nodes: outliner.outline(coedges, samples),
            face_on_left: face.same_sense,
        };
        let loops: Vec<_> = face.loops.iter().map(outline).collect();
        let parity = Parity::new(&sides(&loops).collect::<Vec<_>>(), face.surface.periods());
        let mut domain = Self {
            loops,
            window: face.surface.window(),
            gap: outliner.gap,
            parity,
            even_inside: true,
        };
        domain.orient(face);
        domain.fit_window(&face.surface);
        domain
    }

    /// Whether the face covers these parameters, given in any period.
    pub fn contains(&self, at: DVec2) -> bool {
        self.parity.is_odd(at) != self.even_inside
    }

    /// Settles which parity is inside: by an open border of the surface if there is one, else by the loops' senses.
    fn orient(&mut self, face: &Face) {
        let odd_on_left: Vec<i32> = self
            .loops
            .iter()
            .map(|boundary| self.odd_on_left(boundary))
            .collect();
        let by_sense = || {
            let votes: i32 = odd_on_left.iter().sum();
            votes == 0 || (votes < 0) == face.same_sense
        };
        self.even_inside =
            self.loops.is_empty() || self.odd_at_border(&face.surface).unwrap_or_else(by_sense);
        for (boundary, votes) in self
            .loops
            .iter_mut()
            .zip(odd_on_left)
            .filter(|(_, votes)| *votes != 0)
        {
            boundary.face_on_left = (votes > 0) != self.even_inside;
        }
    }

    /// The parity beyond the surface's open borders, where no face can be, if it has any and they agree.
    fn odd_at_border(&self, surface: &Surface) -> Option<bool> {
        let axis = match surface.periods() {
            [None, None] => return Some(false),
            [Some(_), Some(_)] => return None,
            [u, _] => usize::from(u.is_some()),
        };
        let mut beyond = DVec2::splat(std::f64::consts::FRAC_1_PI);
        beyond[axis] = f64::INFINITY;
        match (surface.poles(axis), self.parity.is_odd(beyond)) {
            ([true, true], _) | ([false, false], true) => None,
            ([true, false], odd) => Some(odd),
            ([false, _], _) => Some(false),
        }
    }

    /// Positive if the odd parity lies on the loop's left, negative if on its right, and zero if it is all seam.
    fn odd_on_left(&self, boundary: &Boundary) -> i32 {
        let mut sides: Vec<&[Node]> = boundary
            .nodes
            .windows(2)
            .filter(|side| !side[0].seam)
            .collect();
        let length = |side: &[Node]| side[0].point.distance_squared(side[1].point);
        sort::by(&mut sides, |a, b| length(b).total_cmp(&length(a)));
        let vote = |side: &&[Node]| {
            let (on, aside) = (
                side[0].at.lerp(side[1].at, 0.45),
                (side[1].at - side[0].at).perp() * 1e-7,
            );
            i32::from(self.parity.is_odd(on + aside)) - i32::from(self.parity.is_odd(on - aside))
        };
        sides
            .iter()
            .take(VOTERS)
            .filter(|side| length(side) > 0.0)
            .map(vote)
            .sum()
    }

    fn fit_window(&mut self, surface: &Surface) {
        let whole = surface.window();
        let Some(first) = self
            .loops
            .iter()
            .flat_map(|boundary| &boundary.nodes)
            .min_by_key(|node| !node.seam)
        else {
            self.window = if whole.size().is_finite() {
                whole
            } else {
                Window::new([0.0; 2], [0.0; 2])
            };
            return;
        };
        let first = first.at;
        for (axis, period) in surface.periods().into_iter().enumerate() {
            let span =
                |boundary: &Boundary| range_of(boundary.nodes.iter().map(|node| node.at[axis]));
            let spans: Vec<[f64; 2]> = self
                .loops
                .iter()
                .filter(|b| !b.nodes.is_empty())
                .map(span)
                .collect();
            // No loop passes between the spans, so one point tells whether the face is there.
            let covers = |[from, to]: [f64; 2]| {
                let mut at = first + std::f64::consts::FRAC_1_PI * whole.size().min(DVec2::ONE);
                at[axis] = from.midpoint(to);
                self.contains(at)
            };
            let range = match period {
                Some(period) => periodic_range(spans, period, &covers)
                    .unwrap_or([first[axis], first[axis] + period]),
                None => open_range(&spans, whole.range(axis), &covers),
            };
            [self.window.min[axis], self.window.max[axis]] = range;
        }
    }
}

fn sides(loops: &[Boundary]) -> impl Iterator<Item = [DVec2; 2]> + '_ {
    loops
        .iter()
        .flat_map(|boundary| boundary.nodes.windows(2))
        .map(|side| [side[0].at, side[1].at])
}

/// The loops' spans together, stretched to an end of the surface wherever the face goes on to it.
fn open_range(spans: &[[f64; 2]], whole: [f64; 2], covers: &dyn Fn([f64; 2]) -> bool) -> [f64; 2] {
    let range = range_of(spans.as_flattened().iter().copied());
    [0, 1].map(|end| {
        if whole[end].is_finite() && covers([whole[end], range[end]]) {
            whole[end]
        } else {
            range[end]
        }
    })
}

/// One period less the widest stretch that the face leaves free, if it leaves any.
fn periodic_range(
    mut spans: Vec<[f64; 2]>,
    period: f64,
    covers: &dyn Fn([f64; 2]) -> bool,
) -> Option<[f64; 2]> {
    let start = spans.first()?[0];
    for span in &mut spans {
        let shift = ((span[0] - start) / period).floor() * period;
        *span = span.map(|t| t - shift);
    }
    sort::by_number(&mut spans, |span| span[0]);
    spans.push([start + period; 2]);
    let mut reached = spans
        .iter()
        .map(|span| span[1] - period)
        .fold(start, f64::max);
    let mut widest: Option<[f64; 2]> = None;
    for [from, to] in spans {
        let wider = from - reached > widest.map_or(1e-9 * period, |[a, b]| b - a);
        if wider && !covers([reached, from]) {
            widest = Some([reached, from]);
        }
        reached = reached.max(to);
    }
    widest.map(|[from, to]| [to - period, from])
}
