//! Gives corners at the same place one vertex.

use std::ops::Range;

use glam::DVec3;

use super::Mesh;
use crate::parallel;

const VACANT: u32 = u32::MAX;
/// The part of a slot that numbers a vertex: enough for 89 million loose triangles. The rest is its key's tag.
const NUMBER_BITS: u32 = (1 << 28) - 1;
/// Vertices whose slots are fetched together. Many more would push each other out of the cache again.
const PREFETCHED: usize = 192;

/// The corners that a batch remembers. Far more would not fit the fastest cache.
const RECENT: usize = 2048;

/// Builds a mesh from loose triangles.
///
/// Its table holds only vertex numbers. A map keyed by position takes eight times the memory, and misses the cache.
pub struct Welder {
    mesh: Mesh,
    /// Open addressing, a power of two long and at most half full.
    slots: Vec<u32>,
}

impl Welder {
    pub fn with_capacity(triangles: usize) -> Self {
        // A closed mesh has about half as many vertices as triangles.
        let vertices = triangles / 2 + 16;
        let mesh = Mesh {
            vertices: Vec::with_capacity(vertices),
            triangles: Vec::with_capacity(triangles),
        };
        Self {
            mesh,
            slots: vec![VACANT; (2 * vertices).next_power_of_two()],
        }
    }

    pub fn add_triangle(&mut self, [a, b, c]: [DVec3; 3]) {
        let triangle = [self.vertex(a), self.vertex(b), self.vertex(c)];
        self.mesh.triangles.push(triangle);
    }

    /// Adds the triangles with the given `corners`, from 0 to `count`.
    ///
    /// Neighbours mostly follow each other in a file. So each batch is first thinned alone, on any thread, and only the
    /// corners that are left are sought in the large table.
    pub fn add_triangles(&mut self, count: usize, corners: &(dyn Fn(usize) -> [DVec3; 3] + Sync)) {
        let weld_batch = |batch: Range<usize>| without_most_repeats(batch, corners);
        let mut numbers = Vec::new();
        parallel::stream_runs(count, &weld_batch, &mut |(keys, triangles)| {
            numbers.clear();
            for keys in keys.chunks(PREFETCHED) {
                // The table is far larger than the cache, and this way its misses overlap.
                let slots = keys
                    .iter()
                    .map(|key| self.slots[key.hash & (self.slots.len() - 1)]);
                std::hint::black_box(slots.fold(0, |all, slot| all ^ slot));
                keys.iter().for_each(|key| numbers.push(self.number(key)));
            }
            let renumbered = |[a, b, c]: [u32; 3]| {
                [
                    numbers[a as usize],
                    numbers[b as usize],
                    numbers[c as usize],
                ]
            };
            self.mesh
                .triangles
                .extend(triangles.into_iter().map(renumbered));
        });
    }

    pub fn add_face(&mut self, corners: &[DVec3]) {
        if let &[a, b, c] = corners {
            return self.add_triangle([a, b, c]);
        }
        let face: Vec<u32> = corners.iter().map(|&corner| self.vertex(corner)).collect();
        self.mesh.add_face(&face);
    }

    pub fn triangle_count(&self) -> usize {
        self.mesh.triangles.len()
    }

    pub fn into_mesh(self) -> Mesh {
        self.mesh
    }

    /// The number of the vertex at `point`, which is added if it is new.
    pub fn vertex(&mut self, point: DVec3) -> u32 {
        self.number(&Key::new(point))
    }

    #[inline(always)]
    fn number(&mut self, key: &Key) -> u32 {
        let slot = self.slot(key);
        if self.slots[slot] != VACANT {
            return self.slots[slot] & NUMBER_BITS;
        }
        let number = self.mesh.vertices.len() as u32;
        self.slots[slot] = key.tag | number;
        self.mesh.vertices.push(key.point);
        if 2 * self.mesh.vertices.len() > self.slots.len() {
            self.grow();
        }
        number
    }

