//! A volume's triangles, for the 3D view and for footprints. No section is ever cut from them.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::{Object, PosedVolume, Shapes, Volume};
use crate::geometry::Plane;
use crate::model::mesh::Mesh;
use crate::model::{Geometry, smooth};
use crate::settings::Settings;

/// The triangles stray by this share of a model's size: under a pixel when it fills the screen.
const DISPLAY_TOLERANCE: f64 = 5e-4;

/// A volume in the space in which its triangles stay the same for longest: its body's own, unless it is smoothed.
pub struct Shown {
    pub volume: Arc<PosedVolume>,
    /// From there to the object's own space.
    pub transform: DAffine3,
}

impl Shapes {
    /// `settings` are the plate's.
    pub fn shown(&mut self, object: &Object, volume: &Volume, settings: &Settings) -> Shown {
        if object.smooths(volume) {
            return Shown {
                volume: self.placed(object, volume, settings),
                transform: DAffine3::IDENTITY,
            };
        }
        Shown {
            volume: self.unplaced(volume),
            transform: volume.transform,
        }
    }
}

impl PosedVolume {
    /// What its cuts leave of it. A cloud gives its points and no triangles.
    pub fn mesh(&self) -> &Mesh {
        if let Geometry::Mesh(meshes) = &*self.geometry
            && let [only] = &meshes.volumes[..]
            && self.cuts.is_empty()
        {
            return &only.mesh;
        }
        self.mesh.get_or_init(|| {
            let tolerance = DISPLAY_TOLERANCE * self.bounds.size().length();
            cut_mesh(&self.geometry, &self.cuts, tolerance)
        })
    }

    /// About how far the surface may be from [`Self::mesh`] once both are under `transform`.
    pub fn mesh_tolerance(&self, transform: &DAffine3) -> f64 {
        if matches!(*self.geometry, Geometry::Mesh(_)) {
            return 0.0;
        }
        let lengths = DVec3::AXES.map(|axis| transform.transform_vector3(axis).length());
        DISPLAY_TOLERANCE * self.bounds.size().length() * DVec3::from(lengths).max_element()
    }

    /// Whether smoothing would show in a print.
    pub fn is_faceted(&self) -> bool {
        match &*self.geometry {
            Geometry::Mesh(meshes) => *self
                .is_faceted
                .get_or_init(|| smooth::looks_faceted(meshes)),
            _ => false,
        }
    }
}

/// Triangles within about `tolerance` of what lies behind all the `cuts`.
pub(super) fn cut_mesh(geometry: &Geometry, cuts: &[Plane], tolerance: f64) -> Mesh {
    let whole = geometry.display_mesh(tolerance);
    cuts.iter().fold(whole, |mesh, cut| mesh.clipped(cut))
}
