//! Triangles for a face with any number of corners.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use earcut::Earcut;
use glam::DVec3;

use super::{MAX_COORDINATE_MM, Mesh};

/// Ear clipping can take quadratic time, so larger faces are spanned. No modeller draws one this large.
const MOST_CORNERS_CLIPPED: usize = 20_000;

/// The least area takes cubic time, so longer rings are first shortened to this. Far fewer would round off corners.
const MOST_CORNERS_OPTIMISED: usize = 48;

/// The halves of a quadrangle lie back to back, to within a tenth of a degree, only if it is flat and concave.
const FOLDED_COSINE: f64 = -0.999_998;

impl Mesh {
    /// Covers a roughly flat face, which may be concave, with triangles that use all its sides.
    pub fn add_face(&mut self, face: &[u32]) {
        match *face {
            [a, b, c] => self.triangles.push([a, b, c]),
            [a, b, c, d] => {
                // A warped quadrangle has no one true shape. Other programs split it from its first corner.
                let facing = |triangle: [u32; 3]| self.area_vector(&triangle).normalize_or_zero();
                let folds = facing([a, b, c]).dot(facing([a, c, d])) < FOLDED_COSINE;
                self.triangles.extend(if folds {
                    [[a, b, d], [b, c, d]]
                } else {
                    [[a, b, c], [a, c, d]]
                });
            }
            _ => match self.clip_ears(face) {
                Some(triangles) => self.triangles.extend(triangles),
                None => self.span(face),
            },
        }
    }

    /// Covers a ring of any shape with about the least area, which restores missing flat faces and follows cracks.
    ///
    /// On a long, flat, concave ring triangles may overlap, but with opposite senses that cancel in every section.
    pub(super) fn span(&mut self, ring: &[u32]) {
        let ring = self.shorten(ring);
        let count = ring.len();
        // The least area over the corners from one to another, and the apex of the triangle on that diagonal.
        let mut best = vec![(0.0, 0); count * count];
        for (first, last) in
            (2..count).flat_map(|width| (0..count - width).map(move |first| (first, first + width)))
        {
            let with_apex = |apex: usize| {
                let area = self
                    .area_vector(&[ring[first], ring[apex], ring[last]])
                    .length();
                (
                    area + best[first * count + apex].0 + best[apex * count + last].0,
                    apex,
                )
            };
            let least = (first + 1..last)
                .map(with_apex)
                .min_by(|a, b| a.0.total_cmp(&b.0));
            best[first * count + last] = least.unwrap_or_default();
        }
        let mut diagonals = vec![(0, count.saturating_sub(1))];
        while let Some((first, last)) = diagonals.pop() {
            if last - first > 1 {
                let (_, apex) = best[first * count + last];
                self.triangles.push([ring[first], ring[apex], ring[last]]);
                diagonals.extend([(first, apex), (apex, last)]);
            }
        }
    }

    /// Cuts off the corner with the shortest diagonal until the ring is short enough, and returns what is left.
    fn shorten(&mut self, ring: &[u32]) -> Vec<u32> {
        let count = ring.len();
        let mut neighbours: Vec<[usize; 2]> = (0..count)
            .map(|at| [(at + count - 1) % count, (at + 1) % count])
            .collect();
        let vertices = &self.vertices;
        let ear = |at: usize, [before, after]: [usize; 2]| {
            let diagonal =
                vertices[ring[before] as usize].distance_squared(vertices[ring[after] as usize]);
            Reverse((diagonal.to_bits(), at, [before, after]))
        };
        let mut ears: BinaryHeap<_> = (0..count).map(|at| ear(at, neighbours[at])).collect();
        let mut left = count;
        while left > MOST_CORNERS_OPTIMISED
            && let Some(Reverse((_, at, [before, after]))) = ears.pop()
        {
            if neighbours[at] == [before, after] {
                self.triangles.push([ring[before], ring[at], ring[after]]);
                (neighbours[before][1], neighbours[after][0], neighbours[at]) =
                    (after, before, [at, at]);
                ears.extend([before, after].map(|at| ear(at, neighbours[at])));
                left -= 1;
            }
        }
        (0..count)
            .filter(|&at| neighbours[at] != [at, at])
            .map(|at| ring[at])
            .collect()
    }

    /// The ring's normal, as long as the area that it encloses.
    pub(super) fn area_vector(&self, ring: &[u32]) -> DVec3 {
        let from_first =
            |vertex: u32| self.vertices[vertex as usize] - self.vertices[ring[0] as usize];
        ring.windows(2)
            .map(|side| from_first(side[0]).cross(from_first(side[1])))
            .sum::<DVec3>()
            / 2.0
    }

    /// Nothing if the face crosses itself, or if the triangles would leave out a corner and so open a crack.
    fn clip_ears(&self, face: &[u32]) -> Option<Vec<[u32; 3]>> {
        let corners = face.iter().map(|&vertex| self.vertices[vertex as usize]);
        if face.len() > MOST_CORNERS_CLIPPED
            || corners
                .clone()
                .any(|at| at.abs().max_element() > MAX_COORDINATE_MM)
        {
            return None;
        }
        let normal = self.area_vector(face).try_normalize()?;
        let across = normal.any_orthonormal_vector();
        let up = normal.cross(across);
        let mut clipped: Vec<u32> = Vec::new();
        Earcut::new().earcut(
            corners.map(|corner| [corner.dot(across), corner.dot(up)]),
            &[],
            &mut clipped,
        );
        // Corners in the face's own order run the face's own way.
        let in_order = |&(mut triangle): &[u32; 3]| {
            triangle.sort_unstable();
            triangle.map(|corner| face[corner as usize])
        };
        (clipped.len() / 3 + 2 == face.len())
            .then(|| clipped.as_chunks().0.iter().map(in_order).collect())
    }
}
