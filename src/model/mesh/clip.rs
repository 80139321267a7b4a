//! Cuts a mesh by a plane, and closes the cut.

use std::collections::BTreeMap;

use earcut::Earcut;
use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::{Mesh, point_tree};
use crate::geometry::Plane;
use crate::geometry::polyline::{encloses, signed_area};
use crate::sort;

/// A vertex this near the plane, as a share of the largest coordinate, lies on it. It covers the rounding of a pose.
const ON_PLANE: f64 = 1e-12;

impl Mesh {
    /// What lies behind `plane`. A closed mesh stays closed, and one without triangles keeps its points there.
    pub fn clipped(&self, plane: &Plane) -> Self {
        if self.triangles.is_empty() {
            let mut vertices = self.vertices.clone();
            vertices.retain(|&vertex| plane.distance(vertex) <= 0.0);
            return Self {
                vertices,
                triangles: Vec::new(),
            };
        }
        let mut clipper = Clipper {
            source: self,
            distances: self.vertices.iter().map(|&at| plane.distance(at)).collect(),
            slack: ON_PLANE * self.bounds().reach(),
            kept: vec![None; self.vertices.len()],
            crossings: FxHashMap::default(),
            mesh: Self::default(),
            rim: Rim::default(),
        };
        for &triangle in &self.triangles {
            clipper.add(triangle);
        }
        let Clipper { mut mesh, rim, .. } = clipper;
        let rings = rim.into_rings(&mesh.vertices);
        mesh.cap(&rings, plane.normal);
        mesh
    }

    /// Covers flat rings that run counter-clockwise about `normal`, and leaves those that run clockwise as holes.
    fn cap(&mut self, rings: &[Vec<u32>], normal: DVec3) {
        let across = normal.any_orthonormal_vector();
        let up = normal.cross(across);
        let flat: Vec<DVec2> = self
            .vertices
            .iter()
            .map(|vertex| DVec2::new(vertex.dot(across), vertex.dot(up)))
            .collect();
        let mut uncovered = Rim::default();
        rings.iter().for_each(|ring| uncovered.add_ring(ring));
        for face in faces(rings, &flat) {
            for [a, b, c] in face.triangles(&flat) {
                self.triangles.push([a, b, c]);
                uncovered.add_ring(&[c, b, a]);
            }
        }
        // An ear's side may still run past a corner. Triangles without area close those cracks.
        for crack in uncovered.into_rings(&self.vertices) {
            for side in crack[1..].windows(2) {
                self.triangles.push([crack[0], side[0], side[1]]);
            }
        }
    }
}

struct Clipper<'a> {
    source: &'a Mesh,
    /// Of each of the source's vertices from the plane.
    distances: Vec<f64>,
    slack: f64,
    /// The new number of each of the source's vertices.
    kept: Vec<Option<u32>>,
    /// The new vertex on the edge from a vertex behind the plane to one in front.
    crossings: FxHashMap<[u32; 2], u32>,
    mesh: Mesh,
    rim: Rim,
}

impl Clipper<'_> {
    fn add(&mut self, triangle: [u32; 3]) {
        let (mut corners, mut count) = ([0; 4], 0);
        let (mut exit, mut entry) = (0, 0);
        for side in 0..3 {
            let (from, to) = (triangle[side], triangle[(side + 1) % 3]);
            if self.is_behind(from) {
                corners[count] = self.keep(from);
                count += 1;
            }
            if self.is_behind(from) == self.is_behind(to) {
                continue;
            }
            if self.is_behind(from) {
                exit = self.crossing(from, to);
                corners[count] = exit;
            } else {
                entry = self.crossing(to, from);
                corners[count] = entry;
            }
            count += 1;
        }
        for last in 2..count {
            let [a, b, c] = [corners[0], corners[last - 1], corners[last]];
            if a != b && b != c && c != a {
                self.mesh.triangles.push([a, b, c]);
            }
        }
        self.rim.add(entry, exit);
    }

    fn is_behind(&self, vertex: u32) -> bool {
        self.distances[vertex as usize] < -self.slack
    }

    fn keep(&mut self, vertex: u32) -> u32 {
        *self.kept[vertex as usize].get_or_insert_with(|| {
            self.mesh
                .vertices
                .push(self.source.vertices[vertex as usize]);
            self.mesh.vertices.len() as u32 - 1
        })
    }

    fn crossing(&mut self, behind: u32, ahead: u32) -> u32 {
        let [near, far] = [behind, ahead].map(|vertex| self.distances[vertex as usize]);
        if far <= self.slack {
            return self.keep(ahead);
        }
        *self.crossings.entry([behind, ahead]).or_insert_with(|| {
            let [from, to] = [behind, ahead].map(|vertex| self.source.vertices[vertex as usize]);
            self.mesh.vertices.push(from.lerp(to, near / (near - far)));
            self.mesh.vertices.len() as u32 - 1
        })
    }
}

