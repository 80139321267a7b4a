//! Runs one method on one model at one height, and returns the pictures that the method recorded of itself.

mod exact;
mod scanner;
#[cfg(test)]
mod tests;
mod toolpaths;

use glam::DVec3;
use serde::Deserialize;
pub use toolpaths::TaughtMove;

use crate::arcs::{self, Fitting};
use crate::geometry::polyline::length;
use crate::geometry::{Bounds, Region};
use crate::model::cloud::Cloud;
use crate::model::mesh::Meshes;
use crate::model::{Geometry, smooth};
use crate::section::{self, Cut, Section};
use crate::trace::{Recording, Step, Trace};
use crate::{Error, Model, Settings};

/// What a lesson is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Topic {
    Triangles,
    Nurbs,
    Grid,
    Steiner,
    Cloud,
    Biarcs,
    Toolpaths,
    Exact,
}

pub struct Lesson {
    pub z: f64,
    pub bounds: Bounds,
    pub steps: Vec<Step>,
    pub moves: Vec<TaughtMove>,
}

/// How coarsely, for its size, a model is turned into the kind that a lesson needs: fine enough to recognise, and
/// coarse enough to see single triangles and patches.
const STAND_IN_TOLERANCE: f64 = 2e-3;
/// How many failed biarcs are shown. The later ones teach nothing new.
const SUBDIVISIONS_SHOWN: usize = 3;

/// `share` is the plane's height, from 0 at the model's bottom to 1 at its top.
pub fn teach(topic: Topic, model: &Model, share: f64, tolerance: f64) -> Result<Lesson, Error> {
    let (bounds, share) = (
        model.geometry.bounds(),
        if share.is_nan() {
            0.5
        } else {
            share.clamp(0.0, 1.0)
        },
    );
    let (z, tolerance) = (
        bounds.min.lerp(bounds.max, share).z,
        model.workable(tolerance)?,
    );
    let recording = Recording::default();
    let trace = recording.trace();
    match topic {
        Topic::Toolpaths => return toolpaths::teach(model, share, tolerance),
        Topic::Biarcs => biarcs(&model.geometry, z, tolerance, trace)?,
        Topic::Exact => exact::compare(model, z, tolerance, trace)?,
        _ => {
            let stand_in = stand_in(topic, model)?;
            let heights = [z];
            let cut = Cut {
                force_grid: topic == Topic::Grid,
                trace,
                ..Cut::new(&heights, tolerance)
            };
            section::cut(
                stand_in.as_ref().unwrap_or(&model.geometry),
                &cut,
                &mut Vec::new(),
            )?;
        }
    }
    let mut steps = recording.into_steps();
    if topic == Topic::Biarcs {
        let mut subdivisions = 0..SUBDIVISIONS_SHOWN;
        steps
            .retain(|step| step.title != arcs::trace::SUBDIVISION || subdivisions.next().is_some());
        steps
            .iter_mut()
            .flat_map(|step| &mut step.shapes)
            .flat_map(|shape| &mut shape.points)
            .for_each(|point| point[2] = z);
    }
    Ok(Lesson {
        z,
        bounds,
        steps,
        moves: Vec::new(),
    })
}

/// The model as the kind that a method works on, unless it is of that kind already.
fn stand_in(topic: Topic, model: &Model) -> Result<Option<Geometry>, Error> {
    let geometry = &*model.geometry;
    let tolerance = STAND_IN_TOLERANCE * geometry.bounds().size().length();
    let notes = &mut Vec::new();
    Ok(Some(match (topic, geometry) {
        (Topic::Triangles, Geometry::Mesh(_))
        | (Topic::Nurbs | Topic::Grid, Geometry::Brep(_))
        | (Topic::Steiner, Geometry::Steiner(_))
        | (Topic::Cloud, Geometry::Cloud(_)) => return Ok(None),
        (Topic::Nurbs | Topic::Grid, _) => {
            return Err(Error::refusal(
                "this method cuts CAD surfaces: drop a STEP or IGES file to try it on your own model",
            ));
        }
        (_, Geometry::Cloud(_)) => return Err(needs_surface()),
        (Topic::Steiner, Geometry::Mesh(_)) => {
            (*model.smoothed(&Settings::default()).geometry).clone()
        }
        (Topic::Steiner, _) => Geometry::Steiner(smooth::convert(geometry, tolerance, notes)?),
        (Topic::Cloud, _) => {
            let points: Vec<DVec3> = scanner::scan(&geometry.display_mesh(tolerance / 10.0));
            let cloud = Cloud::new(points, None, &mut Default::default());
            Geometry::Cloud(cloud.map_err(Error::refusal)?)
        }
        _ => Geometry::Mesh(Meshes::repaired(geometry.display_mesh(tolerance), notes)),
    }))
}

fn needs_surface() -> Error {
    Error::refusal(
        "this lesson needs a surface, and a scan has only points: drop a mesh or a CAD file to try it on your own model",
    )
}

fn section_at(geometry: &Geometry, z: f64, tolerance: f64) -> Result<Section, Error> {
    let heights = [z];
    let cut = Cut {
        touches: false,
        ..Cut::new(&heights, tolerance)
    };
    Ok(section::cut(geometry, &cut, &mut Vec::new())?
        .pop()
        .unwrap_or_default())
}

/// Fits the longest ring of the section.
fn biarcs(geometry: &Geometry, z: f64, tolerance: f64, trace: Trace) -> Result<(), Error> {
    let section = section_at(geometry, z, tolerance / 20.0)?;
    let longest = section
        .regions
        .iter()
        .flat_map(Region::rings)
        .max_by(|a, b| length(a).total_cmp(&length(b)));
    longest.into_iter().for_each(|ring| {
        drop(
            Fitting {
                trace,
                ..Fitting::within(tolerance)
            }
            .arcs(&arcs::opened(ring)),
        )
    });
    Ok(())
}
