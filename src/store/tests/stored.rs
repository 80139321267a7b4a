//! A file of each version of each stored format. Never write one again: it stands for all that users have saved.

use super::saving::example;
use super::*;
use crate::Model;
use crate::model::Geometry;
use crate::model::mesh::fixtures::volume;

#[test]
fn a_project_of_version_1_opens_whole() {
    let bytes = include_bytes!("../../../tests/data/stored/project-1.3mf");
    let Opened { project, notes, .. } = open(bytes.into(), "").unwrap();
    assert_eq!(notes, [""; 0]);
    let expected = example();
    let without_sources = |project| {
        let mut document: serde_json::Value =
            serde_json::from_str(&document::write(project)).unwrap();
        document["sources"].take();
        document
    };
    assert_eq!(without_sources(&project), without_sources(&expected));
    assert!(matches!(
        *project.objects[0].volumes[0].body.geometry,
        Geometry::Brep(_)
    ));
    assert_eq!(project.settings.get("fill_density").unwrap(), "33.3%");
    assert_eq!(
        project.settings.get("bed_shape").unwrap(),
        "0x0,180x0,180x180,0x180"
    );

    // The page stores the document by itself.
    let text = include_str!("../../../tests/data/stored/document-1.json");
    let stored = super::documents::read(&project, text, &mut Vec::new()).unwrap();
    assert_eq!(document::write(&stored), document::write(&project));
}

#[test]
fn patches_of_version_1_open_whole() {
    let bytes = include_bytes!("../../../tests/data/stored/patches-1.nurqs");
    let model = Model::read(bytes, "").unwrap();
    assert_eq!((model.kind(), model.warnings()), ("steiner", &[][..]));
    assert_eq!(model.bounds(), [[0.0; 3], [10.0, 20.0, 3.0]]);
    assert!((volume(&model.geometry.display_mesh(0.01)) - 600.0).abs() < 1e-9);
}
