//! Fits quadrics to the points around a place, one for each sheet of surface that passes it.

use glam::DVec3;

use super::plane::closeness;
use super::quadric::Quadric;
use super::surfel::{Surfel, quantile, slack};
use crate::geometry::tree::Near;

/// The points under a quadric on a clean scan. Fewer leave its six terms open; more smooth away detail.
const MIN_POINTS: f64 = 20.0;
/// Noise is averaged over more points, up to this many when it reaches [`FULL_NOISE`] spacings.
const MAX_POINTS: f64 = 90.0;
const FULL_NOISE: f64 = 0.13;
/// A fit takes at most one in this many of a cloud's points. A sparse scan of a rough shape looks noisy too, and would
/// lose its shape.
const MIN_FITS: f64 = 150.0;
/// The cosine between normals at which a point has half its weight in a sheet. On a clean scan that keeps edges sharp.
/// On a noisy one it would fray them, so there only the far side of a wall is left out.
const CLEAN_PARTING: f64 = 0.55;
const NOISY_PARTING: f64 = -0.25;
/// As many as meet at a corner.
const MAX_SHEETS: usize = 3;

/// How a cloud's quadrics are fitted, which follows from its noise.
#[derive(Clone, Copy, Debug)]
pub struct Fitting {
    pub noise: f64,
    /// From 0 for a clean scan to 1 for a noisy one.
    pub roughness: f64,
    pub points: usize,
}

impl Fitting {
    pub fn of(surfels: &[Surfel], noise: f64) -> Self {
        let spacing = quantile(surfels.iter().map(|surfel| surfel.spacing).collect(), 0.5);
        let roughness = (noise / spacing / FULL_NOISE).min(1.0).powi(2);
        let most = (surfels.len() as f64 / MIN_FITS).clamp(MIN_POINTS, MAX_POINTS);
        Self {
            noise,
            roughness,
            points: (MIN_POINTS + (most - MIN_POINTS) * roughness) as usize,
        }
    }

    fn parting(self) -> f64 {
        CLEAN_PARTING + (NOISY_PARTING - CLEAN_PARTING) * self.roughness
    }
}

/// The surfels around a place.
pub struct Sheets<'a> {
    place: DVec3,
    /// With their weights, nearest first.
    near: Vec<(&'a Surfel, f64)>,
    radius: f64,
    fitting: Fitting,
}

impl<'a> Sheets<'a> {
    pub(super) fn new(
        place: DVec3,
        found: &[Near],
        surfels: &'a [Surfel],
        fitting: Fitting,
    ) -> Self {
        let mut near: Vec<_> = found
            .iter()
            .map(|near| (&surfels[near.slot], near.distance_squared.sqrt()))
            .collect();
        let radius = near.last().map_or(0.0, |farthest| farthest.1);
        let mean = near.iter().map(|near| near.1).sum::<f64>() / near.len() as f64;
        for (_, value) in &mut near {
            // Equation 12, tapered so that the fit does not jump as points enter it.
            *value = (-*value / mean).exp() * (1.001 - (*value / radius).powi(4));
        }
        Self {
            place,
            near,
            radius,
            fitting,
        }
    }

    /// The quadric of the nearest sheet that faces the way of `normal`.
    pub fn facing(&self, normal: DVec3) -> Option<Quadric> {
        self.fit(
            self.surfels()
                .find(|surfel| surfel.normal.dot(normal) > self.fitting.parting().max(0.0))?,
        )
    }

    /// How far the place is outside the material, by all the sheets that meet near it. Behind an outer edge or within
    /// a wall it must be behind both sheets to be inside; at an inner edge or a slit, behind either.
    pub fn height(&self) -> Option<f64> {
        let nearest = self.surfels().next()?;
        let mut height = self.fit(nearest)?.height(self.place);
        let mut normals = vec![nearest.normal];
        for other in self.surfels().take(MIN_POINTS as usize) {
            if normals.len() < MAX_SHEETS
                && normals
                    .iter()
                    .all(|normal| normal.dot(other.normal) < self.fitting.parting())
            {
                normals.push(other.normal);
                let is_convex =
                    (other.centre - nearest.centre).dot(other.normal - nearest.normal) > 0.0;
                let other_height = self.fit(other)?.height(self.place);
                height = if is_convex {
                    height.max(other_height)
                } else {
                    height.min(other_height)
                };
            }
        }
        Some(height)
    }

    fn surfels(&self) -> impl Iterator<Item = &'a Surfel> {
        self.near.iter().map(|near| near.0)
    }

    /// The quadric of the sheet that `anchor` is on. If some points lie far off it, it is fitted again without them.
    fn fit(&self, anchor: &Surfel) -> Option<Quadric> {
        let (mut points, mut normal) = (Vec::with_capacity(self.near.len()), DVec3::ZERO);
        for &(surfel, weight) in &self.near {
            let weight = weight
                * (0.5 + 2.0 * (surfel.normal.dot(anchor.normal) - self.fitting.parting()))
                    .min(1.0);
            if weight > 0.0 {
                points.push((surfel.point, weight));
                normal += weight * surfel.normal;
            }
        }
        let normal = normal.try_normalize()?;
        let first = Quadric::fit(self.place, normal, self.radius, &points)?;
        let slack = slack(anchor.spacing / 2.0, 1.5 * self.fitting.noise);
        if points
            .iter()
            .all(|&(point, _)| first.height(point).abs() < slack)
        {
            return Some(first);
        }
        for (point, weight) in &mut points {
            *weight *= closeness(first.height(*point) / slack);
        }
        Quadric::fit(self.place, normal, self.radius, &points)
    }
}
