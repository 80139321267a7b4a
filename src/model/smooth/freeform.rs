//! Curves the facets that no primitive explains, cautiously, and tells flat faces from them.

use glam::DVec3;

use super::facets::{Facets, Hinge, next_side, previous_side};
use super::recognise::Recognised;
use super::seeds::{AMPLE_EVIDENCE, STEP_SIDES};
use crate::model::steiner::Bend;

/// A polygon this many times wider than a neighbour is a flat face beside a fillet. The steps of a free curve change
/// width more slowly.
const FLAT_POLYGON: f64 = 2.5;

/// A lone triangle is a flat face only if it is this many times wider than every neighbour.
const FLAT_TRIANGLE: f64 = 4.0;

/// An edge may sag by this many times what the hinges at its ends suggest. A diagonal needs 2; much more would let a
/// poor normal bow a long edge.
const SAG_LIMIT: f64 = 3.0;

/// An edge may sag by this many times what the large triangles at its end imply. Below 1.5 the split of a cylinder's
/// quads would show; at 2.5 a fillet's small triangles bow the wide face beside it by as much as it was faceted.
const BROAD_LIMIT: f64 = 1.5;

/// Strips this many times longer than the hinge between their ends are straight fillets that meet at a corner, not
/// steps of a curve. A lower limit would leave slender rings faceted.
const SLENDER: f64 = 10.0;

/// The smooth surface at one vertex, on one side of the creases that meet there.
#[derive(Clone, Copy, Default)]
struct Fan {
    normal: DVec3,
    /// The mean normal by area, which follows the large triangles where `normal` follows the small ones.
    broad_normal: DVec3,
    /// The largest sag among its hinges.
    sag: f64,
}

impl Fan {
    /// The sag of a parabola that arrives here over `chord`, as far as both normals bear it out.
    fn implied_sag(&self, chord: DVec3) -> f64 {
        let most = BROAD_LIMIT * chord.dot(self.broad_normal);
        chord.dot(self.normal).max(most.min(0.0)).min(most.max(0.0)) / 4.0
    }
}

/// The freely curved parts of a mesh.
pub struct Freeform {
    /// For each facet.
    pub curved: Vec<bool>,
    /// For each corner of a curved facet's triangles.
    fans: Vec<Option<Fan>>,
}

impl Freeform {
    pub fn new(facets: &Facets, recognised: &Recognised) -> Self {
        let candidate =
            |facet: usize| recognised.claimed[facet].is_none() && !stands_out(facets, facet);
        let mut curved: Vec<bool> = (0..facets.all.len()).map(candidate).collect();
        flatten_small_groups(facets, &mut curved);
        let mut freeform = Self {
            curved,
            fans: vec![None; 3 * facets.mesh.triangles.len()],
        };
        let mut corners = Vec::new();
        for corner in 0..freeform.fans.len() {
            if freeform.curved[facets.of_side(corner)] && freeform.fans[corner].is_none() {
                gather_fan(facets, corner, &mut corners);
                let fan = freeform.fan(facets, recognised, &corners);
                corners
                    .iter()
                    .for_each(|&corner| freeform.fans[corner] = Some(fan));
            }
        }
        freeform
    }

    /// The arc over a side of a curved facet, and the surface's normal at its middle.
    ///
    /// Each end's normal implies a sag. The harmonic mean of the two stays near the smaller, and is dropped if they
    /// disagree in sign, so that an edge is never bent on the word of one end alone.
    pub fn bend(&self, facets: &Facets, side: usize) -> (Bend, DVec3) {
        let [a, b] = facets.ends(side).map(|vertex| facets.point(vertex));
        let [from, to] =
            [side, next_side(side)].map(|corner| self.fans[corner].unwrap_or_default());
        let (normal, weight) = from.normal.midpoint(to.normal).normalize_and_length();
        let (first, second) = (from.implied_sag(a - b), to.implied_sag(b - a));
        if first * second <= 0.0 {
            return (Bend::straight(a, b), normal);
        }
        let limit = SAG_LIMIT * self.evident_sag(facets, side);
        // The last factor makes a circle's sag exact.
        let sag = 2.0 * first * second / (first + second) * 2.0 / (1.0 + weight);
        (
            Bend::through(
                a,
                a.midpoint(b) + normal * sag.clamp(-limit, limit),
                b,
                weight,
            ),
            normal,
        )
    }

    /// The sag that the hinges at both ends of a side bear out. A flat facet has none.
    pub fn evident_sag(&self, facets: &Facets, side: usize) -> f64 {
        let [from, to] =
            [side, next_side(side)].map(|corner| self.fans[corner].unwrap_or_default().sag);
        if self.curved[facets.of_side(side)] {
            from.min(to)
        } else {
            0.0
        }
    }

