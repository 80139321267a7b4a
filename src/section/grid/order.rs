//! Puts the cells that a flood meets in order, by walking round each room with one hand on its wall.

use glam::{DVec2, Vec2};

use super::cells::{AROUND, Cells, Sample, mark};
use super::flood::{Flood, Role, Room};
use crate::geometry::polyline::{length, signed_area};

/// How many steps a slit is followed beyond its mouth, so that cutting it out leaves no hair across the mouth.
const SLIT_OVERRUN: usize = 6;

/// How many cells apart the two sides of a slit's mouth can be. The flood enters anything much wider.
const SLIT_MOUTH: f64 = 6.0;

/// The mean width of a slit, in cells. Below this its sides touch; above it, it is a body inside another.
const SLIT_WIDTHS: std::ops::Range<f64> = 0.125..3.0;

/// Two samples have a corner between them if their normals agree less than this cosine. A fillet turns that fast only
/// if it is under three cells in radius.
const CORNER_COSINE: f64 = 0.9;

/// How many cells beyond its samples a corner can be. From further off, the tangents no longer tell where it is.
const CORNER_REACH: f64 = 5.0;

/// A cell, and the index in [`AROUND`] of the side on which the room lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stop {
    pub cell: usize,
    side: usize,
}

/// Each way round the rooms that are `wanted`, with the wall on the left.
pub fn walks(cells: &Cells, flood: &Flood, wanted: fn(Room) -> bool) -> Vec<Vec<Stop>> {
    let mut passed = vec![[false; 4]; cells.count()];
    let mut walks = Vec::new();
    for (cell, side) in (0..cells.count()).flat_map(|cell| [0, 2, 4, 6].map(|side| (cell, side))) {
        if passed[cell][side / 2] || !flood.room(cells.masks[cell][side]).is_some_and(wanted) {
            continue;
        }
        let (mut stop, mut walk) = (Stop { cell, side }, Vec::new());
        while !std::mem::replace(&mut passed[stop.cell][stop.side / 2], true) {
            walk.push(stop);
            let (mask, side) = (&cells.masks[stop.cell], stop.side);
            stop = match (mask[side + 1].cell(), mask[(side + 2) % 8].cell()) {
                (Some(diagonal), ahead) => {
                    // The cell in the nook has no side on the room, but it may hold the exact corner.
                    let nook = ahead.filter(|&cell| cells.marks(cell) & mark::CORNER != 0);
                    walk.extend(nook.map(|cell| Stop {
                        cell,
                        side: (side + 7) % 8,
                    }));
                    Stop {
                        cell: diagonal,
                        side: (side + 6) % 8,
                    }
                }
                (None, Some(ahead)) => Stop { cell: ahead, side },
                (None, None) => Stop {
                    cell: stop.cell,
                    side: (side + 2) % 8,
                },
            };
        }
        walks.push(walk);
    }
    walks
}

/// The rings between air and material, with the material on their left.
pub fn rings(cells: &Cells, flood: &Flood) -> Vec<Vec<DVec2>> {
    let ring = |walk: &Vec<Stop>| {
        let closed = (0..walk.len()).filter(|&index| flood.roles[walk[index].cell] != Role::Open);
        with_corners(
            &mut closed.filter_map(|index| sample(cells, flood, walk, index, 1.0)),
            cells.lattice.cell,
        )
    };
    walks(cells, flood, Room::is_air).iter().map(ring).collect()
}

/// The slits and the tips of wedges that are too narrow for the flood of air, as the material sees them.
pub fn slits(cells: &Cells, flood: &Flood) -> Vec<Vec<DVec2>> {
    let buried: Vec<bool> = (0..cells.count())
        .map(|cell| !flood.rooms_around(cells, cell).any(Room::is_air))
        .collect();
    let (mut sides, mut closed, cell) = (Vec::new(), Vec::new(), cells.lattice.cell);
    for mut walk in walks(cells, flood, |room| room == Room::Material) {
        walk.reverse();
        let in_the_open = walk.iter().position(|stop| !buried[stop.cell]);
        walk.rotate_left(in_the_open.unwrap_or(0));
        let (mut first, overrun) = (
            walk.len(),
            if in_the_open.is_some() {
                SLIT_OVERRUN.min(walk.len())
            } else {
                0
            },
        );
        for stretch in walk.chunk_by(|a, b| buried[a.cell] == buried[b.cell]) {
            let points = |overrun: usize| {
                let indices = first - overrun..first + stretch.len() + overrun;
                with_corners(
                    &mut indices
                        .filter_map(|index| sample(cells, flood, &walk, index % walk.len(), -1.0)),
                    cell,
                )
            };
            if buried[stretch[0].cell] {
                let mouth =
                    [0, stretch.len() - 1].map(|index| cells.samples(stretch[index].cell)[0].point);
                let side = Side {
                    mouth,
                    buried: points(0),
                    overrun: points(overrun),
                };
                if in_the_open.is_some() {
                    sides.push(side)
                } else {
                    closed.push(side)
                }
            }
            first += stretch.len();
        }
    }
    closed.extend(chain(sides, SLIT_MOUTH * cell));
    let is_slit = |ring: &Side| {
        SLIT_WIDTHS.contains(&(-2.0 * signed_area(&ring.buried) / length(&ring.buried) / cell))
    };
    closed
        .into_iter()
        .filter(is_slit)
        .map(|ring| ring.overrun)
        .collect()
}

