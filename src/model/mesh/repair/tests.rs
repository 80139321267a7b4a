use glam::{DAffine3, DQuat, DVec3};
use proptest::prelude::*;

use super::*;
use crate::model::Notes;
use crate::model::mesh::fixtures::{cuboid, inverted, joined, seeded, soup, volume};

/// Checks the volume and the repairs, as the mesh stands and turned and moved.
#[track_caller]
fn assert_repairs(mesh: &Mesh, expected_volume: f64, expected: Repairs) {
    let turn = DQuat::from_axis_angle(DVec3::new(1.0, 2.0, 3.0).normalize(), 0.7);
    for pose in [
        DAffine3::IDENTITY,
        DAffine3::from_rotation_translation(turn, DVec3::splat(50.0)),
    ] {
        let (mut mesh, mut repairs) = (soup(&mesh.transformed(&pose)), Repairs::default());
        mesh.repair(&mut repairs);
        assert_eq!(repairs, expected);
        assert!(
            (volume(&mesh) - expected_volume).abs() < 1e-3 * expected_volume.max(1.0),
            "{}",
            volume(&mesh)
        );
        assert!(expected.sheets > 0 || Survey::new(&mesh).border().is_empty());
    }
}

fn cube(min: f64, max: f64) -> Mesh {
    cuboid([min; 3], [max; 3])
}

fn none() -> Repairs {
    Repairs::default()
}

#[test]
fn a_sound_mesh_is_left_alone() {
    let (mut mesh, mut notes) = (cube(0.0, 10.0), Notes::default());
    let mut repairs = none();
    mesh.repair(&mut repairs);
    repairs.report(&mut notes);
    assert_eq!((mesh, notes), (cube(0.0, 10.0), Notes::default()));
}

#[test]
fn missing_faces_are_restored() {
    // One triangle, one side, and two sides that share an edge.
    for missing in [&[0][..], &[0, 1], &[0, 1, 4, 5]] {
        let mut mesh = cube(0.0, 10.0);
        missing
            .iter()
            .rev()
            .for_each(|&triangle| _ = mesh.triangles.remove(triangle));
        assert_repairs(&mesh, 1000.0, Repairs { holes: 1, ..none() });
    }
}

#[test]
fn a_tube_without_its_ends_keeps_its_bore() {
    let mut walls = [
        cuboid([0.0; 3], [10.0, 10.0, 2.0]),
        inverted(cuboid([2.0, 2.0, 0.0], [8.0, 8.0, 2.0])),
    ];
    walls
        .iter_mut()
        .for_each(|wall| _ = wall.triangles.drain(..4));
    assert_repairs(&joined(&walls), 128.0, Repairs { holes: 4, ..none() });
}

#[test]
fn a_lone_sheet_is_reported_and_left_open() {
    let mut sheet = cube(0.0, 10.0);
    sheet.triangles.truncate(2);
    let mut repairs = none();
    sheet.repair(&mut repairs);
    assert_eq!(
        (sheet.triangles.len(), repairs),
        (
            2,
            Repairs {
                sheets: 1,
                ..none()
            }
        )
    );
}

#[test]
fn a_vertex_on_a_neighbours_edge_is_a_crack() {
    let mut mesh = cube(0.0, 10.0);
    let [a, b, c] = mesh.triangles.swap_remove(0);
    mesh.vertices
        .push(mesh.vertices[a as usize].lerp(mesh.vertices[b as usize], 0.3));
    mesh.triangles.extend([[a, 8, c], [8, b, c]]);
    assert_repairs(
        &mesh,
        1000.0,
        Repairs {
            cracks: 1,
            ..none()
        },
    );
}

#[test]
fn corners_that_rounding_parted_are_welded() {
    let mut mesh = soup(&cube(0.0, 10.0));
    mesh.vertices
        .iter_mut()
        .zip(0..)
        .for_each(|(vertex, number)| vertex.x += 1e-5 * f64::from(number));
    assert_repairs(
        &mesh,
        1000.0,
        Repairs {
            welded_vertices: 28,
            ..none()
        },
    );
}

