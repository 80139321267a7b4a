use glam::{DAffine3, DVec3};

use super::fixtures::{blown_apart, cuboid, heap, jumbled, polygon, prism, taken_apart};
use super::{NoThickness, sew};
use crate::model::brep::Brep;
use crate::model::brep::fixtures::{Build, Shape};
use crate::model::mesh::fixtures::volume;
use crate::model::tessellate::display_mesh;

fn sewn(faces: Vec<Brep>) -> Result<(Brep, Vec<String>), NoThickness> {
    let mut warnings = Vec::new();
    let turned = heap(faces).transformed(&DAffine3::from_rotation_x(0.4));
    Ok((sew(turned, &mut warnings)?, warnings))
}

/// Checks which bodies are closed, and by their volume that the faces point outwards.
#[track_caller]
fn assert_bodies(faces: Vec<Brep>, closed: &[bool], expected: f64) -> Vec<String> {
    let (brep, warnings) = sewn(faces).unwrap();
    assert_eq!(
        brep.bodies
            .iter()
            .map(|body| body.closed)
            .collect::<Vec<_>>(),
        closed
    );
    let found = volume(&display_mesh(&brep, 0.01));
    assert!(
        (found / expected - 1.0).abs() < 0.02,
        "a volume of {found}, not {expected}"
    );
    warnings
}

fn cube() -> Vec<Brep> {
    cuboid([0.0; 3], [10.0; 3])
}

#[test]
fn loose_faces_make_one_outward_solid() {
    assert!(assert_bodies(jumbled(blown_apart(cube(), 0.005)), &[true], 1000.0).is_empty());
}

#[test]
fn curved_faces_are_sewn_along_their_seams() {
    for (shape, as_spline) in Shape::ALL
        .into_iter()
        .flat_map(|shape| [(shape, false), (shape, true)])
    {
        let solid = shape.build(Build::Halves, as_spline);
        assert_bodies(
            jumbled(taken_apart(&solid)),
            &[true],
            volume(&display_mesh(&solid, 0.01)),
        );
    }
}

#[test]
fn a_long_edge_is_split_to_meet_two_short_ones() {
    let mut faces = prism(
        &[
            [0.0, 0.0],
            [4.0, 0.0],
            [10.0, 0.0],
            [10.0, 10.0],
            [0.0, 10.0],
        ],
        [0.0, 10.0],
    );
    faces[..2].clone_from_slice(&cube()[..2]);
    assert_bodies(faces, &[true], 1000.0);
}

#[test]
fn wider_gaps_stay_open_but_are_turned_outwards() {
    let warnings = assert_bodies(jumbled(blown_apart(cube(), 0.05)), &[false], 1010.0);
    assert!(warnings[0].contains("does not join"), "{warnings:?}");
    assert_bodies(
        jumbled(blown_apart(cuboid([0.0; 3], [100.0; 3]), 0.4)),
        &[false],
        1_008_000.0,
    );
}

#[test]
fn doubled_faces_and_doubled_bodies_count_once() {
    assert_bodies([cube(), cube()[2..3].to_vec()].concat(), &[true], 1000.0);
    assert_bodies([cube(), jumbled(cube())].concat(), &[true], 1000.0);
}

#[test]
fn a_part_of_a_face_that_is_given_again_is_dropped() {
    let patch = cuboid([2.0, 2.0, 5.0], [6.0, 6.0, 10.0]).swap_remove(1);
    assert!(assert_bodies([cube(), vec![patch]].concat(), &[true], 1000.0).is_empty());
}

#[test]
fn touching_bodies_lose_their_wall_and_overlapping_ones_stay_two() {
    assert_bodies(
        [cube(), cuboid([10.0, 0.0, 0.0], [20.0, 10.0, 10.0])].concat(),
        &[true],
        2000.0,
    );
    assert_bodies(
        [cube(), cuboid([10.0, 10.0, 0.0], [20.0, 20.0, 10.0])].concat(),
        &[true, true],
        2000.0,
    );
    assert_bodies(
        jumbled([cube(), cuboid([5.0; 3], [15.0; 3])].concat()),
        &[true, true],
        2000.0,
    );
}

#[test]
fn a_shell_within_another_is_a_void_unless_both_face_outwards() {
    let nested = [cube(), cuboid([2.0; 3], [7.0; 3])].concat();
    assert_bodies(jumbled(nested.clone()), &[true], 875.0);
    assert_bodies(nested, &[true, true], 1125.0);
}

#[test]
fn the_void_of_a_closed_body_is_turned_inwards() {
    let mut body = sewn([cube(), cuboid([2.0; 3], [7.0; 3])].concat())
        .unwrap()
        .0;
    let inner = body.bodies.remove(1).faces;
    body.bodies[0].faces.extend(inner);
    assert!(
        (volume(&display_mesh(&sew(body, &mut Vec::new()).unwrap(), 0.01)) - 875.0).abs() < 1e-6
    );
}

#[test]
fn surfaces_that_enclose_nothing_are_refused() {
    let tube = taken_apart(&Shape::Cylinder.build(Build::Seamed, false))[..1].to_vec();
    let doubled_sheet = [&cube()[..1], &cube()[..1]].concat();
    let straw = cuboid([0.0; 3], [2.0, 2.0, 80.0]).split_off(2);
    for faces in [
        straw,
        cube()[..1].to_vec(),
        cube()[1..4].to_vec(),
        tube,
        doubled_sheet,
    ] {
        assert!(
            sewn(faces)
                .unwrap_err()
                .to_string()
                .contains("no thickness")
        );
    }
}

#[test]
fn a_sleeve_between_two_solids_is_a_sheet() {
    let sleeve = cuboid([2.0, 2.0, 10.0], [8.0, 8.0, 15.0]).split_off(2);
    let faces = [cube(), cuboid([0.0, 0.0, 15.0], [10.0, 10.0, 25.0]), sleeve].concat();
    assert!(assert_bodies(faces, &[true, true], 2000.0)[0].contains("4 faces with no thickness"));
}

#[test]
fn a_sheet_beside_a_solid_is_left_out_with_a_warning() {
    let fin = polygon(
        &[
            [10.0, 0.0, 0.0],
            [20.0, 0.0, 0.0],
            [20.0, 0.0, 10.0],
            [10.0, 0.0, 10.0],
        ]
        .map(DVec3::from),
    );
    let warnings = assert_bodies([cube(), vec![fin]].concat(), &[true], 1000.0);
    assert!(
        warnings[0].contains("1 face with no thickness"),
        "{warnings:?}"
    );
}
