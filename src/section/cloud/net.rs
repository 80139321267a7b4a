//! Links each crossing to its near neighbours, and finds the links that have material on one side only.
//!
//! The neighbours are those of the crossings' Delaunay triangulation in the plane, so no two links cross and no
//! distance has to be chosen. A triangle is material if the centre of its circumcircle is: that point is as far from
//! the crossings as any, where the answer is surest. A border link that is long or at odds with its normals is split
//! on the surface until the border follows it (Boissonnat and Oudot's refinement, in two dimensions).

use std::collections::VecDeque;
use std::f64::consts::FRAC_PI_3;

use glam::DVec2;
use spade::handles::{DirectedEdgeHandle, FaceHandle, FixedVertexHandle, InnerTag, VertexHandle};
use spade::{CdtEdge, Point2, Triangulation};

use super::{Crossing, Level, ONE_SHEET};
use crate::geometry::Bounds;
use crate::geometry::delaunay::Delaunay;

/// In spacings. A longer border link could pass a gap between two parts, or a narrow inlet.
const MAX_LINK: f64 = 4.0;
/// In spacings. Shorter links are never split, which ends the refinement at corners.
const MIN_LINK: f64 = 0.6;
/// In spacings, the longest link on the cap over an opening, where no quadric fills gaps afterwards.
const CAP_LINK: f64 = 1.5;
/// The cosine between a link's outward side and the normals at its ends, below which it is split.
const MIN_AGREEMENT: f64 = 0.8;
/// New points for each crossing. A sound scan needs one or two; this bounds the work on one that is not.
const MAX_REFINEMENT: usize = 30;
/// Where a missed part is sought: in spacings across the surface from a crossing, and along it.
const SEEDS: [DVec2; 5] = [
    DVec2::new(0.5, 0.0),
    DVec2::new(0.2, 0.0),
    DVec2::new(1.5, 0.0),
    DVec2::new(0.5, 0.8),
    DVec2::new(0.5, -0.8),
];
/// The corners of a frame far around the crossings are the first vertices.
const FRAME_CORNERS: usize = 4;

pub type Link<'a> = DirectedEdgeHandle<'a, Point2<f64>, (), CdtEdge<()>, bool>;
type Triangle<'a> = FaceHandle<'a, InnerTag, Point2<f64>, (), CdtEdge<()>, bool>;
type Vertex<'a> = VertexHandle<'a, Point2<f64>, (), CdtEdge<()>, bool>;

pub struct Net<'a> {
    level: Level<'a>,
    /// A triangle's flag is whether it is material.
    delaunay: Delaunay<Crossing>,
    /// The vertices before this are the frame's and the virtual edges'.
    first_added: usize,
    /// Border links to look at, with the material on their left.
    pending: VecDeque<[FixedVertexHandle; 2]>,
}

impl<'a> Net<'a> {
    pub fn new(level: Level<'a>, crossings: &[Crossing]) -> Self {
        let mut delaunay = Delaunay::default();
        for crossing in frame(crossings)
            .into_iter()
            .flatten()
            .chain(crossings.iter().copied())
        {
            delaunay.insert(crossing.at, crossing, None);
        }
        let mut net = Self {
            level,
            first_added: delaunay.values.len(),
            delaunay,
            pending: VecDeque::new(),
        };
        for face in net.delaunay.triangles.fixed_inner_faces() {
            *net.delaunay.triangles.face_data_mut(face) =
                net.is_material(net.delaunay.triangles.face(face));
        }
        net.pending = net.border().map(ends).collect();
        net.refine();
        for vertex in net.delaunay.triangles.fixed_vertices().skip(FRAME_CORNERS) {
            if vertex.index() < net.first_added && is_loose(net.delaunay.triangles.vertex(vertex)) {
                net.seek_missed_part(vertex);
                net.refine();
            }
        }
        net
    }

    pub fn crossing(&self, vertex: Vertex) -> Crossing {
        self.delaunay.values[vertex.index()]
    }

