//! Sections of a model at chosen heights.

use crate::export::{self, Figure, Fit};
use crate::section::{self, Cut};
use crate::sort;
use crate::toolpath::MAX_LAYERS;
use crate::{Error, Model, Progress, Settings};

/// For exact methods, where the caller names no tolerance.
const DEFAULT_TOLERANCE_MM: f64 = 0.001;

/// How [`Model::sections`] cuts.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct SectionOptions {
    /// How far an outline may stray, in mm. The default is 0.001, or 0.02 on the grid.
    pub tolerance: Option<f64>,
    /// Whether CAD faces are cut by the grid method even where the exact one would do.
    pub grid: bool,
    /// What to fit to each outline, within the tolerance.
    pub fit: Option<Fit>,
}

/// What some planes cut from a model.
#[derive(Debug)]
pub struct Sections {
    name: String,
    figures: Vec<Figure>,
    warnings: Vec<String>,
}

impl Sections {
    /// The regions and touches at each height, in the order asked, and the warnings.
    pub fn to_json(&self) -> String {
        export::json::sections(&self.figures, &self.warnings)
    }

    /// A sheet with one drawing for each height, at true size.
    pub fn to_svg(&self) -> String {
        export::svg::sheet(&self.name, &self.figures)
    }

    /// The model's warnings, and then those of the cut.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Model {
    /// The middle of each layer, were the model printed in layers of `layer_height`.
    pub fn layer_middles(&self, layer_height: f64) -> Result<Vec<f64>, Error> {
        let [[.., bottom], [.., top]] = self.bounds();
        let count = ((top - bottom) / layer_height).round().max(1.0);
        if !(layer_height > 0.0 && layer_height.is_finite() && count <= MAX_LAYERS as f64) {
            let least = (top - bottom) / MAX_LAYERS as f64;
            let message = format!(
                "the layer height must be at least {least:.2e} mm, to keep within the limit of 20,000 layers"
            );
            return Err(Error::refusal(message).about(&self.name));
        }
        let layer_height = layer_height.min(top - bottom);
        Ok((0..count as usize)
            .map(|layer| bottom + (layer as f64 + 0.5) * layer_height)
            .collect())
    }

    /// Cuts the model, in its own coordinates, with a level plane at each of `heights`.
    pub fn sections(
        &self,
        heights: &[f64],
        options: &SectionOptions,
        progress: Progress,
    ) -> Result<Sections, Error> {
        if heights.len() > MAX_LAYERS || !heights.iter().all(|z| z.is_finite()) {
            return Err(Error::refusal(
                "the heights must be numbers, and within the limit of 20,000 layers",
            ));
        }
        let usual = if options.grid {
            Settings::default().cut.grid_tolerance
        } else {
            DEFAULT_TOLERANCE_MM
        };
        let tolerance = options
            .tolerance
            .map_or(Ok(usual), |tolerance| self.workable(tolerance))?;
        // A fitted curve adds its own error to the outline's, so each gets half.
        let tolerance = if options.fit.is_some() && !options.grid {
            tolerance / 2.0
        } else {
            tolerance
        };

        let mut ascending = heights.to_vec();
        sort::numbers(&mut ascending);
        ascending.dedup();
        let mut warnings = self.warnings.clone();
        let cut = Cut {
            force_grid: options.grid,
            progress,
            ..Cut::new(&ascending, tolerance)
        };
        let sections = section::cut(&self.geometry, &cut, &mut warnings)
            .map_err(|e| Error::from(e).about(&self.name).with_warnings(&warnings))?;

        let figure = |&z: &f64| {
            let section = sections[ascending.partition_point(|&lower| lower < z)].clone();
            Figure::new(z, section, options.fit, tolerance)
        };
        Ok(Sections {
            name: self.name.clone(),
            figures: heights.iter().map(figure).collect(),
            warnings: super::distinct(warnings),
        })
    }
}
