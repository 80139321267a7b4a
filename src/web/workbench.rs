//! What the page's slicing worker calls. www/engine/types.ts describes each argument and result.

use glam::{DAffine3, DVec2};
use js_sys::{Function, Object, Uint8Array};
use wasm_bindgen::prelude::*;

use super::catalogue::{catalogue, setting_values};
use super::shelf::{PlateObject, Shelf};
use super::values::{array, entries, floats, from_js, object, read_bytes, settings, to_js};
use super::{lesson, results, threads};
use crate::export::json::{TouchJson, points};
use crate::export::{Figure, svg, threemf};
use crate::gcode::{self, Savings, Written};
use crate::geometry::Region;
use crate::import::Rescale;
use crate::import::text::decode;
use crate::model::{Geometry, smooth};
use crate::pipeline::{Pipeline, Placed, Plate, arrange};
use crate::settings::read_config;
use crate::{Error, Model, Settings, lessons, samples};

/// The 3D view's triangles stray by this share of a model's size: under a pixel when it fills the screen.
const DISPLAY_TOLERANCE: f64 = 5e-4;

/// The open models, and what is kept of the last slice.
#[wasm_bindgen]
pub struct Workbench {
    shelf: Shelf,
    pipeline: Pipeline,
    /// Those of the last slice.
    settings: Settings,
    report: Function,
}

#[wasm_bindgen]
impl Workbench {
    /// `report(stage, share)` hears of progress, and cancels by returning true.
    #[wasm_bindgen(constructor)]
    pub fn new(report: Function) -> Self {
        let (shelf, pipeline, settings) = Default::default();
        Self {
            shelf,
            pipeline,
            settings,
            report,
        }
    }

    /// What another worker needs to share this instance.
    #[wasm_bindgen(js_name = sharedInstance)]
    pub fn shared_instance(&self) -> JsValue {
        object([
            ("module", wasm_bindgen::module()),
            ("memory", wasm_bindgen::memory()),
        ])
    }

    /// Works on `count` threads from now on. All but this one must be waiting in `runThread`.
    #[wasm_bindgen(js_name = startThreads)]
    pub fn start_threads(&self, count: usize) -> Result<(), Error> {
        threads::start_pool(count).map_err(Error::refusal)
    }

    /// Everything that is built in.
    pub fn catalogue(&self) -> JsValue {
        catalogue()
    }

    /// The values in their usual spelling.
    #[wasm_bindgen(js_name = checkSettings)]
    pub fn check_settings(&self, values: &Object) -> Result<JsValue, Error> {
        let (checked, entries) = (settings(values)?, entries(values)?);
        Ok(setting_values(
            entries
                .iter()
                .filter_map(|(key, _)| Some((key.as_str(), checked.get(key)?)))
                .collect(),
        ))
    }

    /// The values of a PrusaSlicer config, and notes on the rest.
    #[wasm_bindgen(js_name = importConfig)]
    pub fn import_config(&self, bytes: &Uint8Array) -> Result<JsValue, Error> {
        let config = read_config(&decode(&read_bytes(bytes)?))?;
        Ok(object([
            ("values", setting_values(config.values)),
            ("notes", to_js(&config.notes)),
        ]))
    }

    /// The file and name of each built-in model.
    pub fn samples(&self) -> JsValue {
        array(
            samples::ALL
                .iter()
                .map(|sample| object([("file", sample.file.into()), ("name", sample.name.into())])),
        )
    }

    /// The bytes of a built-in model.
    pub fn sample(&self, file: &str) -> Result<Vec<u8>, Error> {
        let sample = samples::ALL.iter().find(|sample| sample.file == file);
        sample
            .map(|sample| (sample.write)().into_bytes())
            .ok_or_else(|| Error::refusal(format!("there is no sample {file:?}")))
    }

    /// Reads a model and keeps it under `number`.
    pub fn open(
        &mut self,
        number: u32,
        bytes: &Uint8Array,
        name: &str,
        plate: usize,
    ) -> Result<JsValue, Error> {
        let model = Model::read_plate(&read_bytes(bytes)?, name, Some(plate))?;
        let offer = |offer: &Rescale| {
            object([
                ("factor", offer.factor.into()),
                ("label", offer.label.into()),
            ])
        };
        let (rescale, model) = (model.rescale.as_ref().map(offer), model.without_rescale());
        let info = object([
            ("id", number.into()),
            ("name", model.name.as_str().into()),
            ("kind", model.kind().into()),
            ("bounds", to_js(&model.bounds())),
            ("warnings", to_js(&model.warnings)),
            ("plates", to_js(&model.plates)),
            ("rescale", rescale.unwrap_or_default()),
            (
                "faceted",
                matches!(&*model.geometry, Geometry::Mesh(meshes) if smooth::looks_faceted(meshes))
                    .into(),
            ),
        ]);
        self.shelf.put(number, model);
        Ok(info)
    }

