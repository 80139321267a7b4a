use glam::{DAffine3, DQuat, DVec3, EulerRot};
use proptest::prelude::*;

use super::*;
use crate::model::mesh::Mesh;
use crate::model::mesh::fixtures::{cuboid, inverted, joined, seeded, soup};
use crate::section::Touch;
use crate::trace::Recording;

fn model(meshes: &[Mesh]) -> Meshes {
    Meshes::repaired(soup(&joined(meshes)), &mut Vec::new())
}

fn cube() -> Mesh {
    cuboid([0.0; 3], [10.0; 3])
}

fn sections(model: &Meshes, heights: &[f64]) -> Vec<Section> {
    cut(model, &Cut::new(heights, 1e-3), &mut Vec::new()).unwrap()
}

fn area(section: &Section) -> f64 {
    (section.regions.iter().map(Region::area).sum::<f64>() * 1e6).round() / 1e6
}

fn areas(model: &Meshes, heights: &[f64]) -> Vec<f64> {
    sections(model, heights).iter().map(area).collect()
}

#[test]
fn a_box_has_a_region_at_its_bottom_and_none_at_its_top() {
    let (bottom, top) = (f64::from(0.3f32), f64::from(10.1f32));
    let found = sections(
        &model(&[cuboid([0.0, 0.0, bottom], [10.0, 10.0, top])]),
        &[0.0, 0.3, 5.0, 10.1],
    );
    assert_eq!(
        found.iter().map(area).collect::<Vec<_>>(),
        [0.0, 100.0, 100.0, 0.0]
    );
    assert_eq!(found[2].regions[0].outer.len(), 4);
    for (section, touches) in found.iter().zip([0, 1, 0, 1]) {
        assert_eq!(section.touches.len(), touches);
        assert!(
            section
                .touches
                .iter()
                .all(|touch| matches!(touch, Touch::Planar(face) if face.area() == 100.0))
        );
    }
}

#[test]
fn a_cube_touches_along_an_edge_and_at_a_corner() {
    let lowest_touches = |down: DVec3| {
        let turn = DAffine3::from_quat(DQuat::from_rotation_arc(down.normalize(), DVec3::NEG_Z));
        let model = model(&[cube()]).transformed(&turn);
        sections(&model, &[model.bounds().min.z]).remove(0)
    };
    let (edge, corner) = (
        lowest_touches(DVec3::new(0.0, 1.0, 1.0)),
        lowest_touches(DVec3::ONE),
    );
    assert!(matches!(edge.touches[..], [Touch::Line(a, b)] if (a.distance(b) - 10.0).abs() < 1e-9));
    assert!(matches!(corner.touches[..], [Touch::Point(_)]));
    assert!(edge.regions.is_empty() && corner.regions.is_empty());
}

#[test]
fn a_ring_on_its_keel_touches_along_a_closed_curve_and_is_crossed_at_its_waist() {
    let profile = [(10.0, 0.0), (12.0, 2.0), (10.0, 4.0), (8.0, 2.0)];
    let around = |step: u32| DVec2::from_angle(std::f64::consts::TAU * f64::from(step) / 12.0);
    let vertices =
        (0..12).flat_map(|step| profile.map(|(radius, z)| (radius * around(step)).extend(z)));
    let mut ring = Mesh {
        vertices: vertices.collect(),
        triangles: Vec::new(),
    };
    for (step, corner) in (0..12).flat_map(|step| (0..4).map(move |corner| (step, corner))) {
        ring.add_face(
            &[(0, 0), (1, 0), (1, 1), (0, 1)].map(|(a, b)| (step + a) % 12 * 4 + (corner + b) % 4),
        );
    }
    let found = sections(&model(&[ring]), &[0.0, 2.0]);
    assert!(
        matches!(&found[0].touches[..], [Touch::Curve(curve)] if curve.len() == 13 && curve[0] == curve[12])
    );
    assert!(found[0].regions.is_empty() && found[1].touches.is_empty());
    assert_eq!(area(&found[1]), 3.0 * (144.0 - 64.0));
}

#[test]
fn overlapping_shells_give_their_union_or_by_even_odd_their_difference() {
    let model = model(&[cube(), cuboid([5.0, 5.0, 0.0], [15.0, 15.0, 10.0])]);
    let mut warnings = Vec::new();
    assert_eq!(
        area(&cut(&model, &Cut::new(&[5.0], 1e-3), &mut warnings).unwrap()[0]),
        175.0
    );
    assert_eq!(warnings, [OVERLAP_WARNING]);
    let even_odd = Cut {
        fill: Fill::EvenOdd,
        ..Cut::new(&[5.0], 1e-3)
    };
    assert_eq!(
        area(&cut(&model, &even_odd, &mut warnings).unwrap()[0]),
        150.0
    );
}

