//! Takes a scan of several things apart.

use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DVec3};

use super::surfel::{NEIGHBOURS, Surfel};
use super::{Cloud, Scan};
use crate::geometry::Bounds;
use crate::geometry::tree::Tree;
use crate::model::mesh::Forest;

/// Fewer surfels than this are a scrap of some surface, and too few to be surveyed by themselves.
const LEAST_SURFELS: usize = 100;
/// The length of a sheet's mean normal is 0 if it is closed, a half for a hemisphere and 1 if it is flat. Above this it
/// is a patch of something else.
const MOST_OPEN: f64 = 0.7;

/// Surfels that hang together.
#[derive(Clone)]
struct Sheet {
    count: usize,
    bounds: Bounds,
    area: f64,
    /// The sum of area times normal.
    moment: DVec3,
    /// The sum of area times normal dot place.
    flux: f64,
}

impl Sheet {
    const EMPTY: Self = Self {
        count: 0,
        bounds: Bounds::EMPTY,
        area: 0.0,
        moment: DVec3::ZERO,
        flux: 0.0,
    };

    fn add(&mut self, surfel: &Surfel) {
        self.count += 1;
        self.bounds = self.bounds.with(surfel.centre);
        self.area += surfel.area;
        self.moment += surfel.area * surfel.normal;
        self.flux += surfel.area * surfel.normal.dot(surfel.centre);
    }

    /// Whether it is the outside of something, and no scrap, patch or cavity.
    fn is_outer(&self) -> bool {
        let faces_outward = self.flux > self.moment.dot(self.bounds.centre());
        self.count >= LEAST_SURFELS && self.moment.length() < MOST_OPEN * self.area && faces_outward
    }
}

impl Cloud {
    /// A cloud for each thing that stands apart from the others, or none if there is only one. Every point, strays and
    /// cavities too, goes with the outer surface that is nearest to it.
    pub fn pieces(&self) -> Vec<Self> {
        let Some(survey) = self.survey() else {
            return Vec::new();
        };
        let outers = outer_surfels(&survey.surfels);
        if outers.iter().all(|outer| outer.sheet == outers[0].sheet) {
            return Vec::new();
        }
        let tree = Tree::new(outers.iter().map(|outer| outer.centre));
        let mut sheets: Vec<u32> = Vec::new();
        let mut members: Vec<Vec<usize>> = Vec::new();
        for (index, &point) in self.scan.points.iter().enumerate() {
            let slot = tree.nearest_within(point, f64::INFINITY).unwrap_or(0);
            let sheet = outers[tree.index(slot)].sheet;
            match sheets.iter().rposition(|&known| known == sheet) {
                Some(piece) => members[piece].push(index),
                None => {
                    sheets.push(sheet);
                    members.push(vec![index]);
                }
            }
        }
        members.iter().map(|points| self.only(points)).collect()
    }

    fn only(&self, indices: &[usize]) -> Self {
        let pick = |all: &Vec<DVec3>| indices.iter().map(|&index| all[index]).collect();
        let mut piece = self.transformed(&DAffine3::IDENTITY);
        piece.scan = Arc::new(Scan {
            points: pick(&self.scan.points),
            normals: self.scan.normals.as_ref().map(pick),
            survey: OnceLock::new(),
        });
        piece
    }
}

struct OuterSurfel {
    centre: DVec3,
    sheet: u32,
}

/// The surfels on outer surfaces. Each hangs together with its nearest neighbours.
fn outer_surfels(surfels: &[Surfel]) -> Vec<OuterSurfel> {
    let tree = Tree::new(surfels.iter().map(|surfel| surfel.centre));
    let (mut forest, mut found) = (Forest::new(surfels.len()), Vec::new());
    for (surfel, number) in surfels.iter().zip(0..) {
        tree.nearest(surfel.centre, NEIGHBOURS + 1, &mut found);
        for near in &found {
            forest.join(number, tree.index(near.slot) as u32, false);
        }
    }
    let numbers = forest.into_numbers();
    let mut sheets = Vec::new();
    for (surfel, &sheet) in surfels.iter().zip(&numbers) {
        sheets.resize(sheets.len().max(sheet as usize + 1), Sheet::EMPTY);
        sheets[sheet as usize].add(surfel);
    }
    surfels
        .iter()
        .zip(numbers)
        .filter(|&(_, sheet)| sheets[sheet as usize].is_outer())
        .map(|(surfel, sheet)| OuterSurfel {
            centre: surfel.centre,
            sheet,
        })
        .collect()
}
