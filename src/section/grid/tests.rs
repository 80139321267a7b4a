use std::f64::consts::PI;
use std::ops::ControlFlow;
use std::sync::Mutex;

use glam::{DAffine3, DQuat, DVec2, DVec3, EulerRot};
use proptest::prelude::*;

use crate::geometry::Region;
use crate::geometry::nurbs::Surface;
use crate::geometry::polyline::{distance_to_ring, encloses, sides, signed_area};
use crate::model::Geometry;
use crate::model::brep::Brep;
use crate::model::brep::fixtures::{Build, Shape, UPRIGHT};
use crate::model::mesh::fixtures::seeded;
use crate::model::sew::fixtures::{
    blown_apart, cuboid, heap, jumbled, polygon, prism, taken_apart,
};
use crate::model::sew::sew;
use crate::progress::Progress;
use crate::section::{Cut, Section, SectionError, Touch};
use crate::trace::Recording;

const CELL: f64 = 0.02;

fn sections(model: &Brep, heights: &[f64], cell: f64) -> (Vec<Section>, Vec<String>) {
    let (bodies, mut warnings): (Vec<usize>, _) = ((0..model.bodies.len()).collect(), Vec::new());
    let cut = Cut {
        force_grid: true,
        ..Cut::new(heights, cell)
    };
    (
        super::cut(model, &bodies, &cut, &mut warnings).unwrap(),
        warnings,
    )
}

fn section(model: &Brep, z: f64) -> Section {
    sections(model, &[z], CELL).0.remove(0)
}

fn area(section: &Section) -> f64 {
    section.regions.iter().map(Region::area).sum()
}

#[track_caller]
fn assert_area(model: &Brep, z: f64, regions: usize, expected: f64) {
    let found = section(model, z);
    assert!(
        found.regions.len() == regions && (area(&found) - expected).abs() < 0.3,
        "{:?}",
        found.regions
    );
}

fn lying(shape: Shape, as_spline: bool) -> Brep {
    shape
        .build(Build::Seamed, as_spline)
        .transformed(&DAffine3::from_rotation_y(PI / 2.0))
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn outlines_stay_within_a_cell_in_any_pose(
        shape in 0..Shape::ALL.len(), as_spline: bool, angles in [0.0..PI, 0.0..PI], z in -3.5..3.5, coarse: bool,
    ) {
        let (shape, cell) = (Shape::ALL[shape], if coarse { 0.1 } else { CELL });
        let pose = DAffine3::from_quat(DQuat::from_euler(EulerRot::XYZ, angles[0], angles[1], 0.0));
        let found = sections(&shape.build(Build::Halves, as_spline).transformed(&pose), &[z], cell).0.remove(0);
        let distance = |point: DVec2| shape.distance(pose.inverse().transform_point3(point.extend(z)));
        let rings = || found.regions.iter().flat_map(Region::rings);
        prop_assert!(rings().flat_map(|ring| sides(ring)).all(|(a, b)| distance(a.midpoint(b)).abs() <= cell));
        let probes = (0..900).map(|index| DVec2::new(f64::from(index / 30), f64::from(index % 30)) * 1.5 - 22.0);
        for probe in probes.filter(|&probe| distance(probe).abs() > cell) {
            let inside = rings().filter(|ring| encloses(ring, probe)).count() % 2 == 1;
            prop_assert_eq!(inside, distance(probe) < 0.0);
        }
    }
}

#[test]
fn a_ball_and_an_apex_touch_in_a_point() {
    for as_spline in [false, true] {
        let upright = |shape: Shape| shape.build(Build::Seamed, as_spline);
        let cases = [
            (upright(Shape::Sphere), -10.0),
            (lying(Shape::Sphere, as_spline), 10.0),
            (upright(Shape::Cone), 20.0),
        ];
        for (model, z) in cases {
            let Section {
                regions, touches, ..
            } = section(&model, z);
            assert!(
                regions.is_empty()
                    && matches!(touches[..], [Touch::Point(at)] if at.length() < CELL),
                "{touches:?}"
            );
        }
    }
}

#[test]
fn a_long_oval_contact_is_still_a_point() {
    let mut hoop = Shape::Torus.build(Build::Seamless, false);
    hoop.faces[0].surface = Surface::Torus {
        frame: UPRIGHT,
        major: 99.0,
        minor: 1.0,
    };
    let touches = section(
        &hoop.transformed(&DAffine3::from_rotation_x(PI / 2.0)),
        -100.0,
    )
    .touches;
    assert!(
        matches!(touches[..], [Touch::Point(at)] if at.length() < CELL),
        "{touches:?}"
    );
}

