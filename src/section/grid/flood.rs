//! The flood fill. Occupied cells are walls, and the empty cells between them make rooms of air or of material.
//!
//! The flood moves a whole run of empty cells at a time, so it costs nothing for the area that it covers.

use glam::DVec2;

use super::cells::{AROUND, Cells, Place, ROW, shifted};
use crate::model::mesh::Forest;

/// A room is material unless the walls that face it outnumber those that turn their backs on it by this factor.
/// Inside overlapping bodies many walls face material, but no sound wall turns its back on air.
const AIR_MAJORITY: f64 = 8.0;

/// The vote of a cell with two sheets in its mask. Which of them is nearer is a matter of micrometres, so such cells
/// decide only a room that has no other walls.
const DOUBLE_SHEET_VOTE: f64 = 1e-6;

/// The run before the first cell, which stands for everything outside.
const OUTSIDE: usize = 0;

/// What fills a room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Room {
    /// The air around everything.
    Exterior,
    /// The air in a hole.
    Hole,
    Material,
    /// Too narrow to tell. It counts as part of its walls.
    Pocket,
}

impl Room {
    pub fn is_air(self) -> bool {
        matches!(self, Self::Exterior | Self::Hole)
    }
}

/// What the flood makes of an occupied cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Met by the flood from outside.
    Boundary,
    /// Met by the flood in a hole.
    InteriorBoundary,
    /// Thinned away, as no flood of air meets it.
    RepairedExterior,
    /// Part of a contour that has the same room on both sides.
    Open,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    area: f64,
    perimeter: f64,
    fronts: f64,
    backs: f64,
}

/// The rooms of a grid.
pub struct Flood {
    /// For each run of empty cells.
    rooms: Vec<Room>,
    pub roles: Vec<Role>,
    /// Whether most walls turn their backs on the outside.
    pub inside_out: bool,
}

impl Flood {
    pub fn new(cells: &Cells) -> Self {
        let labels = label_runs(cells);
        let sides: Vec<_> = (0..cells.count())
            .map(|cell| cells.front_and_back(cell))
            .collect();
        let tallies = tally(cells, &labels, &sides);
        let room = |&label: &usize| match tallies[label] {
            _ if label == labels[OUTSIDE] => Room::Exterior,
            Tally {
                area, perimeter, ..
            } if 2.0 * area <= perimeter => Room::Pocket,
            Tally { fronts, backs, .. } if fronts > AIR_MAJORITY * backs => Room::Hole,
            _ => Room::Material,
        };
        let outside = tallies[labels[OUTSIDE]];
        let inside_out = outside.backs > outside.fronts;
        let mut flood = Self {
            rooms: labels.iter().map(room).collect(),
            roles: Vec::new(),
            inside_out,
        };
        flood.roles = (0..cells.count())
            .map(|cell| flood.thin(cells, cell))
            .collect();
        for (cell, sides) in sides.iter().enumerate() {
            let [front, back] = sides.map_or([None; 2], |sides| {
                sides.map(|side| side.run().map(|run| labels[run]))
            });
            if front.is_some() && front == back {
                flood.open(cells, cell);
            }
        }
        flood
    }

    pub fn room(&self, place: Place) -> Option<Room> {
        place.run().map(|run| self.rooms[run])
    }

    pub fn rooms_around<'a>(
        &'a self,
        cells: &'a Cells,
        cell: usize,
    ) -> impl Iterator<Item = Room> + 'a {
        cells.masks[cell]
            .iter()
            .filter_map(|&place| self.room(place))
    }

    /// Whether the walls enclose more than pockets.
    pub fn encloses_a_room(&self) -> bool {
        self.rooms
            .iter()
            .any(|room| matches!(room, Room::Hole | Room::Material))
    }

    fn thin(&self, cells: &Cells, cell: usize) -> Role {
        let beside = |room: Room| {
            cells.masks[cell]
                .iter()
                .step_by(2)
                .any(|&place| self.room(place) == Some(room))
        };
        if beside(Room::Exterior) {
            Role::Boundary
        } else if beside(Room::Hole) {
            Role::InteriorBoundary
        } else {
            Role::RepairedExterior
        }
    }

    /// Marks a cell as open, and those of its neighbours that don't stand between air and material.
    fn open(&mut self, cells: &Cells, seed: usize) {
        for cell in cells.neighbours(seed).chain([seed]) {
            let has_air = self.rooms_around(cells, cell).any(Room::is_air);
            if !(has_air
                && self
                    .rooms_around(cells, cell)
                    .any(|room| room == Room::Material))
            {
                self.roles[cell] = Role::Open;
            }
        }
    }
}

