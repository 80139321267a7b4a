//! Sections of bodies that lack faces, against closed forms.

use std::f64::consts::PI;
use std::ops::ControlFlow;
use std::sync::Mutex;

use glam::{DAffine3, DQuat, DVec3, EulerRot};
use proptest::prelude::*;

use super::*;
use crate::geometry::nurbs::Curve;
use crate::model::brep::fixtures::{Build, Shape};
use crate::model::mesh::fixtures::seeded;
use crate::model::sew::fixtures::{cuboid, heap, polygon, taken_apart};
use crate::model::sew::sew;
use crate::progress::Progress;

fn area(section: &Section) -> f64 {
    section.regions.iter().map(Region::area).sum()
}

/// The area at each height and the warnings, none of which may speak of the grid.
fn areas(model: &Brep, heights: &[f64]) -> (Vec<f64>, Vec<String>) {
    let mut warnings = Vec::new();
    let sections = cut(model, &Cut::new(heights, 0.001), &mut warnings).unwrap();
    assert!(!warnings.concat().contains("grid"), "{warnings:?}");
    (sections.iter().map(area).collect(), warnings)
}

#[track_caller]
fn assert_areas(model: &Brep, heights: &[f64], expected: f64) -> Vec<String> {
    let (found, warnings) = areas(model, heights);
    assert!(
        found.iter().all(|area| (area - expected).abs() < 0.1),
        "{found:?}"
    );
    warnings
}

fn declared_solid(faces: Vec<Brep>) -> Brep {
    let mut model = heap(faces);
    model.bodies[0].declared_solid = true;
    model
}

fn without(mut faces: Vec<Brep>, missing: usize) -> Vec<Brep> {
    faces.remove(missing);
    faces
}

fn cube() -> Vec<Brep> {
    cuboid([0.0; 3], [10.0; 3])
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_cylinder_without_any_one_face_has_the_sections_of_a_whole_one(
        missing in 0..3usize, as_spline: bool, angles in [0.0..PI, 0.0..PI], upright: bool,
    ) {
        let turn = DQuat::from_euler(EulerRot::XYZ, angles[0], angles[1], 0.0);
        let pose = DAffine3::from_quat(if upright { DQuat::IDENTITY } else { turn });
        let whole = Shape::Cylinder.build(Build::Seamed, as_spline).transformed(&pose);
        let mut warnings = Vec::new();
        let open = sew(heap(without(taken_apart(&whole), missing)), &mut warnings).unwrap();
        prop_assert_eq!(warnings.len(), 1);
        let heights: Vec<f64> = (-23..23).map(|layer| f64::from(layer) + 0.37).collect();
        for (found, expected) in areas(&open, &heights).0.iter().zip(areas(&whole, &heights).0) {
            prop_assert!((found - expected).abs() < 0.1, "{found}, not {expected}");
        }
    }
}

#[test]
fn only_the_layers_that_meet_an_opening_are_reported() {
    let lidless = sew(heap(without(cube(), 1)), &mut Vec::new()).unwrap();
    assert_eq!(assert_areas(&lidless, &[0.0, 5.0, 9.99], 100.0), [""; 0]);
    let warnings = assert_areas(&heap(without(cube(), 3)), &[1.0, 5.0], 100.0);
    assert!(
        warnings[0].contains("in 2 sections; the widest is 10.00 mm"),
        "{warnings:?}"
    );
}

#[test]
fn a_declared_solid_is_kept_without_both_of_its_ends() {
    let tube = sew(declared_solid(cube().split_off(2)), &mut Vec::new()).unwrap();
    assert_areas(&tube, &[5.0], 100.0);
    assert!(sew(declared_solid(cube()[..1].to_vec()), &mut Vec::new()).is_err());
}

#[test]
fn a_cup_beside_a_solid_is_taken_for_a_construction_surface() {
    let mut model = declared_solid(cuboid([20.0, 0.0, 0.0], [25.0, 5.0, 10.0]));
    model.append(heap(without(cube(), 1)));
    let mut warnings = Vec::new();
    assert_areas(&sew(model, &mut warnings).unwrap(), &[5.0], 25.0);
    assert!(warnings[0].starts_with("Left out 5 faces"), "{warnings:?}");
}

#[test]
fn an_open_solid_keeps_its_cavity() {
    let mut cavity = cuboid([2.0; 3], [7.0; 3]);
    cavity.iter_mut().for_each(|face| face.faces[0].flip());
    let hollow = declared_solid([without(cube(), 3), cavity].concat());
    assert_areas(&sew(hollow, &mut Vec::new()).unwrap(), &[5.0], 75.0);
}

#[test]
fn openings_that_meet_at_a_corner_are_closed_apart() {
    let other = without(cuboid([10.0, 10.0, 0.0], [20.0, 20.0, 10.0]), 2);
    let mut model = sew(heap(without(cube(), 3)), &mut Vec::new()).unwrap();
    model.append(sew(heap(other), &mut Vec::new()).unwrap());
    assert_areas(&heap(vec![model]), &[5.0], 200.0);
}

#[test]
fn an_opening_that_rests_on_another_body_loses_neither() {
    let beside_one_end = cuboid([-5.0, -5.0, 0.0], [0.0, 5.0, 10.0]);
    let model = heap([without(cube(), 2), beside_one_end].concat());
    assert_areas(&model, &[5.0], 150.0);
}

#[test]
fn a_fin_adds_nothing() {
    let corners = [
        [10.0, 5.0, 0.0],
        [16.0, 8.0, 0.0],
        [16.0, 8.0, 10.0],
        [10.0, 5.0, 10.0],
    ];
    let fin = polygon(&corners.map(DVec3::from));
    assert_areas(&heap([cube(), vec![fin]].concat()), &[5.0], 100.0);
}

#[test]
fn a_plane_in_a_level_crack_moves_to_its_nearer_side() {
    let lower = without(cuboid([0.0; 3], [10.0, 10.0, 4.95]), 1);
    let upper = without(cuboid([0.0, 0.0, 5.05], [10.0; 3]), 0);
    let warnings = assert_areas(
        &heap([lower, upper].concat()),
        &[4.9, 4.97, 5.04, 5.1],
        100.0,
    );
    assert!(
        warnings[0].ends_with("in 2 sections; the most is 0.0200 mm, at z = 4.970."),
        "{warnings:?}"
    );
}

#[test]
fn the_grid_reports_progress_and_can_be_cancelled_where_it_stands_in() {
    // A seam that runs the wrong way and stops short leaves the exact method nothing to go by.
    let mut model = Shape::Cylinder.build(Build::Halves, false);
    let seam = model.faces[0].loops[0][1].edge;
    model.edges[seam].ends.swap(0, 1);
    model.edges[seam].curve =
        Curve::through(DVec3::new(-10.0, 0.0, 20.0), DVec3::new(-10.0, 0.0, 19.0));
    let shares = Mutex::new(Vec::new());
    let listener = |_, share: f64| {
        shares.lock().unwrap().push(share);
        if share > EXACT_SHARE {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let heights: Vec<f64> = (1..100).map(|layer| f64::from(layer) * 0.1).collect();
    let cancelled = Cut {
        progress: Progress::new(&listener),
        ..Cut::new(&heights, 0.02)
    };
    let result = cut(&model, &cancelled, &mut Vec::new());
    assert!(matches!(result, Err(SectionError::Cancelled(_))));
    assert!(shares.lock().unwrap().iter().all(|&share| share < 0.875));
}
