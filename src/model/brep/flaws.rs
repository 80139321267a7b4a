//! Checks that each face was understood: its loops must hang together, lie on its surface and enclose it once.
//!
//! A section trusts all three. Where one fails, the file is faulty or was misread, and outlines can be wrong though
//! they close.

use glam::{DMat2, DVec2};

use super::domain::Boundary;
use super::{Brep, Domain, Face, Node};
use crate::geometry::nurbs::Surface;
use crate::model::mesh::counted;
use crate::parallel;

/// How closely loops are followed, as a share of their face's size. Flaws narrower than a few times this go unseen.
const TRIM_SHARE: f64 = 2e-3;

/// Sound files have edges up to about half this far from their surfaces and vertices.
const WIDE_GAP_MM: f64 = 0.2;

/// On a large body they have gaps up to about half this share of its size.
const WIDE_GAP_SHARE: f64 = 1e-3;

/// What is wrong with a face. Each message follows its name.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Flaw {
    #[error("has edges that miss each other by {0:.2} mm")]
    Broken(f64),
    #[error("has edges that miss its surface by {0:.2} mm")]
    OffSurface(f64),
    #[error("has edges that cannot be followed on its surface")]
    Lost,
    #[error("has edges that enclose no part of its surface")]
    Unenclosed,
    #[error("has edges that cross each other")]
    Crossed,
}

/// What a look at one face finds.
pub(super) struct Inspection {
    pub flaw: Option<Flaw>,
    /// Whether a loop has the face on its right. That alone does no harm, since sections measure the side.
    pub runs_backwards: bool,
}

impl Brep {
    /// A warning that names the first flawed face and its body, if there is one.
    pub fn flaw_warning(&self) -> Option<String> {
        let mut suspects = Vec::new();
        for (body, faces) in self.bodies.iter().map(|body| &body.faces).enumerate() {
            let wide_gap = WIDE_GAP_MM.max(WIDE_GAP_SHARE * self.size_of(faces));
            suspects.extend(faces.iter().map(|&face| Suspect {
                body,
                face,
                wide_gap,
            }));
        }
        let flaws = parallel::map(suspects.len(), &|index| {
            let Suspect { face, wide_gap, .. } = suspects[index];
            // No flaw of a face can be larger than the face.
            self.inspect(face, wide_gap)
                .flaw
                .filter(|_| self.face_size(face) > wide_gap)
        });
        let mut flawed = suspects
            .iter()
            .zip(flaws)
            .filter_map(|(suspect, flaw)| Some((suspect, flaw?)));
        let (first, flaw) = flawed.next()?;
        let others = match flawed.count() {
            0 => String::new(),
            count => format!(" ({} in all with such faults)", counted(count + 1, "face")),
        };
        Some(format!(
            "Face {} of body {} {flaw}{others}, so layers there may be wrong. Check them in the preview, or export the \
             model again.",
            self.faces[first.face].label,
            self.body_label(first.body),
        ))
    }

    /// A body's number, with its name if the file gives it one.
    fn body_label(&self, body: usize) -> String {
        let mut faces = self.bodies[body].faces.iter();
        match faces.find_map(|&face| self.names.get(&self.faces[face].label)) {
            Some(name) => format!("{} ({name:?})", body + 1),
            None => (body + 1).to_string(),
        }
    }

    /// Looks at the `index`th face. Edges may miss each other and the surface by up to `wide_gap`.
    pub(super) fn inspect(&self, index: usize, wide_gap: f64) -> Inspection {
        let face = &self.faces[index];
        let tolerance = TRIM_SHARE * self.face_size(index);
        let domain = Domain::new(self, index, tolerance);
        let widest_break = self.widest_break(face);
        let doubt = 3.0 * (tolerance + domain.gap + widest_break);
        let flaw = if widest_break > wide_gap {
            Some(Flaw::Broken(widest_break))
        } else if domain.gap > wide_gap {
            Some(Flaw::OffSurface(domain.gap))
        } else if is_lost(&face.surface, &domain, doubt) {
            Some(Flaw::Lost)
        } else if is_unenclosed(&face.surface, &domain) {
            Some(Flaw::Unenclosed)
        } else {
            let crosses = |boundary| is_crossed(&face.surface, &domain, boundary, doubt);
            domain.loops.iter().any(crosses).then_some(Flaw::Crossed)
        };
        Inspection {
            flaw,
            runs_backwards: domain
                .loops
                .iter()
                .any(|boundary| boundary.face_on_left != face.same_sense),
        }
    }

