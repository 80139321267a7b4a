//! The loops around each island, and the single lines where it is too narrow for them.

mod narrow;
mod nest;
mod overhang;

pub use nest::Nest;

use super::Role;
use super::run::Run;
use super::seam::Seam;
use super::slice::{Island, Slice};
use crate::geometry::polygon::Area;
use crate::settings::PathSettings;

/// How far the round corners of walls stray from the true offset.
const WALL_TOLERANCE_MM: f64 = 0.001;

/// An outer wall.
#[derive(Clone, Debug)]
pub struct OuterWall {
    pub run: Run,
    pub is_hole: bool,
    pub seam: Seam,
}

/// The walls of one island.
#[derive(Clone, Debug, Default)]
pub struct IslandWalls {
    pub outer: Vec<OuterWall>,
    /// The other loops, level by level from the outside.
    pub inner: Vec<Vec<Run>>,
    /// The single lines of ribs and lettering.
    pub thin: Vec<Run>,
    pub gaps: Vec<Run>,
}

impl IslandWalls {
    pub fn is_empty(&self) -> bool {
        self.outer.is_empty() && self.thin.is_empty()
    }
}

/// The walls of one layer, and what they leave.
#[derive(Clone, Debug, Default)]
pub struct Walls {
    pub islands: Vec<IslandWalls>,
    /// Everything deeper than the walls.
    pub interior: Area,
    /// The part of `interior` that gap fill leaves for infill.
    pub room: Area,
}

impl Walls {
    /// The walls of `slice`, which lies on `below` or on the bed.
    pub fn new(slice: &Slice, below: Option<&Slice>, settings: &PathSettings, nozzle: f64) -> Self {
        let (external, perimeter) = (slice.flows.external, slice.flows.perimeter);
        let nest = Nest {
            count: settings.perimeters as usize,
            outer: (Role::ExternalPerimeter, external),
            inner: (Role::Perimeter, perimeter),
            gap_role: settings.gap_fill_enabled.then_some(Role::GapFill),
            margin: (external.width - external.spacing) / 2.0,
            thinnest_feature: settings.min_feature_size.of(nozzle),
            narrowest_line: settings.min_bead_width.of(nozzle),
            tolerance: WALL_TOLERANCE_MM,
            is_outline: true,
        };
        let below = below.filter(|below| settings.overhangs && below.area != slice.area);
        let (mut islands, mut interiors, mut rooms) = (Vec::new(), Vec::new(), Vec::new());
        for Island { exact, rough } in &slice.islands {
            let mut nested = nest.lay_out(exact, rough);
            if let Some(below) = below {
                let runs = nested.loops.iter_mut().flatten().chain(&mut nested.thin);
                runs.for_each(|run| overhang::mark(run, &below.grid, slice.flows.bridge));
            }
            let mut levels = nested.loops.into_iter();
            let outer = |run: Run| OuterWall {
                is_hole: run.is_hole(),
                seam: Seam::new(&run, settings),
                run,
            };
            let outer = levels.next().into_iter().flatten().map(outer).collect();
            islands.push(IslandWalls {
                outer,
                inner: levels.collect(),
                thin: nested.thin,
                gaps: nested.gaps,
            });
            interiors.push(nested.interior);
            rooms.push(nested.room);
        }
        Self {
            islands,
            interior: interiors.into_iter().collect(),
            room: rooms.into_iter().collect(),
        }
    }

    /// Leaves nothing to be printed inside the walls.
    pub fn leave_hollow(&mut self) {
        self.room = Area::default();
        self.islands
            .iter_mut()
            .for_each(|island| island.gaps.clear());
    }
}
