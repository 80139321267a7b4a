//! A model as users of the crate hold it.

use std::sync::Arc;

use glam::DAffine3;

use crate::import::{self, Rescale};
use crate::model::{Geometry, Pose, smooth};
use crate::{Error, Settings, export};

/// At this share of the model's size a circle takes 50,000 points. Much finer, and the integer grid shows.
const FINEST_RELATIVE_TOLERANCE: f64 = 1e-9;

/// The geometry of one file, in millimetres. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) name: String,
    pub(crate) geometry: Arc<Geometry>,
    pub(crate) warnings: Vec<String>,
    pub(crate) details: Vec<String>,
    pub(crate) rescale: Option<Rescale>,
}

impl Model {
    /// The largest file that is read, for callers that would rather not load a larger one.
    pub const MAX_FILE_BYTES: u64 = import::limits::MAX_BYTES;

    /// Reads a model of any supported format, which is told from the content. `name` is for messages and comments.
    ///
    /// Of a project with several plates it reads the first, and warns.
    pub fn read(bytes: &[u8], name: &str) -> Result<Self, Error> {
        Self::read_plate(bytes, name, Some(0))
    }

    /// Reads one plate, counted from 0, of a project that has several, or with `None` all of them as they lie in the file.
    pub fn read_plate(bytes: &[u8], name: &str, plate: Option<usize>) -> Result<Self, Error> {
        let name = export::one_line(name);
        let read =
            import::read(bytes, &name, plate).map_err(|cause| Error::from(cause).about(&name))?;
        let import::Imported {
            geometry,
            warnings,
            details,
            rescale,
        } = read;
        Ok(Self {
            name,
            geometry: Arc::new(geometry),
            warnings,
            details,
            rescale,
        })
    }

    /// `mesh`, `brep`, `steiner` or `cloud`.
    pub fn kind(&self) -> &'static str {
        self.geometry.kind()
    }

    /// The lowest and the highest corner of the box that hugs the surface.
    pub fn bounds(&self) -> [[f64; 3]; 2] {
        let bounds = self.geometry.bounds();
        [bounds.min.to_array(), bounds.max.to_array()]
    }

    /// What was repaired, left out or changed on the way to this model, and may show in a print.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The repairs that change nothing printable, such as welded corners.
    pub fn details(&self) -> &[String] {
        &self.details
    }

    /// The model scaled, and then turned about the origin in degrees: about X, then the fixed Y, then the fixed Z.
    pub fn transformed(&self, scale: f64, rotate: [f64; 3]) -> Result<Self, Error> {
        let model = self.posed(&Pose {
            scale: [scale; 3],
            rotate,
            ..Pose::default()
        })?;
        Ok(if scale == 1.0 {
            model
        } else {
            model.without_rescale()
        })
    }

    /// The model with no more advice on its scale, once the user has chosen one.
    fn without_rescale(mut self) -> Self {
        if let Some(Rescale { advice, .. }) = self.rescale.take() {
            self.warnings.retain(|warning| *warning != advice);
        }
        self
    }

    fn posed(&self, pose: &Pose) -> Result<Self, Error> {
        let similarity = pose
            .transform(|| self.geometry.bounds())
            .map_err(|cause| Error::refusal(cause).about(&self.name))?;
        Ok(if similarity == DAffine3::IDENTITY {
            self.clone()
        } else {
            self.with(self.geometry.transformed(&similarity), [])
        })
    }

    /// A triangle mesh made round again with Steiner patches. Any other kind of model is returned as it is.
    pub fn smoothed(&self, settings: &Settings) -> Self {
        let Geometry::Mesh(meshes) = &*self.geometry else {
            return self.clone();
        };
        let smoothed = smooth::smooth(meshes, settings.cut.smooth_crease_angle.to_radians());
        let note = format!(
            "smoothing moved the surface by at most {:.3} mm",
            smoothed.moved_mm
        );
        self.with(Geometry::Steiner(smoothed.steiner), [note])
    }

    /// The text of a watertight `.nurqs` file within `tolerance` mm of the model, and the conversion's warnings.
    pub fn to_nurqs(&self, tolerance: f64) -> Result<(String, Vec<String>), Error> {
        let mut warnings = Vec::new();
        let steiner = smooth::convert(&self.geometry, self.workable(tolerance)?, &mut warnings)
            .map_err(|cause| Error::from(cause).with_warnings(&self.warnings))?;
        Ok((export::nurqs::write(&steiner), warnings))
    }

    /// Refuses a tolerance that would take unbounded work, or that f64 could not keep, at this model's size.
    pub(crate) fn workable(&self, tolerance: f64) -> Result<f64, Error> {
        let size = self.geometry.bounds().size().max_element();
        let finest = size * FINEST_RELATIVE_TOLERANCE;
        if tolerance.is_finite() && tolerance >= finest && tolerance > 0.0 {
            return Ok(tolerance);
        }
        let message = format!(
            "the tolerance must be at least {finest:.1e} mm for a model of {size:.3} mm, not {tolerance:e}"
        );
        Err(Error::refusal(message).about(&self.name))
    }

    fn with(&self, geometry: Geometry, notes: impl IntoIterator<Item = String>) -> Self {
        let mut model = Self {
            geometry: Arc::new(geometry),
            ..self.clone()
        };
        model.warnings.extend(notes);
        model
    }
}
