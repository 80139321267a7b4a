//! What the view says of copies that meet or leave the bed.

use std::sync::Arc;

use super::*;
use crate::project::fixtures::prism;

fn overlaps_at(desk: &mut Desk, position: [f64; 2]) -> bool {
    let copy = desk.project.objects[1].instances[0].id;
    desk.edit(json!({"type": "setCopy", "copy": copy, "position": position}));
    !desk.copies()[1].overlaps.is_empty()
}

#[test]
fn a_part_in_a_drilled_hole_is_free_until_it_meets_the_wall() {
    let mut desk = Desk::new(
        [
            block("plate", [40.0, 40.0, 5.0]),
            block("peg", [6.0, 8.0, 9.0]),
        ],
        "",
    );
    assert!(overlaps_at(&mut desk, [0.0, 0.0]));
    let object = desk.project.objects[0].id;
    desk.edit(json!({"type": "addPrimitive", "object": object, "primitive": "cylinder", "role": "negative"}));
    // The hole's radius is 10, which the peg's corners reach at x = √84 − 3.
    assert!(!overlaps_at(&mut desk, [6.1, 0.0]));
    assert!(overlaps_at(&mut desk, [6.6, 0.0]));
    assert!(!overlaps_at(&mut desk, [23.0, 0.0]), "they only touch");
}

#[test]
fn a_part_under_an_arm_is_free_if_it_is_low_enough() {
    let gallows = joined(&[
        cuboid([0.0; 3], [5.0, 10.0, 30.0]),
        cuboid([1.0, 1.0, 20.0], [40.0, 9.0, 29.0]),
    ]);
    for (height, meets) in [(19.0, false), (24.0, true)] {
        let objects = [
            mesh_object("gallows", gallows.clone()),
            block("post", [4.0, 4.0, height]),
        ];
        assert_eq!(overlaps_at(&mut Desk::new(objects, ""), [10.0, 0.0]), meets);
    }
}

#[test]
fn outside_goes_by_the_outline_and_not_by_its_box() {
    let diamond = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y].map(|corner| corner * 45.0);
    let object = mesh_object("diamond", prism(&diamond, 2.0));
    let mut desk = Desk::new([object], "bed_shape=50x0,0x50,-50x0,0x-50");
    for (x, is_outside) in [(5.0, false), (5.01, true)] {
        desk.project.objects[0].instances[0].position.x = x;
        assert_eq!(desk.copies()[0].outside, is_outside);
    }
}

#[test]
fn a_move_makes_no_footprint_or_triangles_again() {
    let mut desk = Desk::new([stack()], "");
    let object = desk.project.objects[0].clone();
    let settings = desk.project.settings.clone();
    let before = desk.shapes.stance(&object, 30.0, &settings).unwrap();
    let key = desk.view().objects[0].volumes[0].mesh_key.clone();
    desk.shapes.sweep();
    desk.edit(json!({"type": "setCopy", "copy": object.instances[0].id, "position": [1, 2]}));
    assert_eq!(desk.view().objects[0].volumes[0].mesh_key, key);
    desk.shapes.sweep();
    let after = desk.shapes.stance(&object, 30.0, &settings).unwrap();
    assert!(Arc::ptr_eq(&before.footprint, &after.footprint));
}

#[test]
fn every_copy_in_a_heap_is_marked_without_listing_every_pair() {
    let mut heap = block("cube", [10.0; 3]);
    heap.instances = vec![heap.instances[0]; 400];
    let copies = Desk::new([heap], "").copies();
    assert!(copies.iter().all(|copy| !copy.overlaps.is_empty()));
    assert!(copies.iter().map(|copy| copy.overlaps.len()).sum::<usize>() < 400 * 40);
}
