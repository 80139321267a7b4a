//! Finds where a body meets a plane without crossing it.
//!
//! Where the surface crosses, the outlines just above and just below the plane run together. Whatever is in only one
//! of them, and is not the rim of a level face, is a hair-thin loop around a touch. That holds for the tip of a cone
//! as for a ridge on a B-spline, so no kind of surface needs a rule of its own.

use glam::DVec2;

use super::sides::Sides;
use super::solid::Solid;
use crate::geometry::Region;
use crate::geometry::polygon::{Fill, merge};
use crate::geometry::polyline::{distance_to_segment, length, perimeter, sides, signed_area};
use crate::section::Touch;
use crate::section::mesh::{Rings, into_rings};

fn ring_sides(rings: &Rings) -> Sides {
    Sides::new(
        rings
            .iter()
            .flat_map(|ring| sides(ring))
            .map(|(a, b)| (a, b, 0))
            .collect(),
    )
}

fn run_sides(runs: &[Vec<DVec2>]) -> Sides {
    let numbered = runs
        .iter()
        .enumerate()
        .flat_map(|(line, run)| run.windows(2).map(move |side| (side[0], side[1], line)));
    Sides::new(numbered.collect())
}

/// The outlines of the body's flat faces between two heights, with the faces on their left.
pub fn level_faces(solid: &Solid, [below, above]: [f64; 2], tolerance: f64) -> Rings {
    let mut rings = Rings::new();
    for sheet in solid
        .sheets
        .iter()
        .filter(|sheet| sheet.heights[0] <= above && below <= sheet.heights[1])
    {
        if sheet.brep.flat_height(sheet.index).is_some() {
            let along = |&coedge| {
                sheet
                    .brep
                    .coedge_points(coedge, tolerance)
                    .into_iter()
                    .map(|point| point.truncate())
            };
            let loops: Rings = sheet
                .face
                .loops
                .iter()
                .map(|coedges| coedges.iter().flat_map(along).collect())
                .collect();
            rings.extend(into_rings(merge(&loops, Fill::EvenOdd, 0.0)));
        }
    }
    rings
}

/// The point, line and curve touches of one body, from its rings on the two sides of the plane and those of its level
/// faces. Outlines nearer than `reach` run together.
pub fn thin_touches(outlines: [&Rings; 2], flats: &Rings, reach: f64) -> Vec<Touch> {
    let rims = ring_sides(flats);
    let mut runs = Rings::new();
    for (own, other) in [(0, 1), (1, 0)] {
        let other = ring_sides(outlines[other]);
        let is_lone = |(a, b): (DVec2, DVec2)| {
            !other.pass(a.midpoint(b), reach) && !rims.pass(a.midpoint(b), reach)
        };
        outlines[own]
            .iter()
            .for_each(|ring| lone_runs(ring, &is_lone, &mut runs));
    }
    // A ridge that runs into a level face is part of that touch.
    let is_free = |group: &Rings| {
        !group
            .iter()
            .flatten()
            .any(|&point| rims.pass(point, 2.0 * reach))
    };
    connected(runs, reach)
        .into_iter()
        .filter(is_free)
        .filter_map(|group| classify(group, reach))
        .collect()
}

/// Adds each longest run of the ring's sides that are all lone. A whole ring repeats its first point.
fn lone_runs(ring: &[DVec2], is_lone: &dyn Fn((DVec2, DVec2)) -> bool, runs: &mut Rings) {
    let mut marked: Vec<_> = sides(ring).map(|side| (side, is_lone(side))).collect();
    let start = marked.iter().position(|(_, lone)| !lone).unwrap_or(0);
    marked.rotate_left(start);
    for run in marked.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1) {
        runs.push(
            [run[0].0.0]
                .into_iter()
                .chain(run.iter().map(|((_, end), _)| *end))
                .collect(),
        );
    }
}

/// Groups the runs that come within `reach` of each other.
fn connected(mut runs: Rings, reach: f64) -> Vec<Rings> {
    let (all, mut found, mut groups) = (run_sides(&runs), vec![false; runs.len()], Vec::new());
    for first in 0..runs.len() {
        let mut waiting =
            Vec::from_iter((!std::mem::replace(&mut found[first], true)).then_some(first));
        let mut group = Rings::new();
        while let Some(number) = waiting.pop() {
            for &point in &runs[number] {
                all.any(point, reach, &mut |other| {
                    waiting.extend((!std::mem::replace(&mut found[other], true)).then_some(other));
                    false
                });
            }
            group.push(std::mem::take(&mut runs[number]));
        }
        groups.push(group);
    }
    groups
}

fn classify(group: Rings, reach: f64) -> Option<Touch> {
    let points = || group.iter().flatten().copied();
    let farthest = |from: DVec2| {
        points().max_by(|a, b| {
            a.distance_squared(from)
                .total_cmp(&b.distance_squared(from))
        })
    };
    let start = farthest(points().next()?)?;
    let end = farthest(start)?;
    if start.distance(end) <= 2.0 * reach {
        return Some(Touch::Point(start.midpoint(end)));
    }
    if points().all(|point| distance_to_segment(point, start, end) <= reach) {
        return Some(Touch::Line(start, end));
    }
    let longest = group
        .into_iter()
        .max_by(|a, b| length(a).total_cmp(&length(b)))?;
    Some(Touch::Curve(one_way(longest, reach)))
}

/// Half of a run that goes out along a ridge and comes back beside itself, or all of any other.
fn one_way(run: Vec<DVec2>, reach: f64) -> Vec<DVec2> {
    let (half, closed) = (length(&run) / 2.0, run.first() == run.last());
    let count = run.len() - 1;
    let turn = |index: usize| {
        let (before, here, after) = (run[(index + count - 1) % count], run[index], run[index + 1]);
        (here - before)
            .normalize_or_zero()
            .dot((after - here).normalize_or_zero())
    };
    let tip = (0..count)
        .filter(|_| closed)
        .min_by(|&a, &b| turn(a).total_cmp(&turn(b)))
        .unwrap_or(0);
    let (mut out, mut walked) = (vec![run[tip]], 0.0);
    for side in run.windows(2).cycle().skip(tip).take(count) {
        if walked < half - reach {
            walked += side[0].distance(side[1]);
            out.push(side[1]);
        }
    }
    let covered = run_sides(std::slice::from_ref(&out));
    if run.iter().all(|&point| covered.pass(point, 2.0 * reach)) {
        out
    } else {
        run
    }
}

/// Drops the regions and holes that are on average thinner than `width`. At a tangent plane those are touches.
pub fn drop_slivers(regions: &mut Vec<Region>, width: f64) {
    regions.retain_mut(|region| {
        region
            .holes
            .retain(|hole| -2.0 * signed_area(hole) > width * perimeter(hole));
        2.0 * region.area() > width * region.rings().map(|ring| perimeter(ring)).sum::<f64>()
    });
}
