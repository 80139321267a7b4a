//! Tells a body by its shape. Its index may change when a later release reads the file differently.

use std::sync::{Mutex, PoisonError};

use glam::DVec3;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Body;
use crate::model::Geometry;
use crate::model::mesh::Meshes;

/// Two readings of one body agree to this share of its size. Much finer, and every better repair or tighter box
/// would count as a change.
const TOLERANCE: f64 = 1e-3;

/// Where a body lies in its file.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fingerprint {
    pub min: [f64; 3],
    pub max: [f64; 3],
    /// Of a mesh's surface, which tells a left-hand part from the right-hand one in the same box.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub centroid: Option<[f64; 3]>,
}

impl Fingerprint {
    fn of(geometry: &Geometry) -> Self {
        let bounds = geometry.bounds();
        let (min, max) = if bounds.is_empty() {
            (DVec3::ZERO, DVec3::ZERO)
        } else {
            (bounds.min, bounds.max)
        };
        let centroid = match geometry {
            Geometry::Mesh(meshes) => surface_centroid(meshes),
            _ => None,
        };
        Self {
            min: min.to_array(),
            max: max.to_array(),
            centroid: centroid.map(|centroid| centroid.to_array()),
        }
    }

    pub fn matches(&self, other: &Self) -> bool {
        let allowed = TOLERANCE * DVec3::from(self.min).distance(self.max.into());
        let is_near = |a: [f64; 3], b: [f64; 3]| DVec3::from(a).distance(b.into()) <= allowed;
        let centroids = self.centroid.zip(other.centroid);
        is_near(self.min, other.min)
            && is_near(self.max, other.max)
            && centroids.is_none_or(|(own, others)| is_near(own, others))
    }
}

fn surface_centroid(meshes: &Meshes) -> Option<DVec3> {
    let (mut moment, mut total) = (DVec3::ZERO, 0.0);
    for volume in &meshes.volumes {
        for &triangle in &volume.mesh.triangles {
            let [a, b, c] = volume.mesh.corners(triangle);
            let weight = (b - a).cross(c - a).length();
            moment += weight * (a + b + c) / 3.0;
            total += weight;
        }
    }
    Some(moment / total).filter(|centroid| centroid.is_finite())
}

/// Those of one asset's bodies, by piece and solid. Every edit asks for them, and exact bounds take long.
#[derive(Debug, Default)]
pub struct Fingerprints(Mutex<FxHashMap<(usize, Option<usize>), Fingerprint>>);

impl Fingerprints {
    fn known(&self) -> std::sync::MutexGuard<'_, FxHashMap<(usize, Option<usize>), Fingerprint>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Body {
    pub fn fingerprint(&self) -> Fingerprint {
        let (fingerprints, key) = (&self.asset.fingerprints, (self.piece, self.solid));
        if let Some(&known) = fingerprints.known().get(&key) {
            return known;
        }
        // The lock is not held meanwhile, since measuring may run other work on this thread.
        let fingerprint = Fingerprint::of(&self.geometry);
        fingerprints.known().insert(key, fingerprint);
        fingerprint
    }
}
