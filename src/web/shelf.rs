//! The page's open models, with their smoothed and turned forms kept so that the pipeline finds them unchanged.

use glam::DVec2;
use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::model::Pose;
use crate::pipeline::Object;
use crate::{Error, Model, Settings};

/// One model on the plate, as the page describes it.
#[derive(Deserialize)]
pub struct PlateObject {
    model: u32,
    mirror: [bool; 3],
    scale: f64,
    rotate: [f64; 3],
    position: Option<[f64; 2]>,
    sink: f64,
    smooth: bool,
}

struct Smoothed {
    crease_angle: f64,
    model: Model,
    moved_mm: f64,
}

/// A model's number, the crease angle if it is smoothed, and its pose.
type Form = (u32, Option<f64>, Pose);

#[derive(Default)]
pub struct Shelf {
    models: FxHashMap<u32, (Model, Option<Smoothed>)>,
    /// Those of the last plate.
    posed: Vec<(Form, Model)>,
}

impl Shelf {
    pub fn put(&mut self, number: u32, model: Model) {
        self.remove(number);
        self.models.insert(number, (model, None));
    }

    pub fn remove(&mut self, number: u32) {
        self.models.remove(&number);
        self.posed.retain(|(form, _)| form.0 != number);
    }

    /// A model, smoothed if asked, and how far that moved its surface.
    pub fn get(
        &mut self,
        number: u32,
        smooth: bool,
        settings: &Settings,
    ) -> Result<(Model, f64), Error> {
        let (model, smoothed) = self
            .models
            .get_mut(&number)
            .ok_or_else(|| Error::refusal("that model is no longer open; drop its file again"))?;
        if !smooth {
            return Ok((model.clone(), 0.0));
        }
        let crease_angle = settings.cut.smooth_crease_angle;
        smoothed.take_if(|kept| kept.crease_angle != crease_angle);
        let kept = smoothed.get_or_insert_with(|| {
            let (model, moved_mm) = model.smoothed_with_distance(settings);
            Smoothed {
                crease_angle,
                model,
                moved_mm,
            }
        });
        Ok((kept.model.clone(), kept.moved_mm))
    }

    pub fn objects(
        &mut self,
        plate: &[PlateObject],
        settings: &Settings,
    ) -> Result<Vec<Object>, Error> {
        let form = |&PlateObject {
                        model,
                        mirror,
                        scale,
                        rotate,
                        smooth,
                        ..
                    }: &PlateObject|
         -> Form {
            (
                model,
                smooth.then_some(settings.cut.smooth_crease_angle),
                Pose {
                    mirror,
                    scale: [scale; 3],
                    rotate,
                },
            )
        };
        self.posed
            .retain(|(kept, _)| plate.iter().any(|object| form(object) == *kept));
        let place = |object: &PlateObject| {
            let form = form(object);
            let model = match self.posed.iter().find(|(kept, _)| *kept == form) {
                Some((_, model)) => model.clone(),
                None => {
                    let model = self
                        .get(object.model, object.smooth, settings)?
                        .0
                        .posed(&form.2)?;
                    self.posed.push((form, model.clone()));
                    model
                }
            };
            Ok(Object {
                position: object.position.map(DVec2::from),
                sink: object.sink,
                ..model.object()
            })
        };
        plate.iter().map(place).collect()
    }
}
