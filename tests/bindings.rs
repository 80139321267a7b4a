//! The wasm bindings, called in a browser as JavaScript calls them.
#![cfg(target_arch = "wasm32")]

use js_sys::{Array, Float32Array, Function, JSON, Object, Reflect, Uint8Array};
use lamella::web::{Workbench, slice_once};
use wasm_bindgen::prelude::*;
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_browser);

const PLATE: &str = r#"[{"model": 7, "mirror": [false, false, false], "scale": 1, "rotate": [0, 0, 0], "sink": 0, "smooth": false}]"#;

fn json(text: &str) -> Object {
    JSON::parse(text).unwrap().into()
}

fn field(object: &JsValue, path: &str) -> JsValue {
    path.split('.').fold(object.clone(), |value, key| {
        Reflect::get(&value, &key.into()).unwrap()
    })
}

fn box_file() -> Uint8Array {
    Uint8Array::from(&include_bytes!("data/box.obj")[..])
}

fn workbench(report: &str) -> Workbench {
    let mut workbench = Workbench::new(Function::new_no_args(report));
    let info = workbench.open(7, &box_file(), "box.obj", 0).unwrap();
    assert_eq!(
        JSON::stringify(&field(&info, "bounds")).unwrap(),
        "[[0,0,0],[10,20,3]]"
    );
    workbench
}

#[wasm_bindgen_test]
fn a_slice_crosses_as_typed_arrays_and_equals_the_librarys() {
    let settings = json(r#"{"layer_height": "0.25", "first_layer_height": "0.25"}"#);
    let job = workbench("").slice(json(PLATE).into(), &settings).unwrap();
    let heights: Float32Array = field(&job, "preview.layerZ").dyn_into().unwrap();
    assert_eq!((heights.length(), heights.at(-1)), (12, Some(3.0)));

    let once = slice_once(
        &box_file(),
        json(r#"{"name": "box.obj"}"#).into(),
        &settings,
        &Function::new_no_args(""),
    )
    .unwrap();
    let gcode = |result: &JsValue| {
        field(result, "gcode")
            .dyn_into::<Uint8Array>()
            .unwrap()
            .to_vec()
    };
    assert!(gcode(&job) == gcode(&once));
}

#[wasm_bindgen_test]
fn a_report_that_answers_true_cancels() {
    assert!(
        workbench("return true")
            .slice(json(PLATE).into(), &Object::new())
            .unwrap_err()
            .is_cancelled()
    );
}

#[wasm_bindgen_test]
fn a_refusal_is_an_error_that_names_the_range() {
    let refusal = JsValue::from(
        workbench("")
            .check_settings(&json(r#"{"perimeters": "-1"}"#))
            .unwrap_err(),
    );
    assert!(refusal.is_instance_of::<js_sys::Error>() && field(&refusal, "name") == "Refusal");
    assert!(
        field(&refusal, "message")
            .as_string()
            .unwrap()
            .contains("from 0 to")
    );
}

#[wasm_bindgen_test]
fn the_catalogue_describes_each_setting() {
    let settings = Array::from(&field(&workbench("").catalogue(), "settings"));
    let height = settings
        .iter()
        .find(|setting| field(setting, "key") == "layer_height")
        .unwrap();
    assert!(
        field(&height, "kind.unit") == "mm"
            && field(&height, "default") == "0.2"
            && field(&height, "scope") == "quality"
    );
}