    /// The farthest that the curve of an edge ends from its vertex, or that vertex is from the next edge's.
    fn widest_break(&self, face: &Face) -> f64 {
        let mut widest: f64 = 0.0;
        for coedges in &face.loops {
            for (&coedge, &next) in coedges.iter().zip(coedges.iter().cycle().skip(1)) {
                let edge = &self.edges[coedge.edge];
                for (t, vertex) in edge.range.into_iter().zip(edge.ends) {
                    widest = widest.max(edge.curve.point(t).distance(self.vertices[vertex]));
                }
                let (end, start) = (self.end_of(coedge), self.start_of(next));
                widest = widest.max(self.vertices[end].distance(self.vertices[start]));
            }
        }
        widest
    }
}

/// A face to look at.
#[derive(Clone, Copy)]
struct Suspect {
    body: usize,
    face: usize,
    wide_gap: f64,
}

/// Whether the boundary in the parameters takes a way across the surface that no edge takes.
fn is_lost(surface: &Surface, domain: &Domain, doubt: f64) -> bool {
    let strays = |side: &[Node]| {
        let (from, to) = (side[0], side[1]);
        let miss = surface
            .point(from.at.midpoint(to.at))
            .distance(from.point.midpoint(to.point));
        !from.leaps && miss > doubt + from.point.distance(to.point)
    };
    domain
        .loops
        .iter()
        .any(|boundary| boundary.nodes.windows(2).any(strays))
}

/// Whether the loops go round the surface an odd number of times, with no pole to close the face on one side.
fn is_unenclosed(surface: &Surface, domain: &Domain) -> bool {
    let mut travel = DVec2::ZERO;
    for boundary in &domain.loops {
        if let [first, .., last] = boundary.nodes[..] {
            travel += last.at - first.at;
        }
    }
    let periods = surface.periods();
    (0..2).any(|axis| {
        let turns = periods[axis].map_or(0.0, |period| (travel[axis] / period).round());
        turns % 2.0 != 0.0 && surface.poles(1 - axis) == [false; 2]
    })
}

/// Whether the face changes sides along a loop, both right beside it and `doubt` away from it. Loops that only graze
/// each other, as at a tangent or along a sliver, do not count.
fn is_crossed(surface: &Surface, domain: &Domain, boundary: &Boundary, doubt: f64) -> bool {
    let is_on_wrong_side = |side: &[Node]| {
        let (on, along) = (side[0].at.lerp(side[1].at, 0.45), side[1].at - side[0].at);
        // Square to the side on the surface, which is not square to it in the parameters.
        let [_, u, v] = surface.derivatives(on);
        let metric = DMat2::from_cols_array(&[u.dot(u), u.dot(v), u.dot(v), v.dot(v)]);
        let left = (metric * along).perp();
        let sign = if boundary.face_on_left { 1.0 } else { -1.0 };
        let inwards = left * (sign * doubt / (u * left.x + v * left.y).length());
        // Beside a pole, that step can go right round the surface.
        inwards.abs().cmplt(domain.window.size() / 4.0).all()
            && [1e-4, 0.5, 1.0].into_iter().all(|share| {
                !domain.contains(on + inwards * share) && domain.contains(on - inwards * share)
            })
    };
    boundary
        .nodes
        .windows(2)
        .filter(|side| !side[0].seam && side[0].point != side[1].point)
        .any(is_on_wrong_side)
}
