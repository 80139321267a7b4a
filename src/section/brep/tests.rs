//! Sections against closed forms.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DAffine3, DQuat, DVec2, DVec3, EulerRot};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;
use crate::geometry::nurbs::{Bezier, Curve, Frame, SplineCurve, SplineSurface, Surface};
use crate::geometry::polyline::{encloses, length, sides};
use crate::model::brep::Body;
use crate::model::brep::fixtures::{Bend, Build, Shape};
use crate::model::mesh::fixtures::volume;
use crate::model::tessellate::display_mesh;
use crate::section::Touch;
use crate::trace::Recording;

const BUILDS: [Build; 3] = [Build::Seamless, Build::Seamed, Build::Halves];

/// Sections that needed no help from the grid.
fn exact(model: &Brep, heights: &[f64], tolerance: f64) -> Vec<Section> {
    let mut warnings = Vec::new();
    let sections = cut(model, &Cut::new(heights, tolerance), &mut warnings).unwrap();
    assert_eq!(warnings, [""; 0]);
    sections
}

fn at(model: &Brep, z: f64) -> Section {
    exact(model, &[z], 0.001).remove(0)
}

fn area(section: &Section) -> f64 {
    section.regions.iter().map(Region::area).sum()
}

fn together(first: &Brep, second: &Brep, placement: DAffine3) -> Brep {
    let mut both = first.clone();
    both.append(second.transformed(&placement));
    both
}

/// The solid in every way that it can be built.
fn every_build(shape: Shape) -> impl Iterator<Item = Brep> {
    BUILDS
        .into_iter()
        .flat_map(move |build| [false, true].map(|as_spline| shape.build(build, as_spline)))
}

