//! Changes outlines to make up for the ways in which plastic misses them.

use std::f64::consts::TAU;

use glam::{DMat2, DVec2};

use super::Outline;
use crate::geometry::Arc;
use crate::geometry::polygon::{Area, EdgeGrid};
use crate::geometry::polyline::sides;
use crate::settings::PathSettings;

/// How far a compensated outline's round corners may stray.
const TOLERANCE_MM: f64 = 0.0005;
/// A faceted hole is round if no side takes more of a turn than this. It parts 16 sides from 12, which sockets have.
const WIDEST_FACET: f64 = TAU / 14.0;
/// How far the corners of a round hole may be off its circle, as a share of its radius. Cuts through the diagonals
/// of 16 facets are 2% off; a visible ellipse is more.
const ROUNDNESS: f64 = 0.021;
/// The most that the corners of a round hole may be off, however large it is.
const MOST_OUT_OF_ROUND_MM: f64 = 0.05;

/// The islands of one layer, and its true circles, after every compensation.
pub fn compensate(
    outline: &Outline,
    settings: &PathSettings,
    foot: Option<Foot>,
) -> (Vec<Area>, Vec<Arc>) {
    let mut circles = outline.circles.clone();
    let pieces = outline.regions.iter().map(Area::from);
    let (holes, size) = (
        settings.round_hole_compensation,
        settings.xy_size_compensation,
    );
    let foot = foot.filter(|foot| foot.shrink > 0.0);
    if holes == 0.0 && size == 0.0 && foot.is_none() {
        return (pieces.collect(), circles);
    }
    let mut area: Area = pieces
        .map(|piece| widen_round_holes(piece, holes / 2.0, &mut circles))
        .collect();
    move_circles(
        &mut circles,
        &area,
        size - foot.map_or(0.0, |foot| foot.shrink),
    );
    area = area.offset_round(size, TOLERANCE_MM);
    if let Some(foot) = foot {
        area = foot.apply(&area);
    }
    (area.pieces(), circles)
}

/// Elephant-foot compensation.
#[derive(Clone, Copy)]
pub struct Foot {
    pub shrink: f64,
    pub line_width: f64,
}

impl Foot {
    /// Shrinks all but the parts that would be left too narrow for two lines, and so lose their hold on the bed.
    fn apply(self, area: &Area) -> Area {
        let reach = self.shrink + 0.8 * self.line_width;
        let thick = area.offset(-reach).offset(reach + 0.01);
        let thin = area.minus(&thick).without_slivers(self.line_width / 5.0);
        // The thin parts grow to meet the rest again.
        let spared = thin.offset(self.shrink + 0.02).intersection(area);
        area.offset_round(-self.shrink, TOLERANCE_MM).union(&spared)
    }
}

fn widen_round_holes(piece: Area, by: f64, circles: &mut [Arc]) -> Area {
    if by == 0.0 {
        return piece;
    }
    let mut rings = piece.into_rings();
    for hole in rings.iter_mut().skip(1) {
        let Some((centre, radius)) = true_circle(hole, circles).or_else(|| faceted_circle(hole))
        else {
            continue;
        };
        hole.iter_mut()
            .for_each(|point| *point = centre + (*point - centre) * (1.0 + by / radius));
        for arc in circles
            .iter_mut()
            .filter(|arc| is_on_circle(arc, centre, radius))
        {
            arc.radius += by;
        }
    }
    Area::new(rings).merged()
}

fn is_on_circle(arc: &Arc, centre: DVec2, radius: f64) -> bool {
    arc.centre.distance(centre) + (arc.radius - radius).abs() < 1e-3
}

/// The centre and radius of the CAD circle that `ring` follows all the way round.
fn true_circle(ring: &[DVec2], circles: &[Arc]) -> Option<(DVec2, f64)> {
    let follows = |arc: &&Arc| {
        ring.iter()
            .all(|point| (point.distance(arc.centre) - arc.radius).abs() < 2e-3)
    };
    let &Arc { centre, radius, .. } = circles.iter().find(follows)?;
    let sweep: f64 = circles
        .iter()
        .filter(|arc| is_on_circle(arc, centre, radius))
        .map(|arc| arc.sweep.abs())
        .sum();
    // A union may have cut the circle off with a chord.
    let is_whole =
        sides(ring).all(|(a, b)| radius - a.midpoint(b).distance(centre) < MOST_OUT_OF_ROUND_MM);
    (sweep > TAU - 1e-3 && is_whole).then_some((centre, radius))
}

/// The circle that fits the corners of `ring` by least squares, if the ring is a fine polygon on it.
fn faceted_circle(ring: &[DVec2]) -> Option<(DVec2, f64)> {
    let mean = ring.iter().sum::<DVec2>() / ring.len() as f64;
    let (mut moments, mut skew) = (DMat2::ZERO, DVec2::ZERO);
    for spoke in ring.iter().map(|&point| point - mean) {
        moments += DMat2::from_cols(spoke * spoke.x, spoke * spoke.y);
        skew += spoke * spoke.length_squared() / 2.0;
    }
    if moments.determinant() <= 0.0 {
        return None;
    }
    let centre = mean + moments.inverse() * skew;
    let radius = ring.iter().map(|point| point.distance(centre)).sum::<f64>() / ring.len() as f64;
    let allowed = (ROUNDNESS * radius).min(MOST_OUT_OF_ROUND_MM);
    let is_round = sides(ring).all(|(a, b)| {
        (a.distance(centre) - radius).abs() <= allowed
            && (a - centre).angle_to(b - centre).abs() <= WIDEST_FACET
    });
    is_round.then_some((centre, radius))
}

/// Moves the circles with an outline that grows by `distance`.
fn move_circles(circles: &mut Vec<Arc>, area: &Area, distance: f64) {
    const ON_OUTLINE_MM: f64 = 0.02;
    if circles.is_empty() || distance == 0.0 {
        return;
    }
    let grid = EdgeGrid::new(area);
    circles.retain_mut(|arc| {
        let on_outline = |share| grid.nearest(arc.at(share), ON_OUTLINE_MM);
        let Some(spot) = [0.5, 0.25, 0.75, 0.05, 0.95]
            .into_iter()
            .find_map(on_outline)
        else {
            return false;
        };
        arc.radius += distance
            * grid.edges()[spot.edge]
                .inward
                .dot(arc.centre - spot.at)
                .signum();
        arc.radius > 0.0
    });
}
