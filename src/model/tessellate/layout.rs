//! The points and segments that a face's triangles must have: its loops, its poles and a grid between them.

use glam::{DVec2, DVec3, IVec2};
use rustc_hash::FxHashMap;

use super::Side;
use super::spacing::{Fineness, across_surface};
use crate::geometry::nurbs::{Surface, Window};
use crate::model::brep::{Brep, Domain, Edge, Node};

/// A grid point nearer to a loop than this share of a cell is left out, since it would make slivers.
const CLEARANCE: f64 = 0.35;

/// Two visits to one site are one point if their parameters are within this share of the window, as across a seam.
const SAME_POINT: f64 = 1e-3;

/// How many cells a straight direction counts as, when it is the face's longest. A higher count gives rounder
/// triangles, which cut across the rulings of a cylinder.
const STRAIGHT_CELLS: f64 = 0.5;

/// What a point is on the model. Faces that meet there agree on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    Vertex(usize),
    /// An edge and the bits of a parameter of it.
    Edge(usize, u64),
    /// A face and a number within it.
    Face(usize, usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub site: Site,
    pub at: DVec2,
    pub position: DVec3,
}

/// The index of a point, and by how many periods it is moved.
pub type Visit = (usize, IVec2);

#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub ends: [Visit; 2],
    pub side: Option<Side>,
}

#[derive(Debug)]
pub struct Layout {
    pub window: Window,
    pub periods: [Option<f64>; 2],
    /// Stretches the parameters so that the cells of the grid are about square.
    pub scale: DVec2,
    pub points: Vec<Point>,
    /// The points from this one on belong to no segment.
    pub first_free: usize,
    pub segments: Vec<Segment>,
    lines: [Vec<f64>; 2],
    visited: FxHashMap<Site, Vec<usize>>,
}

impl Layout {
    pub fn new(brep: &Brep, face: usize, domain: &Domain, fineness: Fineness) -> Self {
        let (surface, window) = (&brep.faces[face].surface, domain.window);
        let [u, v] = [0, 1].map(|axis| across_surface(surface, window, axis, fineness));
        let cells =
            [&u, &v].map(|it| it.need + STRAIGHT_CELLS * it.length / u.length.max(v.length));
        let (points, segments, visited) = Default::default();
        let (periods, scale, lines) = (
            surface.periods(),
            DVec2::from(cells) / window.size(),
            [u.parameters, v.parameters],
        );
        let mut layout = Self {
            window,
            periods,
            scale,
            points,
            first_free: 0,
            segments,
            lines,
            visited,
        };
        if scale.is_finite() {
            domain
                .loops
                .iter()
                .for_each(|boundary| layout.add_loop(brep, &boundary.nodes));
            layout.add_bare_borders(surface, face, domain);
            layout.first_free = layout.points.len();
            layout.add_grid(surface, face, domain);
        }
        layout
    }

    pub fn at(&self, (point, turns): Visit) -> DVec2 {
        self.points[point].at
            + turns.as_dvec2() * DVec2::from(self.periods.map(|period| period.unwrap_or(0.0)))
    }

    /// The whole periods by which a segment can move and still be in the window, or near a window that wraps round.
    pub fn copies(&self, [a, b]: [DVec2; 2]) -> impl Iterator<Item = IVec2> + use<> {
        let [across, up] = [0, 1].map(|axis| {
            let Some(period) = self.periods[axis] else {
                return 0..=0;
            };
            let margin = (self.window.size()[axis] - 0.6 * period).max(0.01 * period);
            let (low, high) = (
                self.window.min[axis] - margin,
                self.window.max[axis] + margin,
            );
            ((low - a.max(b)[axis]) / period).ceil() as i32
                ..=((high - a.min(b)[axis]) / period).floor() as i32
        });
        across.flat_map(move |x| up.clone().map(move |y| IVec2::new(x, y)))
    }

    fn visit(&mut self, point: Point) -> Visit {
        let is_same = |&index: &usize| {
            let offset = point.at - self.points[index].at;
            let turns = [0, 1].map(|axis| {
                self.periods[axis].map_or(0, |period| (offset[axis] / period).round() as i32)
            });
            let visit = (index, IVec2::from(turns));
            (self.at(visit) - point.at)
                .abs()
                .cmple(SAME_POINT * self.window.size())
                .all()
                .then_some(visit)
        };
        self.visited
            .get(&point.site)
            .and_then(|known| known.iter().find_map(is_same))
            .unwrap_or_else(|| {
                self.visited
                    .entry(point.site)
                    .or_default()
                    .push(self.points.len());
                self.points.push(point);
                (self.points.len() - 1, IVec2::ZERO)
            })
    }

    fn add_segment(&mut self, ends: [Point; 2], side: Option<Side>) {
        let ends = ends.map(|end| self.visit(end));
        self.segments.push(Segment { ends, side });
    }