    fn fan(&self, facets: &Facets, recognised: &Recognised, corners: &[usize]) -> Fan {
        let vertex = facets.ends(corners[0])[0];
        let point = facets.point(vertex);
        let (mut estimate, mut broad, mut sag) = (DVec3::ZERO, DVec3::ZERO, 0.0_f64);
        for &corner in corners
            .iter()
            .filter(|&&corner| self.curved[facets.of_side(corner)])
        {
            let facet = facets.of_side(corner);
            let [u, v] = facets
                .ends(next_side(corner))
                .map(|other| facets.point(other) - point);
            // Max's weights (1999) are exact on spheres, and on cylinders whichever way their quads were split.
            let spread = (u.length_squared() * v.length_squared()).max(f64::MIN_POSITIVE);
            estimate += facets.all[facet].normal * u.cross(v).length() / spread;
            broad += u.cross(v);
            let telling =
                |hinge: &&Hinge| hinge.widths[0].min(hinge.widths[1]) <= SLENDER * hinge.length;
            sag = facets
                .hinges(facet)
                .iter()
                .take(STEP_SIDES)
                .filter(telling)
                .map(Hinge::sag)
                .fold(sag, f64::max);
        }
        let estimate = estimate.normalize_or_zero();

        // A flat face or a primitive that runs on into the free surface knows the normal better.
        let known = corners
            .iter()
            .map(|&corner| facets.of_side(corner))
            .filter(|&facet| !self.curved[facet]);
        let known = known.map(|facet| {
            let own = facets.all[facet].normal;
            let exact = recognised.claimed[facet]
                .map_or(own, |id| recognised.primitives[id as usize].normal(point));
            exact * exact.dot(own).signum()
        });
        let nearest = known.max_by(|a, b| a.dot(estimate).total_cmp(&b.dot(estimate)));
        let tangent =
            nearest.filter(|normal| normal.dot(estimate) > (facets.crease_radians / 2.0).cos());
        Fan {
            normal: tangent.unwrap_or(estimate),
            broad_normal: tangent.unwrap_or(broad.normalize_or_zero()),
            sag,
        }
    }
}

/// Whether a facet is too wide, or its outline too angular, to be a step of the same curve as its neighbours.
fn stands_out(facets: &Facets, facet: usize) -> bool {
    let mut ratios = facets
        .hinges(facet)
        .iter()
        .map(|hinge| hinge.widths[0] / hinge.widths[1]);
    if facets.all[facet].is_polygon() {
        ratios.any(|ratio| ratio > FLAT_POLYGON)
            || facets.sides(facet).any(|side| ends_at_corner(facets, side))
    } else {
        ratios.all(|ratio| ratio > FLAT_TRIANGLE)
    }
}

/// Whether `side` is a hinge between polygons whose common outline turns by more than the crease angle at its end.
///
/// The faces of a shallow chamfer around a hexagon meet gently, but are no more round than the hexagon.
fn ends_at_corner(facets: &Facets, side: usize) -> bool {
    let Some(twin) = facets.twin(side) else {
        return false;
    };
    let (facet, other) = (facets.of_side(side), facets.of_side(twin));
    if facet == other || !facets.all[other].is_polygon() || !facets.is_soft(facet, other) {
        return false;
    }
    // Turns about the hinge's end, within one facet, to the next side of its outline.
    let along_outline = |from: usize, step: fn(usize) -> usize| {
        let inner = |side: usize| {
            facets
                .twin(side)
                .filter(|&twin| facets.of_side(twin) == facets.of_side(from))
        };
        std::iter::successors(Some(step(from)), |&side| inner(side).map(step))
            .last()
            .unwrap_or(from)
    };
    let (leaving, arriving) = (
        along_outline(side, next_side),
        along_outline(twin, previous_side),
    );
    let direction = |side: usize| {
        let [a, b] = facets.ends(side).map(|vertex| facets.point(vertex));
        (b - a).normalize_or_zero()
    };
    facets.twin(leaving) != Some(arriving)
        && direction(arriving).dot(direction(leaving)) < facets.crease_radians.cos()
}

/// A few facets at gentle angles are more likely chamfers or a roof than a curve.
fn flatten_small_groups(facets: &Facets, curved: &mut [bool]) {
    let mut seen = vec![false; curved.len()];
    for start in 0..curved.len() {
        if !curved[start] || std::mem::replace(&mut seen[start], true) {
            continue;
        }
        let (mut group, mut visited) = (vec![start], 0);
        while let Some(&facet) = group.get(visited) {
            visited += 1;
            let others = facets.hinges(facet).iter().map(|hinge| hinge.other);
            group.extend(
                others.filter(|&other| curved[other] && !std::mem::replace(&mut seen[other], true)),
            );
        }
        if group
            .iter()
            .map(|&facet| facets.all[facet].evidence())
            .sum::<usize>()
            < AMPLE_EVIDENCE
        {
            group.into_iter().for_each(|facet| curved[facet] = false);
        }
    }
}

/// The corners around one vertex that can be reached from `start` without crossing a crease.
fn gather_fan(facets: &Facets, start: usize, corners: &mut Vec<usize>) {
    let across = |side: usize| {
        facets
            .twin(side)
            .filter(|&twin| facets.is_soft(facets.of_side(side), facets.of_side(twin)))
    };
    let clockwise = |&corner: &usize| across(corner).map(next_side).filter(|&next| next != start);
    let counter_clockwise = |&corner: &usize| across(previous_side(corner));
    corners.clear();
    corners.extend(std::iter::successors(Some(start), clockwise));
    let is_whole_turn = corners.last().is_some_and(|&last| across(last).is_some());
    if !is_whole_turn {
        corners.extend(std::iter::successors(
            counter_clockwise(&start),
            counter_clockwise,
        ));
    }
}
