//! Divides the room inside the walls into sparse infill and the kinds of solid surface.
//!
//! A point may be sparse only if it is inside the walls in every layer from the bottom skin's depth below it to the
//! top skin's above. That one rule gives tops, bottoms and the shell behind slopes.

use std::ops::Range;

use super::bridge::Bridge;
use super::slice::Slice;
use super::walls::Walls;
use crate::geometry::polygon::Area;
use crate::parallel;
use crate::progress::{Cancelled, Meter};
use crate::settings::PathSettings;

/// Solid strips narrower than this many line spacings are left out: the walls above and below overlap that much.
const NARROWEST_SOLID: f64 = 0.75;
/// Solid strips are widened by this many spacings, so that the narrowest is one whole line.
const WIDENING: f64 = 0.25;
/// A solid speck with a shorter outline than this is left out. It would cost two travels and stand on nothing.
const SPECK_GIRTH_MM: f64 = 2.0;
/// A sparse strip beside solid infill that is narrower than this many spacings would get no line, so it is solid too.
const NARROWEST_SPARSE: f64 = 1.8;
/// A solid patch wider than this many spacings has an edge that does not lean on a wall.
const PATCH: f64 = 4.0;
/// How far such a patch reaches into sparse infill, to find lines to rest on.
const PATCH_ANCHOR_MM: f64 = 1.5;
/// Denser infill holds a solid layer by itself, and has no room for the thick threads of a bridge to sag into.
const DENSEST_BRIDGED: f64 = 0.5;
/// How far a bridge reaches onto what holds it.
const BRIDGE_ANCHOR_MM: f64 = 3.0;
/// Bridges whose directions differ by less than this, in radians, are laid in the same one.
const SAME_DIRECTION: f64 = 0.03;
/// How far a top surface goes on under the layer above, so that the ends of its lines are hidden.
const TOP_TUCK_MM: f64 = 1.5;

/// The room inside one layer's walls.
#[derive(Clone, Debug, Default)]
pub struct Shell {
    pub sparse: Area,
    pub solid: Area,
}

/// Divides every layer's room into sparse and solid.
pub fn shells(
    slices: &[Slice],
    walls: &[Walls],
    settings: &PathSettings,
    meter: &Meter,
) -> Result<Vec<Shell>, Cancelled> {
    let windows: Vec<Option<Range<usize>>> = (0..slices.len())
        .map(|layer| window(slices, layer, settings))
        .collect();
    let inside = |layer: usize| match settings.ensure_vertical_shell_thickness {
        true => &walls[layer].interior,
        false => &slices[layer].area,
    };
    let common = Common::new((0..slices.len()).map(inside).collect(), &windows);
    parallel::map_metered(slices.len(), meter, &|layer| {
        let room = &walls[layer].room;
        match windows[layer].clone() {
            Some(window) if !room.is_empty() => Shell::new(
                room,
                &common.of(window),
                slices[layer].flows.solid.spacing,
                settings.solid_infill_below_area,
            ),
            _ => Shell {
                sparse: Area::default(),
                solid: room.clone(),
            },
        }
    })
}

/// The layers that must all hold a point for it to be sparse in `layer`, or none if the whole layer is solid.
fn window(slices: &[Slice], layer: usize, settings: &PathSettings) -> Option<Range<usize>> {
    let (span, tops, bottoms) = (
        slices[layer].span,
        settings.top_solid_layers,
        settings.bottom_solid_layers,
    );
    let (mut first, mut last) = (layer.checked_sub(bottoms as usize)?, layer + tops as usize);
    if bottoms > 0 {
        let floor = span.bottom - settings.bottom_solid_min_thickness + 1e-6;
        first = first.min(
            slices
                .partition_point(|slice| slice.span.bottom < floor)
                .checked_sub(1)?,
        );
    }
    if tops > 0 {
        let ceiling = span.top + settings.top_solid_min_thickness - 1e-6;
        last = last.max(slices.partition_point(|slice| slice.span.top < ceiling));
    }
    (last < slices.len() && settings.fill_density < 1.0).then_some(first..last + 1)
}

/// What each run of `length` layers has in common. It is built by doubling, so a thick skin costs little more than
/// a thin one.
struct Common {
    length: usize,
    areas: Vec<Area>,
}

impl Common {
    fn new(layers: Vec<&Area>, windows: &[Option<Range<usize>>]) -> Self {
        let shortest = windows.iter().flatten().map(Range::len).min().unwrap_or(1);
        let mut common = Self {
            length: 1,
            areas: layers.into_iter().cloned().collect(),
        };
        while 2 * common.length < shortest {
            let Self { length, areas } = &common;
            let doubled = parallel::map(areas.len() - length, &|first| {
                areas[first].intersection(&areas[first + length])
            });
            common = Self {
                length: 2 * length,
                areas: doubled,
            };
        }
        common
    }

    fn of(&self, layers: Range<usize>) -> Area {
        let last = layers.end - self.length;
        let firsts = (layers.start..last).step_by(self.length);
        firsts.fold(self.areas[last].clone(), |common, first| {
            common.intersection(&self.areas[first])
        })
    }
}

