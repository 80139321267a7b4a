//! Printing one object at a time.

use super::describe::{Kind, number, settings};

settings! {
    /// The order of the objects, and the room that the head needs beside a finished one.
    SequenceSettings {
        /// Finishes each object before it starts the next, in the order of the list. That saves travel and strings.
        complete_objects: bool = "0", "Travel", "One object at a time", Kind::Switch, Print, Plate;
        /// How far the head reaches from the nozzle, in any direction. Objects that print one at a time keep this far apart.
        extruder_clearance_radius: f64 = "45", "Printer", "Head clearance radius", number(0.0, 500.0, "mm"), Printer, Plate;
        /// From the nozzle's tip up to the gantry. Of objects that print one at a time, only the last may be taller.
        extruder_clearance_height: f64 = "20", "Printer", "Gantry clearance height", number(0.0, 5000.0, "mm"), Printer, Plate;
    }
}