#[test]
fn a_lying_cylinder_and_a_keel_touch_in_a_line() {
    let keel =
        heap(cuboid([0.0; 3], [20.0, 5.0, 5.0])).transformed(&DAffine3::from_rotation_x(0.7));
    for (model, z) in [
        (lying(Shape::Cylinder, false), -10.0),
        (lying(Shape::Cylinder, true), 10.0),
        (keel, 0.0),
    ] {
        let Section {
            regions, touches, ..
        } = section(&model.transformed(&DAffine3::from_rotation_z(0.5)), z);
        let [Touch::Line(from, to)] = touches[..] else {
            panic!("{touches:?}")
        };
        assert!(
            regions.is_empty() && (from.distance(to) - 20.0).abs() < 3.0 * CELL,
            "{touches:?}"
        );
    }
}

#[test]
fn the_circle_where_a_torus_rests_is_not_filled() {
    for (as_spline, z) in [(false, -4.0), (true, -4.0), (false, 4.0)] {
        let Section {
            regions, touches, ..
        } = section(&Shape::Torus.build(Build::Seamed, as_spline), z);
        let [Touch::Curve(circle)] = &touches[..] else {
            panic!("{touches:?}")
        };
        assert!(regions.is_empty() && circle.first() == circle.last());
        assert!(
            circle
                .iter()
                .all(|point| (point.length() - 10.0).abs() < CELL)
        );
    }
}

#[test]
fn a_plane_through_a_seam_or_a_saddle_has_no_touch() {
    for (model, z) in [
        (lying(Shape::Cylinder, false), 0.0),
        (lying(Shape::Torus, false), 6.0),
    ] {
        let found = section(&model, z);
        assert!(
            found.touches.is_empty() && area(&found) > 100.0,
            "{:?}",
            found.touches
        );
    }
}

#[test]
fn the_sample_has_all_four_touches_and_the_planar_one_keeps_its_hole() {
    let file = (crate::samples::ALL
        .iter()
        .find(|sample| sample.file == "touches.step")
        .unwrap()
        .write)();
    let Geometry::Brep(model) = crate::import::read(file.as_bytes(), "touches.step", None)
        .unwrap()
        .geometry
    else {
        panic!()
    };
    let touches = section(&model, 6.0).touches;
    let [
        Touch::Point(_),
        Touch::Line(..),
        Touch::Curve(_),
        Touch::Planar(washer),
    ] = &touches[..]
    else {
        panic!("{touches:?}")
    };
    assert!(washer.holes.len() == 1 && (washer.area() - 40.0 * PI).abs() < 0.3);
    assert_area(&model, 0.0, 1, 40.0 * PI);
    assert_area(&model, 6.0, 1, 84.0 * PI);

    let recording = Recording::default();
    let lesson = Cut {
        trace: recording.trace(),
        ..Cut::new(&[6.0], 0.3)
    };
    assert_eq!(
        super::cut(&model, &[0, 1, 2, 3, 4], &lesson, &mut Vec::new()).unwrap()[0]
            .touches
            .len(),
        4
    );
    let steps = recording.into_steps();
    assert!(steps.len() == 7 && steps.iter().all(|step| !step.shapes.is_empty()));
}

#[test]
fn faces_shifted_apart_leave_no_layer_out() {
    let cylinder = taken_apart(&Shape::Cylinder.build(Build::Halves, false));
    let halves_apart = |(index, face): (usize, Brep)| {
        face.transformed(&DAffine3::from_translation(
            DVec3::Y * [0.025, -0.025, 0.0, 0.0][index],
        ))
    };
    let cylinder = cylinder.into_iter().enumerate().map(halves_apart).collect();
    for (faces, volume) in [
        (cuboid([0.0; 3], [10.0; 3]), 1030.0),
        (cylinder, 2010.0 * PI),
    ] {
        for (tilt, force_grid) in [(0.0, true), (0.6, true), (0.0, false), (0.6, false)] {
            let loose = heap(jumbled(blown_apart(faces.clone(), 0.05)))
                .transformed(&DAffine3::from_rotation_y(tilt));
            let model = Geometry::Brep(sew(loose, &mut Vec::new()).unwrap());
            let (low, high) = (model.bounds().min.z, model.bounds().max.z);
            let heights: Vec<f64> = (0..50)
                .map(|layer| low + (high - low) * (f64::from(layer) + 0.5) / 50.0)
                .collect();
            let cut = Cut {
                force_grid,
                ..Cut::new(&heights, 0.05)
            };
            let found = crate::section::cut(&model, &cut, &mut Vec::new()).unwrap();
            assert!(
                found
                    .iter()
                    .all(|layer| layer.regions.len() == 1 && layer.regions[0].holes.is_empty())
            );
            let summed = found.iter().map(area).sum::<f64>() * (high - low) / 50.0;
            assert!(
                (summed / volume - 1.0).abs() < 0.02,
                "{summed} at a tilt of {tilt}"
            );
        }
    }
}