    /// Forgets a model.
    pub fn close(&mut self, number: u32) {
        self.shelf.remove(number);
    }

    /// Triangles for the 3D view.
    #[wasm_bindgen(js_name = displayMesh)]
    pub fn display_mesh(
        &mut self,
        number: u32,
        smooth: bool,
        values: &Object,
    ) -> Result<JsValue, Error> {
        let (Model { geometry, .. }, moved_mm) =
            self.shelf.get(number, smooth, &settings(values)?)?;
        Ok(results::display_mesh(
            &geometry.display_mesh(DISPLAY_TOLERANCE * geometry.bounds().size().length()),
            moved_mm,
        ))
    }

    /// The place for the middle of each footprint.
    pub fn arrange(&self, sizes: JsValue, values: &Object) -> Result<JsValue, Error> {
        let sizes: Vec<DVec2> = from_js::<Vec<[f64; 2]>>(sizes)?
            .into_iter()
            .map(DVec2::from)
            .collect();
        Ok(to_js(&points(&arrange(
            &sizes,
            &settings(values)?.machine.bed_shape,
        )?)))
    }

    /// Slices a plate, and redoes only the stages whose input has changed.
    pub fn slice(&mut self, plate: JsValue, values: &Object) -> Result<JsValue, Error> {
        self.settings = settings(values)?;
        let objects = self
            .shelf
            .objects(&from_js::<Vec<PlateObject>>(plate)?, &self.settings)?;
        let (written, warnings) = threads::reporting(&self.report, |progress| {
            self.pipeline.run(&objects, &self.settings, progress)
        })?;
        Ok(results::job(&written, &crate::api::distinct(warnings)))
    }

    /// The geometry behind the layer of the last slice that prints at `z`.
    #[wasm_bindgen(js_name = layerDetail)]
    pub fn layer_detail(&self, z: f64) -> Result<JsValue, Error> {
        let detail = self
            .pipeline
            .detail(z, &self.settings)
            .ok_or_else(|| Error::refusal("nothing has been sliced yet"))?;
        let section = &detail.section;
        let rings: Vec<_> = section
            .regions
            .iter()
            .flat_map(Region::rings)
            .map(|ring| points(ring))
            .collect();
        let touches: Vec<_> = section.touches.iter().map(TouchJson::from).collect();
        Ok(object([
            ("outline", to_js(&rings)),
            ("touches", to_js(&touches)),
            (
                "scanned",
                floats(detail.scanned.iter().flat_map(|point| point.to_array())),
            ),
            (
                "svg",
                svg::sheet(
                    &detail.name,
                    &[Figure {
                        z: detail.z,
                        section: detail.section,
                        fitted: Vec::new(),
                    }],
                )
                .into(),
            ),
        ]))
    }

    /// Reads G-code from any slicer.
    #[wasm_bindgen(js_name = openGcode)]
    pub fn open_gcode(&self, bytes: &Uint8Array, values: &Object) -> Result<JsValue, Error> {
        let gcode = decode(&read_bytes(bytes)?).into_owned().into_bytes();
        let reading = gcode::read(&gcode, &settings(values)?)?;
        let warnings = reading.warnings();
        Ok(results::job(
            &Written {
                gcode,
                reading,
                savings: Savings::default(),
            },
            &warnings,
        ))
    }

    /// The plate's meshes as they lie on the bed.
    #[wasm_bindgen(js_name = export3mf)]
    pub fn export_3mf(&mut self, plate: JsValue, values: &Object) -> Result<JsValue, Error> {
        let settings = settings(values)?;
        let plate = Plate::new(
            &self
                .shelf
                .objects(&from_js::<Vec<PlateObject>>(plate)?, &settings)?,
            &settings,
        )?;
        let (mut placed, mut left_out) = (Vec::new(), Vec::new());
        for Placed { object, shift, .. } in &plate.placed {
            match &*object.geometry {
                Geometry::Mesh(meshes) => placed.push((
                    object.name.as_str(),
                    meshes.transformed(&DAffine3::from_translation(*shift)),
                )),
                _ => left_out.push(&object.name),
            }
        }
        let bytes = threemf::write(
            &placed
                .iter()
                .map(|(name, meshes)| (*name, meshes))
                .collect::<Vec<_>>(),
        )
        .map_err(Error::refusal)?;
        Ok(object([
            ("bytes", Uint8Array::from(&bytes[..]).into()),
            ("leftOut", to_js(&left_out)),
        ]))
    }

    /// Runs a lesson on an open model.
    pub fn lesson(&mut self, request: JsValue) -> Result<JsValue, Error> {
        let lesson::Request {
            lesson,
            model,
            share,
            tolerance,
        } = from_js(request)?;
        let (model, _) = self.shelf.get(model, false, &self.settings)?;
        Ok(lesson::lesson(&lessons::teach(
            lesson, &model, share, tolerance,
        )?))
    }
}
