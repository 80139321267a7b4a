//! The grid on the plane. Only occupied cells are stored, sorted by row and then by column.

use glam::{DVec2, IVec2, Vec2};

use crate::sort;

/// What a sample says about its cell. Marks combine as bits.
pub mod mark {
    /// In the voxel above the plane. These samples draw the outline.
    pub const ABOVE: u8 = 1;
    /// In the voxel below the plane.
    pub const BELOW: u8 = 1 << 1;
    /// The lowest or highest point of a row of samples, and in the plane.
    pub const CREST: u8 = 1 << 2;
    /// On the rim of a patch that lies in the plane.
    pub const LEVEL: u8 = 1 << 3;
    /// On the border of a face, where the outline enters it.
    pub const START: u8 = 1 << 4;
    /// On the border of a face, where the outline leaves it.
    pub const END: u8 = 1 << 5;
    pub const CORNER: u8 = START | END;
}

/// The steps to the eight neighbours, counter-clockwise. Those with even indices share a side.
pub const AROUND: [IVec2; 8] = [
    IVec2::new(1, 0),
    IVec2::new(1, 1),
    IVec2::new(0, 1),
    IVec2::new(-1, 1),
    IVec2::new(-1, 0),
    IVec2::new(-1, -1),
    IVec2::new(0, -1),
    IVec2::new(1, -1),
];

/// Samples that follow each other into one cell are kept as one if their normals agree better than this cosine.
const SAME_SHEET: f32 = 0.9;

/// The difference between the keys of two cells that lie one above the other.
pub const ROW: i64 = 1 << 32;

/// A point of the surface beside the plane.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// The key of its cell.
    pub key: i64,
    pub point: DVec2,
    /// The unit vector in the plane that points out of the material. Zero for a sample between the two voxels.
    pub outward: Vec2,
    pub face: u32,
    pub marks: u8,
}

impl Sample {
    pub fn has(&self, marks: u8) -> bool {
        self.marks & marks != 0
    }
}

/// Where the cells lie. Its origin is at least a cell to the left of and below every sample.
#[derive(Clone, Copy, Debug)]
pub struct Lattice {
    pub origin: DVec2,
    pub cell: f64,
}

impl Lattice {
    pub fn key(&self, point: DVec2) -> i64 {
        shifted(0, ((point - self.origin) / self.cell).as_ivec2())
    }

    /// The lower left corner of a cell.
    pub fn corner(&self, key: i64) -> DVec2 {
        self.origin + DVec2::new((key % ROW) as f64, (key / ROW) as f64) * self.cell
    }

    /// Drops a sample into its cell.
    pub fn add(
        &self,
        samples: &mut Vec<Sample>,
        point: DVec2,
        outward: Vec2,
        face: u32,
        marks: u8,
    ) {
        let sample = Sample {
            key: self.key(point),
            point,
            outward,
            face,
            marks,
        };
        let joins = |last: &&mut Sample| {
            let agrees = last.outward.dot(outward) > SAME_SHEET
                || last.outward == Vec2::ZERO
                || outward == Vec2::ZERO;
            last.key == sample.key
                && agrees
                && (last.marks | marks) & (mark::CORNER | mark::LEVEL) == 0
        };
        match samples.last_mut().filter(joins) {
            Some(last) if last.has(mark::ABOVE) || outward == Vec2::ZERO => last.marks |= marks,
            Some(last) => {
                *last = Sample {
                    marks: last.marks | marks,
                    ..sample
                }
            }
            None => samples.push(sample),
        }
    }
}

pub fn shifted(key: i64, step: IVec2) -> i64 {
    key + i64::from(step.y) * ROW + i64::from(step.x)
}

/// The paper's names for a cell, by which of its two voxels hold samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    WeakAbove,
    WeakBelow,
    Strong,
    /// The surface lies between the two voxels.
    Planar,
}

impl Class {
    pub fn of(marks: u8) -> Self {
        match (marks & mark::ABOVE != 0, marks & mark::BELOW != 0) {
            (true, true) => Self::Strong,
            (true, false) => Self::WeakAbove,
            (false, true) => Self::WeakBelow,
            (false, false) => Self::Planar,
        }
    }
}

/// What lies at some place of the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Cell(u32),
    /// The run of empty cells that comes before the cell with this index.
    Run(u32),
}

impl Place {
    pub fn cell(self) -> Option<usize> {
        if let Self::Cell(index) = self {
            Some(index as usize)
        } else {
            None
        }
    }

    pub fn run(self) -> Option<usize> {
        if let Self::Run(index) = self {
            Some(index as usize)
        } else {
            None
        }
    }

    /// The index of the first occupied cell here or further on.
    pub fn index(self) -> usize {
        let (Self::Cell(index) | Self::Run(index)) = self;
        index as usize
    }
}

/// The occupied cells and their samples.
#[derive(Debug)]
pub struct Cells {
    pub lattice: Lattice,
    pub keys: Vec<i64>,
    /// Each cell's 3×3 mask, in the order of [`AROUND`].
    pub masks: Vec<[Place; 8]>,
    samples: Vec<Sample>,
    /// Where each cell's samples start, and where the last cell's end.
    starts: Vec<u32>,
}

