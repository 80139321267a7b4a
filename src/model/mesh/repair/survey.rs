//! How a mesh's triangles hang together.
//!
//! A *patch* is the triangles that are joined by edges with exactly two triangles, so that each tells the next which
//! way to face. A *shell* is the patches that only enclose something together.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::model::mesh::Mesh;
use crate::parallel;

/// One triangle's use of an edge.
#[derive(Clone, Copy)]
pub struct Side {
    pub from: u32,
    pub to: u32,
    pub triangle: u32,
}

impl Side {
    fn edge(self) -> (u32, u32) {
        (self.from.min(self.to), self.from.max(self.to))
    }

    fn sense(self) -> i32 {
        if self.from < self.to { 1 } else { -1 }
    }
}

pub struct Survey {
    patches: Forest,
    /// The sides on each edge that does not have two triangles which can face the same way, edge after edge.
    irregular: Vec<Side>,
}

impl Survey {
    pub fn new(mesh: &Mesh) -> Self {
        let side = |number: u32| {
            let (triangle, corner) = (number / 4, number as usize % 4);
            let [a, b, c] = mesh.triangles[triangle as usize];
            let ring = [a, b, c, a, b];
            Side {
                from: ring[corner],
                to: ring[corner + 1],
                triangle,
            }
        };
        let mut survey = Self {
            patches: Forest::new(mesh.triangles.len()),
            irregular: Vec::new(),
        };
        let (numbers, ends) = sides_by_lower_vertex(mesh);
        // The sides whose lower vertex is one of these, edge after edge.
        let sorted = |vertices: Range<usize>| {
            let first = vertices
                .start
                .checked_sub(1)
                .map_or(0, |before| ends[before]) as usize;
            let ends = &ends[vertices];
            let keyed = |&number: &u32| u64::from(side(number).edge().1) << 32 | u64::from(number);
            let mut keys: Vec<u64> = numbers[first..ends[ends.len() - 1] as usize]
                .iter()
                .map(keyed)
                .collect();
            let mut start = 0;
            for end in ends.iter().map(|&end| end as usize - first) {
                keys[start..end].sort_unstable();
                start = end;
            }
            keys.into_iter()
                .map(|key| side(key as u32))
                .collect::<Vec<Side>>()
        };
        parallel::stream_runs(ends.len(), &sorted, &mut |sides| {
            for sides in sides.chunk_by(|a, b| a.edge() == b.edge()) {
                if !matches!(sides, [a, b] if survey.patches.join(a.triangle, b.triangle, a.from == b.from))
                {
                    survey.irregular.extend(sides);
                }
            }
        });
        survey
    }

    pub fn irregular_edges(&self) -> impl Iterator<Item = &[Side]> {
        self.irregular.chunk_by(|a, b| a.edge() == b.edge())
    }

    /// Turns each patch's triangles the way that most of its area faces, and counts those that were turned.
    pub fn orient(&mut self, mesh: &mut Mesh) -> usize {
        if !self.patches.has_opposites {
            return 0;
        }
        let mut votes = vec![0.0; mesh.triangles.len()];
        for (triangle, number) in mesh.triangles.iter().zip(0..) {
            let (patch, is_opposite) = self.patches.find(number);
            votes[patch as usize] +=
                mesh.area_vector(triangle).length() * if is_opposite { -1.0 } else { 1.0 };
        }
        let mut is_outvoted = |triangle: u32| {
            let (patch, is_opposite) = self.patches.find(triangle);
            is_opposite != (votes[patch as usize] < 0.0)
        };
        for side in self
            .irregular
            .iter_mut()
            .filter(|side| is_outvoted(side.triangle))
        {
            (side.from, side.to) = (side.to, side.from);
        }
        let outvoted = mesh
            .triangles
            .iter_mut()
            .zip(0..)
            .filter(|&(_, number)| is_outvoted(number));
        outvoted.fold(0, |count, (triangle, _)| {
            triangle.swap(1, 2);
            count + 1
        })
    }

    /// The sides that no side in the other direction answers. As many leave each vertex as arrive there.
    pub fn border(&mut self) -> Vec<Side> {
        let mut border = Vec::new();
        for sides in self.irregular.chunk_by(|a, b| a.edge() == b.edge()) {
            let unanswered = self.patches.unbalanced(sides);
            let excess: i32 = unanswered.iter().map(|side| side.sense()).sum();
            let in_excess = unanswered
                .iter()
                .filter(|side| side.sense() == excess.signum());
            border.extend(in_excess.take(excess.unsigned_abs() as usize));
        }
        border
    }