#[test]
fn a_plane_in_a_level_crack_is_raised_with_a_warning() {
    let (lower, upper) = (
        cuboid([0.0; 3], [10.0, 10.0, 4.975]),
        cuboid([0.0, 0.0, 5.025], [10.0; 3]),
    );
    let cracked = heap([&lower[..1], &lower[2..], &upper[1..]].concat());
    assert_area(&cracked, 5.0, 1, 100.0);
    let warnings = sections(&cracked, &[2.0, 5.0], CELL).1;
    assert!(
        warnings[0].ends_with("in 1 section; the most is 0.0300 mm, at z = 5.000."),
        "{warnings:?}"
    );
}

#[test]
fn overlapping_bodies_and_doubled_faces_give_their_union() {
    let cube = cuboid([0.0; 3], [10.0; 3]);
    assert_area(
        &heap([cube.clone(), cuboid([5.0; 3], [15.0; 3])].concat()),
        7.0,
        1,
        175.0,
    );
    assert_area(
        &heap([cube.clone(), cuboid([10.0, 2.0, 0.0], [14.0, 7.0, 9.0])].concat()),
        7.0,
        1,
        120.0,
    );
    assert_area(
        &heap([cube.clone(), cuboid([2.0; 3], [8.0; 3])].concat()),
        7.0,
        1,
        100.0,
    );
    assert_area(&heap([&cube[..], &cube[2..4]].concat()), 7.0, 1, 100.0);
    let mut bar_across_a_ring = Shape::Torus.build(Build::Seamed, false);
    bar_across_a_ring.append(heap(cuboid([-10.0, -1.0, -1.0], [10.0, 1.0, 1.0])));
    let holes = section(&heap(vec![bar_across_a_ring]), 0.5)
        .regions
        .remove(0)
        .holes;
    assert_eq!(
        holes.len(),
        2,
        "{:?}",
        holes
            .iter()
            .map(|hole| (hole[0], signed_area(hole)))
            .collect::<Vec<_>>()
    );
}

#[test]
fn sharp_wedges_of_air_and_of_material_keep_their_tips() {
    let plan = [
        [0.0, 0.0],
        [10.0, 0.0],
        [10.0, 4.0],
        [20.0, 7.0],
        [10.0, 4.2],
        [10.0, 10.0],
        [6.0, 10.0],
        [3.0, 2.0],
        [5.8, 10.0],
        [0.0, 10.0],
    ];
    let found = section(&heap(prism(&plan, [0.0, 1.0])), 0.5);
    assert!(
        found.regions.len() == 1 && found.regions[0].holes.is_empty(),
        "{:?}",
        found.regions
    );
    for corner in plan.map(DVec2::from) {
        assert!(
            distance_to_ring(corner, &found.regions[0].outer) < 0.3,
            "{corner} is lost"
        );
    }
}

#[test]
fn a_fin_and_a_missing_face_are_reported() {
    let fin = polygon(
        &[
            [10.0, 5.0, 0.0],
            [16.0, 8.0, 0.0],
            [16.0, 8.0, 10.0],
            [10.0, 5.0, 10.0],
        ]
        .map(DVec3::from),
    );
    let chamfered = prism(
        &[
            [0.0, 0.0],
            [10.0, 0.0],
            [10.0, 9.0],
            [9.0, 10.0],
            [0.0, 10.0],
        ],
        [0.0, 10.0],
    );
    let cases = [
        ([&chamfered[..], &[fin]].concat(), "no thickness"),
        ([&chamfered[..4], &chamfered[5..]].concat(), "1.41 mm"),
    ];
    for (faces, warning) in cases {
        let (found, warnings) = sections(&heap(faces), &[5.0], CELL);
        assert!(
            (area(&found[0]) - 99.5).abs() < 0.1 && warnings[0].contains(warning),
            "{warnings:?}"
        );
    }
}

#[test]
fn an_opening_that_rests_on_another_body_does_not_let_the_flood_in() {
    let mut lacks_a_side = cuboid([0.0; 3], [10.0; 3]);
    lacks_a_side.remove(2);
    let beside_one_end = cuboid([-5.0, -5.0, 0.0], [0.0, 5.0, 10.0]);
    assert_area(
        &heap([lacks_a_side, beside_one_end].concat()),
        5.0,
        1,
        150.0,
    );
}

#[test]
fn the_grid_can_be_cancelled_within_one_plane() {
    let model = Geometry::Brep(heap(cuboid([0.0; 3], [200.0; 3])));
    let shares = Mutex::new(Vec::new());
    let listener = |_, share: f64| {
        shares.lock().unwrap().push(share);
        ControlFlow::Break(())
    };
    let cut = Cut {
        force_grid: true,
        progress: Progress::new(&listener),
        ..Cut::new(&[5.0], 0.01)
    };
    assert!(matches!(
        crate::section::cut(&model, &cut, &mut Vec::new()),
        Err(SectionError::Cancelled(_))
    ));
    assert_eq!(*shares.lock().unwrap(), [0.0]);
}