/// The sides that a cap must have. Two that run against each other cancel.
#[derive(Default)]
struct Rim {
    /// Where the sides from each vertex lead.
    onward: BTreeMap<u32, Vec<u32>>,
}

impl Rim {
    fn add(&mut self, from: u32, to: u32) {
        if from == to {
            return;
        }
        if let Some(back) = self.onward.get_mut(&to)
            && let Some(opposite) = back.iter().position(|&end| end == from)
        {
            back.swap_remove(opposite);
        } else {
            self.onward.entry(from).or_default().push(to);
        }
    }

    fn add_ring(&mut self, ring: &[u32]) {
        for (index, &from) in ring.iter().enumerate() {
            self.add(from, ring[(index + 1) % ring.len()]);
        }
    }

    /// The triangles of CAD faces and of patches share no vertices, so a chain that ends goes on at the nearest start.
    fn into_rings(mut self, vertices: &[DVec3]) -> Vec<Vec<u32>> {
        let (mut rings, mut chains) = (Vec::new(), Vec::new());
        for start in self.starts() {
            let mut chain = vec![start];
            let mut last = start;
            while let Some(next) = self.onward.get_mut(&last).and_then(Vec::pop) {
                last = next;
                if next == start {
                    break;
                }
                chain.push(next);
            }
            if last == start {
                rings.push(chain);
            } else {
                chains.push(chain);
            }
        }
        let mut free = point_tree(chains.iter().map(|chain| vertices[chain[0] as usize]));
        let mut is_used = vec![false; chains.len()];
        for first in 0..chains.len() {
            let (mut ring, mut next) = (Vec::new(), first);
            while !std::mem::replace(&mut is_used[next], true) {
                ring.extend(&chains[next]);
                let end = vertices[ring[ring.len() - 1] as usize];
                let nearest = free.pop_nearest_neighbor(end.to_array());
                next = nearest.map_or(first, |found| found.data as usize);
            }
            rings.push(ring);
        }
        rings.retain(|ring| ring.len() >= 3);
        rings
    }

    /// The first vertex of every side. Those where no side ends come first, so that open chains are followed whole.
    fn starts(&self) -> Vec<u32> {
        let mut ends: Vec<u32> = self.onward.values().flatten().copied().collect();
        ends.sort_unstable();
        let (within, open): (Vec<u32>, Vec<u32>) = self
            .onward
            .iter()
            .flat_map(|(&from, sides)| std::iter::repeat_n(from, sides.len()))
            .partition(|from| ends.binary_search(from).is_ok());
        [open, within].concat()
    }
}

/// One connected piece of a cap.
struct Face {
    outline: Vec<DVec2>,
    /// Those of the outer ring, and then those of each hole.
    corners: Vec<u32>,
    hole_starts: Vec<u32>,
}

/// Gives each hole to the smallest outer ring around it.
fn faces(rings: &[Vec<u32>], flat: &[DVec2]) -> Vec<Face> {
    let (mut faces, holes): (Vec<Face>, Vec<Face>) = rings
        .iter()
        .map(|ring| Face {
            outline: ring.iter().map(|&vertex| flat[vertex as usize]).collect(),
            corners: ring.clone(),
            hole_starts: Vec::new(),
        })
        .partition(|face| signed_area(&face.outline) > 0.0);
    sort::by_number(&mut faces, |face| signed_area(&face.outline));
    for hole in holes {
        let probe = hole.outline[0].midpoint(hole.outline[1]);
        if let Some(face) = faces.iter_mut().find(|face| encloses(&face.outline, probe)) {
            face.hole_starts.push(face.corners.len() as u32);
            face.corners.extend(hole.corners);
        }
    }
    faces
}