#[test]
fn duplicates_are_removed_whichever_way_they_face() {
    let mut one_more = cube(0.0, 10.0);
    one_more.triangles.push(one_more.triangles[3]);
    assert_repairs(
        &one_more,
        1000.0,
        Repairs {
            duplicate_faces: 1,
            ..none()
        },
    );
    for copy in [cube(0.0, 10.0), inverted(cube(0.0, 10.0))] {
        assert_repairs(
            &joined(&[cube(0.0, 10.0), copy]),
            1000.0,
            Repairs {
                duplicate_faces: 12,
                ..none()
            },
        );
    }
}

#[test]
fn an_insert_fills_its_cavity() {
    let mesh = joined(&[cube(0.0, 10.0), inverted(cube(2.0, 4.0)), cube(2.0, 4.0)]);
    assert_repairs(
        &mesh,
        1008.0,
        Repairs {
            duplicate_faces: 12,
            inverted_shells: 1,
            overlaps: true,
            ..none()
        },
    );
}

#[test]
fn touching_bodies_lose_their_wall_and_keep_their_volume() {
    let stacked = joined(&[
        cube(0.0, 10.0),
        cuboid([0.0, 0.0, 10.0], [10.0, 10.0, 15.0]),
    ]);
    assert_repairs(
        &stacked,
        1500.0,
        Repairs {
            inner_walls: 4,
            ..none()
        },
    );
    let edge_to_edge = joined(&[
        cube(0.0, 10.0),
        inverted(cuboid([10.0, 10.0, 0.0], [15.0, 15.0, 10.0])),
    ]);
    assert_repairs(
        &edge_to_edge,
        1250.0,
        Repairs {
            non_manifold_edges: 1,
            inverted_shells: 1,
            ..none()
        },
    );
}

#[test]
fn cavities_stay_and_inside_out_shells_turn() {
    let nested = joined(&[inverted(cube(2.0, 8.0)), cube(4.0, 6.0), cube(0.0, 10.0)]);
    assert_repairs(&nested, 792.0, none());
    assert_repairs(
        &inverted(nested),
        792.0,
        Repairs {
            inverted_shells: 3,
            ..none()
        },
    );
    let beside = joined(&[cube(0.0, 10.0), inverted(cube(20.0, 22.0))]);
    assert_repairs(
        &beside,
        1008.0,
        Repairs {
            inverted_shells: 1,
            ..none()
        },
    );
    let poking_out = joined(&[
        cube(0.0, 10.0),
        inverted(cuboid([4.0, 4.0, 8.0], [6.0, 6.0, 12.0])),
    ]);
    assert_repairs(
        &poking_out,
        1016.0,
        Repairs {
            inverted_shells: 1,
            overlaps: true,
            ..none()
        },
    );
}

#[test]
fn a_face_with_an_invalid_corner_is_dropped_and_its_hole_filled() {
    let mut mesh = soup(&cube(0.0, 10.0));
    mesh.vertices[4].y = f64::NAN;
    assert_repairs(
        &mesh,
        1000.0,
        Repairs {
            invalid_faces: 1,
            holes: 1,
            ..none()
        },
    );
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn any_flipped_faces_give_the_same_solid(flips in any::<[bool; 12]>()) {
        let mut mesh = cube(0.0, 10.0);
        mesh.triangles.iter_mut().zip(flips).filter(|(_, flip)| *flip).for_each(|(triangle, _)| triangle.swap(0, 1));
        mesh.repair(&mut none());
        prop_assert!((volume(&mesh) - 1000.0).abs() < 1e-9);
    }

    #[test]
    fn any_tangle_of_triangles_is_closed_or_reported(triangles in prop::collection::vec([0..8u32, 0..8, 0..8], 0..30)) {
        let (mut mesh, mut repairs) = (Mesh { triangles, ..cube(0.0, 10.0) }, none());
        mesh.repair(&mut repairs);
        let sides = mesh.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
        let balance = |edge: (u32, u32)| sides.clone().map(|(a, b)| i32::from((a, b) == edge) - i32::from((b, a) == edge)).sum::<i32>();
        prop_assert!(repairs.sheets > 0 || sides.clone().all(|edge| balance(edge) == 0));
    }
}
