//! Finds where patches meet a plane without crossing it: at level patches, along ridges and at tips.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::chain::point_key;
use super::conic::{Class, Conic};
use super::sample::Sampler;
use super::{Plane, SteinerCutError};
use crate::geometry::polygon::{Fill, merge};
use crate::geometry::polyline::{distance_to_ring, distance_to_segment, signed_area};
use crate::model::steiner::Patch;
use crate::model::steiner::form::{CORNERS, Form};
use crate::section::Touch;
use crate::section::mesh::Rings;
use crate::section::ridges::{ABOVE, BELOW, IN_PLANE, Sides, is_one_sided, line_or_curve, walk};
use crate::sort;

/// The side that the first of these values not to vanish is on.
fn first_side(values: impl IntoIterator<Item = f64>) -> Sides {
    values
        .into_iter()
        .find(|&value| value != 0.0)
        .map_or(IN_PLANE, |value| if value > 0.0 { ABOVE } else { BELOW })
}

/// Every place where a patch lies in the plane, before those where the surface crosses are dropped.
#[derive(Default)]
struct Contacts {
    /// Each runs counter-clockwise.
    flats: Rings,
    /// Sides that lie in the plane, once for each of their patches, named by their ends and middle.
    sides: Vec<([[u64; 2]; 3], Sides, Vec<DVec2>)>,
    /// Ridges across the inside of a patch.
    ridges: Rings,
    /// Corners in the plane, once for each of their patches.
    corners: Vec<(DVec2, Sides)>,
    /// Tips inside a patch or a side.
    tips: Vec<DVec2>,
}

/// The touches of `patches`, whose section has these `outlines`.
pub fn find<'a>(
    patches: impl Iterator<Item = &'a Patch>,
    plane: Plane,
    sampler: &Sampler,
    outlines: &Rings,
    seal: f64,
) -> Result<Vec<Touch>, SteinerCutError> {
    let mut contacts = Contacts::default();
    for patch in patches {
        contacts.add(patch, plane, sampler)?;
    }
    let Contacts {
        flats,
        mut sides,
        mut ridges,
        mut corners,
        tips,
    } = contacts;
    sort::by(&mut sides, |a, b| a.0.cmp(&b.0));
    let is_ridge =
        |uses: &&[(_, Sides, _)]| is_one_sided(uses.iter().fold(0, |all, each| all | each.1));
    ridges.extend(
        sides
            .chunk_by(|a, b| a.0 == b.0)
            .filter(is_ridge)
            .map(|uses| uses[0].2.clone()),
    );
    let reach = 2.0 * sampler.chord_error;

    let mut touches: Vec<Touch> = merge(&flats, Fill::NonZero, seal)
        .into_iter()
        .map(Touch::Planar)
        .collect();
    // A ridge that runs into a level patch is part of that touch.
    let on_flats: FxHashSet<[u64; 2]> = flats
        .iter()
        .flatten()
        .map(|&point| point_key(point))
        .collect();
    let paths = paths(&ridges, seal)
        .into_iter()
        .filter(|path| !path.iter().any(|&p| on_flats.contains(&point_key(p))));
    touches.extend(paths.map(|path| line_or_curve(path, seal)));

    sort::by(&mut corners, |a, b| point_key(a.0).cmp(&point_key(b.0)));
    let is_tip =
        |uses: &&[(DVec2, Sides)]| is_one_sided(uses.iter().fold(0, |all, each| all | each.1));
    let mut points: Vec<DVec2> = Vec::new();
    for tip in corners
        .chunk_by(|a, b| a.0 == b.0)
        .filter(is_tip)
        .map(|uses| uses[0].0 + DVec2::ZERO)
        .chain(tips)
    {
        let on_ridge = |ridge: &Vec<DVec2>| {
            ridge
                .windows(2)
                .any(|pair| distance_to_segment(tip, pair[0], pair[1]) <= reach)
        };
        let is_known =
            points.iter().any(|point| point.distance(tip) <= reach) || ridges.iter().any(on_ridge);
        if !is_known
            && outlines
                .iter()
                .chain(&flats)
                .all(|ring| distance_to_ring(tip, ring) > reach)
        {
            points.push(tip);
        }
    }
    touches.extend(points.into_iter().map(Touch::Point));
    Ok(touches)
}

