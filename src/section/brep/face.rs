//! One face, made ready to be cut at any height.

use std::sync::OnceLock;

use glam::DVec3;

use super::branch::{Branch, has_closed_form};
use super::edges::Profile;
use super::levels::{Level, Scale};
use super::subdivide::Net;
use crate::geometry::nurbs::{Patch, Projector, Surface, Window};
use crate::geometry::range_of;
use crate::model::brep::{Brep, Domain, Face, Node};

/// The share of a face's size within which its boundary is followed: first coarsely, then, for a section that runs
/// too close to the boundary to tell, finely.
const TRIM_SHARES: [f64; 2] = [2e-3, 1e-5];

/// The surface is cut this share of the face's parameters beyond it on each side, so that branches reach the edges.
const MARGIN_SHARE: f64 = 0.02;

/// Opposite sides of a closed surface may be this share of the face's size apart.
const SEAM_SHARE: f64 = 1e-3;

/// Patches looked at for the summits of one. A summit takes about 300; a ridge askew would take millions, and is known
/// anyway from the edges that it runs into.
const SUMMIT_VISITS: usize = 2000;

/// A face with what cutting it needs.
pub struct Sheet<'a> {
    pub face: &'a Face,
    pub brep: &'a Brep,
    pub index: usize,
    pub size: f64,
    /// The heights that it may span.
    pub heights: [f64; 2],
    /// The patches to subdivide, where there is no closed form.
    pub net: Option<Net>,
    pub projector: Projector<'a>,
    /// At each of [`TRIM_SHARES`]. A plane needs neither.
    domains: [OnceLock<Domain>; 2],
}

impl<'a> Sheet<'a> {
    pub fn new(brep: &'a Brep, index: usize, profiles: &[Profile]) -> Self {
        let face = &brep.faces[index];
        let heights = range_of(
            face.coedges()
                .flat_map(|coedge| profiles[coedge.edge].heights()),
        );
        let (size, projector) = (brep.face_size(index), Projector::new(&face.surface));
        let mut sheet = Self {
            face,
            brep,
            index,
            size,
            heights,
            net: None,
            projector,
            domains: Default::default(),
        };
        let is_ruled = matches!(
            face.surface,
            Surface::Plane(_) | Surface::Cone { slope: 0.0, .. }
        );
        if !is_ruled || !has_closed_form(&face.surface) {
            let net = sheet.net();
            if !is_ruled {
                sheet.heights = range_of(
                    net.spans
                        .iter()
                        .flatten()
                        .copied()
                        .chain(heights.into_iter().filter(|z| z.is_finite())),
                );
            }
            sheet.net = (!has_closed_form(&face.surface)).then_some(net);
        }
        sheet
    }

    pub fn is_plane(&self) -> bool {
        matches!(self.face.surface, Surface::Plane(_))
    }

    pub fn domain(&self) -> &Domain {
        self.domain_at(0)
    }

    fn domain_at(&self, stage: usize) -> &Domain {
        self.domains[stage]
            .get_or_init(|| Domain::new(self.brep, self.index, TRIM_SHARES[stage] * self.size))
    }

    /// How far its edges are from its surface.
    pub fn gap(&self) -> f64 {
        if self.is_plane() {
            0.0
        } else {
            self.domain().gap
        }
    }

    /// Whether the face is to the left of its `index`th loop, seen from where the surface's normal points.
    pub fn lies_left_of(&self, index: usize) -> bool {
        let boundary = if self.is_plane() {
            None
        } else {
            self.domain().loops.get(index)
        };
        boundary.map_or(self.face.same_sense, |boundary| boundary.face_on_left)
    }

    /// The patches under the face and a margin around it.
    pub fn net(&self) -> Net {
        let (surface, domain) = (&self.face.surface, self.domain());
        let (whole, speeds) = (
            surface.window(),
            surface.derivatives(domain.window.centre()),
        );
        let has_seam = domain
            .loops
            .iter()
            .flat_map(|boundary| &boundary.nodes)
            .any(|node| node.seam);
        let (mut ranges, mut seams) = ([[0.0; 2]; 2], [0.0; 2]);
        for (axis, period) in surface.periods().into_iter().enumerate() {
            let ([from, to], width) = (domain.window.range(axis), domain.window.size()[axis]);
            let doubt = 2.0 * (TRIM_SHARES[0] * self.size + domain.gap) / speeds[axis + 1].length();
            let margin = MARGIN_SHARE * width
                + doubt
                    .min(whole.size()[axis])
                    .min(1e3 * self.size.max(width));
            let wraps = period.filter(|&period| width + 2.0 * margin >= period);
            ranges[axis] = match (wraps, period) {
                (Some(_), _) => whole.range(axis),
                (None, Some(_)) => [from - margin, to + margin],
                (None, None) => [
                    (from - margin).max(whole.min[axis]),
                    (to + margin).min(whole.max[axis]),
                ],
            };
            // A surface that misses closing by more than rounding is not periodic, but its seam edge gives it away.
            if wraps.is_some() || (has_seam && surface.periods() == [None; 2]) {
                seams[axis] = SEAM_SHARE * self.size + 2.0 * domain.gap;
            }
        }
        Net::new(surface.patches(Window::new(ranges[0], ranges[1])), seams)
    }

