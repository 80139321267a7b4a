//! Refuses work that has no bound, and warns of what will not print as it looks.

use glam::DVec3;

use super::slice::Slice;
use super::support::Support;
use super::walls::Walls;
use super::{Layer, Outline, Role, ToolpathError};
use crate::geometry::polygon::Area;
use crate::geometry::polyline::perimeter;
use crate::parallel;
use crate::settings::{FillPattern, PathSettings, SkinPattern};

/// More moves than this fill the 4 GB that a browser gives, with their G-code.
const MAX_MOVES: f64 = 60e6;
/// The moves in a loop of skirt around a rounded part.
const SKIRT_MOVES: f64 = 200.0;
/// A warning is given when features too thin to print are more than this share of the model.
const NOTICEABLE_LOSS: f64 = 0.02;
/// An island smaller than this, within this reach of the layer below, is the lip of an overhang and does no harm.
const SPECK_MM2: f64 = 2.0;
const SPECK_REACH_MM: f64 = 1.0;

/// Estimates the number of moves before any is made, for lines that fill `spacing`.
pub fn workload(
    outlines: &[Outline],
    settings: &PathSettings,
    spacing: f64,
) -> Result<(), ToolpathError> {
    let skins = settings.top_solid_layers + settings.bottom_solid_layers;
    if settings.perimeters + skins == 0 && settings.fill_density == 0.0 {
        return Err(ToolpathError::NothingAskedFor);
    }
    let solid_share = (f64::from(skins) / outlines.len() as f64).min(1.0);
    let lines_per_mm = settings.fill_density / spacing;
    let is_concentric = [settings.top_fill_pattern, settings.bottom_fill_pattern]
        .contains(&SkinPattern::Concentric);
    let mut moves = f64::from(settings.skirts)
        * f64::from(settings.skirt_height).min(outlines.len() as f64)
        * SKIRT_MOVES;
    for region in outlines.iter().flat_map(|outline| &outline.regions) {
        let corners = region.rings().map(Vec::len).sum::<usize>() as f64;
        let (size, girth) = (
            region.area(),
            region.rings().map(|ring| perimeter(ring)).sum::<f64>(),
        );
        let room_for_loops = size / girth.max(spacing) / spacing + 1.0;
        let loops = f64::from(settings.perimeters)
            + if is_concentric {
                solid_share * room_for_loops
            } else {
                0.0
            };
        let ironed = if settings.ironing {
            1.0 / settings.ironing_spacing
        } else {
            0.0
        };
        moves += corners * loops.min(room_for_loops)
            + girth * (lines_per_mm + solid_share * (1.0 / spacing + ironed));
        moves += match settings.fill_pattern {
            _ if settings.fill_density >= 1.0 => 0.0,
            FillPattern::Gyroid | FillPattern::Honeycomb => {
                3.0 * size * lines_per_mm * lines_per_mm
            }
            FillPattern::Concentric => corners * room_for_loops * settings.fill_density / 4.0,
            _ => 0.0,
        };
    }
    if moves > MAX_MOVES {
        return Err(ToolpathError::TooManyMoves {
            millions: moves / 1e6,
            limit: MAX_MOVES / 1e6,
        });
    }
    Ok(())
}

/// Warns of islands that have nothing under them.
pub fn floating_islands(
    slices: &[Slice],
    supports: &[Support],
    settings: &PathSettings,
) -> Option<String> {
    let floating_in = |layer: usize| {
        let (below, z) = (&slices[layer - 1], slices[layer].span.bottom);
        let line_height = slices[layer].flows.bridge.height.max(below.span.height());
        let lowest_top = z - settings.support_material_contact_distance - 2.0 * line_height - 1e-6;
        let near = (0..layer)
            .rev()
            .take_while(|&under| slices[under].span.top > lowest_top);
        let holders: Vec<&Area> = near.map(|under| &supports[under].area).collect();
        let floats = |area: &&Area| {
            let is_held = area.rings()[0]
                .iter()
                .any(|&corner| below.grid.contains(corner))
                || holders
                    .iter()
                    .any(|holder| !area.intersection(holder).is_empty());
            let sticks_within = if area.size() < SPECK_MM2 {
                SPECK_REACH_MM
            } else {
                0.0
            };
            !is_held
                && area
                    .offset(sticks_within)
                    .intersection(&below.area)
                    .is_empty()
        };
        let areas = slices[layer].islands.iter().map(|island| &island.rough);
        areas
            .filter(floats)
            .map(|area| area.rings()[0][0].extend(z))
            .collect()
    };
    let found: Vec<Vec<DVec3>> = parallel::map(slices.len().saturating_sub(1), &|below| {
        floating_in(below + 1)
    });
    let first = found.iter().flatten().next()?;
    let what = match found.iter().flatten().count() {
        1 => "An island starts in mid-air".into(),
        count => format!("{count} islands start in mid-air, the first"),
    };
    let remedy = match (
        settings.support_material,
        settings.support_material_buildplate_only,
    ) {
        (false, _) => "Turn on support, or turn the model",
        (true, true) => "Let support stand on the part too, or turn the model",
        (true, false) => "There is no room for support under it; turn the model",
    };
    Some(format!(
        "{what} at X {:.1}, Y {:.1}, Z {:.2} mm. {remedy}.",
        first.x, first.y, first.z
    ))
}

/// Warns of layers and islands that are too thin to get any path, and refuses a model that gets none at all.
pub fn thin_parts(
    slices: &[Slice],
    walls: &[Walls],
    layers: &[Layer],
    nozzle: f64,
) -> Result<Option<String>, ToolpathError> {
    let of_part = |role| {
        !matches!(
            role,
            Role::SkirtBrim | Role::Support | Role::SupportInterface
        )
    };
    let prints = |layer: &Layer| layer.paths.iter().any(|path| of_part(path.role));
    let last = layers
        .iter()
        .rposition(prints)
        .ok_or(ToolpathError::NothingToPrint { nozzle })?;
    let remedy = "Scale the model up, or use a finer nozzle.";
    // The very tip of a point is always too thin, and is not missed.
    let is_missed =
        |&layer: &usize| layer < last || slices[layer].span.top > layers[last].z + 2.5 * nozzle;
    let bare =
        |&layer: &usize| (layer == 0 || !slices[layer].area.is_empty()) && !prints(&layers[layer]);
    let empty: Vec<usize> = (0..layers.len()).filter(bare).filter(is_missed).collect();
    if empty.first() == Some(&0)
        && layers[0]
            .paths
            .iter()
            .all(|path| path.role != Role::Support)
    {
        return Ok(Some(
            "The first layer is too small to print, so nothing holds the model on the bed. Lay it on a flat side, or \
             turn on support."
                .into(),
        ));
    }
    if let Some(&first) = empty.first() {
        let (count, z) = (empty.len(), layers[first].z);
        return Ok(Some(format!(
            "Layers too thin to print are left empty: {count}, the first at Z {z:.2} mm. {remedy}"
        )));
    }
    let (mut whole, mut lost) = (0.0, 0.0);
    for (slice, walls) in slices.iter().zip(walls) {
        for (island, island_walls) in slice.islands.iter().zip(&walls.islands) {
            let girth = island.rough.girth();
            whole += girth;
            lost += if island_walls.is_empty() && island.rough.mean_width() < nozzle {
                girth
            } else {
                0.0
            };
        }
    }
    let share = lost / whole;
    Ok((share > NOTICEABLE_LOSS).then(|| {
        format!(
            "{:.0}% of the model's surface is on parts too thin to print. {remedy}",
            share * 100.0
        )
    }))
}
