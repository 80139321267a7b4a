//! Where to put the plane for each height asked for.
//!
//! A section is taken just above its height, so that no vertex, level edge or summit lies in the plane and every
//! crossing is a clean one. Files are not exact, so "just above" clears all that rounding has scattered about it.

use crate::geometry::Bounds;
use crate::sort;

/// How far a plane is lifted, as a share of the largest coordinate. It is a thousand times the rounding of a
/// coordinate; ten times more would move the outline beside a tangent fillet by over 0.1 µm.
const LIFT_SHARE: f64 = 1e-12;

/// Heights nearer than this share of the model's size were drawn as one. Files round to about a tenth of it.
const SNAP_SHARE: f64 = 1e-7;

/// How far an outline may stray, as a share of the model's size, where touches must be told from thin walls.
/// Much more, and a real wall could be dropped as a touch; much less, and each such layer takes many more points.
const FINE_SHARE: f64 = 1e-5;

/// The small lengths that go with one model and tolerance.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    /// Of the model's box, from corner to corner.
    pub size: f64,
    pub lift: f64,
    pub snap: f64,
    /// The tolerance at heights where the surface may touch the plane.
    pub fine: f64,
}

impl Scale {
    pub fn new(bounds: Bounds, tolerance: f64) -> Self {
        let size = bounds.size().length();
        let lift = LIFT_SHARE * bounds.reach().max(size / 2.0);
        let snap = (SNAP_SHARE * size).min(tolerance / 10.0).max(lift);
        Self {
            size,
            lift,
            snap,
            fine: tolerance.min(FINE_SHARE * size),
        }
    }

    /// Differences of height below this may be rounding.
    pub fn noise(self) -> f64 {
        self.lift / 512.0
    }

    /// How wide a strip a plane cuts from a smooth ridge when it passes `depth` below the top. It allows for a radius
    /// of eight times the model's size.
    pub fn graze_width(self, depth: f64) -> f64 {
        3.0 * self.fine + 8.0 * (self.size * depth).sqrt()
    }
}

/// One plane to cut with.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub z: f64,
    pub tolerance: f64,
}

/// The levels, which ascend, that lie within `range`, as indices.
pub fn within(levels: &[Level], [low, high]: [f64; 2]) -> std::ops::Range<usize> {
    let first = levels.partition_point(|level| level.z < low);
    first..first + levels[first..].partition_point(|level| level.z <= high)
}

/// The heights at which a body's section changes its shape: those of vertices, level edges and summits. Each is a
/// range, as wide as the file leaves it in doubt.
pub struct CriticalHeights {
    /// Ascending and apart.
    ranges: Vec<[f64; 2]>,
    scale: Scale,
}

impl CriticalHeights {
    pub fn new(mut found: Vec<[f64; 2]>, scale: Scale) -> Self {
        sort::by_number(&mut found, |span| span[0]);
        let mut ranges: Vec<[f64; 2]> = Vec::new();
        for [low, high] in found {
            match ranges.last_mut() {
                Some(last) if low <= last[1] + 2.0 * scale.lift => last[1] = last[1].max(high),
                _ => ranges.push([low, high]),
            }
        }
        Self { ranges, scale }
    }

    /// The heights just below and just above all that is critical at `z`, if anything is.
    pub fn around(&self, z: f64) -> Option<[f64; 2]> {
        let Scale { snap, lift, .. } = self.scale;
        let rest = &self.ranges[self.ranges.partition_point(|range| range[1] < z - snap)..];
        let near = &rest[..rest.partition_point(|range| range[0] <= z + snap)];
        Some([near.first()?[0] - lift, near.last()?[1] + lift])
    }
}
