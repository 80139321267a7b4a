//! The triangles of one face: a constrained Delaunay triangulation of its loops and of a grid, in parameter space.
//!
//! Where the face goes right round its surface, the points are repeated into the neighbouring periods and one period's
//! worth of triangles is kept. They then close up without a cut, whether or not the face has a seam.

use glam::{DMat2, DVec2, DVec3};
use rustc_hash::FxHashMap;
use spade::Triangulation;
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};

use super::layout::{Layout, Site};
use super::spacing::Fineness;
use super::{Facet, Side};
use crate::geometry::delaunay::Delaunay;
use crate::model::brep::{Brep, Domain};
use crate::model::mesh::Mesh;

/// How often the edges are halved where their chords cross. Each time costs as much as all before it.
const MAX_RETRIES: u32 = 4;

/// A slight shear takes the corners of a grid cell off their common circle. Without it, rounding would pick different
/// diagonals in different periods.
const SHEAR: f64 = 1.234e-4;

/// Where the period that is kept starts, as a share of it. No centroid of a regular grid lies at such a share.
const PERIOD_START: f64 = -0.007_182_818;

/// The triangles of one face.
#[derive(Debug, Default)]
pub struct FaceMesh {
    pub face: usize,
    pub mesh: Mesh,
    /// One for each vertex.
    pub sites: Vec<Site>,
    /// One for each triangle.
    pub facets: Vec<Facet>,
    /// Whether the triangles fill the loops exactly.
    pub sound: bool,
}

/// One copy of a point of the layout.
struct Corner {
    at: DVec2,
    /// None for the far corners that keep slivers off the hull.
    point: Option<usize>,
}

struct Triangulator<'a> {
    layout: &'a Layout,
    metric: DMat2,
    delaunay: Delaunay<Corner>,
    sides: FxHashMap<[FixedVertexHandle; 2], Side>,
    sound: bool,
}

impl FaceMesh {
    /// `samples` are the parameters of each edge's points.
    pub fn new(brep: &Brep, face: usize, samples: &[Vec<f64>], fineness: Fineness) -> Self {
        let attempt = |halvings: u32| {
            let samples = |edge: usize| halved(&samples[edge], halvings);
            let domain = Domain::sampled(
                brep,
                face,
                fineness.tolerance / f64::from(1 << halvings),
                &samples,
            );
            let layout = Layout::new(brep, face, &domain, fineness);
            Triangulator::new(&layout).face_mesh(brep, face, &domain)
        };
        let first = attempt(0);
        if first.sound {
            first
        } else {
            (1..=MAX_RETRIES)
                .map(attempt)
                .find(|mesh| mesh.sound)
                .unwrap_or(first)
        }
    }
}

fn halved(parameters: &[f64], halvings: u32) -> Vec<f64> {
    let parts = 1 << halvings;
    let divide = |side: &[f64]| {
        let (from, step) = (side[0], (side[1] - side[0]) / f64::from(parts));
        (0..parts).map(move |part| from + step * f64::from(part))
    };
    parameters
        .windows(2)
        .flat_map(divide)
        .chain(parameters.last().copied())
        .collect()
}

impl<'a> Triangulator<'a> {
    fn new(layout: &'a Layout) -> Self {
        let metric =
            DMat2::from_cols(DVec2::X, DVec2::new(SHEAR, 1.0)) * DMat2::from_diagonal(layout.scale);
        let (delaunay, sides) = Default::default();
        let mut triangulator = Self {
            layout,
            metric,
            delaunay,
            sides,
            sound: true,
        };
        for shares in [[-9.0, -9.0], [10.0, -9.0], [10.0, 10.0], [-9.0, 10.0]] {
            triangulator.insert(layout.window.at(shares.into()), None);
        }
        for segment in &layout.segments {
            for turns in layout.copies(segment.ends.map(|end| layout.at(end))) {
                let ends = segment.ends.map(|(point, own)| (point, own + turns));
                if let [Some(from), Some(to)] =
                    ends.map(|end| triangulator.insert(layout.at(end), Some(end.0)))
                {
                    triangulator.constrain([from, to], segment.side);
                }
            }
        }
        for point in layout.first_free..layout.points.len() {
            for turns in layout.copies([layout.points[point].at; 2]) {
                triangulator.insert(layout.at((point, turns)), Some(point));
            }
        }
        triangulator
    }

