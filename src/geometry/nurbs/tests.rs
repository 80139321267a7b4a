//! Curves and surfaces against closed forms.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DVec2, DVec3, DVec4};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn frame() -> Frame {
    Frame::new(
        DVec3::new(1.0, -2.0, 3.0),
        DVec3::new(0.3, 0.4, 1.0),
        DVec3::X,
    )
}

fn ring() -> Surface {
    Surface::Torus {
        frame: frame(),
        major: 10.0,
        minor: 3.0,
    }
}

fn as_spline(surface: &Surface) -> Surface {
    Surface::Spline(SplineSurface::from_patches(&surface.patches(surface.window())).unwrap())
}

fn distance_to_tube_centre(point: DVec3) -> f64 {
    let local = frame().local(point);
    (local.truncate().length() - 10.0).hypot(local.z)
}

/// A rational curve with unclamped, uneven and partly repeated knots.
fn any_curve() -> impl Strategy<Value = SplineCurve> {
    let point = (prop::array::uniform3(-10.0..10.0), 0.2..5.0)
        .prop_map(|(at, w)| homogeneous(DVec3::from(at), w));
    (
        1..6usize,
        prop::collection::vec(point, 7..10),
        prop::collection::vec(0.1..2.0, 16),
    )
        .prop_map(|(degree, points, steps)| {
            let next = |knot: &mut f64, (index, step): (usize, &f64)| {
                *knot += if index == 6 && degree > 1 { 0.0 } else { *step };
                Some(*knot)
            };
            let knots = steps
                .iter()
                .enumerate()
                .scan(0.0, next)
                .take(points.len() + degree + 1)
                .collect();
            SplineCurve::new(Knots::new(degree, knots).unwrap(), points).unwrap()
        })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn knot_insertion_keeps_the_curve(spline in any_curve(), from in 0.0..0.5, share in 0.0..1.0) {
        let [start, end] = spline.knots().range();
        for piece in spline.beziers([start + (end - start) * from, end]) {
            let t = piece.range[0] + (piece.range[1] - piece.range[0]) * share;
            prop_assert!(piece.point(share).distance(spline.derivative(t).0) < 1e-11);
            prop_assert!(piece.elevated().point(share).distance(piece.point(share)) < 1e-11);
        }
    }

    #[test]
    fn height_only_rises_or_falls_between_turning_points(spline in any_curve()) {
        let curve = Curve::Spline(spline);
        let [start, end] = curve.range();
        for run in [vec![start], curve.turning_points([start, end], 2), vec![end]].concat().windows(2) {
            let heights: Vec<f64> = (0..=20).map(|i| curve.point(run[0] + (run[1] - run[0]) * f64::from(i) / 20.0).z).collect();
            let sign = (heights[20] - heights[0]).signum();
            prop_assert!(heights.windows(2).all(|pair| (pair[1] - pair[0]) * sign > -1e-11));
        }
    }

    #[test]
    fn derivatives_match_differences_and_points_invert(u in -3.0..3.0, v in -1.4..1.4) {
        let cone = Surface::Cone { frame: frame(), radius: 4.0, slope: 0.5 };
        for surface in [Surface::Plane(frame()), cone, ring(), as_spline(&ring()), as_spline(&Surface::sphere(frame(), 5.0))] {
            let at = DVec2::new(u, v);
            let [point, along_u, along_v] = surface.derivatives(at);
            for (step, slope) in [(DVec2::X * 1e-7, along_u), (DVec2::Y * 1e-7, along_v)] {
                prop_assert!(((surface.point(at + step) - point) * 1e7).distance(slope) < 1e-4);
            }
            let found = Projector::new(&surface).closest(point + surface.normal(at) * 0.01);
            prop_assert!(surface.point(found).distance(point) < 1e-5);
        }
    }

    #[test]
    fn a_torus_is_exact_as_patches_and_their_halves(u in 0.0..1.0, v in 0.0..1.0) {
        for patch in as_spline(&ring()).patches(Window::new([2.0, 5.0], [-4.0, 1.0])).patches {
            let [_, high] = patch.split(0);
            prop_assert!((distance_to_tube_centre(high.point(DVec2::new(u, v))) - 3.0).abs() < 1e-12);
            prop_assert!(high.point(DVec2::new(u, v)).distance(patch.point(DVec2::new(0.5 + u / 2.0, v))) < 1e-12);
        }
    }
}

#[test]
fn splines_know_their_seams_and_poles() {
    let ball = as_spline(&Surface::sphere(frame(), 5.0));
    assert_eq!(
        (ball.periods(), ball.poles(1)),
        ([Some(TAU), None], [true; 2])
    );
    assert_eq!(ball.window().range(1), [-FRAC_PI_2, FRAC_PI_2]);
    assert_eq!(
        (as_spline(&ring()).periods(), as_spline(&ring()).poles(1)),
        ([Some(TAU); 2], [false; 2])
    );
}

#[test]
fn offsets_of_a_torus_are_tori_whichever_way_it_is_written() {
    for (surface, distance) in [
        (ring(), 0.5),
        (ring().reversed(), -0.5),
        (as_spline(&ring()), 0.5),
        (as_spline(&ring()).reversed(), -0.5),
    ] {
        let offset = surface.offset(distance).unwrap();
        for step in 0..50 {
            let point = offset.point(DVec2::new(0.37, 0.91) * f64::from(step));
            assert!((distance_to_tube_centre(point) - 3.5).abs() < 1e-6);
        }
    }
}

#[test]
fn the_offset_of_a_crease_is_refused() {
    let roof =
        SplineCurve::polyline(&[DVec3::ZERO, DVec3::new(1.0, 0.0, 1.0), DVec3::X * 2.0]).unwrap();
    let roof = SplineSurface::extruded(&roof.beziers([0.0, 2.0]), DVec3::Y, [0.0, 1.0]).unwrap();
    assert_eq!(Surface::Spline(roof).offset(0.2), None);
}

#[test]
fn unusable_splines_are_refused() {
    assert_eq!(Knots::new(0, vec![0.0, 1.0]), Err(SplineError::Degree));
    assert_eq!(
        Knots::new(1, vec![0.0, 1.0, 0.5, 2.0]),
        Err(SplineError::Knots)
    );
    assert_eq!(Knots::new(1, vec![1.0; 4]), Err(SplineError::Knots));
    let knots = Knots::new(1, vec![0.0, 0.0, 1.0, 1.0]).unwrap();
    assert_eq!(
        SplineCurve::new(knots.clone(), vec![DVec4::W]),
        Err(SplineError::Counts)
    );
    assert_eq!(
        SplineCurve::new(knots, vec![DVec4::W, DVec4::X]),
        Err(SplineError::Points)
    );
}

#[test]
fn roots_are_found_close_together() {
    // (t - 0.5)² - 1e-12 in the Bernstein basis.
    let found = roots::sign_changes(&[0.25 - 1e-12, -0.25 - 1e-12, 0.25 - 1e-12]);
    assert!(
        found.len() == 2
            && (found[0] - 0.499_999).abs() < 1e-9
            && (found[1] - 0.500_001).abs() < 1e-9
    );
}

#[test]
fn an_arc_of_no_length_still_has_two_ends() {
    let circle = Curve::Ellipse {
        centre: DVec3::ZERO,
        x: DVec3::X,
        y: DVec3::Y,
    };
    assert_eq!(circle.flatten([1.0, 1.0], 0.0), [1.0, 1.0]);
}
