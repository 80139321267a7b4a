//! A mesh seen as flat facets joined by hinges, which is the same however its polygons were split into triangles.

use std::ops::Range;

use glam::DVec3;
use rustc_hash::FxHashSet;

use crate::model::mesh::Mesh;
use crate::model::steiner::off_chord;
use crate::sort;

/// Single precision moves a vertex by up to this share of the model's reach from the origin, on all axes together.
const ROUNDING: f64 = 2e-7;

/// Text files with six digits move it by up to this many times as much.
const TEXT_ROUNDING: f64 = 20.0;

/// Triangles that only coarse rounding could make coplanar must also agree to this angle, or fine curves would merge.
const COPLANAR_RADIANS: f64 = 0.002;

/// A facet's width is measured on at most this many vertices, which keeps a disc with a soft rim linear in time.
const WIDTH_SAMPLES: usize = 32;

/// Coplanar triangles that are joined by their sides.
#[derive(Clone, Debug, Default)]
pub struct Facet {
    pub normal: DVec3,
    /// The centroid of its largest triangle.
    pub centre: DVec3,
    triangles: Range<usize>,
    vertices: Range<usize>,
    hinges: Range<usize>,
}

impl Facet {
    /// Whether it has several triangles. Those of a freely curved surface are hardly ever coplanar by chance.
    pub fn is_polygon(&self) -> bool {
        self.triangles.len() > 1
    }

    /// How much it shows of a curve: a polygon, like two triangles, is one whole step.
    pub fn evidence(&self) -> usize {
        self.triangles.len().min(2)
    }
}

/// Where a facet meets another at less than the crease angle.
#[derive(Clone, Copy, Debug)]
pub struct Hinge {
    pub other: usize,
    /// The ends of its longest side.
    pub ends: [u32; 2],
    pub length: f64,
    pub angle: f64,
    /// How far this facet and the other reach from the hinge.
    pub widths: [f64; 2],
}

impl Hinge {
    /// How far a circle through the hinge would stray from the narrower facet.
    pub fn sag(&self) -> f64 {
        self.widths[0].min(self.widths[1]) * self.angle / 8.0
    }

    /// How many times wider the wider facet is.
    pub fn unevenness(&self) -> f64 {
        (self.widths[0] / self.widths[1]).max(self.widths[1] / self.widths[0])
    }
}

/// The facets of one mesh. Side `3 t + i` runs from corner `i` of triangle `t` to the next.
pub struct Facets<'a> {
    pub mesh: &'a Mesh,
    /// In the order of their largest triangles, largest first.
    pub all: Vec<Facet>,
    pub crease_radians: f64,
    /// How far single precision may have moved a vertex.
    pub noise: f64,
    twins: Vec<Option<u32>>,
    of_triangle: Vec<u32>,
    triangles: Vec<u32>,
    vertices: Vec<u32>,
    hinges: Vec<Hinge>,
}

const UNASSIGNED: u32 = u32::MAX;

impl<'a> Facets<'a> {
    pub fn new(mesh: &'a Mesh, crease_radians: f64) -> Self {
        let bounds = mesh.bounds();
        let noise = ROUNDING * bounds.reach().max(bounds.size().max_element());
        let (all, triangles, vertices, hinges) = Default::default();
        let (twins, of_triangle) = (twins(mesh), vec![UNASSIGNED; mesh.triangles.len()]);
        let mut facets = Self {
            mesh,
            all,
            crease_radians,
            noise,
            twins,
            of_triangle,
            triangles,
            vertices,
            hinges,
        };
        // Large triangles come first because slivers have no trustworthy plane of their own.
        let size = |triangle: usize| facets.area_normal(triangle).length().to_bits();
        let mut seeds: Vec<(u64, usize)> = (0..mesh.triangles.len())
            .map(|index| (!size(index), index))
            .collect();
        seeds.sort_unstable();
        for (_, seed) in seeds {
            if facets.of_triangle[seed] == UNASSIGNED {
                facets.flood(seed);
            }
        }
        (0..facets.all.len()).for_each(|facet| facets.find_hinges(facet));
        facets
    }

    /// How far a text file with few digits may have moved a vertex.
    pub fn coarse_noise(&self) -> f64 {
        TEXT_ROUNDING * self.noise
    }

    pub fn point(&self, vertex: u32) -> DVec3 {
        self.mesh.vertices[vertex as usize]
    }

