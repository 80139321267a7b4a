//! Edits as the page spells them, against where each volume must then stand.

mod pieces;
mod viewing;

use glam::{DVec2, DVec3};
use serde_json::json;

use crate::geometry::Bounds;
use crate::model::mesh::fixtures::{cuboid, joined};
use crate::pipeline::Pipeline;
use crate::progress::Progress;
use crate::project::fixtures::{Desk, assert_same_boxes, block, mesh_object};
use crate::project::{Object, VolumeRole};
use crate::store::document;

/// A slab with a cube on one end and a loose cube above that, turned and off the middle.
fn stack() -> Object {
    let shells = [
        cuboid([0.0, 0.0, 0.0], [40.0, 10.0, 4.0]),
        cuboid([1.0, 1.0, 3.0], [9.0, 9.0, 12.0]),
        cuboid([2.0, 2.0, 15.0], [6.0, 6.0, 20.0]),
    ];
    let mut object = mesh_object("stack", joined(&shells));
    object.pose.scale = [1.5, 1.5, 1.0];
    object.instances[0].position = DVec2::new(20.0, -30.0);
    object.instances[0].turn = 30.0;
    object
}

#[test]
fn a_refused_edit_says_why_and_changes_nothing() {
    let mut desk = Desk::new([block("cube", [10.0; 3])], "");
    let cube = &desk.project.objects[0];
    let (object, volume, copy) = (cube.id, cube.volumes[0].id, cube.instances[0].id);
    let flat = json!({"mirror": [false, false, false], "scale": [1, 0, 1], "rotate": [0, 0, 0]});
    let no_size = json!({"centre": [0, 0, 5], "size": [10, -1, 10], "rotate": [0, 0, 0]});
    let refusals = [
        (
            json!({"type": "rename", "id": object, "name": " \n"}),
            "empty",
        ),
        (json!({"type": "remove", "ids": [object, 99]}), "no longer"),
        (
            json!({"type": "setObject", "object": object, "sink": 10}),
            "Cut less",
        ),
        (
            json!({"type": "setObject", "object": object, "pose": flat}),
            "above 0",
        ),
        (
            json!({"type": "setCopy", "copy": copy, "position": [1e30, 0]}),
            "a position must be",
        ),
        (
            json!({"type": "setCopy", "copy": copy, "plate": 1}),
            "that plate",
        ),
        (
            json!({"type": "setCopyCount", "object": object, "count": 0}),
            "at least one",
        ),
        (
            json!({"type": "setCopyCount", "object": object, "count": 4_000_000_000u32}),
            "limit",
        ),
        (
            json!({"type": "setSettings", "id": volume, "settings": {"layer_height": "0.1"}}),
            "whole object",
        ),
        (
            json!({"type": "setRanges", "object": object, "ranges": [{"bottom": 2, "top": 2, "settings": {}}]}),
            "end above",
        ),
        (
            json!({"type": "setLayerProfile", "object": object, "profile": [[0, 0]]}),
            "a layer height",
        ),
        (
            json!({"type": "setVolume", "volume": volume, "role": "negative"}),
            "only part",
        ),
        (
            json!({"type": "setVolume", "volume": volume, "placement": no_size}),
            "a size",
        ),
        (
            json!({"type": "merge", "copies": [copy, copy]}),
            "at least two",
        ),
        (
            json!({"type": "setPlate", "plate": 0, "events": [{"type": "colourChange", "z": 1, "colour": "#+12345"}]}),
            "#ff8000",
        ),
    ];
    let before = document::write(&desk.project);
    for (edit, reason) in refusals {
        let batch = json!({"type": "batch", "edits": [{"type": "addPlate"}, {"type": "removePlate", "plate": 1}, {"type": "rename", "id": copy, "name": "new"}, edit]});
        let refusal = desk.try_edit(batch).unwrap_err().to_string();
        assert!(refusal.contains(reason), "{refusal}");
        assert_eq!(document::write(&desk.project), before);
    }
}

#[test]
fn names_and_messages_go_on_one_line() {
    let mut desk = Desk::new([block("cube", [10.0; 3])], "");
    desk.edit(json!({"type": "rename", "id": desk.project.objects[0].id, "name": "a\nM104 S300"}));
    let events = json!([{"type": "colourChange", "z": 5.0, "colour": "#FF8000"}, {"type": "pause", "z": 1.0, "message": "nut\r"}]);
    desk.edit(json!({"type": "setPlate", "plate": 0, "events": events}));
    let view = desk.view();
    assert_eq!(view.objects[0].name, "a M104 S300");
    assert_eq!(
        json!(view.plates[0].events),
        json!([{"type": "pause", "z": 1.0, "message": "nut"}, {"type": "colourChange", "z": 5.0, "colour": "#ff8000"}])
    );
}

#[test]
fn the_sink_and_the_layer_profile_follow_a_scale() {
    let mut desk = Desk::new([block("cube", [10.0; 3])], "");
    let object = desk.project.objects[0].id;
    desk.edit(json!({"type": "setObject", "object": object, "sink": 2}));
    desk.edit(
        json!({"type": "setLayerProfile", "object": object, "profile": [[0, 0.1], [8, 0.3]]}),
    );
    let pose = json!({"mirror": [false, false, false], "scale": [1, 2, 3], "rotate": [0, 0, 0]});
    desk.edit(json!({"type": "setObject", "object": object, "pose": pose}));
    let view = &desk.view().objects[0];
    assert_eq!((view.sink, view.copies[0].size), (6.0, [10.0, 20.0, 24.0]));
    assert_eq!(view.layer_profile, [[0.0, 0.1], [24.0, 0.3]]);
}