    /// The slot that holds the key's point, or the vacant one where it belongs.
    #[inline(always)]
    fn slot(&self, key: &Key) -> usize {
        let holds = |entry: u32| {
            entry & !NUMBER_BITS == key.tag
                && bits(self.mesh.vertices[(entry & NUMBER_BITS) as usize]) == bits(key.point)
        };
        let mask = self.slots.len() - 1;
        let mut slot = key.hash & mask;
        while self.slots[slot] != VACANT && !holds(self.slots[slot]) {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[cold]
    fn grow(&mut self) {
        self.slots = vec![VACANT; 2 * self.slots.len()];
        for number in 0..self.mesh.vertices.len() {
            let key = Key::new(self.mesh.vertices[number]);
            let slot = self.slot(&key);
            self.slots[slot] = key.tag | number as u32;
        }
    }
}

/// The corners of some triangles, and the triangles by their places among those. A repeat that a small table has
/// forgotten stays, which spares this loop every branch that could be mispredicted.
fn without_most_repeats(
    batch: Range<usize>,
    corners: &dyn Fn(usize) -> [DVec3; 3],
) -> (Vec<Key>, Vec<[u32; 3]>) {
    let (mut keys, mut triangles) = (
        Vec::with_capacity(3 * batch.len()),
        vec![[0; 3]; batch.len()],
    );
    let mut recent = [0u32; RECENT];
    for (triangle, index) in triangles.iter_mut().zip(batch) {
        for (number, point) in triangle.iter_mut().zip(&corners(index)) {
            let (key, count) = (Key::new(*point), keys.len());
            let ([x, y, z], seen) = (bits(key.point), &mut recent[key.hash % RECENT]);
            keys.push(key);
            let [a, b, c] = bits(keys[*seen as usize].point);
            let is_repeat = ((*seen as usize) < count) & ((a ^ x) | (b ^ y) | (c ^ z) == 0);
            *seen = std::hint::select_unpredictable(is_repeat, *seen, count as u32);
            *number = *seen;
            keys.truncate(count + usize::from(!is_repeat));
        }
    }
    (keys, triangles)
}

struct Key {
    point: DVec3,
    hash: usize,
    /// More bits of the hash, which spare most comparisons with other vertices.
    tag: u32,
}

impl Key {
    #[inline(always)]
    fn new(point: DVec3) -> Self {
        // Adding zero turns -0 into 0.
        let point = point + DVec3::ZERO;
        let hash = (bits(point)
            .into_iter()
            .fold(0, |hash, word| scramble(hash ^ word))
            >> 32) as u32;
        Self {
            point,
            hash: hash as usize,
            tag: hash & !NUMBER_BITS,
        }
    }
}

fn bits(point: DVec3) -> [u64; 3] {
    [point.x.to_bits(), point.y.to_bits(), point.z.to_bits()]
}

/// Spreads every bit of `word` over the high half. Round coordinates differ only in their highest bits.
fn scramble(word: u64) -> u64 {
    (word ^ (word >> 32)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// A hash of two vertices, whose high half is good for a table.
#[inline]
pub fn edge_hash(from: u32, to: u32) -> u64 {
    scramble(scramble(u64::from(from) << 32 | u64::from(to)))
}

impl Mesh {
    /// Leaves one vertex for each place. The triangles keep their order.
    pub fn weld(&mut self) {
        let mut welder = Welder::with_capacity(self.triangles.len());
        let numbers: Vec<u32> = self
            .vertices
            .iter()
            .map(|&vertex| welder.vertex(vertex))
            .collect();
        self.vertices = welder.mesh.vertices;
        self.renumber(&numbers);
    }

    pub(super) fn renumber(&mut self, numbers: &[u32]) {
        self.triangles
            .as_flattened_mut()
            .iter_mut()
            .for_each(|vertex| *vertex = numbers[*vertex as usize]);
    }

    /// Whether every edge has an even number of triangles, so that the edges' hashes cancel.
    pub fn is_closed(&self) -> bool {
        let hash = |a: u32, b: u32| {
            if a == b {
                0
            } else {
                edge_hash(a.min(b), a.max(b))
            }
        };
        self.triangles.iter().fold(0, |sum, &[a, b, c]| {
            sum ^ hash(a, b) ^ hash(b, c) ^ hash(c, a)
        }) == 0
    }
}
