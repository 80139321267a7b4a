//! Turns the loose rings of a section into regions, at any size of model.
//!
//! Most sections are rings that keep apart. Those are only nested, and keep their very coordinates. The polygon
//! library is for rings that meet.

mod runs;
#[cfg(test)]
mod tests;

use clipper2_rust::{
    ClipType, Clipper64, EndType, FillRule, JoinType, Path64, Paths64, Point64, inflate_paths_64,
};
use glam::DVec2;

use self::runs::{Clearance, Runs};
use super::Extent;
use crate::geometry::Region;
use crate::geometry::polyline::{encloses, sides, signed_area};
use crate::sort;

/// Which side of a set of rings is material.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fill {
    /// Wherever the rings wind around a point at all, so that overlapping shells give their union.
    #[default]
    NonZero,
    /// Wherever a ray crosses an odd number of rings, whichever way they run.
    EvenOdd,
}

/// The regions that `rings` enclose. Slits narrower than `seal_mm` are closed, so that touching bodies become one.
pub fn merge(rings: &[Vec<DVec2>], fill: Fill, seal_mm: f64) -> Vec<Region> {
    let Some(grid) = Grid::around(rings) else {
        return Vec::new();
    };
    let rings: Vec<Vec<DVec2>> = rings
        .iter()
        .filter_map(|ring| corners(ring, grid.noise()))
        .collect();
    if let Some(nesting) = Runs::new(
        &rings,
        Clearance {
            any: Some(grid.noise()),
            facing: seal_mm,
        },
    )
    .nesting()
    {
        return nest(rings, &nesting, fill);
    }
    let rule = if fill == Fill::EvenOdd {
        FillRule::EvenOdd
    } else {
        FillRule::NonZero
    };
    let regions = grid.regions(ClipType::Union, rule, &grid.paths(&rings), &Paths64::new());
    let outlines = || regions.iter().flat_map(Region::rings);
    let has_slit = seal_mm > 0.0
        && Runs::new(
            outlines(),
            Clearance {
                any: None,
                facing: seal_mm,
            },
        )
        .any_meet();
    if has_slit {
        grid.sealed(&regions, seal_mm)
    } else {
        regions
    }
}

/// What is left of the regions that `rings` enclose once those of `cutters` are taken away.
pub fn subtract(rings: &[Vec<DVec2>], cutters: &[Vec<DVec2>]) -> Vec<Region> {
    let Some(grid) = Grid::around(rings.iter().chain(cutters)) else {
        return Vec::new();
    };
    grid.regions(
        ClipType::Difference,
        FillRule::NonZero,
        &grid.paths(rings),
        &grid.paths(cutters),
    )
}

/// Whether the rings cross more than `most` times. A union takes time and memory for each crossing.
pub fn cross_more_than(rings: &[&Vec<DVec2>], most: usize) -> bool {
    let sides: usize = rings.iter().map(|ring| ring.len()).sum();
    // Two runs cross less often than they have sides together.
    let runs = || rings.iter().map(|ring| runs::count(ring)).sum::<usize>();
    sides.saturating_mul(sides) / 2 > most
        && sides.saturating_mul(runs()) > most
        && Runs::new(
            rings.iter().copied(),
            Clearance {
                any: None,
                facing: 0.0,
            },
        )
        .cross_more_than(most)
}

/// The ring without repeated points, points on a straight side, and spikes of no width. Nothing if it has no area.
fn corners(ring: &[DVec2], noise: f64) -> Option<Vec<DVec2>> {
    let is_straight = |a: DVec2, b: DVec2, c: DVec2| {
        (b - a).perp_dot(c - b).powi(2)
            <= noise * noise * a.distance_squared(b).max(b.distance_squared(c))
    };
    let mut kept: Vec<DVec2> = Vec::with_capacity(ring.len());
    for &point in ring {
        while matches!(kept[..], [.., a, b] if is_straight(a, b, point)) {
            kept.pop();
        }
        kept.push(point);
    }
    let mut first = 0;
    loop {
        match kept[first..] {
            [c, .., a, b] if is_straight(a, b, c) => _ = kept.pop(),
            [b, c, .., a] if is_straight(a, b, c) => first += 1,
            [_, _, _, ..] => break,
            _ => return None,
        }
    }
    kept.drain(..first);
    Some(kept)
}

/// Regions from rings that keep apart, given each ring's parent.
fn nest(mut rings: Vec<Vec<DVec2>>, nesting: &[(usize, Option<usize>)], fill: Fill) -> Vec<Region> {
    let is_material = |winding: i32| {
        if fill == Fill::EvenOdd {
            winding % 2 != 0
        } else {
            winding != 0
        }
    };
    let mut regions: Vec<Region> = Vec::new();
    // Just inside each ring: the winding, and the innermost region that was opened.
    let mut inside = vec![(0, 0); rings.len()];
    for &(number, parent) in nesting {
        let mut ring = std::mem::take(&mut rings[number]);
        let sense = if signed_area(&ring) > 0.0 { 1 } else { -1 };
        let (winding, region) = parent.map_or((0, 0), |parent| inside[parent]);
        let is_outer = is_material(winding + sense);
        inside[number] = (winding + sense, region);
        if is_outer == is_material(winding) {
            continue;
        }
        if is_outer != (sense > 0) {
            ring.reverse();
        }
        if is_outer {
            inside[number].1 = regions.len();
            regions.push(Region {
                outer: ring,
                holes: Vec::new(),
            });
        } else {
            regions[region].holes.push(ring);
        }
    }
    regions
}