    /// For each triangle the number of its shell, counted from 0 in order of appearance.
    pub fn into_shells(mut self, border: &[Side]) -> Vec<u32> {
        let mut links = Vec::new();
        for sides in self.irregular.chunk_by(|a, b| a.edge() == b.edge()) {
            links.extend(
                self.patches
                    .unbalanced(sides)
                    .windows(2)
                    .map(|pair| (pair[0].triangle, pair[1].triangle)),
            );
        }
        let mut at_vertex = FxHashMap::default();
        links.extend(border.iter().map(|side| {
            (
                side.triangle,
                *at_vertex.entry(side.from).or_insert(side.triangle),
            )
        }));
        for (a, b) in links {
            self.patches.join(a, b, false);
        }
        self.patches.into_numbers()
    }
}

/// The sides' numbers (four times the triangle's, plus the corner's), grouped by the lower of their two vertices, and where each group ends.
fn sides_by_lower_vertex(mesh: &Mesh) -> (Vec<u32>, Vec<u32>) {
    let mut ends = vec![0u32; mesh.vertices.len()];
    for &[a, b, c] in &mesh.triangles {
        ends[a.min(b) as usize] += 1;
        ends[b.min(c) as usize] += 1;
        ends[c.min(a) as usize] += 1;
    }
    let total = ends
        .iter_mut()
        .fold(0, |start, count| start + std::mem::replace(count, start));
    let mut numbers = vec![0; total as usize];
    for (&[a, b, c], triangle) in mesh.triangles.iter().zip(0..) {
        let mut file = |vertex: u32, corner: u32| {
            numbers[ends[vertex as usize] as usize] = 4 * triangle + corner;
            ends[vertex as usize] += 1;
        };
        file(a.min(b), 0);
        file(b.min(c), 1);
        file(c.min(a), 2);
    }
    (numbers, ends)
}

/// Disjoint sets whose members also know whether they face the same way as their root, which is their lowest member.
pub struct Forest {
    /// Twice the parent, plus one if the member faces the other way.
    links: Vec<u32>,
    has_opposites: bool,
}

impl Forest {
    pub fn new(count: usize) -> Self {
        Self {
            links: (0..count as u32).map(|member| member << 1).collect(),
            has_opposites: false,
        }
    }

    /// The member's root, and whether the two face opposite ways.
    #[inline]
    pub fn find(&mut self, mut member: u32) -> (u32, bool) {
        let mut parity = 0;
        loop {
            let link = self.links[member as usize];
            if link >> 1 == member {
                return (member, parity == 1);
            }
            let shortcut = self.links[link as usize >> 1] ^ (link & 1);
            self.links[member as usize] = shortcut;
            (member, parity) = (shortcut >> 1, parity ^ (shortcut & 1));
        }
    }

    /// False if the two are already known to face otherwise, as happens around a Möbius strip.
    #[inline]
    pub fn join(&mut self, a: u32, b: u32, are_opposite: bool) -> bool {
        let ((root_a, a_is_opposite), (root_b, b_is_opposite)) = (self.find(a), self.find(b));
        let roots_are_opposite = a_is_opposite ^ b_is_opposite ^ are_opposite;
        self.has_opposites |= are_opposite;
        if root_a != root_b {
            self.links[root_a.max(root_b) as usize] =
                root_a.min(root_b) << 1 | u32::from(roots_are_opposite);
        }
        root_a != root_b || !roots_are_opposite
    }

    /// Those of one edge's sides whose patch does not by itself use the edge equally in both directions.
    fn unbalanced(&mut self, sides: &[Side]) -> Vec<Side> {
        let mut balances = FxHashMap::<u32, i32>::default();
        sides.iter().for_each(|side| {
            *balances.entry(self.find(side.triangle).0).or_default() += side.sense()
        });
        sides
            .iter()
            .copied()
            .filter(|side| balances[&self.find(side.triangle).0] != 0)
            .collect()
    }

    /// The number of each member's set. Sets are counted in the order of their lowest members.
    pub fn into_numbers(mut self) -> Vec<u32> {
        let mut count = 0;
        for member in 0..self.links.len() {
            // A parent is lower than its child, so its link has already become its number.
            let parent = self.links[member] as usize >> 1;
            self.links[member] = if parent == member {
                count
            } else {
                self.links[parent]
            };
            count += u32::from(parent == member);
        }
        self.links
    }
}