    /// The links with material on their left and none on their right.
    pub fn border(&self) -> impl Iterator<Item = Link<'_>> {
        self.delaunay
            .triangles
            .directed_edges()
            .filter(|&link| is_border(link))
    }

    /// The corners of each triangle between crossings, and whether it is material.
    pub fn triangles(&self) -> impl Iterator<Item = ([DVec2; 3], bool)> {
        let inner = self
            .delaunay
            .triangles
            .inner_faces()
            .filter(|&triangle| !touches_frame(triangle));
        inner.map(|triangle| {
            (
                triangle.vertices().map(|vertex| self.crossing(vertex).at),
                *triangle.data(),
            )
        })
    }

    /// The virtual edges' crossings that have no material near them.
    pub fn loose_crossings(&self) -> Vec<Crossing> {
        let is_near = |link: Link| {
            let [from, to] = link.vertices().map(|end| self.crossing(end));
            from.at.distance(to.at) < MAX_LINK / 2.0 * from.spacing
        };
        let is_alone = |vertex: &Vertex| {
            !touches_material(*vertex)
                && !vertex
                    .out_edges()
                    .any(|link| is_near(link) && touches_material(link.to()))
        };
        let crossings = self
            .delaunay
            .triangles
            .vertices()
            .take(self.first_added)
            .skip(FRAME_CORNERS);
        crossings
            .filter(is_alone)
            .map(|vertex| self.crossing(vertex))
            .collect()
    }

    fn is_material(&self, triangle: Triangle) -> bool {
        let centre = circumcentre(triangle);
        !touches_frame(triangle) && centre.is_finite() && self.level.is_inside(centre)
    }

    fn refine(&mut self) {
        while let Some([from, to]) = self.pending.pop_front() {
            let is_coarse = |link: Link| is_coarse(link.vertices().map(|end| self.crossing(end)));
            let link = self
                .delaunay
                .triangles
                .get_edge_from_neighbors(from, to)
                .filter(|&link| is_border(link) && is_coarse(link));
            if let Some(crossing) = link.and_then(|link| self.split(link)) {
                self.insert(crossing, from);
            }
        }
    }

    /// The surface point between the centres of a border link's two triangles. Inserting it removes the link.
    fn split(&self, link: Link) -> Option<Crossing> {
        let [a, b] = link.vertices().map(|end| self.crossing(end));
        let [inside, outside] =
            [link, link.rev()].map(|link| link.face().as_inner().map(circumcentre));
        let (inside, outside) = (inside?, outside?);
        let is_between = |middle: &Crossing| (middle.at - inside).dot(middle.at - outside) < 0.0;
        let on_quadric = (a.is_backed() && b.is_backed() && a.normal.dot(b.normal) > ONE_SHEET)
            .then(|| self.level.between(a, b))
            .flatten();
        on_quadric.filter(is_between).or_else(|| {
            Some(
                self.level
                    .boundary(inside, outside, a.spacing.min(b.spacing)),
            )
        })
    }

    /// Looks just across the surface from a crossing for an island or hole that holds no triangle's centre,
    /// and surrounds it with points.
    fn seek_missed_part(&mut self, vertex: FixedVertexHandle) {
        /// The cap over an opening can be hundreds of spacings wide where the plane meets only a point of its rim.
        const DOUBLINGS: u32 = 10;
        let crossing = self.delaunay.values[vertex.index()];
        let in_material = touches_material(self.delaunay.triangles.vertex(vertex));
        let across = crossing.outward() * crossing.spacing * if in_material { 1.0 } else { -1.0 };
        let differs = |at: &DVec2| self.level.is_inside(*at) != in_material;
        let Some(seed) = SEEDS
            .iter()
            .map(|seed| crossing.at + seed.rotate(across))
            .find(differs)
        else {
            return;
        };
        let rim = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0].map(|sixth| {
            let way = DVec2::from_angle(sixth * FRAC_PI_3).rotate(across);
            let beyond = (0..DOUBLINGS)
                .map(|doubling| seed + f64::from(1 << doubling) * way)
                .find(|at| !differs(at))?;
            let (inside, outside) = if in_material {
                (beyond, seed)
            } else {
                (seed, beyond)
            };
            Some(self.level.boundary(inside, outside, crossing.spacing))
        });
        for crossing in rim.into_iter().flatten() {
            self.insert(crossing, vertex);
        }
    }

    fn insert(&mut self, crossing: Crossing, near: FixedVertexHandle) {
        let count = self.delaunay.values.len();
        if count > MAX_REFINEMENT * self.first_added {
            return;
        }
        let Some(vertex) = self.delaunay.insert(crossing.at, crossing, Some(near)) else {
            return;
        };
        // Every triangle that an insertion changes has the new vertex for a corner.
        let spokes: Vec<_> = self
            .delaunay
            .triangles
            .vertex(vertex)
            .out_edges()
            .map(|link| link.fix())
            .collect();
        for &spoke in &spokes {
            if let Some(triangle) = self
                .delaunay
                .triangles
                .directed_edge(spoke)
                .face()
                .as_inner()
            {
                let (face, is_material) = (triangle.fix(), self.is_material(triangle));
                *self.delaunay.triangles.face_data_mut(face) = is_material;
            }
        }
        if self.delaunay.values.len() > count {
            let sides = spokes
                .iter()
                .map(|&spoke| self.delaunay.triangles.directed_edge(spoke))
                .flat_map(|link| [link, link.next()]);
            self.pending.extend(
                sides
                    .flat_map(|link| [link, link.rev()])
                    .filter(|&link| is_border(link))
                    .map(ends),
            );
        }
    }
}

pub fn is_border(link: Link) -> bool {
    *link.face().data() && !*link.rev().face().data()
}

fn is_coarse([a, b]: [Crossing; 2]) -> bool {
    let (length, spacing) = (a.at.distance(b.at), a.spacing.min(b.spacing));
    if !(a.is_backed() && b.is_backed()) {
        return length > CAP_LINK * spacing;
    }
    let outward = (a.at - b.at).perp() / length;
    let agreement = outward.dot(a.outward()).min(outward.dot(b.outward()));
    length > MAX_LINK * spacing || (length > MIN_LINK * spacing && agreement < MIN_AGREEMENT)
}

fn is_loose(vertex: Vertex) -> bool {
    !vertex.out_edges().any(is_border)
}

fn touches_material(vertex: Vertex) -> bool {
    vertex.out_edges().any(|link| *link.face().data())
}

fn touches_frame(triangle: Triangle) -> bool {
    triangle
        .vertices()
        .iter()
        .any(|vertex| vertex.index() < FRAME_CORNERS)
}

fn ends(link: Link) -> [FixedVertexHandle; 2] {
    [link.from().fix(), link.to().fix()]
}

fn circumcentre(triangle: Triangle) -> DVec2 {
    let centre = triangle.circumcenter();
    DVec2::new(centre.x, centre.y)
}

/// Four points so far out that the triangles at them are surely empty.
fn frame(crossings: &[Crossing]) -> Option<[Crossing; FRAME_CORNERS]> {
    let first = *crossings.first()?;
    let bounds = Bounds::around(crossings.iter().map(|crossing| crossing.at.extend(0.0)));
    let reach = 10.0 * bounds.size().length() + 1e4 * first.spacing;
    let corner = |way: DVec2| Crossing {
        at: bounds.centre().truncate() + reach * way,
        ..first
    };
    Some([DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y].map(corner))
}
