//! Lessons for the page.

use serde::Deserialize;
use wasm_bindgen::prelude::*;

use super::values::{array, floats, object, to_js};
use crate::lessons::{Lesson, TaughtMove, Topic};
use crate::trace::{Shape, Step};

#[derive(Deserialize)]
pub struct Request {
    pub lesson: Topic,
    pub asset: String,
    pub share: f64,
    pub tolerance: f64,
}

pub fn lesson(
    Lesson {
        z,
        bounds,
        steps,
        moves,
    }: &Lesson,
) -> JsValue {
    let shape = |Shape {
                     label,
                     form,
                     ink,
                     points,
                 }: &Shape| {
        let points = floats(points.as_flattened().iter().copied());
        object([
            ("label", (*label).into()),
            ("form", to_js(form)),
            ("ink", to_js(ink)),
            ("points", points),
        ])
    };
    let step = |Step {
                    title,
                    text,
                    shapes,
                    aside,
                }: &Step| {
        let (shapes, aside) = (
            array(shapes.iter().map(shape)),
            array(aside.iter().map(shape)),
        );
        object([
            ("title", title.into()),
            ("text", text.into()),
            ("shapes", shapes),
            ("aside", aside),
        ])
    };
    let taught = |TaughtMove {
                      line,
                      prints,
                      points,
                  }: &TaughtMove| {
        let points = floats(points.iter().flat_map(|point| point.to_array()));
        object([
            ("line", line.into()),
            ("prints", (*prints).into()),
            ("points", points),
        ])
    };
    object([
        ("z", (*z).into()),
        (
            "bounds",
            to_js(&[bounds.min.to_array(), bounds.max.to_array()]),
        ),
        ("steps", array(steps.iter().map(step))),
        ("moves", array(moves.iter().map(taught))),
    ])
}