    fn insert(&mut self, at: DVec2, point: Option<usize>) -> Option<FixedVertexHandle> {
        let position = self.metric * (at - self.layout.window.min);
        let handle = self.delaunay.insert(position, Corner { at, point }, None);
        self.sound &= handle.is_some();
        handle
    }

    fn constrain(&mut self, [from, to]: [FixedVertexHandle; 2], side: Option<Side>) {
        if from == to {
            return;
        }
        self.sound &= self.delaunay.triangles.try_add_constraint(from, to).len() == 1;
        if let Some(
            side @ Side {
                edge,
                parameters: [start, end],
            },
        ) = side
        {
            self.sides.extend([
                ([from, to], side),
                (
                    [to, from],
                    Side {
                        edge,
                        parameters: [end, start],
                    },
                ),
            ]);
        }
    }

    fn vertices(&self, triangle: FixedFaceHandle<InnerTag>) -> [FixedVertexHandle; 3] {
        self.delaunay
            .triangles
            .face(triangle)
            .vertices()
            .map(|vertex| vertex.fix())
    }

    fn corner(&self, vertex: FixedVertexHandle) -> &Corner {
        &self.delaunay.values[vertex.index()]
    }

    /// The parameters of a triangle's corners, if it is in the period that is kept.
    fn kept(&self, triangle: FixedFaceHandle<InnerTag>) -> Option<[DVec2; 3]> {
        let corners = self.vertices(triangle).map(|vertex| self.corner(vertex));
        let at = corners.map(|corner| corner.at);
        let offset = at.iter().sum::<DVec2>() / 3.0 - self.layout.window.min;
        let in_period = |axis: usize| {
            self.layout.periods[axis]
                .is_none_or(|period| (offset[axis] / period - PERIOD_START).floor() == 0.0)
        };
        (corners.iter().all(|corner| corner.point.is_some()) && in_period(0) && in_period(1))
            .then_some(at)
    }

    /// The triangles of the face. Each set that the loops fence in is judged by its largest, as a sliver's centre may
    /// round to either side of a loop.
    fn inside(&self, domain: &Domain) -> Vec<FixedFaceHandle<InnerTag>> {
        let (mut seen, mut inside) = (
            vec![false; self.delaunay.triangles.num_all_faces()],
            Vec::new(),
        );
        for seed in self.delaunay.triangles.fixed_inner_faces() {
            let (first, mut waiting, mut largest) = (inside.len(), vec![seed], (0.0, None));
            while let Some(triangle) = waiting.pop() {
                let fresh = !std::mem::replace(&mut seen[triangle.index()], true);
                let Some([a, b, c]) = fresh.then(|| self.kept(triangle)).flatten() else {
                    continue;
                };
                if (b - a).perp_dot(c - a) > largest.0 {
                    largest = ((b - a).perp_dot(c - a), Some((a + b + c) / 3.0));
                }
                inside.push(triangle);
                let open = self
                    .delaunay
                    .triangles
                    .face(triangle)
                    .adjacent_edges()
                    .into_iter()
                    .filter(|e| !e.is_constraint_edge());
                waiting.extend(open.filter_map(|edge| Some(edge.rev().face().as_inner()?.fix())));
            }
            if !largest.1.is_some_and(|centre| domain.contains(centre)) {
                inside.truncate(first);
            }
        }
        inside
    }

    fn face_mesh(&self, brep: &Brep, face: usize, domain: &Domain) -> FaceMesh {
        let points = &self.layout.points;
        let vertices: Vec<DVec3> = points.iter().map(|point| point.position).collect();
        let sites: Vec<Site> = points.iter().map(|point| point.site).collect();
        let (mut triangles, mut facets) = (Vec::new(), Vec::new());
        for triangle in self.inside(domain) {
            let mut corners = self.vertices(triangle);
            if !brep.faces[face].same_sense {
                corners.reverse();
            }
            let [a, b, c] = corners.map(|corner| self.corner(corner).point.unwrap_or_default());
            // Along a pole, a side has no length.
            if sites[a] != sites[b] && sites[b] != sites[c] && sites[c] != sites[a] {
                let sides =
                    [0, 1, 2].map(|i| self.sides.get(&[corners[i], corners[(i + 1) % 3]]).copied());
                facets.push(Facet {
                    face,
                    at: corners.map(|corner| self.corner(corner).at),
                    sides,
                });
                triangles.push([a, b, c].map(|point| point as u32));
            }
        }
        FaceMesh {
            face,
            sound: self.sound && !facets.is_empty(),
            mesh: Mesh {
                vertices,
                triangles,
            },
            sites,
            facets,
        }
    }
}
