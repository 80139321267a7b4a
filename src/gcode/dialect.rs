//! Where firmwares differ.

use std::f64::consts::TAU;

use crate::arcs::Piece;
use crate::settings::{ArcSupport, Flavor};

/// How far the chords that the firmware makes of `arc` lie from it, or nothing if it may not take arcs at all.
///
/// Buddy and RepRapFirmware make shorter chords at low speeds. That is ignored, so that a speed never changes a move.
pub fn chord_error(support: ArcSupport, arc: &Piece) -> Option<f64> {
    let (radius, length) = (arc.radius(), arc.length());
    let deviating_by = |error: f64| (8.0 * radius * error).sqrt();
    let chords = match support {
        ArcSupport::Unknown | ArcSupport::None => return None,
        ArcSupport::Marlin2 => {
            let nominal = length.floor().max((72.0 * arc.sweep.abs() / TAU).ceil());
            if length / nominal > 1.0 {
                length.ceil()
            } else {
                nominal.min((length / 0.1).floor())
            }
        }
        ArcSupport::Marlin1 | ArcSupport::Klipper => length.floor(),
        // It steps by whole chords and makes up the rest with a shorter one.
        ArcSupport::PrusaMk3 => length / (radius * TAU / 20.0).clamp(0.5, 1.0),
        ArcSupport::PrusaBuddy => (length / deviating_by(0.02).clamp(0.1, 2.0) + 0.8).floor(),
        ArcSupport::RepRapFirmware => (length / deviating_by(0.005).clamp(0.02, 1.0) + 0.8).floor(),
    };
    Some(arc.sagitta(chords.max(1.0)))
}

/// The start of the command that sets the printing acceleration.
pub fn acceleration_command(flavor: Flavor) -> &'static str {
    match flavor {
        Flavor::Marlin2 | Flavor::RepRapFirmware => "M204 P",
        Flavor::Marlin | Flavor::Klipper => "M204 S",
    }
}

/// The line that tells the printer's display how far the print is.
pub fn progress_line(flavor: Flavor, percent: u32, minutes_left: u32) -> String {
    match flavor {
        Flavor::Klipper => format!("M73 P{percent}\n"),
        _ => format!("M73 P{percent} R{minutes_left}\n"),
    }
}
