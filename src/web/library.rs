//! What the JavaScript library calls.

use js_sys::{Function, Object, Uint8Array};
use serde::Deserialize;
use wasm_bindgen::prelude::*;

use super::threads::reporting;
use super::values::{from_js, object, overridden, read_bytes, to_js};
use crate::{Error, Model, Settings};

#[derive(Deserialize)]
struct Options {
    name: Option<String>,
    printer: Option<String>,
    filament: Option<String>,
    quality: Option<String>,
    scale: Option<f64>,
    rotate: Option<[f64; 3]>,
    smooth: Option<bool>,
}

/// Reads and slices one model, and keeps nothing.
#[wasm_bindgen(js_name = sliceOnce)]
pub fn slice_once(
    bytes: &Uint8Array,
    options: JsValue,
    values: &Object,
    report: &Function,
) -> Result<JsValue, Error> {
    let options: Options = from_js(options)?;
    let mut settings = Settings::default();
    options
        .printer
        .iter()
        .try_for_each(|id| settings.use_printer(id))?;
    options
        .filament
        .iter()
        .try_for_each(|id| settings.use_filament(id))?;
    options
        .quality
        .iter()
        .try_for_each(|id| settings.use_quality(id))?;
    let settings = overridden(settings, values)?;

    let model = Model::read(
        &read_bytes(bytes)?,
        options.name.as_deref().unwrap_or("model"),
    )?;
    let model = model.transformed(
        options.scale.unwrap_or(1.0),
        options.rotate.unwrap_or_default(),
    )?;
    let model = if options.smooth == Some(true) {
        model.smoothed(&settings)
    } else {
        model
    };
    let sliced = reporting(report, |progress| {
        crate::slice(&[model], &settings, progress)
    })?;
    Ok(object([
        ("gcode", Uint8Array::from(&sliced.gcode[..]).into()),
        ("warnings", to_js(&sliced.report.warnings)),
        ("seconds", sliced.report.seconds.into()),
        ("filamentMm", sliced.report.filament_mm.into()),
    ]))
}
