//! A surveyed cloud in one pose, and the questions that a section asks of it.

use glam::DVec3;

use super::charges::Charges;
use super::clusters::{Clusters, Enclosure};
use super::sheets::{Fitting, Sheets};
use super::surfel::{NEIGHBOURS, Surfel};
use crate::geometry::tree::Tree;

/// In spacings. Random sampling leaves no wider gap, so a place that is farther from every point is in an opening.
const MAX_GAP: f64 = 2.2;

/// Oriented surfels, ready to be searched.
#[derive(Debug)]
pub struct Surface {
    surfels: Vec<Surfel>,
    tree: Tree,
    clusters: Clusters,
    charges: Charges,
    fitting: Fitting,
}

impl Surface {
    pub(super) fn new(surfels: &[Surfel], noise: f64, charges: Charges) -> Self {
        let tree = Tree::new(surfels.iter().map(|surfel| surfel.centre));
        let surfels: Vec<Surfel> = (0..tree.len())
            .map(|slot| surfels[tree.index(slot)])
            .collect();
        Self {
            clusters: Clusters::new(&surfels),
            fitting: Fitting::of(&surfels, noise),
            charges,
            surfels,
            tree,
        }
    }

    pub fn surfels(&self) -> &[Surfel] {
        &self.surfels
    }

    /// The standard deviation of the points about the surface.
    pub fn noise(&self) -> f64 {
        self.fitting.noise
    }

    /// From 0 for a clean scan to 1 for a noisy one.
    pub fn roughness(&self) -> f64 {
        self.fitting.roughness
    }

    /// The surfels that are within `spacings` of their own spacing from the height `z`.
    pub fn band(&self, z: f64, spacings: f64) -> Vec<&Surfel> {
        let mut band = Vec::new();
        self.clusters.near(
            &self.surfels,
            spacings,
            |point| (point.z - z).powi(2),
            |slot| band.push(&self.surfels[slot]),
        );
        band
    }

    /// The nearest surfel, unless `point` is farther from it than the gaps between points explain.
    pub fn support(&self, point: DVec3) -> Option<&Surfel> {
        let surfel = &self.surfels[self.tree.nearest_within(point, f64::INFINITY)?];
        (surfel.centre.distance(point) < MAX_GAP * surfel.spacing).then_some(surfel)
    }

    /// The centres of the few nearest surfels that are within `reach` of `point`.
    pub fn points_within(&self, point: DVec3, reach: f64) -> Vec<DVec3> {
        let mut found = Vec::new();
        self.tree.nearest(point, 2 * NEIGHBOURS, &mut found);
        found
            .iter()
            .filter(|near| near.distance_squared < reach * reach)
            .map(|near| self.tree.point(near.slot))
            .collect()
    }

    /// The winding number at `point`: 1 inside the object, 0 outside, and a half on its surface and on
    /// the caps over its openings.
    pub fn winding(&self, point: DVec3) -> f64 {
        self.clusters.winding(&self.surfels, point) + self.charges.at(point)
    }

    pub fn enclosure(&self) -> Enclosure {
        self.clusters.enclosure(&self.surfels)
    }

    /// The points around `point`, ready to be fitted.
    pub fn sheets(&self, point: DVec3) -> Sheets<'_> {
        let mut found = Vec::with_capacity(self.fitting.points);
        self.tree.nearest(point, self.fitting.points, &mut found);
        Sheets::new(point, &found, &self.surfels, self.fitting)
    }
}
