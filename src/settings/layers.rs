//! Where the layers lie.

use super::describe::{Kind, choice, number, relative, settings};
use super::value::Relative;

choice! {
    /// Which models get layer boundaries on their flat faces.
    SnapLayers { Cad = "cad", Always = "always", Never = "never" }
}

settings! {
    /// The settings that decide the layers' heights.
    LayerSettings {
        /// Thinner layers look smoother and take longer. At most the nozzle's diameter.
        layer_height: f64 = "0.2", "Layers", "Layer height", number(0.01, 2.0, "mm"), Print, Object;
        /// A thick first layer forgives an uneven bed.
        first_layer_height: Relative = "0.2", "Layers", "First layer height", relative(0.01, 2.0, "mm", "layer_height"), Print, Plate;
        /// Stretches layers slightly so that flat level faces and the top land on layer boundaries.
        snap_layers_to_faces: SnapLayers = "cad", "Layers", "Snap layers to flat faces", SnapLayers::KIND, Print, Object;
        /// Uses thin layers on shallow slopes and thick ones on upright sides, in place of one layer height.
        adaptive_layers: bool = "0", "Layers", "Adaptive layer height", Kind::Switch, Print, Object;
        /// How far the stair steps of adaptive layers may stand out from a slope. Smaller is smoother and slower.
        adaptive_layer_step: f64 = "0.1", "Layers", "Adaptive step depth", number(0.005, 1.0, "mm"), Print, Object;
        /// The thinnest adaptive layer.
        min_layer_height: f64 = "0.07", "Layers", "Thinnest layer", number(0.0, 2.0, "mm"), Print, Object;
        /// The thickest that an adaptive or snapped layer gets. 0 is three quarters of the nozzle's diameter.
        max_layer_height: f64 = "0", "Layers", "Thickest layer", number(0.0, 3.0, "mm"), Print, Object;
    }
}
