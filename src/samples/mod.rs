//! The built-in models, for the page's first screen and its lessons.

pub mod dune;
mod lathe;
mod pebble;
pub mod primitives;
pub mod scan;
pub mod step;
pub mod touches;

/// A model's file and how to make it.
pub struct Sample {
    pub file: &'static str,
    pub name: &'static str,
    pub write: fn() -> String,
}

pub const ALL: &[Sample] = &[
    Sample {
        file: "twist.obj",
        name: "Twist (mesh)",
        write: lathe::twist,
    },
    Sample {
        file: "pawn.obj",
        name: "Faceted pawn (mesh)",
        write: lathe::pawn,
    },
    Sample {
        file: "dune.step",
        name: "Dune (STEP)",
        write: dune::dune,
    },
    Sample {
        file: "touches.step",
        name: "Four touches (STEP)",
        write: touches::touches,
    },
    Sample {
        file: "pebble.nurqs",
        name: "Pebble (patches)",
        write: pebble::pebble,
    },
    Sample {
        file: "mug.xyz",
        name: "Mug (scan)",
        write: scan::scan,
    },
];