/// The keys of the first and the last cell of a run that lies between two cells of one row.
fn enclosed_run(cells: &Cells, run: usize) -> Option<[i64; 2]> {
    let (&before, &after) = (cells.keys.get(run.checked_sub(1)?)?, cells.keys.get(run)?);
    (before / ROW == after / ROW).then_some([before + 1, after - 1])
}

/// One label for each run, shared by the runs of one room.
fn label_runs(cells: &Cells) -> Vec<usize> {
    let mut rooms = Forest::new(cells.count() + 1);
    for run in 0..=cells.count() {
        let Some([first, last]) = enclosed_run(cells, run) else {
            rooms.join(run as u32, OUTSIDE as u32, false);
            continue;
        };
        // Up and then down: the diagonal neighbours of the run's two walls lie over its two ends.
        for (from, to, side) in [(1, 3, 2), (7, 5, 6)] {
            let [first, last] = [first, last].map(|key| shifted(key, AROUND[side]));
            for other in cells.masks[run - 1][from].index()..=cells.masks[run][to].index() {
                let start = other
                    .checked_sub(1)
                    .map_or(first, |before| cells.keys[before] + 1);
                let end = cells.keys.get(other).map_or(last, |after| after - 1);
                if start.max(first) <= end.min(last) {
                    rooms.join(run as u32, other as u32, false);
                }
            }
        }
    }
    (0..=cells.count())
        .map(|run| rooms.find(run as u32).0 as usize)
        .collect()
}

/// Measures each room and lets its walls vote on what fills it.
fn tally(cells: &Cells, labels: &[usize], sides: &[Option<[Place; 2]>]) -> Vec<Tally> {
    let mut tallies = vec![Tally::default(); labels.len()];
    for cell in 0..cells.count() {
        if let Some([first, last]) = enclosed_run(cells, cell) {
            tallies[labels[cell]].area += (last + 1 - first) as f64;
        }
        if let Some([front, back]) = sides[cell] {
            front
                .run()
                .into_iter()
                .for_each(|run| tallies[labels[run]].fronts += 1.0);
            back.run()
                .into_iter()
                .for_each(|run| tallies[labels[run]].backs += 1.0);
        }
        for side in [0, 2, 4, 6] {
            let Some(run) = cells.masks[cell][side].run() else {
                continue;
            };
            let tally = &mut tallies[labels[run]];
            tally.perimeter += 1.0;
            match sides[cell]
                .is_none()
                .then(|| nearest_sheet_faces(cells, cell, AROUND[side].as_dvec2()))
                .flatten()
            {
                Some(true) => tally.fronts += DOUBLE_SHEET_VOTE,
                Some(false) => tally.backs += DOUBLE_SHEET_VOTE,
                None => {}
            }
        }
    }
    tallies
}

/// Whether, of the sheets in a cell's mask, the one furthest `towards` a room faces it. None if they run that way.
fn nearest_sheet_faces(cells: &Cells, cell: usize, towards: DVec2) -> Option<bool> {
    let outward = cells.samples(cell)[0].outward.as_dvec2();
    let across = Some(outward * outward.dot(towards)).filter(|across| across.length() > 0.5)?;
    let nearest = cells
        .samples_around(cell)
        .max_by(|a, b| a.point.dot(across).total_cmp(&b.point.dot(across)))?;
    Some(nearest.outward.as_dvec2().dot(across) > 0.0)
}
