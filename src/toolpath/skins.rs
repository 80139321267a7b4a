//! Divides the room inside the walls into sparse and solid infill.
//!
//! A point may be sparse only if it is inside the walls in every layer from the bottom skin's depth below it to the
//! top skin's above. That one rule gives tops, bottoms and the shell behind slopes.

use std::ops::Range;

use super::slice::Slice;
use super::walls::Walls;
use super::zones::{self, Zone};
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
pub const PATCH: f64 = 4.0;
/// How far such a patch reaches into sparse infill, to find lines to rest on.
pub const PATCH_ANCHOR_MM: f64 = 1.5;
/// Denser infill holds a solid layer by itself, and has no room for the thick threads of a bridge to sag into.
const DENSEST_BRIDGED: f64 = 0.5;

/// The room inside one layer's walls.
#[derive(Clone, Debug, Default)]
pub struct Shell {
    pub sparse: Area,
    pub solid: Area,
    /// The part of `sparse` that is too open to hold a solid layer by itself.
    pub open: Area,
}

/// Divides every layer's room into sparse and solid.
pub fn shells(
    slices: &[Slice],
    walls: &[Walls],
    settings: &PathSettings,
    meter: &Meter,
) -> Result<Vec<Shell>, Cancelled> {
    let zones: Vec<Vec<Zone>> = slices
        .iter()
        .map(|slice| zones::joined(&slice.zones, have_like_skins))
        .collect();
    let windows = zones.iter().enumerate().flat_map(|(layer, zones)| {
        zones
            .iter()
            .filter_map(move |zone| window(slices, layer, &zone.settings))
    });
    let shortest = windows.map(|window| window.len()).min().unwrap_or(1);
    let inside = |layer: usize| match settings.ensure_vertical_shell_thickness {
        true => &walls[layer].interior,
        false => &slices[layer].area,
    };
    let common = Common::new((0..slices.len()).map(inside).collect(), shortest);
    parallel::map_metered(slices.len(), meter, &|layer| {
        let room = &walls[layer].room;
        let mut shell = Shell::default();
        for zone in &zones[layer] {
            let whole = match window(slices, layer, &zone.settings) {
                Some(window) if !room.is_empty() => Shell::new(
                    room,
                    &common.of(window),
                    zone.flows.solid.spacing,
                    zone.settings.solid_infill_below_area,
                ),
                _ => Shell::all_solid(room),
            };
            let sparse = zone.clip(whole.sparse);
            if zone.settings.fill_density < DENSEST_BRIDGED {
                shell.open = shell.open.rejoined(&sparse);
            }
            shell.sparse = shell.sparse.rejoined(&sparse);
            shell.solid = shell.solid.rejoined(&zone.clip(whole.solid));
        }
        shell
    })
}

fn have_like_skins(one: &Zone, other: &Zone) -> bool {
    let (a, b) = (&one.settings, &other.settings);
    a.top_solid_layers == b.top_solid_layers
        && a.bottom_solid_layers == b.bottom_solid_layers
        && a.top_solid_min_thickness == b.top_solid_min_thickness
        && a.bottom_solid_min_thickness == b.bottom_solid_min_thickness
        && a.solid_infill_below_area == b.solid_infill_below_area
        && (a.fill_density < 1.0) == (b.fill_density < 1.0)
        && (a.fill_density < DENSEST_BRIDGED) == (b.fill_density < DENSEST_BRIDGED)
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
    /// No window has fewer than `shortest` layers.
    fn new(layers: Vec<&Area>, shortest: usize) -> Self {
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
    fn all_solid(room: &Area) -> Self {
        Self {
            solid: room.clone(),
            ..Self::default()
        }
    }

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
            return Self::all_solid(room);
        }
        let crumbs: Area = crumbs.into_iter().collect();
        Self {
            sparse: sparse.into_iter().collect(),
            solid: room.intersection(&reach.union(&crumbs.offset(0.01))),
            open: Area::default(),
        }
    }
}