/// A stretch of wall that no air reaches.
struct Side {
    /// Where it leaves the air and where it comes back to it.
    mouth: [DVec2; 2],
    buried: Vec<DVec2>,
    /// The same points, with a few more in the open at each end.
    overrun: Vec<DVec2>,
}

/// Joins sides into rings: the one side of a wedge, or the two sides of a slit that is open at both ends.
fn chain(mut sides: Vec<Side>, reach: f64) -> Vec<Side> {
    let mut rings = Vec::new();
    while let Some(mut ring) = sides.pop() {
        loop {
            let closing = ring.mouth[1].distance(ring.mouth[0]);
            let gaps = sides
                .iter()
                .map(|side| ring.mouth[1].distance(side.mouth[0]))
                .enumerate();
            let Some((next, _)) = gaps
                .filter(|gap| gap.1 < closing.min(reach))
                .min_by(|a, b| a.1.total_cmp(&b.1))
            else {
                rings.extend((closing < reach).then_some(ring));
                break;
            };
            let next = sides.swap_remove(next);
            ring.mouth[1] = next.mouth[1];
            ring.buried.extend(next.buried);
            ring.overrun.extend(next.overrun);
        }
    }
    rings
}

/// The points of ordered samples. Where a walk has cut a corner, it is put back where the two tangents meet.
fn with_corners(samples: &mut dyn Iterator<Item = &Sample>, cell: f64) -> Vec<DVec2> {
    let (mut points, mut last) = (Vec::new(), None::<&Sample>);
    for next in samples {
        let cut_corner = |last: &Sample| {
            let [leaving, arriving] = [last, next].map(|sample| sample.outward.as_dvec2().perp());
            let (chord, turn) = (next.point - last.point, leaving.perp_dot(arriving));
            let reaches = [
                chord.perp_dot(arriving) / turn,
                leaving.perp_dot(chord) / turn,
            ];
            let is_near = reaches
                .iter()
                .all(|reach| (0.0..CORNER_REACH * cell).contains(reach));
            (leaving.dot(arriving) < CORNER_COSINE && is_near)
                .then(|| last.point + leaving * reaches[0])
        };
        points.extend(last.and_then(cut_corner).into_iter().chain([next.point]));
        last = Some(next);
    }
    points.dedup();
    points
}

/// The sample that stands for a stop: a corner, or else one on the sheet that faces the room (`facing` 1) or turns its
/// back on it (-1). Where two sheets run through the same cells, each walk so keeps to its own.
fn sample<'a>(
    cells: &'a Cells,
    flood: &Flood,
    walk: &[Stop],
    index: usize,
    facing: f32,
) -> Option<&'a Sample> {
    let beside = |offset: usize| AROUND[walk[(index + offset) % walk.len()].side].as_vec2();
    let outward: Vec2 = facing * (beside(walk.len() - 1) + beside(0) + beside(1));
    let cell = walk[index].cell;
    let samples = cells.samples(cell).iter();
    let faces = |sample: &&Sample| sample.outward.dot(outward) > 0.0;
    let between = || {
        let rooms = || flood.rooms_around(cells, cell);
        samples
            .clone()
            .next()
            .filter(|_| rooms().any(Room::is_air) && rooms().any(|room| room == Room::Material))
    };
    let corner = samples.clone().find(|sample| sample.has(mark::CORNER));
    corner
        .or_else(|| samples.clone().find(faces))
        .or_else(between)
}
