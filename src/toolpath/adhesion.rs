//! The skirt and the brims, around one object or around a plate of them.

use glam::DVec2;

use super::flow::Flow;
use super::order::Sequence;
use super::run::Run;
use super::slice::Slice;
use super::support::Support;
use super::travel::Router;
use super::{Layer, Role, Span};
use crate::geometry::Arc;
use crate::geometry::polygon::{Area, EdgeGrid};
use crate::geometry::polyline::{length, sides, signed_area};
use crate::settings::{BrimType, PathSettings};

/// How far the round corners of a brim may stray.
const BRIM_TOLERANCE_MM: f64 = 0.001;
/// How far the round corners of a skirt may stray.
const SKIRT_TOLERANCE_MM: f64 = 0.005;
/// A piece of a loop that is shorter than this would not stick.
const SHORTEST_PIECE_MM: f64 = 2.0;

/// What an object's settings say of its brim.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Brim {
    kind: BrimType,
    width: f64,
    separation: f64,
    flow: Flow,
}

/// How an object meets the bed: all that its brim and the skirt need to know of it.
#[derive(Clone, Debug)]
pub struct BedContact {
    /// In the first layer.
    part: Area,
    circles: Vec<Arc>,
    support: Area,
    /// Around the part and its support, in the layers that have a skirt.
    hull: Area,
    /// The first layer, and any above it that have a skirt, each with its lines.
    layers: Vec<(Span, Flow)>,
    brim: Brim,
}

impl BedContact {
    /// There must be at least one slice.
    pub(super) fn new(slices: &[Slice], supports: &[Support], settings: &PathSettings) -> Self {
        let first = &slices[0];
        let skirted = slices.iter().zip(supports).take(skirt_layers(settings));
        let hulls = skirted.flat_map(|(slice, support)| [slice.area.hull(), support.area.hull()]);
        let layers = slices.iter().take(skirt_layers(settings).max(1));
        Self {
            part: first
                .islands
                .iter()
                .map(|island| island.exact.clone())
                .collect(),
            circles: first.circles.clone(),
            support: supports[0].area.clone(),
            hull: hulls.collect::<Area>().hull(),
            layers: layers
                .map(|slice| (slice.span, slice.flows.perimeter))
                .collect(),
            brim: Brim {
                kind: settings.brim_type,
                width: settings.brim_width,
                separation: settings.brim_separation,
                flow: first.flows.perimeter,
            },
        }
    }

    /// Of the highest of its `layers`.
    fn top(&self) -> f64 {
        self.layers.last().map_or(0.0, |(span, _)| span.top)
    }

    pub fn shifted(&self, shift: DVec2) -> Self {
        let circles = self.circles.iter().map(|&circle| Arc {
            centre: circle.centre + shift,
            ..circle
        });
        Self {
            part: self.part.shifted(shift),
            circles: circles.collect(),
            support: self.support.shifted(shift),
            hull: self.hull.shifted(shift),
            layers: self.layers.clone(),
            brim: self.brim,
        }
    }
}

fn skirt_layers(settings: &PathSettings) -> usize {
    if settings.skirts == 0 {
        0
    } else {
        settings.skirt_height as usize
    }
}

/// The loops that are printed before the parts.
#[derive(Clone, Debug, Default)]
pub struct Adhesion {
    /// The centre lines of the skirt, outermost first, each with whether it is a whole loop.
    skirt: Vec<(Vec<DVec2>, bool)>,
    skirt_layers: usize,
    /// Level by level, toward the part.
    brim: Vec<Vec<Run>>,
}

impl Adhesion {
    /// Lays out both around the parts and their support, and cuts them off at the edge of `bed`.
    pub fn new(
        contacts: &[BedContact],
        settings: &PathSettings,
        bed: &Area,
        warnings: &mut Vec<String>,
    ) -> Self {
        let Some(flow) = contacts.first().map(|first| first.brim.flow) else {
            return Self::default();
        };
        let bed = bed.offset(-flow.width / 2.0);
        let on_bed = EdgeGrid::new(&bed);
        let mut adhesion = Self {
            skirt_layers: skirt_layers(settings),
            ..Self::default()
        };
        let outermost = adhesion.lay_brims(contacts, &bed);
        warnings.extend(off_bed_warning("brim", &outermost, &on_bed));
        if adhesion.skirt_layers == 0 {
            return adhesion;
        }

        let hulls = contacts.iter().map(|contact| contact.hull.clone());
        let hull = hulls.chain([outermost.hull()]).collect::<Area>().hull();
        let loops: Area = (0..settings.skirts)
            .rev()
            .map(|index| settings.skirt_distance + flow.width + f64::from(index) * flow.spacing)
            .map(|distance| hull.offset_round(distance, SKIRT_TOLERANCE_MM))
            .collect();
        warnings.extend(off_bed_warning("skirt", &loops, &on_bed));
        for ring in loops.rings() {
            adhesion.skirt.extend(clip_ring(ring, &on_bed));
        }
        adhesion
    }