#[test]
fn a_cavity_is_a_hole() {
    let hollow = model(&[cube(), inverted(cuboid([2.0; 3], [8.0; 3]))]);
    assert_eq!(
        areas(&hollow, &[1.0, 2.0, 5.0, 8.0]),
        [100.0, 64.0, 64.0, 100.0]
    );
}

#[test]
fn a_negative_volume_cuts_only_its_own_object() {
    let volume = |mesh, object, negative| Volume {
        mesh,
        object,
        negative,
    };
    let volumes = vec![
        volume(cube(), 0, false),
        volume(cuboid([2.0, 2.0, 5.0], [8.0, 8.0, 20.0]), 0, true),
        volume(cuboid([4.0, 4.0, 7.0], [6.0, 6.0, 12.0]), 1, false),
    ];
    assert_eq!(
        areas(&Meshes { volumes }, &[1.0, 6.0, 8.0, 11.0, 15.0]),
        [100.0, 64.0, 68.0, 4.0, 0.0]
    );
}

#[test]
fn walls_that_do_not_meet_are_bridged_with_a_warning() {
    let mut walls = soup(&cube());
    walls.triangles.drain(..4);
    for wall in walls.vertices.chunks_mut(6) {
        let centre = crate::geometry::Bounds::around(wall.iter().copied()).centre();
        wall.iter_mut()
            .for_each(|corner| *corner = centre.lerp(*corner, 0.9));
    }
    let mut warnings = Vec::new();
    let found = cut(&model(&[walls]), &Cut::new(&[5.0], 1e-3), &mut warnings).unwrap();
    assert_eq!(area(&found[0]), 99.5);
    assert!(warnings[0].contains("0.707 mm"), "{warnings:?}");
}

#[test]
fn a_hole_stays_open_when_it_or_its_outline_is_bridged() {
    for torn in 0..2 {
        let mut shells = [cube(), inverted(cuboid([2.0; 3], [8.0; 3]))];
        shells[torn].triangles.remove(4);
        let unrepaired = Meshes {
            volumes: vec![Volume {
                mesh: joined(&shells),
                object: 0,
                negative: false,
            }],
        };
        assert_eq!(areas(&unrepaired, &[5.0]), [64.0]);
    }
}

#[test]
fn endless_crossings_are_refused() {
    let heights: Vec<f64> = (0..20_000).map(|layer| f64::from(layer) / 2000.0).collect();
    let tall = Meshes {
        volumes: vec![Volume {
            mesh: joined(&vec![cube(); 400]),
            object: 0,
            negative: false,
        }],
    };
    let refusal = cut(&tall, &Cut::new(&heights, 1e-3), &mut Vec::new());
    assert!(matches!(
        refusal,
        Err(SectionError::Mesh(MeshCutError::TooManyCrossings(_)))
    ));
}

#[test]
fn a_tangle_is_refused_before_its_union() {
    let turned = |step: u32| DAffine3::from_rotation_z(f64::from(step) / 400.0);
    let blades: Vec<Mesh> = (0..1200)
        .map(|step| cuboid([-9.0, 1.0, 0.0], [9.0, 1.1, 1.0]).transformed(&turned(step)))
        .collect();
    let refusal = cut(&model(&blades), &Cut::new(&[0.5], 1e-3), &mut Vec::new());
    assert!(matches!(
        refusal,
        Err(SectionError::Mesh(MeshCutError::Tangled { z: 0.5 }))
    ));
}

#[test]
fn the_lesson_ends_with_the_section() {
    let recording = Recording::default();
    let traced = Cut {
        trace: recording.trace(),
        ..Cut::new(&[5.0], 1e-3)
    };
    cut(&model(&[cube()]), &traced, &mut Vec::new()).unwrap();
    let steps = recording.into_steps();
    assert_eq!(steps.len(), 6);
    assert!(steps[1].text.contains("8 of the 12") && steps[5].text.contains("100.0 mm²"));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn layers_of_touching_and_overlapping_boxes_add_up_to_their_volume(angles in [0.1..1.4, 0.1..1.4, 0.0..6.0f64]) {
        let boxes = [cube(), cuboid([10.0, 2.0, 0.0], [14.0, 7.0, 10.0]), cuboid([-2.0; 3], [3.0; 3])];
        let turn = DAffine3::from_quat(DQuat::from_euler(EulerRot::XYZ, angles[0], angles[1], angles[2]));
        let mut mesh = joined(&boxes).transformed(&turn);
        mesh.vertices.iter_mut().for_each(|vertex| *vertex = vertex.as_vec3().as_dvec3());
        let heights: Vec<f64> = (-200..200).map(|layer| f64::from(layer) / 10.0).collect();
        let found = sections(&model(&[mesh]), &heights);
        prop_assert!((found.iter().map(area).sum::<f64>() / 10.0 - 1298.0).abs() < 1.0);
        prop_assert!(found.iter().flat_map(|section| &section.regions).all(|region| region.holes.is_empty()));
    }
}
