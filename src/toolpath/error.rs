//! Why no toolpaths could be made.

use crate::progress::Cancelled;

/// Why no toolpaths could be made.
#[derive(Debug, thiserror::Error)]
pub enum ToolpathError {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error(
        "{key} is {height:.3} mm, but a {nozzle} mm nozzle prints layers from {min} to {nozzle} mm thick"
    )]
    LayerHeight {
        key: &'static str,
        height: f64,
        min: f64,
        nozzle: f64,
    },
    #[error(
        "min_layer_height ({min} mm) is more than max_layer_height ({max:.3} mm); lower the one or raise the other"
    )]
    LayerRange { min: f64, max: f64 },
    #[error(
        "a height of {top:.1} mm takes {count} layers, and the limit is {limit}; use thicker layers or a smaller model"
    )]
    TooManyLayers {
        top: f64,
        count: usize,
        limit: usize,
    },
    #[error(
        "{key} gives lines {width:.3} mm wide, but with a {nozzle} mm nozzle and {height:.3} mm layers they must be \
         from {min:.3} to {max:.3} mm"
    )]
    LineWidth {
        key: &'static str,
        width: f64,
        nozzle: f64,
        height: f64,
        min: f64,
        max: f64,
    },
    #[error(
        "these settings need about {millions:.0} million moves, and the limit is {limit:.0} million; use thicker \
         layers, wider lines, fewer walls, less infill or a smaller model"
    )]
    TooManyMoves { millions: f64, limit: f64 },
    #[error(
        "perimeters, top_solid_layers, bottom_solid_layers and fill_density are all 0, which leaves nothing to print"
    )]
    NothingAskedFor,
    #[error(
        "the model is too thin or too small to print with a {nozzle} mm nozzle; check its units, or scale it up"
    )]
    NothingToPrint { nozzle: f64 },
}
