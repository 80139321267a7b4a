//! Break-away support: columns that drop from each overhang to the bed or the part, in the part's own layers.

use std::borrow::Cow;
use std::f64::consts::FRAC_PI_2;

use super::Role;
use super::bridge::Bridge;
use super::infill::Sparse;
use super::run::Run;
use super::slice::Slice;
use crate::geometry::polygon::{Area, EdgeGrid};
use crate::parallel;
use crate::progress::{Cancelled, Meter};
use crate::settings::{FillPattern, PathSettings, SupportPattern};

/// How far support reaches around an overhang. It joins the slivers of a slope, and makes a pillar that stands.
const MARGIN_MM: f64 = 1.0;
/// How far support shows past the edge of the part, in line widths. Less misses the outer wall; more wraps around
/// the part's sides and is hard to pull off.
const PAST_EDGE: f64 = 0.7;
/// How far the first layer spreads past its column, to hold on to the bed.
const FOOT_MM: f64 = 1.5;
/// The farthest that support reaches past the outline of its part, for lines of any usual width.
pub const REACH_MM: f64 = MARGIN_MM + FOOT_MM + 0.5;
/// How far the outline of support may stray. The gaps to the part are measured after it.
const TOLERANCE_MM: f64 = 0.1;
/// Overhangs narrower than this on average are the noise of two outlines at just the threshold.
const NARROWEST_OVERHANG_MM: f64 = 0.02;
/// A bridge with more of its ends loose than this needs support.
const MOST_LOOSE: f64 = 0.03;

/// What steers the support in one layer, beside the object's own shape.
#[derive(Clone, Debug, Default)]
pub struct SupportGuides {
    /// Overhangs in here get none.
    pub blocked: Area,
    /// Overhangs in here get it at any angle.
    pub enforced: Area,
    /// Other objects, which it keeps clear of and may stand on.
    pub other_parts: Area,
    /// Other objects' support, which has this room first.
    pub other_support: Area,
}

/// The support in one layer.
#[derive(Clone, Debug, Default)]
pub struct Support {
    /// All of it, out to the edges of its lines.
    pub area: Area,
    /// Where it is dense, since it is close under or over the part. This reaches past `area`.
    dense: Area,
}

/// The support in every layer, all within `bed`.
pub fn plan(
    slices: &[Slice],
    guides: &[SupportGuides],
    settings: &PathSettings,
    bed: &Area,
    meter: &Meter,
) -> Result<Vec<Support>, Cancelled> {
    if !settings.support_material {
        return Ok(vec![Support::default(); slices.len()]);
    }
    let solids = slices.iter().zip(guides).map(|(slice, guides)| {
        if guides.other_parts.is_empty() {
            Cow::Borrowed(&slice.area)
        } else {
            Cow::Owned(slice.area.union(&guides.other_parts))
        }
    });
    let planner = Planner {
        slices,
        solids: solids.collect(),
        guides,
        settings,
    };
    let mut overhangs =
        parallel::map_metered(slices.len(), meter, &|layer| planner.overhang(layer))?;
    if settings.support_material_buildplate_only {
        planner.keep_over_bed(&mut overhangs);
    }
    let contacts = planner.contacts(overhangs);
    let columns = planner.columns(&contacts);
    parallel::map_metered(slices.len(), meter, &|layer| {
        planner.support(layer, &columns[layer], &contacts, bed)
    })
}

struct Planner<'a> {
    slices: &'a [Slice],
    /// All the material in each layer, of this object and of others.
    solids: Vec<Cow<'a, Area>>,
    guides: &'a [SupportGuides],
    settings: &'a PathSettings,
}