/// Mostly whole quarter turns, at which seams and poles line up with the plane.
fn any_angle() -> impl Strategy<Value = f64> {
    prop_oneof![
        select(vec![
            0.0,
            FRAC_PI_2,
            PI,
            0.5f64.atan(),
            2f64.atan(),
            1e-9,
            1e-5
        ]),
        -PI..PI
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn sections_match_the_closed_form(
        shape in select(Shape::ALL.to_vec()),
        build in select(BUILDS.to_vec()),
        as_spline: bool,
        angles in [any_angle(), any_angle(), any_angle()],
        scale in select(vec![1.0, 1.0, -1.0, 0.01, 100.0]),
        tolerance in select(vec![0.1, 0.01, 0.001, 0.0001]),
        shares in prop::array::uniform3(0.0..1.0),
    ) {
        let turn = DQuat::from_euler(EulerRot::ZYX, angles[0], angles[1], angles[2]);
        let pose = DAffine3::from_scale_rotation_translation(DVec3::splat(scale), turn, DVec3::new(3.0, -7.0, 11.0));
        let (model, back) = (shape.build(build, as_spline).transformed(&pose), pose.inverse());
        let bounds = model.bounds();
        let (size, poles) = (bounds.size().length(), [-10.0, 0.0, 10.0, 20.0].map(|z| pose.transform_point3(DVec3::Z * z)));
        let mut heights: Vec<f64> = model.vertices.iter().chain(&poles).chain([&bounds.min, &bounds.max]).map(|point| point.z).collect();
        heights.extend(shares.map(|share: f64| bounds.min.z + bounds.size().z * share));
        heights.sort_by(f64::total_cmp);
        heights.dedup();
        for (&z, section) in heights.iter().zip(exact(&model, &heights, tolerance)) {
            let distance = |point: DVec2| shape.distance(back.transform_point3(point.extend(z))) * scale.abs();
            // The true outline passes within the tolerance, measured in the plane, of every part of ours.
            for (a, b) in section.regions.iter().flat_map(Region::rings).flat_map(|ring| sides(ring)) {
                let point = a.lerp(b, 0.4 + 0.2 * shares[0]);
                let crosses = |step: u32| {
                    let across = DVec2::from_angle(f64::from(step) * PI / 32.0).rotate((b - a).normalize().perp());
                    [1.0, 0.3, 0.1, 0.01].iter().any(|share| distance(point + across * share * tolerance) * distance(point) <= 0.0)
                };
                prop_assert!(distance(point).abs() <= 2e-7 * size || [32, 0].into_iter().chain(1..64).any(crosses), "{point} at {z}");
            }
            // And nothing is missing or added.
            for step in 0..60 {
                let point = (bounds.min + bounds.size() * (DVec3::new(0.754_877, 0.569_840, 0.0) * f64::from(step)).fract()).truncate();
                let inside = section.regions.iter().flat_map(Region::rings).filter(|ring| encloses(ring, point)).count() % 2 == 1;
                prop_assert!(distance(point).abs() <= tolerance || inside == (distance(point) < 0.0), "{point} at {z}");
            }
        }
    }
}

#[test]
fn tangent_planes_give_one_touch_and_no_material() {
    let lying = DAffine3::from_rotation_y(FRAC_PI_2);
    let cone_on_its_side = DAffine3::from_rotation_y(FRAC_PI_2 + 0.5f64.atan());
    let poses = [
        (Shape::Sphere, DAffine3::IDENTITY, "Point"),
        (Shape::Sphere, DAffine3::from_rotation_x(0.8), "Point"),
        (Shape::Sphere, lying, "Point"),
        (Shape::Torus, DAffine3::IDENTITY, "Curve"),
        (Shape::Torus, DAffine3::from_rotation_x(0.8), "Point"),
        (Shape::Cylinder, lying, "Line"),
        (
            Shape::Cylinder,
            lying * DAffine3::from_rotation_z(1.0),
            "Line",
        ),
        (Shape::Cylinder, DAffine3::from_rotation_x(0.8), "Point"),
        (Shape::Cone, cone_on_its_side, "Line"),
        (Shape::Cone, DAffine3::from_rotation_x(PI), "Point"),
    ];
    for (shape, pose, kind) in poses {
        for (number, model) in every_build(shape).enumerate() {
            for (pose, end) in [(pose, 0), (DAffine3::from_rotation_x(PI) * pose, 1)] {
                let model = model.transformed(&pose);
                let Section {
                    regions, touches, ..
                } = at(&model, model.bounds().heights()[end]);
                let found: Vec<String> = touches
                    .iter()
                    .map(|touch| format!("{touch:?}").chars().take(kind.len()).collect())
                    .collect();
                assert_eq!(
                    (regions.len(), found),
                    (0, vec![kind.to_owned()]),
                    "{shape:?} {number} {end} {pose}"
                );
            }
        }
    }
}

#[test]
fn touches_lie_where_the_surface_rests() {
    let torus = at(&Shape::Torus.build(Build::Halves, true), -4.0);
    let [Touch::Curve(circle)] = &torus.touches[..] else {
        panic!("{torus:?}")
    };
    assert!((length(circle) - TAU * 10.0).abs() < 0.01 && circle.first() == circle.last());
    let can = at(
        &Shape::Cylinder
            .build(Build::Seamless, false)
            .transformed(&DAffine3::from_rotation_y(FRAC_PI_2)),
        10.0,
    );
    let [Touch::Line(from, to)] = can.touches[..] else {
        panic!("{can:?}")
    };
    assert!(from.min(to).length() < 1e-4 && from.max(to).distance(DVec2::X * 20.0) < 1e-4);
}

#[test]
fn a_ridge_that_edges_cross_is_not_filled() {
    // Most of a ring, whose surface goes all the way round.
    let ring = Shape::Torus
        .build(Build::Seamless, true)
        .faces
        .remove(0)
        .surface;
    for sweep in [4.7, 6.2] {
        let mut model = Brep::default();
        let rims = [0.3, 0.3 + sweep].map(|angle| {
            let out = DVec2::from_angle(angle).extend(0.0);
            let rim = model.edge(
                Curve::Ellipse {
                    centre: out * 10.0,
                    x: out * 4.0,
                    y: DVec3::Z * 4.0,
                },
                [0.0, TAU],
            );
            let (rim, is_first) = if angle == 0.3 {
                (rim, true)
            } else {
                (rim.reversed(), false)
            };
            model.face(
                Surface::Plane(Frame::new(out * 10.0, out.cross(DVec3::Z), out)),
                is_first,
                vec![vec![rim]],
            );
            vec![rim.reversed()]
        });
        model.face(ring.clone(), true, rims.to_vec());
        model.bodies.push(Body {
            faces: vec![0, 1, 2],
            closed: true,
            declared_solid: false,
        });
        let Section {
            regions, touches, ..
        } = at(&model, -4.0);
        assert!(
            regions.is_empty()
                && matches!(&touches[..], [Touch::Curve(arc)] if (length(arc) - 10.0 * sweep).abs() < 0.01)
        );
    }
}

#[test]
fn the_tightest_bend_of_a_wire_keeps_its_volume_in_any_pose() {
    let poses = [
        DAffine3::from_rotation_x(FRAC_PI_2),
        DAffine3::from_rotation_y(0.9) * DAffine3::from_scale(DVec3::new(1.0, -1.25, 0.8)),
    ];
    let heights: Vec<f64> = (-50..50).map(|it| 0.2 * f64::from(it) + 0.07).collect();
    // Rounding leaves the radii a little apart, either way.
    let sizes = [(4.0, FRAC_PI_2), (4.000_001, 4.5), (3.999_999, PI)];
    let rims = [(PI, true), (PI, false), (0.0, true), (1.0, false)];
    for (major, sweep) in sizes {
        for (start, has_seam) in rims {
            let bend = Bend {
                major,
                sweep,
                start,
                has_seam,
            };
            for model in poses.map(|pose| bend.build().transformed(&pose)) {
                let case = format!("{major} {sweep} {start} {has_seam}");
                assert_eq!(model.flaw_warning(), None, "{case}");
                let sections = exact(&model, &heights, 0.002);
                let cut: f64 = sections.iter().map(|section| 0.2 * area(section)).sum();
                let shown = volume(&display_mesh(&model, 0.01));
                for found in [cut, shown] {
                    let error = found / (64.0 * PI * sweep) - 1.0;
                    assert!(error.abs() < 0.02, "{case}: {cut} and {shown}");
                }
            }
        }
    }
}

#[test]
fn a_level_face_has_material_above_it_or_none() {
    for model in every_build(Shape::Cylinder) {
        for (z, expected) in [
            (0.0, 100.0 * PI),
            (-1e-9, 100.0 * PI),
            (20.0, 0.0),
            (20.0 - 1e-9, 0.0),
        ] {
            let section = at(&model, z);
            assert!((area(&section) - expected).abs() < 0.05);
            assert!(
                matches!(&section.touches[..], [Touch::Planar(disc)] if (disc.area() - 100.0 * PI).abs() < 0.05)
            );
        }
    }
}

#[test]
fn planes_that_cross_report_no_touch() {
    for model in every_build(Shape::Torus) {
        let standing = model.transformed(&DAffine3::from_rotation_x(FRAC_PI_2));
        assert!(at(&model, 0.0).touches.is_empty() && at(&standing, 6.0).touches.is_empty());
    }
}

#[test]
fn true_circles_are_remembered_and_ellipses_are_not() {
    for model in every_build(Shape::Torus) {
        let circles = at(&model, 2.4).circles;
        for (radius, turn) in [(13.2, TAU), (6.8, -TAU)] {
            let arcs = circles
                .iter()
                .filter(|arc| (arc.radius - radius).abs() < 1e-6 && arc.centre.length() < 1e-6);
            assert!(
                (arcs.map(|arc| arc.sweep).sum::<f64>() - turn).abs() < 1e-6,
                "{circles:?}"
            );
        }
    }
    for model in every_build(Shape::Cylinder) {
        assert_eq!(
            at(&model.transformed(&DAffine3::from_rotation_x(0.1)), 10.0).circles,
            []
        );
    }
}

#[test]
fn bodies_that_overlap_or_touch_are_united() {
    let can = Shape::Cylinder.build(Build::Seamed, false);
    let lens = 200.0 * 0.5f64.acos() - 5.0 * 300f64.sqrt();
    let beside = at(
        &together(&can, &can, DAffine3::from_translation(DVec3::X * 10.0)),
        5.0,
    );
    assert!(beside.regions.len() == 1 && (area(&beside) - (200.0 * PI - lens)).abs() < 0.1);
    assert!((area(&at(&together(&can, &can, DAffine3::IDENTITY), 5.0)) - 100.0 * PI).abs() < 0.05);
    let stacked = at(
        &together(&can, &can, DAffine3::from_translation(DVec3::Z * 20.0)),
        20.0,
    );
    assert!(stacked.touches.is_empty() && (area(&stacked) - 100.0 * PI).abs() < 0.05);
    let buried = together(
        &can,
        &Shape::Sphere.build(Build::Seamed, false),
        DAffine3::from_translation(DVec3::Z * 15.0),
    );
    assert_eq!(at(&buried, 5.0).touches, []);
}

#[test]
fn a_void_stays_empty_whichever_way_it_faces() {
    let ball = Shape::Sphere.build(Build::Halves, false);
    let mut hollow = together(&ball, &ball, DAffine3::from_scale(DVec3::splat(0.5)));
    let void = hollow.bodies.pop().unwrap().faces;
    hollow.bodies[0].faces.extend(&void);
    for _ in 0..2 {
        assert!((area(&at(&hollow, 1.0)) - 75.0 * PI).abs() < 0.05);
        void.iter().for_each(|&face| hollow.faces[face].flip());
    }
}

#[test]
fn one_patch_may_close_on_itself() {
    let corners = [
        DVec3::ZERO,
        DVec3::new(10.0, 10.0, 0.0),
        DVec3::new(-10.0, 10.0, 0.0),
        DVec3::ZERO,
    ];
    let drop = [Bezier {
        range: [0.0, 1.0],
        points: corners.map(|corner| corner.extend(1.0)).to_vec(),
    }];
    let (mut model, rim) = (
        Brep::default(),
        Curve::Spline(SplineCurve::joined(&drop).unwrap()),
    );
    let [low, high] = [0.0, 5.0].map(|z| {
        let edge = model.edge(
            rim.transformed(&DAffine3::from_translation(DVec3::Z * z)),
            [0.0, 1.0],
        );
        let edge = if z > 0.0 { edge } else { edge.reversed() };
        model.face(
            Surface::Plane(Frame::new(DVec3::Z * z, DVec3::Z, DVec3::X)),
            z > 0.0,
            vec![vec![edge]],
        );
        vec![edge.reversed()]
    });
    model.face(
        Surface::Spline(SplineSurface::extruded(&drop, DVec3::Z, [0.0, 5.0]).unwrap()),
        true,
        vec![low, high],
    );
    model.bodies.push(Body {
        faces: vec![0, 1, 2],
        closed: true,
        declared_solid: false,
    });
    assert!((area(&at(&model, 2.0)) - 30.0).abs() < 0.02);
}

#[test]
fn outlines_close_where_faces_miss_their_edges() {
    let mut model = Shape::Cylinder.build(Build::Halves, true);
    for (face, shift) in [
        DVec3::new(0.05, 0.05, 0.03),
        DVec3::new(-0.03, -0.05, -0.05),
    ]
    .into_iter()
    .enumerate()
    {
        model.faces[face].surface = model.faces[face]
            .surface
            .transformed(&DAffine3::from_translation(shift));
    }
    for tilt in [0.0, 0.6, FRAC_PI_2] {
        let model = model.transformed(&DAffine3::from_rotation_x(tilt));
        let heights: Vec<f64> = (-100..250)
            .map(|layer| f64::from(layer) * 0.1 + 0.02)
            .collect();
        let mut warnings = Vec::new();
        let sections = cut(&model, &Cut::new(&heights, 0.002), &mut warnings).unwrap();
        // A plane that passes through a gap is moved, but none needs the grid.
        assert!(
            warnings
                .iter()
                .all(|warning| warning.starts_with("To get clear of gaps")),
            "{warnings:?}"
        );
        let volume: f64 = sections.iter().map(|section| 0.1 * area(section)).sum();
        assert!((volume / (2000.0 * PI) - 1.0).abs() < 0.01, "{volume}");
    }
}

#[test]
fn a_plane_that_a_gap_moves_beyond_the_tolerance_is_reported() {
    // The side starts 0.03 mm above its lower rim.
    let mut model = Shape::Cylinder.build(Build::Seamless, true);
    model.faces[0].surface = model.faces[0]
        .surface
        .transformed(&DAffine3::from_translation(DVec3::Z * 0.03));
    let mut warnings = Vec::new();
    let sections = cut(&model, &Cut::new(&[0.01, 5.0], 0.001), &mut warnings).unwrap();
    assert!((area(&sections[0]) - 100.0 * PI).abs() < 0.05);
    assert!(
        warnings[0].ends_with("in 1 section; the most is 0.0200 mm, at z = 0.010."),
        "{warnings:?}"
    );
    assert_eq!(exact(&model, &[0.01], 0.05)[0].regions.len(), 1);
}

#[test]
fn a_face_that_cannot_be_cut_is_named_and_its_body_goes_to_the_grid() {
    let mut model = Shape::Cylinder.build(Build::Halves, false);
    // One seam runs the wrong way and stops short, so that both halves are entered twice.
    let seam = model.faces[0].loops[0][1].edge;
    model.edges[seam].ends.swap(0, 1);
    model.edges[seam].curve =
        Curve::through(DVec3::new(-10.0, 0.0, 20.0), DVec3::new(-10.0, 0.0, 19.0));

    let mut warnings = Vec::new();
    let sections = cut(&model, &Cut::new(&[5.0], 0.02), &mut warnings).unwrap();
    assert!(
        warnings[0].contains("face #0 does not close at z = 5.000 mm"),
        "{warnings:?}"
    );
    assert!((area(&sections[0]) / (100.0 * PI) - 1.0).abs() < 0.02);
}

#[test]
fn a_hopeless_tolerance_is_refused() {
    let huge = Shape::Sphere
        .build(Build::Seamless, false)
        .transformed(&DAffine3::from_scale(DVec3::splat(1e8)));
    let refusal = cut(&huge, &Cut::new(&[0.0], 0.001), &mut Vec::new()).unwrap_err();
    assert!(refusal.to_string().contains("too fine"));
}

#[test]
fn the_lesson_shows_boxes_that_shrink() {
    for (shape, as_spline) in [(Shape::Torus, true), (Shape::Cylinder, false)] {
        let (model, recording) = (shape.build(Build::Halves, as_spline), Recording::default());
        cut(
            &model,
            &Cut {
                trace: recording.trace(),
                ..Cut::new(&[1.3], 0.01)
            },
            &mut Vec::new(),
        )
        .unwrap();
        let steps = recording.into_steps();
        let widest = |step: usize| {
            let corners = steps[step].shapes[2].points.chunks(2);
            corners
                .map(|pair| DVec3::from(pair[0]).distance(DVec3::from(pair[1])))
                .fold(0.0, f64::max)
        };
        assert!(
            steps.len() == 7 && widest(1) > widest(2) && widest(2) > widest(3) && widest(3) > 0.0
        );
    }
}
