//! Closes the gaps that faces leave between them, so that the flood cannot leak through.

use glam::{DVec2, Vec2};

use super::cells::{Lattice, Sample, mark, samples_near};
use crate::sort;

/// With more loose ends than this the section is beyond repair, and pairing them all would take too long.
const MAX_LOOSE_ENDS: usize = 2000;

/// Where a loose end goes that stops on another face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Junctions {
    /// To that face, as where a fin stands on it.
    ToWalls,
    /// To another loose end, as where the rim of an opening rests on it.
    ToEnds,
}

/// The straight walls that close a section's gaps.
#[derive(Debug, Default)]
pub struct Bridges {
    /// Each runs with the material on its left.
    pub spans: Vec<[DVec2; 2]>,
}

impl Bridges {
    /// Finds where the outline leaves one face and does not enter another. `walls` are sorted by cell.
    pub fn across(
        walls: &[Sample],
        lattice: &Lattice,
        seam_gap: f64,
        junctions: Junctions,
    ) -> Self {
        let mut bridges = Self::default();
        let corners: Vec<Sample> = walls
            .iter()
            .filter(|sample| sample.has(mark::CORNER))
            .copied()
            .collect();
        let mut loose = bridges.pair(&corners, lattice, seam_gap);
        if junctions == Junctions::ToWalls {
            loose.retain(|end| !bridges.join_to_wall(end, walls, lattice, seam_gap));
        }
        if loose.len() <= MAX_LOOSE_ENDS {
            bridges.pair(&loose, lattice, f64::INFINITY);
        }
        bridges
    }

    pub fn widest(&self) -> f64 {
        self.spans
            .iter()
            .map(|[from, to]| from.distance(*to))
            .fold(0.0, f64::max)
    }

    pub fn add_samples(&self, lattice: &Lattice, samples: &mut Vec<Sample>) {
        for &[from, to] in &self.spans {
            let outward: Vec2 = (from - to).perp().normalize_or_zero().as_vec2();
            let steps = (from.distance(to) / lattice.cell).ceil() as usize;
            for step in 1..steps {
                lattice.add(
                    samples,
                    from.lerp(to, step as f64 / steps as f64),
                    outward,
                    u32::MAX,
                    mark::ABOVE,
                );
            }
        }
    }

    /// Joins ends to starts within `reach`, the nearest first, and returns the corners that are left over.
    fn pair(&mut self, corners: &[Sample], lattice: &Lattice, reach: f64) -> Vec<Sample> {
        let mut pairs = Vec::new();
        for (first, a) in corners.iter().enumerate() {
            let later = corners.iter().enumerate().skip(first + 1);
            for (second, b) in
                later.take_while(|(_, b)| b.point.y - a.point.y <= reach + lattice.cell)
            {
                let distance = a.point.distance(b.point);
                if a.has(mark::END) != b.has(mark::END) && distance <= reach {
                    // The bits of distances sort as the distances do.
                    pairs.push((
                        distance.to_bits(),
                        if a.has(mark::END) {
                            [first, second]
                        } else {
                            [second, first]
                        },
                    ));
                }
            }
        }
        sort::ascending(&mut pairs);
        let mut loose = vec![true; corners.len()];
        for (_, [end, start]) in pairs {
            if loose[end] && loose[start] {
                (loose[end], loose[start]) = (false, false);
                self.spans.push([corners[end].point, corners[start].point]);
            }
        }
        corners
            .iter()
            .zip(loose)
            .filter_map(|(&corner, loose)| loose.then_some(corner))
            .collect()
    }

    /// Joins a corner to the middle of another face, as where a face is doubled or its neighbour overshoots.
    fn join_to_wall(
        &mut self,
        corner: &Sample,
        walls: &[Sample],
        lattice: &Lattice,
        reach: f64,
    ) -> bool {
        let continues =
            |wall: &&Sample| wall.face != corner.face || wall.has(mark::CORNER & !corner.marks);
        let others = samples_near(walls, lattice, corner.point, reach)
            .filter(continues)
            .map(|wall| wall.point);
        let nearest = others.min_by(|a, b| {
            a.distance(corner.point)
                .total_cmp(&b.distance(corner.point))
        });
        let span = |wall| {
            if corner.has(mark::END) {
                [corner.point, wall]
            } else {
                [wall, corner.point]
            }
        };
        self.spans.extend(nearest.map(span));
        nearest.is_some()
    }
}
