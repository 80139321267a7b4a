//! What meshes and patches share in finding touches: which side of the plane a surface is on, and joining ridges.

use std::collections::BTreeMap;

use glam::DVec2;

use super::Touch;
use crate::geometry::polyline::distance_to_segment;

/// Which sides of the plane the surface is on beside a corner or a side, as bits.
pub type Sides = u8;
pub const ABOVE: Sides = 1;
pub const BELOW: Sides = 2;
pub const IN_PLANE: Sides = 4;

pub fn is_one_sided(sides: Sides) -> bool {
    sides == ABOVE || sides == BELOW
}

/// Takes all the ridges that connect to `start` as one path, which goes back along itself to reach each branch.
pub fn walk(ridges: &mut BTreeMap<u32, Vec<u32>>, start: u32) -> Vec<u32> {
    let (mut path, mut way_back, mut needed) = (vec![start], vec![start], 1);
    while let Some(&here) = way_back.last() {
        if let Some(next) = ridges.get_mut(&here).and_then(Vec::pop) {
            ridges
                .entry(next)
                .or_default()
                .retain(|&neighbour| neighbour != here);
            way_back.push(next);
            path.push(next);
            needed = path.len();
        } else {
            way_back.pop();
            path.extend(way_back.last());
        }
    }
    path.truncate(needed);
    path
}

pub fn line_or_curve(points: Vec<DVec2>, within: f64) -> Touch {
    let (first, last) = (points[0], points[points.len() - 1]);
    let is_straight = points
        .iter()
        .all(|&point| distance_to_segment(point, first, last) <= within);
    if is_straight {
        Touch::Line(first, last)
    } else {
        Touch::Curve(points)
    }
}
