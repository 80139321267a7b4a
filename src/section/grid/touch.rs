//! Contours whose cells are weak on one side only: there the surface meets the plane without crossing it.

use std::collections::VecDeque;

use glam::DVec2;

use super::cells::{Cells, Class, Sample, mark, samples_near};
use super::flood::{Flood, Room};
use super::order::walks;
use crate::geometry::Bounds;
use crate::geometry::polyline::{length, simplify};
use crate::section::Touch;

/// A touch up to this many times as long as it is wide is a point. A round one is a diamond's √2 along the grid.
const POINT_ASPECT: f64 = 3.0;

/// A longer touch is still a point if its crests span less than this share of it. They lie a quarter as far from the
/// plane as its rim, so they span half of a bowl, however oval, and all of a ridge.
const POINT_CREST_SHARE: f64 = 0.7;

/// A contour is the foot of a wall, not a ridge, if more than this share of its cells have nothing behind them.
const BARE_BACK_SHARE: f64 = 0.25;

/// Whether a contour is a point, line or curve touch. The rim of a level patch is a planar one instead.
pub fn is_grazing(cells: &Cells, contour: &[usize]) -> bool {
    let marks = contour
        .iter()
        .fold(0, |marks, &cell| marks | cells.marks(cell));
    let is_bare = |cell: &&usize| {
        cells
            .front_and_back(**cell)
            .is_some_and(|[_, back]| back.run().is_some())
    };
    Class::of(marks) != Class::Strong
        && marks & mark::LEVEL == 0
        && contour.iter().filter(is_bare).count() as f64 <= BARE_BACK_SHARE * contour.len() as f64
}

/// The shape of a grazing contour.
pub fn shape(grid: &Cells, contour: &[usize]) -> Touch {
    let cells = Cells::new(
        grid.lattice,
        contour
            .iter()
            .flat_map(|&cell| grid.samples(cell))
            .copied()
            .collect(),
    );
    let (cell, flood) = (cells.lattice.cell, Flood::new(&cells));
    let closed = flood.encloses_a_room();
    let path = if closed {
        way_round(&cells, &flood)
    } else {
        end_to_end(&cells)
    };
    let width = (cells.count() as f64 / path.len() as f64).max(1.0);
    let path: Vec<DVec2> = path
        .into_iter()
        .map(|index| cells.samples(index)[0].point)
        .collect();
    if !closed && (length(&path) <= POINT_ASPECT * width * cell || is_bowl(cells.all_samples())) {
        return Touch::Point(extent(cells.all_samples(), |_| true).centre().truncate());
    }
    let mut line = centre_line(&path, &cells, width);
    if closed {
        line.pop();
        line.extend(line.first().copied());
    }
    match simplify(&line, cell * (width / 2.0).max(1.0))[..] {
        [from, to] if !closed => Touch::Line(from, to),
        _ => Touch::Curve(simplify(&line, cell / 2.0)),
    }
}

fn extent(samples: &[Sample], wanted: fn(&&Sample) -> bool) -> Bounds {
    Bounds::around(
        samples
            .iter()
            .filter(wanted)
            .map(|sample| sample.point.extend(0.0)),
    )
}

fn is_bowl(samples: &[Sample]) -> bool {
    let (crests, whole) = (
        extent(samples, |sample| sample.has(mark::CREST)),
        extent(samples, |_| true),
    );
    let off_centre = crests.centre().distance(whole.centre());
    !crests.is_empty()
        && crests.size().length() + 2.0 * off_centre < POINT_CREST_SHARE * whole.size().length()
}

fn way_round(cells: &Cells, flood: &Flood) -> Vec<usize> {
    let stops = walks(cells, flood, |room| room == Room::Exterior)
        .into_iter()
        .flatten();
    let mut path: Vec<usize> = stops.map(|stop| stop.cell).collect();
    path.dedup();
    path.extend(path.first().copied());
    path
}

/// Orders an open contour. The way from any cell meets a dead end, and the way back from there passes all the rest.
fn end_to_end(cells: &Cells) -> Vec<usize> {
    way_back_to(cells, way_back_to(cells, 0)[0])
}

/// The shortest way to `start` from the cell that is furthest from it.
fn way_back_to(cells: &Cells, start: usize) -> Vec<usize> {
    let mut previous = vec![None; cells.count()];
    let (mut front, mut furthest) = (VecDeque::from([start]), start);
    while let Some(cell) = front.pop_front() {
        furthest = cell;
        for next in cells.neighbours(cell) {
            if next != start && previous[next].is_none() {
                previous[next] = Some(cell);
                front.push_back(next);
            }
        }
    }
    std::iter::successors(Some(furthest), |&cell| previous[cell]).collect()
}

/// Moves a path sideways into the middle of its contour, which is `width` cells wide.
fn centre_line(path: &[DVec2], cells: &Cells, width: f64) -> Vec<DVec2> {
    let (stride, last) = (width.ceil() as usize, path.len() - 1);
    let centred = |index: usize| {
        let ahead = path[(index + 4 * stride).min(last)] - path[index.saturating_sub(4 * stride)];
        let (point, across) = (path[index], ahead.perp().normalize_or_zero());
        let near = samples_near(
            cells.all_samples(),
            &cells.lattice,
            point,
            2.0 * width * cells.lattice.cell,
        );
        let offsets = near.map(|sample| (sample.point - point).dot(across));
        let (left, right) = offsets.fold((0.0_f64, 0.0_f64), |(left, right), it| {
            (left.min(it), right.max(it))
        });
        point + across * left.midpoint(right)
    };
    (0..last)
        .step_by(stride)
        .chain([last])
        .map(centred)
        .collect()
}
