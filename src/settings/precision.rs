//! How closely the outlines and the moves follow the model.

use super::describe::{choice, number, settings};

choice! {
    /// How CAD faces are cut.
    SectionMethod { Auto = "auto", Grid = "grid" }
}

choice! {
    /// Which side of a mesh's outlines is material.
    SlicingMode { Regular = "regular", EvenOdd = "even_odd" }
}

choice! {
    /// When G2 and G3 are written.
    ArcFitting { Auto = "auto", Disabled = "disabled", EmitCenter = "emit_center" }
}

choice! {
    /// Whether the firmware takes arcs, and whose way of cutting them into chords it has.
    ArcSupport {
        Unknown = "unknown",
        None = "none",
        Marlin2 = "marlin2",
        Marlin1 = "marlin1",
        PrusaMk3 = "prusa_mk3",
        PrusaBuddy = "prusa_buddy",
        Klipper = "klipper",
        RepRapFirmware = "reprapfirmware",
    }
}

settings! {
    /// The settings that shape the sections.
    CutSettings {
        /// Auto cuts CAD faces exactly, and takes the grid only in layers where that fails.
        section_method: SectionMethod = "auto", "Precision", "Section method", SectionMethod::KIND, Print, Object;
        /// How far the grid method's outlines may stray. Halving it takes about four times as long.
        grid_tolerance: f64 = "0.02", "Precision", "Grid tolerance", number(0.005, 0.5, "mm"), Print, Object;
        /// Regular joins overlapping shells of a mesh. Even-odd leaves their overlap empty, as some thin-walled models intend.
        slicing_mode: SlicingMode = "regular", "Precision", "Filling rule", SlicingMode::KIND, Print, Object;
        /// Smoothing keeps an edge sharp where its two faces meet at more than this angle.
        smooth_crease_angle: f64 = "35", "Precision", "Smoothing crease angle", number(1.0, 89.0, "°"), Print, Object;
    }
}

settings! {
    /// The settings that turn paths into lines and arcs.
    FitSettings {
        /// Auto writes an arc only where the firmware prints it within tolerance. Emit center writes every arc that fits.
        arc_fitting: ArcFitting = "auto", "Precision", "Arcs", ArcFitting::KIND, Print, Plate;
        /// The firmware's way of dividing arcs. With unknown or none, auto writes no arcs. Klipper needs a gcode_arcs section.
        arc_support: ArcSupport = "unknown", "Printer", "Arc support", ArcSupport::KIND, Printer, Plate;
        /// How far a move may stray from its toolpath.
        gcode_resolution: f64 = "0.0125", "Precision", "G-code tolerance", number(0.002, 0.2, "mm"), Print, Plate;
        /// How far the outer wall may stray from where a CAD surface puts it.
        cad_wall_tolerance: f64 = "0.005", "Precision", "CAD wall tolerance", number(0.004, 0.2, "mm"), Print, Plate;
    }
}