impl Shell {
    fn new(room: &Area, core: &Area, spacing: f64, least_sparse_mm2: f64) -> Self {
        let half_narrowest = NARROWEST_SOLID * spacing / 2.0;
        let strips = room.minus(core).offset(-half_narrowest).pieces();
        let strips: Area = strips
            .into_iter()
            .filter(|strip| strip.girth() > SPECK_GIRTH_MM)
            .collect();
        let patches = strips.offset(half_narrowest - PATCH * spacing / 2.0);
        let reach = strips
            .offset(half_narrowest + WIDENING * spacing)
            .union(&patches.offset(PATCH * spacing / 2.0 + PATCH_ANCHOR_MM));
        let narrowest = spacing
            * if reach.is_empty() {
                1.0
            } else {
                NARROWEST_SPARSE
            };
        let is_worth_it =
            |piece: &Area| piece.size() >= least_sparse_mm2 && piece.mean_width() >= narrowest;
        let (sparse, crumbs): (Vec<Area>, Vec<Area>) = room
            .minus(&reach)
            .pieces()
            .into_iter()
            .partition(is_worth_it);
        if sparse.is_empty() {
            return Self {
                sparse: Area::default(),
                solid: room.clone(),
            };
        }
        let crumbs: Area = crumbs.into_iter().collect();
        Self {
            sparse: sparse.into_iter().collect(),
            solid: room.intersection(&reach.union(&crumbs.offset(0.01))),
        }
    }
}

/// The room inside one layer's walls, by how it is filled.
#[derive(Clone, Debug, Default)]
pub struct Surfaces {
    pub sparse: Area,
    /// Hidden, or on the bed.
    pub solid: Area,
    pub top: Area,
    /// The first solid layer over sparse infill.
    pub over_infill: Area,
    /// Over air, with the direction of their lines.
    pub bridges: Vec<(Area, f64)>,
}

impl Surfaces {
    pub fn new(slices: &[Slice], shells: &[Shell], layer: usize, settings: &PathSettings) -> Self {
        let Shell { sparse, solid } = shells[layer].clone();
        let mut surfaces = Self {
            sparse,
            solid,
            ..Self::default()
        };
        let Some(below) = layer.checked_sub(1) else {
            return surfaces;
        };
        let spacing = slices[layer].flows.solid.spacing;

        let air = surfaces
            .solid
            .minus(&slices[below].area)
            .without_slivers(spacing / 2.0);
        surfaces.claim_bridges(air, &slices[below], settings);
        if settings.top_solid_layers > 0 {
            let bare = slices.get(layer + 1).map_or_else(
                || surfaces.solid.clone(),
                |above| surfaces.solid.minus(&above.area),
            );
            surfaces.top = surfaces.claim(&bare.without_slivers(spacing / 4.0).offset(TOP_TUCK_MM));
        }
        if !surfaces.solid.is_empty() && settings.fill_density < DENSEST_BRIDGED {
            let leaning = PATCH * spacing / 2.0;
            let unheld = surfaces
                .solid
                .intersection(&shells[below].sparse.offset(-leaning))
                .without_slivers(spacing / 2.0);
            surfaces.over_infill = surfaces.claim(&unheld.offset(leaning + PATCH_ANCHOR_MM));
        }
        surfaces
    }

    /// Takes the part of the hidden solid that lies in `zone`.
    fn claim(&mut self, zone: &Area) -> Area {
        let part = self.solid.intersection(zone);
        if !part.is_empty() {
            self.solid = self.solid.minus(zone);
        }
        part
    }

    /// Takes the pieces of `air` with their anchors. Those that run the same way are one bridge where they meet, and
    /// none takes another's air as its anchor.
    fn claim_bridges(&mut self, air: Area, below: &Slice, settings: &PathSettings) {
        let mut by_angle: Vec<(f64, Vec<Area>)> = Vec::new();
        for piece in air.pieces() {
            let given = (settings.bridge_angle > 0.0).then(|| settings.bridge_angle.to_radians());
            let Some(angle) = given.or_else(|| Some(Bridge::across(&piece, &below.grid)?.angle))
            else {
                continue;
            };
            match by_angle
                .iter_mut()
                .find(|(other, _)| (other - angle).sin().abs() < SAME_DIRECTION)
            {
                Some((_, pieces)) => pieces.push(piece),
                None => by_angle.push((angle, vec![piece])),
            }
        }
        while let Some((angle, pieces)) = by_angle.pop() {
            let others: Area = by_angle
                .iter()
                .flat_map(|(_, pieces)| pieces)
                .cloned()
                .collect();
            let own: Area = pieces.into_iter().collect();
            let zone = own
                .offset(BRIDGE_ANCHOR_MM)
                .minus(&others.offset(BRIDGE_ANCHOR_MM / 4.0))
                .union(&own);
            let bridge = self.claim(&zone);
            self.bridges.push((bridge, angle));
        }
    }
}