    pub fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.mesh.triangles[triangle].map(|vertex| self.point(vertex))
    }

    pub fn ends(&self, side: usize) -> [u32; 2] {
        [side, next_side(side)].map(|corner| self.mesh.triangles[corner / 3][corner % 3])
    }

    /// The same edge in the neighbouring triangle, unless the mesh is open or branches there.
    pub fn twin(&self, side: usize) -> Option<usize> {
        self.twins[side].map(|twin| twin as usize)
    }

    pub fn of_side(&self, side: usize) -> usize {
        self.of_triangle[side / 3] as usize
    }

    pub fn sides(&self, facet: usize) -> impl Iterator<Item = usize> + '_ {
        self.triangles(facet)
            .iter()
            .flat_map(|&triangle| (0..3).map(move |side| 3 * triangle as usize + side))
    }

    pub fn triangles(&self, facet: usize) -> &[u32] {
        &self.triangles[self.all[facet].triangles.clone()]
    }

    pub fn vertices(&self, facet: usize) -> &[u32] {
        &self.vertices[self.all[facet].vertices.clone()]
    }

    pub fn points(&self, facet: usize) -> impl Iterator<Item = DVec3> + '_ {
        self.vertices(facet)
            .iter()
            .map(|&vertex| self.point(vertex))
    }

    /// Longest first.
    pub fn hinges(&self, facet: usize) -> &[Hinge] {
        &self.hinges[self.all[facet].hinges.clone()]
    }

    /// Whether two facets meet gently enough to be parts of one curve.
    pub fn is_soft(&self, facet: usize, other: usize) -> bool {
        self.all[facet].normal.dot(self.all[other].normal) > self.crease_radians.cos()
    }

    fn area_normal(&self, triangle: usize) -> DVec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a)
    }

    fn flood(&mut self, seed: usize) {
        let (id, first) = (self.all.len() as u32, self.triangles.len());
        let centre = self.corners(seed).iter().sum::<DVec3>() / 3.0;
        let mut area_normal = self.area_normal(seed);
        self.of_triangle[seed] = id;
        self.triangles.push(seed as u32);
        let mut visited = first;
        while let Some(&triangle) = self.triangles.get(visited) {
            visited += 1;
            for side in 3 * triangle as usize..3 * triangle as usize + 3 {
                let Some(other) = self.twin(side).map(|twin| twin / 3) else {
                    continue;
                };
                if self.of_triangle[other] == UNASSIGNED
                    && self.lies_in(other, centre, area_normal.normalize_or_zero())
                {
                    self.of_triangle[other] = id;
                    self.triangles.push(other as u32);
                    area_normal += self.area_normal(other);
                }
            }
        }
        let triangles = first..self.triangles.len();
        let vertices = self.list_vertices(triangles.clone());
        self.all.push(Facet {
            normal: area_normal.normalize_or_zero(),
            centre,
            triangles,
            vertices,
            hinges: 0..0,
        });
    }

    fn lies_in(&self, triangle: usize, point: DVec3, normal: DVec3) -> bool {
        let off = self
            .corners(triangle)
            .iter()
            .map(|&corner| normal.dot(corner - point).abs())
            .fold(0.0, f64::max);
        let parallel =
            || normal.distance(self.area_normal(triangle).normalize_or_zero()) <= COPLANAR_RADIANS;
        off <= 2.0 * self.noise || (off <= 2.0 * self.coarse_noise() && parallel())
    }

    fn list_vertices(&mut self, triangles: Range<usize>) -> Range<usize> {
        let corners = self.triangles[triangles]
            .iter()
            .flat_map(|&triangle| self.mesh.triangles[triangle as usize]);
        let mut distinct: Vec<u32> = corners.collect();
        distinct.sort_unstable();
        distinct.dedup();
        self.vertices.extend(&distinct);
        self.vertices.len() - distinct.len()..self.vertices.len()
    }

    fn find_hinges(&mut self, facet: usize) {
        let hinge = |side: usize| {
            let other = self.of_side(self.twin(side)?);
            (other != facet && self.is_soft(facet, other)).then(|| {
                let ends = self.ends(side);
                let [a, b] = ends.map(|vertex| self.point(vertex));
                let angle =
                    2.0 * (self.all[facet].normal.distance(self.all[other].normal) / 2.0).asin();
                let widths = [facet, other].map(|either| self.width(either, a, b));
                Hinge {
                    other,
                    ends,
                    length: a.distance(b),
                    angle,
                    widths,
                }
            })
        };
        let mut hinges: Vec<Hinge> = self.sides(facet).filter_map(hinge).collect();
        let mut seen = FxHashSet::default();
        sort::by(&mut hinges, |a, b| b.length.total_cmp(&a.length));
        if self.all[facet].is_polygon() {
            hinges.retain(|hinge| seen.insert(hinge.other));
        }
        self.all[facet].hinges = self.hinges.len()..self.hinges.len() + hinges.len();
        self.hinges.extend(hinges);
    }

    fn width(&self, facet: usize, a: DVec3, b: DVec3) -> f64 {
        let vertices = self.vertices(facet);
        let samples = vertices
            .iter()
            .step_by(vertices.len().div_ceil(WIDTH_SAMPLES));
        samples
            .map(|&vertex| off_chord(a, self.point(vertex), b))
            .fold(self.noise, f64::max)
    }
}

/// The side that starts where `side` ends. A side's number is also that of its first corner.
pub fn next_side(side: usize) -> usize {
    side - side % 3 + (side + 1) % 3
}

pub fn previous_side(side: usize) -> usize {
    next_side(next_side(side))
}

fn twins(mesh: &Mesh) -> Vec<Option<u32>> {
    let start = |side: usize| mesh.triangles[side / 3][side % 3];
    let edge = |side: usize| {
        let (a, b) = (start(side), start(next_side(side)));
        u64::from(a.min(b)) << 32 | u64::from(a.max(b))
    };
    let mut sides: Vec<(u64, usize)> = (0..3 * mesh.triangles.len())
        .map(|side| (edge(side), side))
        .collect();
    sides.sort_unstable();
    let mut twins = vec![None; sides.len()];
    for run in sides.chunk_by(|a, b| a.0 == b.0) {
        if let &[(_, a), (_, b)] = run
            && start(a) != start(b)
        {
            (twins[a], twins[b]) = (Some(b as u32), Some(a as u32));
        }
    }
    twins
}