impl Planner<'_> {
    /// What must be held up in a layer, with a margin.
    fn overhang(&self, layer: usize) -> Area {
        let (slice, settings) = (&self.slices[layer], self.settings);
        let Some(below) = layer.checked_sub(1).map(|below| &self.slices[below].area) else {
            return Area::default();
        };
        let threshold = settings.support_material_threshold.to_radians();
        let step = if threshold > 0.0 {
            slice.span.height() / threshold.tan()
        } else {
            slice.flows.external.width / 2.0
        };
        let held = below.offset_round(step.min(100.0), TOLERANCE_MM / 4.0);
        let mut pieces = slice.area.minus(&held).pieces();
        let guides = &self.guides[layer];
        if pieces.is_empty() && guides.enforced.is_empty() {
            return Area::default();
        }
        let grid = EdgeGrid::new(&held);
        pieces.retain(|piece| self.needs_support(piece, &grid));
        let mut hanging: Area = pieces.into_iter().collect();
        if !guides.enforced.is_empty() {
            let enforced = slice.area.minus(below).intersection(&guides.enforced);
            hanging = hanging.union(&enforced.without_slivers(NARROWEST_OVERHANG_MM));
        }
        // The tip of a spike or the edge of a blade needs a pillar wider than itself.
        let tips = slice
            .islands
            .iter()
            .filter(|island| island.rough.mean_width() < MARGIN_MM);
        let tips: Area = tips.map(|island| island.rough.clone()).collect();
        let under_part = slice
            .area
            .offset(PAST_EDGE * slice.flows.support.width)
            .union(&tips.offset_round(MARGIN_MM, TOLERANCE_MM));
        hanging
            .minus(&guides.blocked)
            .offset_round(MARGIN_MM, TOLERANCE_MM)
            .intersection(&under_part)
            .simplified(TOLERANCE_MM)
    }

    /// Whether a piece that lies past what is `held` by the layer below is neither noise nor a short bridge.
    fn needs_support(&self, piece: &Area, held: &EdgeGrid) -> bool {
        if piece.mean_width() < NARROWEST_OVERHANG_MM {
            // However small, a piece that touches nothing is where a spike starts.
            return piece.rings()[0]
                .iter()
                .all(|&corner| held.nearest(corner, NARROWEST_OVERHANG_MM).is_none());
        }
        let spans = |bridge: Bridge| {
            bridge.loose <= MOST_LOOSE && bridge.longest_span <= self.settings.max_bridge_length
        };
        !(self.settings.dont_support_bridges && Bridge::across(piece, held).is_some_and(spans))
    }

    /// Drops what has any of the part under it.
    fn keep_over_bed(&self, overhangs: &mut [Area]) {
        let mut shadow = Area::default();
        for (overhang, solid) in overhangs.iter_mut().zip(&self.solids) {
            *overhang = overhang.minus(&shadow);
            shadow = shadow.union(solid).simplified(TOLERANCE_MM / 10.0);
        }
    }

    /// The number of `layers`, taken in turn, that comes nearest to `gap`: at least one if there is any gap.
    fn layers_in(gap: f64, layers: &mut dyn Iterator<Item = &Slice>) -> usize {
        let mut left = gap;
        let fits = |slice: &&Slice| {
            let is_first = left == gap && gap > 0.0;
            left -= slice.span.height();
            is_first || left > -slice.span.height() / 2.0
        };
        layers.take_while(fits).count()
    }

    /// The gap under a layer. A thick thread hangs below its own layer, and must not reach the support.
    fn gap_under(&self, slice: &Slice) -> f64 {
        let gap = self.settings.support_material_contact_distance;
        if gap > 0.0 {
            gap + (slice.flows.bridge.height - slice.span.height()).max(0.0)
        } else {
            0.0
        }
    }

    /// For each layer, the overhangs for which it is the top of the support.
    fn contacts(&self, overhangs: Vec<Area>) -> Vec<Area> {
        let mut contacts = vec![Area::default(); self.slices.len()];
        for (layer, overhang) in overhangs
            .into_iter()
            .enumerate()
            .filter(|(_, overhang)| !overhang.is_empty())
        {
            let gap = Self::layers_in(
                self.gap_under(&self.slices[layer]),
                &mut self.slices[..layer].iter().rev(),
            );
            if let Some(top) = layer.checked_sub(gap + 1) {
                let clear = self.solids[top + 1..layer]
                    .iter()
                    .fold(overhang, |area, solid| area.minus(solid));
                contacts[top] = contacts[top].union(&clear);
            }
        }
        contacts
    }

    /// Carries the contacts down until the part stops them.
    fn columns(&self, contacts: &[Area]) -> Vec<Area> {
        let (mut columns, mut column) = (Vec::new(), Area::default());
        for (layer, slice) in self.slices.iter().enumerate().rev() {
            column = column.union(&contacts[layer]).minus(&self.solids[layer]);
            column = column
                .simplified(TOLERANCE_MM / 4.0)
                .without_slivers(slice.flows.support.width / 2.0);
            columns.push(column.clone());
        }
        columns.reverse();
        columns
    }

    fn support(&self, layer: usize, column: &Area, contacts: &[Area], bed: &Area) -> Support {
        let (slices, slice, settings) = (self.slices, &self.slices[layer], self.settings);
        if column.is_empty() {
            return Support::default();
        }
        let given = settings.support_material_bottom_contact_distance;
        let gap_below = if given > 0.0 {
            given
        } else {
            settings.support_material_contact_distance
        };
        let first = layer - Self::layers_in(gap_below, &mut slices[..layer].iter().rev());
        let last = layer + Self::layers_in(self.gap_under(slice), &mut slices[layer + 1..].iter());

        let beside = settings
            .support_material_xy_spacing
            .of(slice.flows.external.width);
        let (width, tight) = (slice.flows.support.width, slice.flows.external.width);
        let around = |gap: f64| self.solids[layer].offset_round(gap, TOLERANCE_MM / 4.0);
        let printable = || {
            column
                .minus(&around(beside.min(tight)))
                .without_slivers(width / 2.0)
        };
        let spread = if layer == 0 {
            printable().offset(FOOT_MM)
        } else {
            column.clone()
        };
        let kept_off = around(beside);
        let mut clear = spread.minus(&kept_off);
        if beside > tight {
            // A column that a wide gap would cut through comes closer to the part, or its top would start in mid-air.
            let is_cut = |piece: &Area| piece.minus(&kept_off).without_slivers(width).is_empty();
            clear = clear.union(&printable().pieces().into_iter().filter(is_cut).collect());
        }
        let others = (first..=last).filter(|&other| other != layer);
        let area = others
            .fold(clear, |area, other| area.minus(&self.solids[other]))
            .minus(&self.guides[layer].other_support)
            .intersection(bed);

        let count = settings.support_material_interface_layers as usize;
        let roofs = contacts[layer..].iter().take(count).cloned();
        let floors = self.solids[first.saturating_sub(count)..first]
            .iter()
            .map(|below| below.intersection(&area).without_slivers(MARGIN_MM));
        Support {
            dense: roofs
                .chain(floors)
                .fold(Area::default(), |all, zone| all.union(&zone)),
            area,
        }
    }
}

