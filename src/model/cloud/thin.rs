//! Measures a cloud's noise, and thins it until the nearest neighbours of a point show a sheet.
//!
//! They don't where the noise is as large as the spacing, or where points crowd along scan lines.

use glam::DVec3;

use super::plane::Plane;
use super::quadric::Quadric;
use super::surfel::{self, NEIGHBOURS, quantile};
use crate::geometry::tree::{Near, Tree};

/// Smooth parts of a large cloud are thinned as if to leave this many points, or one in [`MAX_THINNING`]. On an 80 mm
/// object they are then a nozzle's width apart. More cost time in proportion.
const ENOUGH_POINTS: f64 = 80_000.0;
const MAX_THINNING: f64 = 12.0;
/// In a smaller cloud, what looks like noise is more likely shape, which thinning would destroy.
const MIN_POINTS_TO_AVERAGE: usize = 8000;
/// In spacings. Above this normals go astray; far below it, scans that fit well would lose detail.
const MAX_NOISE: f64 = 0.4;
/// Neighbourhoods that are narrower than this for their length are pieces of a scan line.
const MIN_WIDTH: f64 = 0.45;
/// Points that still lie along lines when so few are left are a drawing of lines, and no surface.
const MIN_POINTS: usize = 200;
/// Each round about halves the points.
const MAX_ROUNDS: usize = 10;

/// The points that stand for a cloud.
pub struct Thinned {
    pub tree: Tree,
    /// For each slot of the tree, the point of the cloud that it came from.
    pub sources: Vec<usize>,
    /// The standard deviation of the points about their surface.
    pub noise: f64,
}

pub fn thin(points: &[DVec3]) -> Thinned {
    let mut tree = Tree::new(points.iter().copied());
    let mut sources: Vec<usize> = (0..tree.len()).map(|slot| tree.index(slot)).collect();
    let mut grain = Grain::of(&tree);
    for round in 0..MAX_ROUNDS {
        let surplus = if round == 0 {
            (tree.len() as f64 / ENOUGH_POINTS).min(MAX_THINNING)
        } else {
            0.0
        };
        let noisy = grain.noise > MAX_NOISE * grain.spacing && tree.len() >= MIN_POINTS_TO_AVERAGE;
        let kept = if noisy || grain.width < MIN_WIDTH {
            space_out(
                &tree,
                grain.spacing * surplus.sqrt().max(1.2),
                &grain,
                false,
            )
        } else if surplus > 2.0 {
            space_out(&tree, grain.spacing * surplus.sqrt(), &grain, true)
        } else {
            break;
        };
        if kept.len() < MIN_POINTS {
            break;
        }
        tree = Tree::new(kept.iter().map(|&(point, _)| point));
        sources = (0..tree.len())
            .map(|slot| sources[kept[tree.index(slot)].1])
            .collect();
        grain = Grain::of(&tree);
    }
    Thinned {
        tree,
        sources,
        noise: grain.noise,
    }
}

/// Points at least `gap` apart, each with its slot and averaged over the reach of the noise. To `keep_detail`, they are
/// half as far apart at edges, thin walls and tight curves.
fn space_out(tree: &Tree, gap: f64, grain: &Grain, keep_detail: bool) -> Vec<(DVec3, usize)> {
    // Where the noise is as large as the spacing, the average must reach through the whole depth of the points.
    let (noise, widening) = (
        grain.noise,
        (2.5 * grain.noise / grain.spacing - 0.5).clamp(1.0, 2.0),
    );
    let mut covered = vec![false; tree.len()];
    let (mut kept, mut found, mut offsets) = (Vec::new(), Vec::new(), Vec::new());
    for slot in 0..tree.len() {
        if covered[slot] {
            continue;
        }
        let point = tree.point(slot);
        tree.within(
            point,
            if keep_detail {
                1.5 * gap
            } else {
                widening * gap
            },
            &mut found,
        );
        offsets_from(point, tree, &found, &mut offsets);
        let is_detail =
            keep_detail && Plane::through(&offsets).spread[0] > (0.1 * gap).max(2.0 * noise);
        let gap = if is_detail { gap / 2.0 } else { gap };
        let (mut sum, mut count) = (DVec3::ZERO, 0.0_f64);
        for (near, offset) in found.iter().zip(&offsets) {
            covered[near.slot] |= near.distance_squared < gap * gap;
            if near.distance_squared <= (widening * gap).min(12.0 * noise).powi(2) {
                (sum, count) = (sum + offset, count + 1.0);
            }
        }
        kept.push((point + sum / count.max(1.0), slot));
    }
    kept
}

fn offsets_from(point: DVec3, tree: &Tree, found: &[Near], offsets: &mut Vec<DVec3>) {
    offsets.clear();
    offsets.extend(found.iter().map(|near| tree.point(near.slot) - point));
}

/// What is usual for the neighbourhoods of a cloud.
struct Grain {
    spacing: f64,
    noise: f64,
    /// Their width over their length.
    width: f64,
}

impl Grain {
    fn of(tree: &Tree) -> Self {
        const SAMPLES: usize = 500;
        let (mut spacings, mut noises, mut widths) = (Vec::new(), Vec::new(), Vec::new());
        let (mut found, mut offsets) = (Vec::new(), Vec::new());
        for point in (0..tree.len())
            .step_by(tree.len().div_ceil(SAMPLES))
            .map(|slot| tree.point(slot))
        {
            tree.nearest(point, 2 * NEIGHBOURS, &mut found);
            offsets_from(point, tree, &found, &mut offsets);
            let spacing = surfel::spacing(&found);
            let [_, width, length] = Plane::through(&offsets[..=NEIGHBOURS]).spread;
            spacings.push(spacing);
            widths.push(width / length);
            noises.extend(noise(&offsets, spacing));
        }
        // Shape only ever adds to the misfit, so the calmer neighbourhoods tell the noise.
        Self {
            spacing: quantile(spacings, 0.5),
            noise: quantile(noises, 0.3),
            width: quantile(widths, 0.3),
        }
    }
}

/// The noise by least trimmed squares: a quadric is fitted to the better half of the points, so that the other side of
/// a thin wall does not count as noise.
fn noise(offsets: &[DVec3], spacing: f64) -> Option<f64> {
    /// What trimming and the choice of calm neighbourhoods take from Gaussian noise, found by trial on a plane.
    const TRIMMING_LOSS: f64 = 2.3;
    let plane = Plane::of_sheet(offsets, surfel::slack(spacing, 0.0));
    let mut misfits: Vec<f64> = offsets
        .iter()
        .map(|&offset| plane.height(offset).abs())
        .collect();
    let mut limit = quantile(misfits.clone(), 0.5);
    for _ in 0..3 {
        let better: Vec<_> = offsets
            .iter()
            .zip(&misfits)
            .map(|(&offset, &misfit)| (offset, f64::from(misfit <= limit)))
            .collect();
        let quadric = Quadric::fit(DVec3::ZERO, plane.normal, 3.0 * spacing, &better)?;
        misfits = offsets
            .iter()
            .map(|&offset| quadric.height(offset).abs())
            .collect();
        limit = quantile(misfits.clone(), 0.5);
    }
    Some(TRIMMING_LOSS * limit)
}