impl Face {
    /// Each is counter-clockwise.
    fn triangles(&self, flat: &[DVec2]) -> Vec<[u32; 3]> {
        let points = self.corners.iter().map(|&at| flat[at as usize].to_array());
        let mut ears: Vec<u32> = Vec::new();
        Earcut::new().earcut(points, &self.hole_starts, &mut ears);
        let mut triangles = self.skipped_corners(&ears);
        for ear in ears.as_chunks::<3>().0 {
            let [a, b, c] = ear.map(|corner| self.corners[corner as usize]);
            if a == b || b == c || c == a {
                continue;
            }
            let area = signed_area(&[a, b, c].map(|vertex| flat[vertex as usize]));
            triangles.push(if area < 0.0 { [a, c, b] } else { [a, b, c] });
        }
        triangles
    }

    /// Ear clipping leaves out corners that lie on a straight side. These triangles, which have no area, take them in.
    fn skipped_corners(&self, ears: &[u32]) -> Vec<[u32; 3]> {
        let mut is_used = vec![false; self.corners.len()];
        for &corner in ears {
            is_used[corner as usize] = true;
        }
        let (mut triangles, mut start) = (Vec::new(), 0);
        let hole_starts = self.hole_starts.iter().map(|&start| start as usize);
        for end in hole_starts.chain([self.corners.len()]) {
            let first = (start..end)
                .find(|&corner| is_used[corner])
                .unwrap_or(start);
            let ring: Vec<usize> = (first..end).chain(start..=first).collect();
            let mut apex = first;
            for side in ring.windows(2) {
                if is_used[side[0]] {
                    apex = side[0];
                } else if !side.contains(&apex) {
                    triangles.push([apex, side[0], side[1]].map(|corner| self.corners[corner]));
                }
            }
            start = end;
        }
        triangles
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::model::mesh::fixtures::{cuboid, inverted, joined, seeded, soup};

    /// A 10 mm cube with a 4 mm cavity, and a 2 mm cube in that.
    fn nested() -> Mesh {
        joined(&[
            cuboid([-5.0; 3], [5.0; 3]),
            inverted(cuboid([-2.0; 3], [2.0; 3])),
            cuboid([-1.0; 3], [1.0; 3]),
        ])
    }

    fn is_closed(mesh: &Mesh) -> bool {
        let mut rim = Rim::default();
        mesh.triangles.iter().for_each(|sides| rim.add_ring(sides));
        rim.onward.values().all(Vec::is_empty)
    }

    #[test]
    fn the_cap_has_the_area_of_the_section_also_where_triangles_share_no_vertices() {
        let plane = Plane::through(DVec3::Z * 0.5, DVec3::Z);
        for mesh in [nested(), soup(&nested())] {
            let lower = mesh.clipped(&plane);
            let cap = lower.triangles.iter().filter(|&&triangle| {
                let corners = lower.corners(triangle);
                corners.iter().all(|at| (at.z - 0.5).abs() < 1e-12)
            });
            let area: f64 = cap.map(|face| lower.area_vector(face).length()).sum();
            assert!((area - (100.0 - 16.0 + 4.0)).abs() < 1e-9, "{area}");
            assert!((lower.volume() - (550.0 - 40.0 + 6.0)).abs() < 1e-9);
        }
    }

    proptest! {
        #![proptest_config(seeded(200))]

        /// Whole numbers send many planes through vertices, along edges and along faces.
        #[test]
        fn the_halves_are_closed_and_add_up(point in [-6..=6, -6..=6, -6..=6], normal in [-2..=2, -2..=2, -2..=2]) {
            prop_assume!(normal != [0; 3]);
            let [point, normal] = [point, normal].map(|numbers| DVec3::from(numbers.map(f64::from)));
            let plane = Plane::through(point, normal);
            let halves = [plane, plane.flipped()].map(|plane| nested().clipped(&plane));
            prop_assert!(halves.iter().all(is_closed));
            prop_assert!((halves[0].volume() + halves[1].volume() - 944.0).abs() < 1e-9);
        }
    }
}
