//! How far a model reaches, and where it is flat.

use glam::DVec2;

use super::{Brep, Domain, Edge, Face};
use crate::geometry::Bounds;
use crate::geometry::nurbs::{Patch, Pole, Projector, Surface, euclidean};

/// The share of a face's size within which its boundary is followed while its bulges are sought.
const TRIM_SHARE: f64 = 1e-4;

/// The share of the model's size by which the box may fall short of a bulge.
const BULGE_SHARE: f64 = 1e-10;

/// Patches looked at for one side of one face. A bulge that is a point needs about a hundred; a ridge that runs askew
/// would take millions, though the first few hundred come within a millionth of its height.
const MAX_VISITS: usize = 4000;

/// A face that rises by less than this share of its size is level. Files round to about a tenth of that.
const LEVEL_SHARE: f64 = 1e-7;

impl Brep {
    /// The box that hugs the faces and meshes.
    pub fn bounds(&self) -> Bounds {
        let faces = || {
            self.bodies
                .iter()
                .flat_map(|body| body.faces.iter().copied())
        };
        let mut bounds = Bounds::around(
            self.meshes
                .iter()
                .flat_map(|mesh| mesh.vertices.iter().copied()),
        );
        let mut seen = vec![false; self.edges.len()];
        for coedge in faces().flat_map(|face| self.faces[face].coedges()) {
            if !std::mem::replace(&mut seen[coedge.edge], true) {
                bounds = self.with_edge(bounds, coedge.edge);
            }
        }
        faces().fold(bounds, |bounds, face| self.with_bulges(bounds, face))
    }

    /// A box about as large as the faces, to scale tolerances by.
    pub fn rough_bounds(&self) -> Bounds {
        (0..self.faces.len())
            .map(|face| self.rough_face_bounds(face))
            .fold(Bounds::EMPTY, Bounds::union)
    }

    /// A length about as large as the `face`th face, to scale tolerances by.
    pub fn face_size(&self, face: usize) -> f64 {
        self.rough_face_bounds(face).size().length()
    }

    /// About the diagonal of the box around some faces.
    pub fn size_of(&self, faces: &[usize]) -> f64 {
        let edges = faces
            .iter()
            .flat_map(|&face| self.faces[face].coedges())
            .map(|coedge| &self.edges[coedge.edge]);
        let corners = Bounds::around(edges.map(|edge| self.vertices[edge.ends[0]]));
        faces
            .iter()
            .map(|&face| self.face_size(face))
            .fold(corners.size().length(), f64::max)
    }

    fn rough_face_bounds(&self, face: usize) -> Bounds {
        let face = &self.faces[face];
        let along =
            |edge: &Edge| [0.0, 0.3, 0.6, 1.0].map(|share| edge.curve.point(edge.parameter(share)));
        match face.surface {
            Surface::Torus {
                frame,
                major,
                minor,
            } if face.loops.is_empty() => Bounds {
                min: frame.origin - (major + minor),
                max: frame.origin + (major + minor),
            },
            Surface::Spline(ref spline) if face.loops.is_empty() => spline.control_bounds(),
            _ => Bounds::around(
                face.coedges()
                    .flat_map(|coedge| along(&self.edges[coedge.edge])),
            ),
        }
    }

    fn with_edge(&self, bounds: Bounds, edge: usize) -> Bounds {
        let edge = &self.edges[edge];
        let turns = (0..3)
            .flat_map(|axis| edge.curve.turning_points(edge.range, axis))
            .map(|t| edge.curve.point(t));
        turns
            .chain(edge.ends.map(|end| self.vertices[end]))
            .fold(bounds, Bounds::with)
    }

