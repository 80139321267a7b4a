//! Surface elements: each point as a small disc, fitted to its nearest neighbours.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use glam::{DAffine3, DVec2, DVec3};

use super::plane::{Plane, closeness};
use crate::geometry::affine::longest_radius;
use crate::geometry::tree::{Near, Tree};
use crate::parallel;
use crate::sort;

/// Fewer neighbours give noisy normals; more reach across thin walls and gaps.
pub const NEIGHBOURS: usize = 16;

/// The slots of a point's nearest neighbours, nearest first.
pub type Neighbours = [u32; NEIGHBOURS];

pub fn slots(neighbours: &[u32]) -> impl Iterator<Item = usize> {
    neighbours.iter().map(|&slot| slot as usize)
}

/// A point with the piece of surface that it stands for.
#[derive(Clone, Copy, Debug)]
pub struct Surfel {
    /// As it was measured.
    pub point: DVec3,
    /// The point with most of its noise taken out.
    pub centre: DVec3,
    /// Points out of the object once the survey is complete.
    pub normal: DVec3,
    /// The side of the square that each point near here has to itself.
    pub spacing: f64,
    pub area: f64,
    /// The share of its neighbours that lie in its plane.
    pub flatness: f64,
    /// Whether it is on a part so thin that no space behind it is enclosed.
    pub is_slender: bool,
}

impl Surfel {
    pub(super) fn transformed(&self, similarity: &DAffine3, scale: f64) -> Self {
        Self {
            point: similarity.transform_point3(self.point),
            centre: similarity.transform_point3(self.centre),
            normal: similarity.transform_vector3(self.normal) / scale,
            spacing: self.spacing * scale,
            area: self.area * scale * scale,
            ..*self
        }
    }

    /// The surfel under any invertible map. Its disc becomes an ellipse, and the gaps between points grow as the
    /// longest radius of that does.
    pub(super) fn stretched(&self, affine: &DAffine3) -> Self {
        let (along, across) = self.normal.any_orthonormal_pair();
        let [x, y, z] = [along, across, self.normal].map(|axis| affine.transform_vector3(axis));
        let normal = x.cross(y);
        Self {
            point: affine.transform_point3(self.point),
            centre: affine.transform_point3(self.centre),
            normal: normal.normalize_or_zero() * normal.dot(z).signum(),
            spacing: self.spacing * longest_radius(x, y),
            area: self.area * normal.length(),
            ..*self
        }
    }
}

/// The spacing of a sheet in which `found` are the nearest points to the first of them.
pub fn spacing(found: &[Near]) -> f64 {
    found.last().map_or(0.0, |last| {
        (PI * last.distance_squared / (found.len() - 1) as f64).sqrt()
    })
}

/// How far from a plane a point of the same sheet may lie, for its noise and the sheet's curvature.
pub fn slack(spacing: f64, noise: f64) -> f64 {
    (0.2 * spacing).max(3.0 * noise)
}

/// A surfel and its neighbours for each slot of a tree that has more than [`NEIGHBOURS`] points.
pub fn fit_all(tree: &Tree, noise: f64) -> (Vec<Surfel>, Vec<Neighbours>) {
    let fit = |found: &mut Vec<Near>, slot: usize| {
        let point = tree.point(slot);
        tree.nearest(point, NEIGHBOURS + 1, found);
        let offsets: [DVec3; NEIGHBOURS + 1] =
            std::array::from_fn(|rank| tree.point(found[rank].slot) - point);
        let spacing = spacing(found);
        let slack = slack(spacing, noise);
        let plane = Plane::of_sheet(&offsets, slack);
        let on_plane: f64 = offsets[1..]
            .iter()
            .map(|&offset| closeness(plane.height(offset) / slack))
            .sum();
        // What is beyond the noise is curvature, and stays.
        let centre =
            point - plane.normal * plane.height(DVec3::ZERO).clamp(-3.0 * noise, 3.0 * noise);
        let flatness = on_plane / NEIGHBOURS as f64;
        let surfel = Surfel {
            point,
            centre,
            normal: plane.normal,
            spacing,
            area: spacing * spacing,
            flatness,
            is_slender: false,
        };
        (
            surfel,
            std::array::from_fn(|rank| found[rank + 1].slot as u32),
        )
    };
    let mut all = (
        Vec::with_capacity(tree.len()),
        Vec::with_capacity(tree.len()),
    );
    let fit_run = |slots: Range<usize>| {
        let mut found = Vec::new();
        slots
            .map(|slot| fit(&mut found, slot))
            .collect::<Vec<(Surfel, Neighbours)>>()
    };
    parallel::stream_runs(tree.len(), &fit_run, &mut |run| all.extend(run));
    all
}

/// Gives each oriented surfel the area of its Voronoi cell among the neighbours on its own side of a wall.
pub fn measure_areas(surfels: &mut [Surfel], neighbours: &[Neighbours]) {
    const SPOKES: usize = 12;
    /// Where a cell ends at the rim of a hole, in spacings. Less would clip the long cells between scan lines.
    const MAX_REACH: f64 = 1.5;
    let spokes: [DVec2; SPOKES] =
        std::array::from_fn(|spoke| DVec2::from_angle(TAU * spoke as f64 / SPOKES as f64));
    for (slot, near) in neighbours.iter().enumerate() {
        let Surfel {
            centre,
            normal,
            spacing,
            ..
        } = surfels[slot];
        let (u, v) = normal.any_orthonormal_pair();
        let mut inverse_reaches = [1.0 / (MAX_REACH * spacing); SPOKES];
        for other in slots(near)
            .map(|other| &surfels[other])
            .filter(|other| other.normal.dot(normal) > -0.5)
        {
            // Unfolded into the plane, a neighbour round an edge keeps its distance.
            let offset = other.centre - centre;
            let pull = DVec2::new(offset.dot(u), offset.dot(v)).normalize_or_zero()
                * (2.0 / offset.length());
            for (inverse, spoke) in inverse_reaches.iter_mut().zip(&spokes) {
                *inverse = inverse.max(pull.dot(*spoke));
            }
        }
        surfels[slot].area = PI / SPOKES as f64
            * inverse_reaches
                .iter()
                .map(|inverse| inverse.powi(-2))
                .sum::<f64>();
    }
}

/// The value that `share` of `values` are below.
pub fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    sort::numbers(&mut values);
    values
        .get((values.len() as f64 * share) as usize)
        .copied()
        .unwrap_or(0.0)
}