    fn add_loop(&mut self, brep: &Brep, nodes: &[Node]) {
        let point = |node: &Node| Point {
            site: site(&brep.edges[node.edge], node),
            at: node.at,
            position: node.point,
        };
        let mut rising = true;
        for pair in nodes.windows(2).filter(|pair| !pair[0].leaps) {
            let ([from, to], range) = (
                [point(&pair[0]), point(&pair[1])],
                brep.edges[pair[0].edge].range,
            );
            if from.site == to.site {
                self.add_pole(from, to.at);
                continue;
            }
            if matches!(from.site, Site::Vertex(_)) {
                rising = pair[0].parameter == range[0];
            }
            let end = if matches!(to.site, Site::Vertex(_)) {
                range[usize::from(rising)]
            } else {
                pair[1].parameter
            };
            self.add_segment(
                [from, to],
                Some(Side {
                    edge: pair[0].edge,
                    parameters: [pair[0].parameter, end],
                }),
            );
        }
    }

    /// The side of the parameters along which the surface stays at `pole`, with a point for about each grid line.
    fn add_pole(&mut self, pole: Point, end: DVec2) {
        let steps = ((end - pole.at) * self.scale).length().ceil().max(1.0);
        let point = |step: usize| Point {
            at: pole.at.lerp(end, step as f64 / steps),
            ..pole
        };
        (0..steps as usize).for_each(|step| self.add_segment([point(step), point(step + 1)], None));
    }

    /// The ends of the surface that the face reaches without a loop: poles, and the borders of an untrimmed surface.
    fn add_bare_borders(&mut self, surface: &Surface, face: usize, domain: &Domain) {
        for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let limit = self.window.range(axis)[end];
            let on_border =
                |node: &Node| (node.at[axis] - limit).abs() <= 1e-9 * self.window.size()[axis];
            if self.periods[axis].is_some()
                || domain.loops.iter().flat_map(|it| &it.nodes).any(on_border)
            {
                continue;
            }
            let count = self.lines[1 - axis].len();
            let point = |line: usize| {
                let mut index = [end * (self.lines[axis].len() - 1); 2];
                index[1 - axis] = line;
                let at = DVec2::new(self.lines[0][index[0]], self.lines[1][index[1]]);
                let closes = self.periods[1 - axis].is_some() && line + 1 == count;
                index[1 - axis] = if surface.poles(axis)[end] || closes {
                    0
                } else {
                    line
                };
                Point {
                    site: self.grid_site(face, index),
                    at,
                    position: surface.point(at),
                }
            };
            let points: Vec<Point> = (0..count).map(point).collect();
            points
                .windows(2)
                .for_each(|pair| self.add_segment([pair[0], pair[1]], None));
        }
    }

    fn grid_site(&self, face: usize, [column, row]: [usize; 2]) -> Site {
        Site::Face(face, column * self.lines[1].len() + row)
    }

    fn add_grid(&mut self, surface: &Surface, face: usize, domain: &Domain) {
        let blocked = self.near_segments();
        let [columns, rows] =
            [0, 1].map(|axis| usize::from(!self.wraps(axis))..self.lines[axis].len() - 1);
        for (column, row) in columns.flat_map(|column| rows.clone().map(move |row| (column, row))) {
            let at = DVec2::new(self.lines[0][column], self.lines[1][row]);
            if !blocked[column * self.lines[1].len() + row] && domain.contains(at) {
                self.points.push(Point {
                    site: self.grid_site(face, [column, row]),
                    at,
                    position: surface.point(at),
                });
            }
        }
    }

    fn wraps(&self, axis: usize) -> bool {
        self.periods[axis].is_some_and(|period| self.window.size()[axis] > period * (1.0 - 1e-9))
    }

    /// For each grid point, whether a segment passes within [`CLEARANCE`] of it.
    fn near_segments(&self) -> Vec<bool> {
        let mut blocked = vec![false; self.lines[0].len() * self.lines[1].len()];
        let in_cells = |at: DVec2| {
            DVec2::from([0, 1].map(|axis| fractional_index(&self.lines[axis], at[axis])))
        };
        for segment in &self.segments {
            for turns in self.copies(segment.ends.map(|end| self.at(end))) {
                let [from, to] = segment
                    .ends
                    .map(|(point, own)| self.at((point, own + turns)));
                let steps = (in_cells(from).distance(in_cells(to)) / (CLEARANCE / 2.0))
                    .ceil()
                    .clamp(1.0, 1e4);
                for cells in
                    (0..=steps as usize).map(|step| in_cells(from.lerp(to, step as f64 / steps)))
                {
                    let [column, row] = cells.round().to_array().map(|index| index as usize);
                    let close = cells.distance(cells.round()) < CLEARANCE
                        && cells.round().min_element() >= 0.0;
                    if close && column < self.lines[0].len() && row < self.lines[1].len() {
                        blocked[column * self.lines[1].len() + row] = true;
                    }
                }
            }
        }
        blocked
    }
}

fn site(edge: &Edge, node: &Node) -> Site {
    let end = edge.range.iter().position(|&end| end == node.parameter);
    end.map_or(Site::Edge(node.edge, node.parameter.to_bits()), |end| {
        Site::Vertex(edge.ends[end])
    })
}

/// How many of the ascending `lines` lie before `t`, counting the share of the cell that it is in.
fn fractional_index(lines: &[f64], t: f64) -> f64 {
    let cell = lines
        .partition_point(|&line| line <= t)
        .clamp(1, lines.len() - 1)
        - 1;
    cell as f64 + (t - lines[cell]) / (lines[cell + 1] - lines[cell])
}
