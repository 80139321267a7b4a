//! Runs the stages in order, and keeps each one's result for as long as its input stays the same.

mod arrange;
mod detail;
mod footing;
mod plate;
#[cfg(test)]
mod tests;

pub use arrange::arrange;
pub use plate::{Object, Placed, Plate, PlateError};

use crate::gcode::{self, Strokes, Written};
use crate::progress::Progress;
use crate::settings::{CutSettings, FitSettings, LayerSettings, MachineSettings, PathSettings};
use crate::toolpath::{self, Layer, Outline};
use crate::trace::Trace;
use crate::{Error, Settings};

/// A stage's result with its warnings, and the input that it came from.
struct Kept<Input, Output> {
    input: Input,
    output: Output,
    warnings: Vec<String>,
}

/// The kept result if it came from `input`, or else a new one.
fn keep<Input: PartialEq, Output>(
    slot: &mut Option<Kept<Input, Output>>,
    input: Input,
    work: impl FnOnce(&mut Vec<String>) -> Result<Output, Error>,
) -> Result<&Kept<Input, Output>, Error> {
    // The old result is dropped first, so that the two are never in memory together.
    let kept = match slot.take().filter(|kept| kept.input == input) {
        Some(kept) => kept,
        None => {
            let mut warnings = Vec::new();
            Kept {
                output: work(&mut warnings)?,
                input,
                warnings,
            }
        }
    };
    Ok(slot.insert(kept))
}

type PlateInput = (Vec<Object>, LayerSettings, CutSettings, MachineSettings);

/// Slices one plate after another.
#[derive(Default)]
pub struct Pipeline {
    outlines: Option<Kept<PlateInput, (Plate, Vec<Outline>)>>,
    layers: Option<Kept<PathSettings, Vec<Layer>>>,
    strokes: Option<Kept<FitSettings, Strokes>>,
}

impl Pipeline {
    pub fn run(
        &mut self,
        objects: &[Object],
        settings: &Settings,
        progress: Progress,
    ) -> Result<(Written, Vec<String>), Error> {
        self.run_traced(objects, settings, progress, (Trace::default(), 0.0))
    }

    /// Also traces the toolpaths of the layer at the given share of the height.
    pub fn run_traced(
        &mut self,
        objects: &[Object],
        settings: &Settings,
        progress: Progress,
        (trace, share): (Trace, f64),
    ) -> Result<(Written, Vec<String>), Error> {
        let input = (
            objects.to_vec(),
            settings.layers.clone(),
            settings.cut.clone(),
            settings.machine.clone(),
        );
        let cut = keep(&mut self.outlines, input, |warnings| {
            (self.layers, self.strokes) = (None, None);
            let plate = Plate::new(objects, settings)?;
            let outlines = plate.outlines(settings, progress, warnings)?;
            Ok((plate, outlines))
        })?;
        let (plate, outlines) = &cut.output;
        let layers = keep(&mut self.layers, settings.paths.clone(), |warnings| {
            self.strokes = None;
            Ok(toolpath::generate(
                outlines,
                &settings.paths,
                &settings.machine,
                progress,
                (trace, layer_at(share, outlines.len())),
                warnings,
            )?)
        })?;
        let strokes = keep(&mut self.strokes, settings.fit.clone(), |_| {
            Ok(Strokes::new(
                layers.output.len(),
                &settings.fit,
                plate.accuracy(),
            ))
        })?;

        let mut warnings = [&cut.warnings[..], &layers.warnings].concat();
        let names: Vec<&str> = objects.iter().map(|object| object.name.as_str()).collect();
        let written = gcode::write(
            &layers.output,
            &strokes.output,
            &names,
            settings,
            progress,
            &mut warnings,
        )?;
        Ok((written, warnings))
    }
}

/// The index of the layer at `share` of the way up `count` layers.
pub fn layer_at(share: f64, count: usize) -> usize {
    ((share * count as f64) as usize).min(count.saturating_sub(1))
}
