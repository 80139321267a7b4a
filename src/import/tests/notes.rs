//! What is said beside a model, or beside its refusal.

use super::*;
use crate::Model;

fn obj(mesh: &Mesh) -> String {
    let vertices = lines(&mesh.vertices, |at| format!("v {} {} {}", at.x, at.y, at.z));
    vertices
        + &lines(&mesh.triangles, |[a, b, c]| {
            format!("f {} {} {}", a + 1, b + 1, c + 1)
        })
}

#[test]
fn only_repairs_that_may_show_in_a_print_are_warnings() {
    let mut mesh = prism();
    mesh.triangles[0].swap(0, 1);
    mesh.triangles.push(mesh.triangles[5]);
    let imported = open(obj(&mesh));
    assert_eq!(imported.warnings, [""; 0]);
    assert_eq!(
        imported.details,
        [
            "Removed 1 duplicate face.",
            "Turned 1 flipped face the right way round."
        ]
    );
    mesh.triangles.remove(12);
    assert_eq!(open(obj(&mesh)).warnings, ["Filled 1 hole in the surface."]);
}

#[test]
fn a_file_that_loses_all_its_faces_is_refused_with_the_reason() {
    assert_refused(
        "v 0 0 0\nv 1 0 0\nv 1 0 0\nv nan 1 0\nf 1 2 3\nf 1 2 4\nf 1 3 4\n",
        "every face was dropped: 2 faces with invalid coordinates, 1 face with no area",
    );
}

#[test]
fn a_refusal_keeps_the_warnings_that_explain_it() {
    let refusal = Model::read(b"v nan 0 0\nv 0 inf 0\n", "part.obj").unwrap_err();
    let message = refusal.to_string();
    assert!(message.contains(". The file has no faces."), "{message}");
    assert!(message.ends_with("Dropped 2 invalid points."), "{message}");
}

#[test]
fn millimetres_that_are_declared_as_metres_get_an_offer() {
    let sphere = include_str!("../../../tests/fuzz/seeds/step/sphere.step");
    assert_eq!(open(sphere).rescale, None);
    let imported = open(sphere.replace(".MILLI.", "$"));
    assert_eq!(imported.rescale.map(|offer| offer.factor), Some(0.001));
    assert!(imported.warnings[0].contains("20.000 m long"));
}