impl Support {
    pub fn runs(&self, slice: &Slice, layer: usize, settings: &PathSettings) -> Vec<Run> {
        let flow = slice.flows.support;
        let centres = self
            .area
            .offset(-flow.width / 2.0)
            .without_slivers(flow.width / 2.0);
        let pitch = settings.support_material_spacing + flow.spacing;
        let body = Sparse {
            pattern: match settings.support_material_pattern {
                SupportPattern::Rectilinear => FillPattern::AlignedRectilinear,
                SupportPattern::Grid => FillPattern::Rectilinear,
                SupportPattern::Honeycomb => FillPattern::Honeycomb,
            },
            role: Role::Support,
            flow,
            pitch,
            angle: settings.support_material_angle.to_radians(),
            layer,
            z: slice.span.top,
            longest_link: 3.0 * pitch,
        };
        let dense_pitch = settings.support_material_interface_spacing + flow.spacing;
        let dense = Sparse {
            pattern: FillPattern::AlignedRectilinear,
            pitch: dense_pitch,
            angle: body.angle + FRAC_PI_2,
            longest_link: 5.0 * dense_pitch,
            ..body
        };
        if layer == 0 {
            return sheathed(
                centres,
                &Sparse {
                    pitch: 1.25 * flow.spacing,
                    ..dense
                },
            );
        }
        let mut runs = Sparse {
            role: Role::SupportInterface,
            ..dense
        }
        .fill(&centres.intersection(&self.dense));
        for piece in centres
            .minus(&self.dense.offset(flow.spacing))
            .without_slivers(flow.width / 2.0)
            .pieces()
        {
            if settings.support_material_with_sheath || piece.mean_width() < 1.5 * pitch {
                runs.extend(sheathed(
                    piece,
                    &Sparse {
                        longest_link: 0.0,
                        ..body
                    },
                ));
            } else {
                runs.extend(body.fill(&piece));
            }
        }
        runs
    }
}

/// A loop around `centres`, and the pattern inside it.
fn sheathed(centres: Area, pattern: &Sparse) -> Vec<Run> {
    let mut runs = pattern.fill(&centres.offset(-0.7 * pattern.flow.spacing));
    runs.extend(
        centres
            .into_rings()
            .into_iter()
            .map(|ring| Run::ring(pattern.role, pattern.flow, ring, None)),
    );
    runs
}