    /// Objects with like brims share their loops where those meet. Returns the outermost loops.
    fn lay_brims(&mut self, contacts: &[BedContact], bed: &Area) -> Area {
        let mut brims: Vec<Brim> = Vec::new();
        for contact in contacts {
            if !brims.contains(&contact.brim) {
                brims.push(contact.brim);
            }
        }
        let mut taken: Area = contacts
            .iter()
            .map(|contact| contact.support.clone())
            .collect();
        let mut outermost = Vec::new();
        for brim in brims {
            let (own, others): (Vec<_>, Vec<_>) =
                contacts.iter().partition(|contact| contact.brim == brim);
            let levels = brim_levels(parts_of(&own), brim);
            let Some((_, widest)) = levels.last() else {
                continue;
            };
            let half_width = brim.flow.width / 2.0;
            let in_the_way = taken.union(&parts_of(&others)).offset(half_width);
            let free = EdgeGrid::new(&bed.minus(&in_the_way));
            for (distance, level) in levels.iter().rev() {
                let pieces = level.rings().iter().flat_map(|ring| clip_ring(ring, &free));
                let runs = pieces.map(|piece| run(piece, brim.flow, Some(-distance)));
                self.brim.push(runs.collect());
            }
            if !others.is_empty() {
                let reach = brim.separation + brim.width;
                taken = taken.union(&parts_of(&own).offset_round(reach, SKIRT_TOLERANCE_MM));
            }
            outermost.push(widest.clone());
        }
        outermost.into_iter().collect()
    }

    /// Adds what belongs to the layer with the given index, whose lines have this `flow`.
    pub fn add_to(&self, sequence: &mut Sequence, layer: usize, flow: Flow) {
        if layer < self.skirt_layers {
            for piece in &self.skirt {
                sequence.add(run(piece.clone(), flow, None), sequence.nozzle);
            }
        }
        if layer == 0 {
            for level in &self.brim {
                sequence.add_nearest_first(level.clone());
            }
        }
    }
}

/// The skirt and the brims of several objects that print together, as layers of their own.
pub fn shared_adhesion(
    contacts: &[BedContact],
    settings: &PathSettings,
    bed: &Area,
    warnings: &mut Vec<String>,
) -> Vec<Layer> {
    let adhesion = Adhesion::new(contacts, settings, bed, warnings);
    // A tall skirt rises with the thinnest of the objects that have all its layers. Each hull then covers all its height.
    let most_layers = contacts.iter().map(|contact| contact.layers.len()).max();
    let tall_enough = contacts
        .iter()
        .filter(|contact| Some(contact.layers.len()) == most_layers);
    let Some(guide) = tall_enough.min_by(|a, b| a.top().total_cmp(&b.top())) else {
        return Vec::new();
    };
    let nothing = EdgeGrid::new(&Area::default());
    let (mut layers, mut nozzle) = (Vec::new(), bed.extent().min);
    for (index, &(span, flow)) in guide.layers.iter().enumerate() {
        let router = Router {
            grid: &nothing,
            line_width: flow.width,
            settings,
        };
        let mut sequence = Sequence::new(nozzle, router, &nothing);
        adhesion.add_to(&mut sequence, index, flow);
        nozzle = sequence.nozzle;
        let circles = contacts.iter().flat_map(|contact| &contact.circles);
        layers.push(Layer {
            z: span.top,
            height: span.height(),
            paths: sequence.paths,
            circles: circles.filter(|_| index == 0).copied().collect(),
            spiral: false,
        });
    }
    layers
}

fn parts_of(contacts: &[&BedContact]) -> Area {
    contacts
        .iter()
        .map(|contact| contact.part.clone())
        .collect()
}

fn off_bed_warning(name: &str, loops: &Area, on_bed: &EdgeGrid) -> Option<String> {
    let mut points = loops.rings().iter().flatten();
    points.any(|&point| !on_bed.contains(point)).then(|| {
        format!("The {name} does not fit on the bed, so what lies past the edge is left out.")
    })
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
fn brim_levels(part: Area, brim: Brim) -> Vec<(f64, Area)> {
    let flow = brim.flow;
    let count = if brim.kind == BrimType::NoBrim {
        0.0
    } else {
        (brim.width / flow.spacing).round()
    };
    if count == 0.0 {
        return Vec::new();
    }
    let solid = Area::new(
        part.rings()
            .iter()
            .filter(|ring| signed_area(ring) > 0.0)
            .cloned(),
    )
    .merged();
    let in_holes = EdgeGrid::new(&solid);
    let is_wanted = |ring: &&Vec<DVec2>| match brim.kind {
        BrimType::OuterOnly => !in_holes.contains(ring[0]),
        BrimType::InnerOnly => in_holes.contains(ring[0]),
        BrimType::OuterAndInner | BrimType::NoBrim => true,
    };
    // The first line lies against the outer wall as a further wall would.
    let nearest = brim.separation + flow.spacing - flow.width / 2.0;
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