/// Half the width of the integer grid. The library intersects in f64, which a much finer grid would outrun.
const GRID_REACH: f64 = (1u64 << 36) as f64;
/// What rounding to the grid a few times can add up to, in its steps.
const ROUNDING_STEPS: f64 = 4.0;
/// Notches sharper than about a degree are slits, and are closed up to where they are wide enough.
const MITER_LIMIT: f64 = 100.0;

/// Integer coordinates fitted to one set of rings.
struct Grid {
    origin: DVec2,
    steps_per_mm: f64,
}

impl Grid {
    fn around<'a>(rings: impl IntoIterator<Item = &'a Vec<DVec2>>) -> Option<Self> {
        let bounds = Extent::around(rings.into_iter().flatten());
        let size = bounds.size().max_element();
        // Powers of two keep round coordinates round.
        let steps_per_mm = (GRID_REACH / size).log2().floor().exp2();
        let origin = (bounds.min.midpoint(bounds.max) * steps_per_mm).round() / steps_per_mm;
        (size > 0.0 && origin.is_finite()).then_some(Self {
            origin,
            steps_per_mm,
        })
    }

    /// Lengths below this, about a billionth of the rings' size, mean nothing.
    fn noise(&self) -> f64 {
        4.0 * ROUNDING_STEPS / self.steps_per_mm
    }

    fn paths<'a>(&self, rings: impl IntoIterator<Item = &'a Vec<DVec2>>) -> Paths64 {
        let snap = |&point: &DVec2| {
            let steps = ((point - self.origin) * self.steps_per_mm).round();
            Point64::new(steps.x as i64, steps.y as i64)
        };
        rings
            .into_iter()
            .map(|ring| ring.iter().map(snap).collect())
            .collect()
    }

    /// Growing and shrinking closes slits. Shrinking a hair further, and adding the regions back, keeps all the rest
    /// of their outlines exactly as it was.
    fn sealed(&self, regions: &[Region], seal_mm: f64) -> Vec<Region> {
        let paths = self.paths(regions.iter().flat_map(Region::rings));
        let reach = (seal_mm * self.steps_per_mm / 2.0).ceil().min(GRID_REACH);
        let grown = inflate_paths_64(&paths, reach, JoinType::Miter, EndType::Polygon, 2.0, 0.0);
        let shrunk = inflate_paths_64(
            &grown,
            -reach - ROUNDING_STEPS,
            JoinType::Miter,
            EndType::Polygon,
            MITER_LIMIT,
            0.0,
        );
        self.regions(ClipType::Union, FillRule::NonZero, &paths, &shrunk)
    }

    fn regions(
        &self,
        operation: ClipType,
        rule: FillRule,
        subject: &Paths64,
        clip: &Paths64,
    ) -> Vec<Region> {
        let (mut clipper, mut paths) = (Clipper64::new(), Paths64::new());
        clipper.set_preserve_collinear(false);
        clipper.add_subject(subject);
        clipper.add_clip(clip);
        clipper.execute(operation, rule, &mut paths, None);
        let ring = |path: &Path64| {
            let points = path
                .iter()
                .map(|p| self.origin + DVec2::new(p.x as f64, p.y as f64) / self.steps_per_mm);
            corners(&points.collect::<Vec<_>>(), self.noise())
        };
        group(paths.iter().filter_map(ring), self.noise())
    }
}

/// Gives each hole to the smallest outer around it. The rings may touch, which misleads the library's own tree.
fn group(rings: impl Iterator<Item = Vec<DVec2>>, noise: f64) -> Vec<Region> {
    let (outers, holes): (Vec<_>, Vec<_>) = rings.partition(|ring| signed_area(ring) > 0.0);
    let mut boxes: Vec<(f64, Extent, usize)> = outers
        .iter()
        .zip(0..)
        .map(|(outer, number)| (signed_area(outer), Extent::around(outer), number))
        .collect();
    sort::by_number(&mut boxes, |extent| extent.0);
    let mut regions: Vec<Region> = outers
        .into_iter()
        .map(|outer| Region {
            outer,
            holes: Vec::new(),
        })
        .collect();
    for hole in holes {
        let longest = sides(&hole).max_by(|a, b| {
            a.0.distance_squared(a.1)
                .total_cmp(&b.0.distance_squared(b.1))
        });
        let (a, b) = longest.unwrap_or_default();
        // Just inside the hole, and off the middle, where another ring is likeliest to touch it.
        let within = a.lerp(b, 0.4567) - noise * (b - a).perp().normalize_or_zero();
        let hole_box = Extent::around(&hole);
        let holds = |outer: &Extent| {
            outer.grown(noise).contains(hole_box.min) && outer.grown(noise).contains(hole_box.max)
        };
        let area = -signed_area(&hole);
        let larger = &boxes[boxes.partition_point(|outer| outer.0 < area)..];
        let mut candidates = larger
            .iter()
            .filter(|outer| holds(&outer.1))
            .map(|outer| outer.2)
            .peekable();
        while let Some(outer) = candidates.next() {
            if candidates.peek().is_none() || encloses(&regions[outer].outer, within) {
                regions[outer].holes.push(hole);
                break;
            }
        }
    }
    regions
}
