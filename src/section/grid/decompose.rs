//! Breaks a face into small patches near the planes, and bins them by plane.

use glam::DVec2;

use super::patch::{Patch, clipped};
use super::{GridError, Scale};
use crate::geometry::nurbs::{Surface, Window};
use crate::model::brep::{Brep, Domain};
use crate::progress::Meter;
use crate::section::SectionError;

/// Halvings of one Bézier span. Only a crease or a cusp inside a span uses them all.
const MAX_HALVINGS: u32 = 28;

/// Patches of one face. They take about 300 bytes each, and a 200 mm ball at a 0.02 mm grid has 20,000.
const MAX_PATCHES: usize = 1_000_000;

/// A patch is culled only if the planes miss it by this many times its measured error, which comes from a few probes.
const ERROR_MARGIN: f64 = 4.0;

/// Making and testing a patch takes about as long as this many samples.
const STEPS_PER_PATCH: usize = 16;

/// A patch with the part of its face's boundary that crosses it.
#[derive(Debug)]
pub struct Tile {
    pub patch: Patch,
    /// In the surface's parameters, with the face on the left. None if the face covers the whole patch.
    pub trim: Vec<[DVec2; 2]>,
}

/// What the planes can meet of one face.
#[derive(Debug)]
pub struct TiledFace {
    pub face: usize,
    /// 1 if the surface's normal points out of the body, and -1 if it points in.
    pub sense: f64,
    pub domain: Domain,
    pub tiles: Vec<Tile>,
}

impl TiledFace {
    pub fn new(
        brep: &Brep,
        face: usize,
        heights: &[f64],
        scale: Scale,
        meter: &Meter,
    ) -> Result<Self, SectionError> {
        let (surface, domain) = (
            &brep.faces[face].surface,
            Domain::new(brep, face, scale.accuracy),
        );
        let is_met = |[low, high]: [f64; 2]| !scale.planes_meeting(heights, [low, high]).is_empty();
        let trim = boundary(&domain, surface);
        let mut spans = if domain.window.size().min_element() > 0.0 {
            surface.patches(domain.window).patches
        } else {
            Vec::new()
        };
        spans.retain(|span| {
            span.window.size().min_element() > 0.0 && is_met(span.bounds().heights())
        });
        let mut tiles = Vec::new();
        for span in spans {
            let mut waiting = vec![(span.window, within(&trim, span.window), 0)];
            while let Some((window, trim, depth)) = waiting.pop() {
                meter.step(STEPS_PER_PATCH + trim.len())?;
                if trim.is_empty() && !domain.contains(window.centre()) {
                    continue;
                }
                let patch = Patch::on(surface, window);
                let (errors, [low, high]) = (
                    [0, 1].map(|axis| patch.error(surface, axis)),
                    patch.heights(),
                );
                let margin = ERROR_MARGIN * (errors[0].z + errors[1].z);
                // On a gentle slope a small error in height moves the outline far.
                let allowed_z = (patch.least_slope() * scale.accuracy).max(scale.lift / 2.0);
                let [along_u, along_v] =
                    errors.map(|error| (error.length() / scale.accuracy).max(error.z / allowed_z));
                if !is_met([low - margin, high + margin]) {
                    continue;
                } else if along_u + along_v > 1.0 && depth < MAX_HALVINGS {
                    let halves = window.halves(usize::from(along_v > along_u));
                    waiting.extend(halves.map(|half| (half, within(&trim, half), depth + 1)));
                } else if tiles.len() < MAX_PATCHES {
                    tiles.push(Tile { patch, trim });
                } else {
                    return Err(GridError::TooFine { cell: scale.cell }.into());
                }
            }
        }
        Ok(Self {
            face,
            sense: if brep.faces[face].same_sense {
                1.0
            } else {
                -1.0
            },
            domain,
            tiles,
        })
    }
}

pub fn within(trim: &[[DVec2; 2]], window: Window) -> Vec<[DVec2; 2]> {
    trim.iter()
        .filter(|segment| clipped(segment, window).is_some())
        .copied()
        .collect()
}

/// The sides of a face's loops, in every period that its window reaches. A face with no loop ends where its surface does.
fn boundary(domain: &Domain, surface: &Surface) -> Vec<[DVec2; 2]> {
    let (window, periods) = (domain.window, surface.periods());
    let mut sides = Vec::new();
    for boundary in &domain.loops {
        for pair in boundary
            .nodes
            .windows(2)
            .filter(|pair| !pair[0].seam && pair[0].point != pair[1].point)
        {
            let side = if boundary.face_on_left {
                [pair[0].at, pair[1].at]
            } else {
                [pair[1].at, pair[0].at]
            };
            let nearest = surface.nearest_period(side[0], window.centre()) - side[0];
            let [across, up] =
                periods.map(|period| period.map_or(vec![0.0], |period| vec![-period, 0.0, period]));
            let shifts = across
                .iter()
                .flat_map(|&u| up.iter().map(move |&v| nearest + DVec2::new(u, v)));
            sides.extend(
                shifts
                    .map(|shift| side.map(|end| end + shift))
                    .filter(|it| clipped(it, window).is_some()),
            );
        }
    }
    let corners = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|shares| window.at(shares));
    for (index, (axis, end)) in [(1, 0), (0, 1), (1, 1), (0, 0)].into_iter().enumerate() {
        if domain.loops.is_empty() && periods[axis].is_none() && !surface.poles(axis)[end] {
            sides.push([corners[index], corners[(index + 1) % 4]]);
        }
    }
    sides
}
