use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DAffine3, DVec2, DVec3};

use super::fixtures::{Build, Shape, UPRIGHT};
use super::{Brep, Domain};
use crate::geometry::nurbs::{Curve, Projector, Surface};

#[test]
fn halves_cover_their_own_side_only() {
    for (shape, as_spline) in Shape::ALL
        .into_iter()
        .flat_map(|shape| [(shape, false), (shape, true)])
    {
        let brep = shape.build(Build::Halves, as_spline);
        for face in 0..2 {
            let (domain, surface) = (Domain::new(&brep, face, 0.001), &brep.faces[face].surface);
            let projector = Projector::new(surface);
            let [own, other] =
                [face, 1 - face].map(|half| DVec3::new(1.0, 9.0 - 18.0 * half as f64, 2.0));
            let at = surface.nearest_period(projector.closest(own), domain.window.centre());
            assert!(
                domain.contains(at) && domain.loops[0].face_on_left,
                "{shape:?}"
            );
            assert!(
                at.cmpgt(domain.window.min).all() && at.cmplt(domain.window.max).all(),
                "{shape:?}"
            );
            assert!(
                as_spline || !domain.contains(projector.closest(other)),
                "{shape:?}"
            );
        }
    }
}

#[test]
fn a_seamless_cone_reaches_its_apex_whatever_its_sense() {
    let mut brep = Shape::Cone.build(Build::Seamless, false);
    brep.faces[0].same_sense = false;
    let domain = Domain::new(&brep, 0, 0.001);
    assert!(
        domain.window.min.y.abs() < 1e-12
            && domain.window.max.y == 20.0
            && domain.loops[0].face_on_left
    );
    assert!(domain.contains(DVec2::new(100.0, 19.0)) && !domain.contains(DVec2::new(1.0, -1.0)));
}

#[test]
fn the_sense_of_a_loop_picks_the_side_of_a_sphere() {
    // The second circle runs over the pole, and the third beside it.
    for tilt in [0.0, 0.6f64.acos(), 0.9, FRAC_PI_2] {
        let (mut brep, turn) = (Brep::default(), DAffine3::from_rotation_y(tilt));
        let circle = Curve::Ellipse {
            centre: DVec3::Z * 6.0,
            x: DVec3::Y * 8.0,
            y: DVec3::X * -8.0,
        };
        let rim = brep.edge(circle.transformed(&turn), [0.0, TAU]);
        let sphere = Surface::sphere(UPRIGHT, 10.0);
        for (face, rim) in [rim, rim.reversed()].into_iter().enumerate() {
            brep.face(sphere.clone(), true, vec![vec![rim]]);
            let domain = Domain::new(&brep, face, 0.001);
            for step in 0..200 {
                let point =
                    sphere.point(DVec2::new(f64::from(step), f64::from(step) / 65.0 - 1.53));
                let in_cap = point.dot(turn.matrix3.z_axis) > 6.0;
                assert_eq!(
                    domain.contains(Projector::new(&sphere).closest(point)),
                    in_cap == (face == 0),
                    "{tilt}"
                );
            }
        }
    }
}

#[test]
fn bounds_hug_a_tilted_torus() {
    let (sin, cos) = 0.7f64.sin_cos();
    for (build, as_spline) in [
        (Build::Seamless, false),
        (Build::Seamed, true),
        (Build::Halves, true),
    ] {
        let bounds = Shape::Torus
            .build(build, as_spline)
            .transformed(&DAffine3::from_rotation_x(0.7))
            .bounds();
        let reach = DVec3::new(1.0, cos, sin) * 10.0 + 4.0;
        assert!(
            bounds.max.distance(reach) < 1e-7 && bounds.min.distance(-reach) < 1e-7,
            "{bounds:?}"
        );
    }
}

#[test]
fn only_level_faces_have_flat_heights() {
    let can = Shape::Cylinder.build(Build::Seamed, true);
    assert_eq!(can.flat_heights(), [0.0, 20.0]);
    assert!(
        can.transformed(&DAffine3::from_rotation_x(0.001))
            .flat_heights()
            .is_empty()
    );
}

#[test]
fn sound_solids_have_no_flaws() {
    for shape in Shape::ALL {
        for build in [Build::Seamless, Build::Seamed, Build::Halves] {
            for as_spline in [false, true] {
                let warning = shape.build(build, as_spline).flaw_warning();
                assert_eq!(warning, None, "{shape:?} {build:?} {as_spline}");
            }
        }
    }
}

#[test]
fn a_flawed_face_is_named_with_its_body() {
    type Harm = fn(&mut Brep);
    // Edge 2 is the lower rim of the first half.
    let harms: [(Harm, &str); 4] = [
        (
            |can| can.edges[2].range = [1.0, PI],
            "Face #0 of body 2 has edges that miss each other by 9.59 mm (2 faces",
        ),
        (
            |can| can.faces[1].surface = Surface::cylinder(UPRIGHT, 11.0),
            "Face #1 of body 2 has edges that miss its surface by 1.00 mm, so",
        ),
        (
            |can| can.edges[2].curve = can.edges[2].curve.transformed(&MIRROR),
            "Face #0 of body 2 has edges that enclose no part of its surface",
        ),
        (
            |can| {
                let (centre, x, y) = (DVec3::X * 9.0, DVec3::X * 4.0, DVec3::Y * 4.0);
                let hole = can.edge(Curve::Ellipse { centre, x, y }, [0.0, TAU]);
                can.faces[2].loops.push(vec![hole]);
            },
            "Face #2 of body 2 has edges that cross each other",
        ),
    ];
    const MIRROR: DAffine3 = DAffine3::from_cols(DVec3::X, DVec3::NEG_Y, DVec3::Z, DVec3::ZERO);
    for (harm, expected) in harms {
        let mut model = Shape::Sphere.build(Build::Seamed, false);
        let mut can = Shape::Cylinder.build(Build::Halves, false);
        harm(&mut can);
        model.append(can);
        let warning = model.flaw_warning().unwrap_or_default();
        assert!(warning.starts_with(expected), "{warning}");
    }
}