impl Contacts {
    fn add(
        &mut self,
        patch: &Patch,
        plane: Plane,
        sampler: &Sampler,
    ) -> Result<(), SteinerCutError> {
        let height = plane.height(patch);
        let curve = |from: DVec3, to: DVec3| {
            Ok(sampler
                .line(patch, from, to)?
                .points()
                .collect::<Vec<DVec2>>())
        };
        let mut ring = Vec::new();
        for side in 0..3 {
            let ([here, along, next], [opposite, back, _]) =
                (height.side(side), height.side((side + 2) % 3));
            if here != 0.0 {
                continue;
            }
            let (a, b) = patch.ends(side);
            self.corners.push((
                a.truncate(),
                first_side([along, next]) | first_side([back, opposite]),
            ));
            if along == 0.0 && next == 0.0 {
                let points = curve(CORNERS[side], CORNERS[(side + 1) % 3])?;
                ring.extend(&points[1..]);
                let mut key = [a, b, patch.shoulder(side)].map(|point| point_key(point.truncate()));
                sort::ascending(&mut key);
                let inward = back + height.side((side + 1) % 3)[1];
                self.sides
                    .push((key, first_side([inward, opposite]), points));
            }
        }

        if Conic::new(&height).class == Class::Everywhere {
            if signed_area(&ring) < 0.0 {
                ring.reverse();
            }
            self.flats.push(ring);
            return Ok(());
        }
        let grazed = grazed_places(patch, &height, plane.snap);
        for (index, &place) in grazed.iter().enumerate() {
            let is_ridge = |&&other: &&DVec3| {
                let middle = place.midpoint(other);
                middle.min_element() > 0.0 && is_level(patch, &height, middle, plane.snap)
            };
            for &other in grazed[..index].iter().filter(is_ridge) {
                self.ridges.push(curve(other, place)?);
            }
            self.tips
                .extend((!CORNERS.contains(&place)).then(|| patch.at(place).truncate()));
        }
        Ok(())
    }
}

fn is_level(patch: &Patch, height: &Form, place: DVec3, snap: f64) -> bool {
    height.at(place).abs() <= snap * patch.blossom(place, place).w
}

/// The highest or lowest places of a patch that reaches the plane and does not pass through it.
///
/// One place is a conic that has shrunk to a point or is tangent to a side, and two are the ends of coincident lines.
fn grazed_places(patch: &Patch, height: &Form, snap: f64) -> Vec<DVec3> {
    let (mut level, off): (Vec<DVec3>, Vec<DVec3>) = height
        .critical_places()
        .partition(|&place| is_level(patch, height, place, snap));
    if !is_one_sided(
        off.iter()
            .fold(0, |sides, &place| sides | first_side([height.at(place)])),
    ) {
        return Vec::new();
    }
    // Coincident lines have a whole line of centres, of which rounding picks one.
    if level.len() > 1 {
        level.retain(|place| place.min_element() == 0.0);
    }
    level
}

/// One path through each connected group of ridges. Ends within `seal` of each other are one.
fn paths(ridges: &Rings, seal: f64) -> Rings {
    let (mut points, mut links) = (Vec::<DVec2>::new(), BTreeMap::<u32, Vec<u32>>::new());
    let mut cells = FxHashMap::<[i64; 2], u32>::default();
    let mut number = |point: DVec2| {
        let [x, y] = (point / seal)
            .round()
            .to_array()
            .map(|coordinate| coordinate as i64);
        let near =
            (0..9).find_map(|cell| cells.get(&[x + cell % 3 - 1, y + cell / 3 - 1]).copied());
        near.unwrap_or_else(|| {
            cells.insert([x, y], points.len() as u32);
            points.push(point);
            points.len() as u32 - 1
        })
    };
    for pair in ridges.iter().flat_map(|ridge| ridge.windows(2)) {
        let (a, b) = (number(pair[0]), number(pair[1]));
        if a != b && !links.entry(a).or_default().contains(&b) {
            links.entry(a).or_default().push(b);
            links.entry(b).or_default().push(a);
        }
    }
    let loose_ends = links
        .iter()
        .filter(|(_, neighbours)| neighbours.len() == 1)
        .map(|(&point, _)| point);
    let starts: Vec<u32> = loose_ends.chain(links.keys().copied()).collect();
    let walks = starts
        .into_iter()
        .map(|start| walk(&mut links, start))
        .filter(|path| path.len() > 1);
    walks
        .map(|path| {
            path.into_iter()
                .map(|point| points[point as usize])
                .collect()
        })
        .collect()
}
