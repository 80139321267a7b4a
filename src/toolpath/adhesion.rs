//! The skirt and the brim.

use glam::DVec2;

use super::Role;
use super::flow::Flow;
use super::run::Run;
use super::slice::Slice;
use super::support::Support;
use crate::geometry::polygon::{Area, EdgeGrid};
use crate::geometry::polyline::{length, sides, signed_area};
use crate::settings::{BrimType, PathSettings};

/// How far the round corners of a brim may stray.
const BRIM_TOLERANCE_MM: f64 = 0.001;
/// How far the round corners of a skirt may stray.
const SKIRT_TOLERANCE_MM: f64 = 0.005;
/// A piece of a loop that is shorter than this would not stick.
const SHORTEST_PIECE_MM: f64 = 2.0;

/// The loops that are printed before the part.
#[derive(Clone, Debug, Default)]
pub struct Adhesion {
    /// The centre lines of the skirt, outermost first, each with whether it is a whole loop.
    skirt: Vec<(Vec<DVec2>, bool)>,
    skirt_layers: usize,
    /// Level by level, toward the part.
    pub brim: Vec<Vec<Run>>,
}

impl Adhesion {
    /// Lays out both around the part and its support, and cuts them off at the edge of `bed`.
    pub fn new(
        slices: &[Slice],
        supports: &[Support],
        settings: &PathSettings,
        bed: &Area,
        warnings: &mut Vec<String>,
    ) -> Self {
        let (Some(first), Some(support)) = (slices.first(), supports.first()) else {
            return Self::default();
        };
        let flow = first.flows.perimeter;
        let bed = bed.offset(-flow.width / 2.0);
        let on_bed = EdgeGrid::new(&bed);
        let mut warn_if_off_bed = |name: &str, loops: &Area| {
            if loops
                .rings()
                .iter()
                .flatten()
                .any(|&point| !on_bed.contains(point))
            {
                warnings.push(format!(
                    "The {name} does not fit on the bed, so what lies past the edge is left out."
                ));
            }
        };

        let levels = brim_levels(first, settings);
        let outermost = levels
            .last()
            .map(|level| level.1.clone())
            .unwrap_or_default();
        warn_if_off_bed("brim", &outermost);
        let free = EdgeGrid::new(&bed.minus(&support.area.offset(flow.width / 2.0)));
        let runs = |(distance, level): &(f64, Area)| {
            let pieces = level.rings().iter().flat_map(|ring| clip_ring(ring, &free));
            pieces
                .map(|piece| run(piece, flow, Some(-distance)))
                .collect()
        };
        let brim = levels.iter().rev().map(runs).collect();

        let skirt_layers = if settings.skirts == 0 {
            0
        } else {
            settings.skirt_height as usize
        };
        let inside = slices
            .iter()
            .zip(supports)
            .take(skirt_layers)
            .flat_map(|(slice, support)| [&slice.area, &support.area]);
        let hull = inside
            .chain([&outermost])
            .map(Area::hull)
            .collect::<Area>()
            .hull();
        let distance =
            |index: u32| settings.skirt_distance + flow.width + f64::from(index) * flow.spacing;
        let count = if skirt_layers == 0 {
            0
        } else {
            settings.skirts
        };
        let loops: Area = (0..count)
            .rev()
            .map(|index| hull.offset_round(distance(index), SKIRT_TOLERANCE_MM))
            .collect();
        warn_if_off_bed("skirt", &loops);
        let skirt = loops
            .rings()
            .iter()
            .flat_map(|ring| clip_ring(ring, &on_bed))
            .collect();
        Self {
            skirt,
            skirt_layers,
            brim,
        }
    }

    pub fn skirt(&self, slice: &Slice, layer: usize) -> Vec<Run> {
        let pieces = self.skirt.iter().filter(|_| layer < self.skirt_layers);
        pieces
            .map(|piece| run(piece.clone(), slice.flows.perimeter, None))
            .collect()
    }
}

fn run((points, is_loop): (Vec<DVec2>, bool), flow: Flow, inset: Option<f64>) -> Run {
    let mut run = if is_loop {
        Run::ring(Role::SkirtBrim, flow, points, None)
    } else {
        Run::line(Role::SkirtBrim, flow, points)
    };
    run.paths[0].inset = inset;
    run
}

/// The centre lines of the brim from the part outward, each with its distance from the part.
fn brim_levels(first: &Slice, settings: &PathSettings) -> Vec<(f64, Area)> {
    let flow = first.flows.perimeter;
    let count = if settings.brim_type == BrimType::NoBrim {
        0.0
    } else {
        (settings.brim_width / flow.spacing).round()
    };
    if count == 0.0 {
        return Vec::new();
    }
    let part: Area = first
        .islands
        .iter()
        .map(|island| island.exact.clone())
        .collect();
    let solid = Area::new(
        part.rings()
            .iter()
            .filter(|ring| signed_area(ring) > 0.0)
            .cloned(),
    )
    .merged();
    let in_holes = EdgeGrid::new(&solid);
    let is_wanted = |ring: &&Vec<DVec2>| match settings.brim_type {
        BrimType::OuterOnly => !in_holes.contains(ring[0]),
        BrimType::InnerOnly => in_holes.contains(ring[0]),
        BrimType::OuterAndInner | BrimType::NoBrim => true,
    };
    // The first line lies against the outer wall as a further wall would.
    let nearest = settings.brim_separation + flow.spacing - flow.width / 2.0;
    let (mut levels, mut level) = (Vec::new(), part);
    for index in 0..count as usize {
        level = level.offset_round(
            if index == 0 { nearest } else { flow.spacing },
            BRIM_TOLERANCE_MM,
        );
        let wanted = Area::new(level.rings().iter().filter(is_wanted).cloned());
        levels.push((nearest + index as f64 * flow.spacing, wanted));
    }
    levels
}

/// The parts of `ring` inside the grid's area, each with whether it is the whole ring.
fn clip_ring(ring: &[DVec2], grid: &EdgeGrid) -> Vec<(Vec<DVec2>, bool)> {
    let starts_inside = grid.contains(ring[0]);
    let (mut pieces, mut open) = (Vec::new(), starts_inside.then(|| vec![ring[0]]));
    for (from, to) in sides(ring) {
        for crossing in grid.crossings(from, to) {
            let at = from.lerp(to, crossing.share);
            if crossing.entering {
                open = Some(vec![at]);
            } else if let Some(mut piece) = open.take() {
                piece.push(at);
                pieces.push(piece);
            }
        }
        open.iter_mut().for_each(|piece| piece.push(to));
    }
    match (open, pieces.first_mut()) {
        (Some(_), None) if starts_inside => return vec![(ring.to_vec(), true)],
        (Some(last), Some(first)) if starts_inside => *first = [&last, &first[1..]].concat(),
        (last, _) => pieces.extend(last),
    }
    pieces
        .into_iter()
        .filter(|piece| length(piece) > SHORTEST_PIECE_MM)
        .map(|piece| (piece, false))
        .collect()
}