    /// Widens `bounds`, which hold all the edges, to the inside of a face.
    fn with_bulges(&self, mut bounds: Bounds, face: usize) -> Bounds {
        let surface = &self.faces[face].surface;
        let hull = match surface {
            Surface::Plane(_) | Surface::Cone { slope: 0.0, .. } => return bounds,
            Surface::Cone {
                frame,
                radius,
                slope,
            } => Bounds::around([frame.origin - frame.z * (radius / slope)]),
            Surface::Torus {
                frame,
                major,
                minor,
            } => {
                let reach = (frame.x * frame.x + frame.y * frame.y).map(f64::sqrt) * major.max(0.0)
                    + *minor;
                Bounds {
                    min: frame.origin - reach,
                    max: frame.origin + reach,
                }
            }
            Surface::Spline(spline) => spline.control_bounds(),
        };
        if bounds.union(hull) == bounds {
            return bounds;
        }
        let domain = Domain::new(self, face, TRIM_SHARE * self.face_size(face));
        let reached = |pole: &Pole| domain.window.range(pole.axis).contains(&pole.at);
        bounds = surface
            .pole_points()
            .into_iter()
            .filter(reached)
            .map(|pole| pole.point)
            .fold(bounds, Bounds::with);
        if let Surface::Cone { .. } = surface {
            return bounds;
        }
        let patches = surface.patches(domain.window).patches;
        let projector = Projector::new(surface);
        let covers = |patch: &Patch, at: DVec2| match surface {
            Surface::Spline(_) => domain.contains(patch.window.at(at)),
            _ => domain.contains(projector.closest(patch.point(at))),
        };
        let slack = BULGE_SHARE
            * patches
                .iter()
                .fold(bounds, |all, patch| all.union(patch.bounds()))
                .size()
                .length();
        for axis in 0..3 {
            let summit =
                |sign: f64, known: f64| summit(&patches, &covers, (axis, sign), known, slack);
            bounds.min[axis] = -summit(-1.0, -bounds.min[axis]);
            bounds.max[axis] = summit(1.0, bounds.max[axis]);
        }
        bounds
    }

    /// The heights of the flat level faces.
    pub fn flat_heights(&self) -> Vec<f64> {
        self.bodies
            .iter()
            .flat_map(|body| &body.faces)
            .filter_map(|&face| self.flat_height(face))
            .collect()
    }

    /// The height of the `face`th face, if it is flat and level.
    pub fn flat_height(&self, face: usize) -> Option<f64> {
        let Face { surface, loops, .. } = &self.faces[face];
        let (level, height) = match surface {
            Surface::Plane(frame) => (frame.z.truncate().length() <= LEVEL_SHARE, frame.origin.z),
            Surface::Spline(spline) => {
                let hull = spline.control_bounds();
                (
                    hull.size().z <= LEVEL_SHARE * hull.size().length(),
                    hull.max.z,
                )
            }
            _ => return None,
        };
        let corner = loops
            .iter()
            .flatten()
            .next()
            .map(|coedge| self.vertices[self.edges[coedge.edge].ends[0]].z);
        level.then_some(corner.unwrap_or(height))
    }
}

/// The greatest value, `known` or more, that the coordinate `axis` times `sign` takes inside a face. The edges are
/// known already, so only patches that can hold a summit are split, the highest first.
fn summit(
    patches: &[Patch],
    covers: &dyn Fn(&Patch, DVec2) -> bool,
    (axis, sign): (usize, f64),
    mut known: f64,
    slack: f64,
) -> f64 {
    let top = |patch: &Patch| {
        patch
            .points
            .iter()
            .map(|&p| sign * euclidean(p)[axis])
            .fold(f64::NEG_INFINITY, f64::max)
    };
    let mut waiting: Vec<(f64, Patch)> = Vec::new();
    let enqueue = |waiting: &mut Vec<(f64, Patch)>, patch: Patch, known: f64| {
        let height = top(&patch);
        if height > known + slack && !patch.slopes_throughout(axis, slack) {
            waiting.insert(
                waiting.partition_point(|other| other.0 < height),
                (height, patch),
            );
        }
    };
    patches
        .iter()
        .for_each(|patch| enqueue(&mut waiting, patch.clone(), known));
    for _ in 0..MAX_VISITS {
        let Some((_, patch)) = waiting.pop().filter(|(height, _)| *height > known + slack) else {
            break;
        };
        for at in [0.25, 0.5, 0.75].map(DVec2::splat) {
            let height = sign * patch.point(at)[axis];
            if height > known && covers(&patch, at) {
                known = height;
            }
        }
        let spread = top(&patch) - sign * patch.point(DVec2::splat(0.5))[axis];
        let along = patch.steepest_axis(axis);
        if spread > slack {
            patch
                .split(along)
                .into_iter()
                .for_each(|half| enqueue(&mut waiting, half, known));
        }
    }
    known
}