impl Cells {
    pub fn new(lattice: Lattice, mut samples: Vec<Sample>) -> Self {
        sort::by_key(&mut samples, |sample| {
            (u32::from(sample.key >= 0), sample.key as u64)
        });
        let (mut keys, mut starts, mut count) = (Vec::new(), vec![0], 0);
        for cell in samples.chunk_by(|a, b| a.key == b.key) {
            count += cell.len() as u32;
            keys.push(cell[0].key);
            starts.push(count);
        }
        // Each neighbour's key rises with the cell's own, so eight cursors find them all in one pass.
        let mut cursors = [0; 8];
        let mask = |&key: &i64| {
            std::array::from_fn(|side| {
                let (wanted, cursor) = (shifted(key, AROUND[side]), &mut cursors[side]);
                while keys.get(*cursor).is_some_and(|&key| key < wanted) {
                    *cursor += 1;
                }
                if keys.get(*cursor) == Some(&wanted) {
                    Place::Cell(*cursor as u32)
                } else {
                    Place::Run(*cursor as u32)
                }
            })
        };
        let masks = keys.iter().map(mask).collect();
        Self {
            lattice,
            keys,
            masks,
            samples,
            starts,
        }
    }

    pub fn count(&self) -> usize {
        self.keys.len()
    }

    pub fn samples(&self, cell: usize) -> &[Sample] {
        &self.samples[self.starts[cell] as usize..self.starts[cell + 1] as usize]
    }

    /// Sorted by cell.
    pub fn all_samples(&self) -> &[Sample] {
        &self.samples
    }

    pub fn marks(&self, cell: usize) -> u8 {
        self.samples(cell)
            .iter()
            .fold(0, |marks, sample| marks | sample.marks)
    }

    /// The samples of some contours that have a mark, sorted by cell.
    pub fn marked(&self, mark: u8, contours: &[&Vec<usize>]) -> Vec<Sample> {
        let mut wanted = vec![false; self.count()];
        contours
            .iter()
            .copied()
            .flatten()
            .for_each(|&cell| wanted[cell] = true);
        let samples = (0..self.count())
            .filter(|&cell| wanted[cell])
            .flat_map(|cell| self.samples(cell));
        samples.filter(|sample| sample.has(mark)).copied().collect()
    }

    pub fn neighbours(&self, cell: usize) -> impl Iterator<Item = usize> + '_ {
        self.masks[cell].iter().filter_map(|place| place.cell())
    }

    /// The samples of a cell and of its neighbours.
    pub fn samples_around(&self, cell: usize) -> impl Iterator<Item = &Sample> {
        self.neighbours(cell)
            .chain([cell])
            .flat_map(|cell| self.samples(cell))
    }

    pub fn turn_inside_out(&mut self) {
        self.samples
            .iter_mut()
            .for_each(|sample| sample.outward = -sample.outward);
    }

    /// The places in front of and behind a cell, if only one sheet of surface passes through its mask.
    pub fn front_and_back(&self, cell: usize) -> Option<[Place; 2]> {
        let outward = self.samples(cell)[0].outward;
        let lone = outward != Vec2::ZERO
            && self
                .samples_around(cell)
                .all(|sample| sample.outward.dot(outward) >= 0.0);
        // Rounds to the nearest of the eight directions, which change where a component passes sin 22.5°.
        let step = (outward * 1.306_563).round().as_ivec2();
        let front = AROUND
            .iter()
            .position(|&around| around == step)
            .filter(|_| lone)?;
        Some([front, (front + 4) % 8].map(|side| self.masks[cell][side]))
    }

    /// Separates the contours: the sets of cells that reach each other through their 3×3 masks.
    pub fn contours(&self) -> Vec<Vec<usize>> {
        let mut taken = vec![false; self.count()];
        let mut contours = Vec::new();
        for seed in 0..self.count() {
            if std::mem::replace(&mut taken[seed], true) {
                continue;
            }
            let (mut contour, mut next) = (vec![seed], 0);
            while let Some(&cell) = contour.get(next) {
                contour.extend(
                    self.neighbours(cell)
                        .filter(|&other| !std::mem::replace(&mut taken[other], true)),
                );
                next += 1;
            }
            contours.push(contour);
        }
        contours
    }
}

/// The samples, of those sorted by cell, that lie within `reach` of `point`.
pub fn samples_near<'a>(
    samples: &'a [Sample],
    lattice: &Lattice,
    point: DVec2,
    reach: f64,
) -> impl Iterator<Item = &'a Sample> + use<'a> {
    let (key, cells) = (lattice.key(point), (reach / lattice.cell).ceil() as i32);
    let row = move |row: i32| {
        let [first, last] = [-cells, cells].map(|column| shifted(key, IVec2::new(column, row)));
        samples[samples.partition_point(|sample| sample.key < first)..]
            .iter()
            .take_while(move |it| it.key <= last)
    };
    (-cells..=cells)
        .flat_map(row)
        .filter(move |sample| sample.point.distance(point) <= reach)
}