    /// Adds the ranges of height at which the face is level somewhere, as far as they may matter to `asked`.
    pub fn critical_heights(
        &self,
        profiles: &[Profile],
        asked: &[f64],
        scale: Scale,
        found: &mut Vec<[f64; 2]>,
    ) {
        let edge_heights = |coedges: &mut dyn Iterator<Item = usize>| {
            range_of(coedges.flat_map(|edge| profiles[edge].heights()))
        };
        for coedge in self.face.coedges() {
            found.extend(profiles[coedge.edge].heights().map(|z| [z, z]));
        }
        if self.brep.flat_height(self.index).is_some() && !self.face.loops.is_empty() {
            return found.push(edge_heights(
                &mut self.face.coedges().map(|coedge| coedge.edge),
            ));
        }
        // Between a level loop and the surface that it misses, neither would give an outline.
        for (index, coedges) in self
            .face
            .loops
            .iter()
            .enumerate()
            .filter(|_| self.gap() > scale.noise())
        {
            let [low, high] = edge_heights(&mut coedges.iter().map(|coedge| coedge.edge));
            if high - low <= scale.snap {
                let on_surface = self.domain().loops[index]
                    .nodes
                    .iter()
                    .map(|node| self.face.surface.point(node.at).z);
                let [lowest, highest] = range_of(on_surface);
                found.push([low.min(highest), high.max(lowest)]);
            }
        }
        found.extend(
            self.face
                .surface
                .pole_points()
                .iter()
                .map(|pole| [pole.point.z; 2]),
        );
        match (&self.face.surface, &self.net) {
            (
                Surface::Torus {
                    frame,
                    major,
                    minor,
                },
                _,
            ) => {
                let rim = major * frame.z.truncate().length();
                found.extend(
                    [rim + minor, rim - minor, minor - rim, -minor - rim]
                        .map(|offset| [frame.origin.z + offset; 2]),
                );
            }
            (Surface::Spline(_), Some(net)) => net
                .grid
                .patches
                .iter()
                .for_each(|patch| summits(patch, asked, scale, found)),
            _ => {}
        }
    }

    /// Whether the stretch of `branch` between two places, which crosses no edge, is on the face.
    pub fn holds(&self, branch: &Branch, [from, to]: [f64; 2], level: Level) -> bool {
        let place = |share: f64| from + (to - from) * share;
        let mut closest = None;
        for (stage, trim) in TRIM_SHARES.into_iter().enumerate() {
            let domain = self.domain_at(stage);
            for share in [0.47, 0.21, 0.79] {
                let point = branch.point(place(share)).extend(level.z);
                let at = self.projector.closest(point);
                let on_surface = self.face.surface.point(at);
                match nearest_side(domain, on_surface) {
                    Some((distance, side, left))
                        if distance <= 3.0 * (trim * self.size + domain.gap) =>
                    {
                        if stage > 0 && closest.is_none() {
                            closest = Some((share, side, left));
                        }
                    }
                    _ => return domain.contains(at),
                }
            }
        }
        // It runs along an edge, whose side of the plane is never in doubt. Running the way that the loop does, it has
        // the face uphill, and so is on the face if the edge is below the plane.
        closest.is_some_and(|(share, [start, end], left)| {
            let heading = branch.heading(place(share));
            let face_is_uphill = (heading.dot((end.point - start.point).truncate()) > 0.0) == left;
            face_is_uphill == (start.point.z <= level.z)
        })
    }
}

/// The distance to the nearest side of the boundary that is no seam, its ends, and whether the face is on its left.
fn nearest_side(domain: &Domain, point: DVec3) -> Option<(f64, [&Node; 2], bool)> {
    let sides = domain.loops.iter().flat_map(|boundary| {
        boundary
            .nodes
            .windows(2)
            .map(|side| (side, boundary.face_on_left))
    });
    let measured = sides
        .filter(|(side, _)| !side[0].seam && side[0].point != side[1].point)
        .map(|(side, left)| {
            let (offset, along) = (point - side[0].point, side[1].point - side[0].point);
            let foot = along * (offset.dot(along) / along.length_squared()).clamp(0.0, 1.0);
            (offset.distance(foot), [&side[0], &side[1]], left)
        });
    measured.min_by(|a, b| a.0.total_cmp(&b.0))
}

/// Adds the heights of the patch's summits, hollows and saddles that are at one of the heights `asked`.
fn summits(patch: &Patch, asked: &[f64], scale: Scale, found: &mut Vec<[f64; 2]>) {
    let is_asked = |[low, high]: [f64; 2]| {
        asked
            .get(asked.partition_point(|&z| z < low - scale.snap))
            .is_some_and(|&z| z <= high + scale.snap)
    };
    let mut waiting = vec![patch.clone()];
    for visit in 0..SUMMIT_VISITS {
        let Some(patch) = waiting.pop() else { return };
        let heights = patch.bounds().heights();
        if !is_asked(heights) {
            continue;
        }
        if heights[1] - heights[0] <= if visit == 0 { scale.snap } else { scale.lift } {
            found.push(heights);
        } else if !patch.slopes_throughout(2, scale.noise()) {
            waiting.extend(patch.split(patch.steepest_axis(2)));
        }
    }
}