#[test]
fn adding_moving_and_removing_a_part_moves_no_other() {
    let mut object = stack();
    object.sink = 1.0;
    object.pose.mirror[1] = true;
    object.instances.push(object.instances[0]);
    object.instances[1].turn = -100.0;
    let mut desk = Desk::new([object], "");
    let (object, before) = (desk.project.objects[0].id, desk.boxes());
    desk.edit(
        json!({"type": "addPrimitive", "object": object, "primitive": "box", "role": "part"}),
    );
    let volume = desk.project.objects[0].volumes[1].id;
    let placement = json!({"centre": [70, 20, 1], "size": [4, 6, 8], "rotate": [90, 0, 0]});
    let notes = desk.edit(json!({"type": "setVolume", "volume": volume, "placement": placement}));
    assert!(notes[0].contains("2.00 mm below the bed"));
    let boxes = desk.boxes();
    assert_same_boxes(&[boxes[0], boxes[2]], &before);
    let shown = desk.view().objects[0].volumes[1].placement;
    assert!(DVec3::from(shown.size).abs_diff_eq(DVec3::new(4.0, 6.0, 8.0), 1e-9));
    assert!((shown.centre[2] - 1.0).abs() < 1e-9 && shown.rotate == [90.0, 0.0, 0.0]);

    desk.edit(json!({"type": "remove", "ids": [volume]}));
    assert_same_boxes(&desk.boxes(), &before);
}

#[test]
fn a_file_becomes_a_volume_where_it_was_drawn_or_else_in_the_middle() {
    let mut desk = Desk::new([block("cube", [10.0; 3])], "");
    let object = desk.project.objects[0].id;
    for corner in [8.0, 80.0] {
        let file = Desk::new(
            [mesh_object("more", cuboid([corner; 3], [corner + 4.0; 3]))],
            "",
        );
        desk.project
            .add_volumes(
                &file.project,
                object,
                VolumeRole::Modifier,
                &mut desk.shapes,
            )
            .unwrap();
    }
    let expected = [[3.0, 3.0, 8.0], [-2.0, -2.0, 0.0]]
        .map(DVec3::from)
        .map(|min| Bounds {
            min,
            max: min + 4.0,
        });
    assert_same_boxes(&desk.boxes()[1..], &expected);
}

#[test]
fn copies_come_in_free_places_and_go_with_their_plate() {
    let mut desk = Desk::new([block("slab", [200.0, 60.0, 2.0])], "");
    let object = desk.project.objects[0].id;
    desk.edit(json!({"type": "setCopyCount", "object": object, "count": 4}));
    let copies = desk.copies();
    assert_eq!(
        copies.iter().map(|copy| copy.plate).collect::<Vec<_>>(),
        [0, 0, 0, 1]
    );
    assert!(copies[0].position == [0.0; 2] && copies.iter().all(|copy| copy.overlaps.is_empty()));

    // The chosen plate is kept although it is full.
    desk.edit(json!({"type": "setCopy", "copy": copies[3].id, "plate": 0}));
    assert_eq!(desk.copies()[0].overlaps, [copies[3].id]);
    desk.edit(json!({"type": "separateCopy", "copy": copies[1].id}));
    desk.edit(json!({"type": "setCopy", "copy": copies[1].id, "plate": 1}));
    desk.edit(json!({"type": "removePlate", "plate": 0}));
    let left = desk.copies();
    assert_eq!(
        (left.len(), left[0].id, left[0].plate),
        (1, copies[1].id, 0)
    );
    assert_ne!(desk.project.objects[0].id, object);
}

#[test]
fn only_an_empty_plate_takes_the_pauses_of_a_file() {
    let mut file = Desk::new([block("cube", [10.0; 3])], "");
    let plain = file.project.clone();
    file.edit(json!({"type": "setPlate", "plate": 0, "events": [{"type": "pause", "z": 1, "message": ""}]}));
    let Desk {
        mut project,
        mut shapes,
    } = Desk::new([], "");
    assert!(
        project
            .add(file.project.clone(), 0, &mut shapes)
            .unwrap()
            .is_empty()
    );
    assert!(project.add(file.project, 0, &mut shapes).unwrap()[0].contains("left out"));
    assert_eq!(project.plates[0].events.len(), 1);

    project.objects.clear();
    project.add(plain, 0, &mut shapes).unwrap();
    assert_eq!(project.plates[0].events, []);
}

#[test]
fn a_cylinder_stretched_through_an_object_cuts_to_true_circles() {
    let mut desk = Desk::new([block("plate", [40.0, 40.0, 5.0])], "");
    let object = desk.project.objects[0].id;
    desk.edit(json!({"type": "addPrimitive", "object": object, "primitive": "cylinder", "role": "negative"}));
    let mut pipeline = Pipeline::default();
    pipeline.run(&desk.project, 0, Progress::default()).unwrap();
    let circles = pipeline
        .detail(1.0, 0, &desk.project.settings)
        .unwrap()
        .section
        .circles;
    assert!(!circles.is_empty());
    for circle in circles {
        assert!(
            (circle.radius - 10.0).abs() < 1e-9
                && circle.centre.distance(DVec2::splat(110.0)) < 1e-9
        );
    }
}
