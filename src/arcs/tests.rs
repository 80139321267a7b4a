use std::f64::consts::{FRAC_PI_2, PI, TAU};

use proptest::prelude::*;

use super::piece::{Knot, biarc};
use super::shapes::{awkward, config, distance_both_ways, sampled, smooth};
use super::*;

fn fitted(line: &[DVec2], tolerance: f64) -> Curve {
    Fitting::within(tolerance)
        .arcs(line)
        .iter()
        .map(|fitted| fitted.piece)
        .collect()
}

fn assert_follows(line: &[DVec2], curve: &[Piece], tolerance: f64) {
    assert_eq!(
        (curve[0].start, curve[curve.len() - 1].end),
        (line[0], line[line.len() - 1])
    );
    assert!(
        curve.windows(2).all(|pair| pair[0].end == pair[1].start),
        "the nozzle cannot jump"
    );
    assert!(curve.iter().all(|piece| piece.sweep.abs() <= PI + 1e-6));
    let drawn: Vec<_> = [line[0]]
        .into_iter()
        .chain(
            curve
                .iter()
                .flat_map(|piece| piece.chord_ends(tolerance / 100.0)),
        )
        .collect();
    let distance = distance_both_ways(line, &drawn);
    assert!(
        distance <= 1.01 * tolerance,
        "{distance} at a tolerance of {tolerance}"
    );
}

fn largest_kink(curve: &[Piece]) -> f64 {
    curve
        .windows(2)
        .map(|pair| angle(pair[0].tangents().1, pair[1].tangents().0).abs())
        .fold(0.0, f64::max)
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn a_biarc_meets_its_knots_and_has_no_kink(leaving in -1.5..1.5, arriving in -1.5..1.5, share in 0.1..0.9) {
        let from = Knot { point: DVec2::new(1.0, 2.0), tangent: DVec2::from_angle(leaving) };
        let to = Knot { point: DVec2::new(6.0, 2.0), tangent: DVec2::from_angle(arriving) };
        let pair = biarc(from, to, share);
        prop_assert!(pair[0].tangents().0.distance(from.tangent) < 1e-6 && pair[1].tangents().1.distance(to.tangent) < 1e-6);
        prop_assert!(largest_kink(&pair) < 1e-6);
    }

    #[test]
    fn smooth_curves_stay_within_tolerance_and_tangent_continuous(line in smooth(), tolerance in 0.002..0.05) {
        let curve = fitted(&line, tolerance);
        assert_follows(&line, &curve, tolerance);
        prop_assert!(largest_kink(&curve) <= MAX_KINK * 1.1, "a kink of {}°", largest_kink(&curve).to_degrees());
    }

    #[test]
    fn cusps_and_tiny_loops_stay_within_tolerance(line in awkward(), tolerance in 0.002..0.05) {
        assert_follows(&line, &fitted(&line, tolerance), tolerance);
    }
}

#[test]
fn one_arc_does_the_job_where_it_can() {
    for tolerance in [1e-1, 1e-2, 1e-3] {
        let curve = fitted(
            &sampled(400, |t| DVec2::from_angle(2.5 * t) * 8.0),
            tolerance,
        );
        let [only] = curve[..] else {
            panic!("{curve:?}")
        };
        assert!((only.radius() - 8.0).abs() < tolerance);
    }
}

#[test]
fn a_hexagon_stays_six_lines_and_a_straight_run_one() {
    let hexagon = sampled(6, |t| DVec2::from_angle(TAU * t) * 3.0);
    assert_eq!(
        fitted(&hexagon, 0.0125),
        hexagon
            .windows(2)
            .map(|side| Piece::line(side[0], side[1]))
            .collect::<Vec<_>>()
    );
    let ruled = sampled(50, |t| DVec2::new(30.0 * t, 0.001 * (40.0 * t).sin()));
    assert_eq!(fitted(&ruled, 0.0125), [Piece::line(ruled[0], ruled[50])]);
}

fn rounded_square(radius: f64) -> (Vec<DVec2>, Vec<Arc>) {
    let corner = |index: i32| {
        let start = f64::from(index) * FRAC_PI_2;
        Arc {
            centre: DVec2::from_angle(start).rotate(DVec2::splat(10.0)),
            radius,
            start,
            sweep: FRAC_PI_2,
        }
    };
    let corners: Vec<Arc> = (0..4).map(corner).collect();
    (
        corners
            .iter()
            .flat_map(|arc| sampled(40, |t| arc.at(t)))
            .collect(),
        corners,
    )
}

#[test]
fn a_rounded_square_is_four_lines_and_four_arcs() {
    let curve = fitted(&opened(&rounded_square(3.0).0), 0.0125);
    assert_eq!(
        (
            curve.len(),
            curve.iter().filter(|piece| piece.is_line()).count()
        ),
        (8, 4)
    );
    assert!(largest_kink(&curve) <= MAX_KINK);
}

#[test]
fn a_true_circle_stays_that_circle_through_an_offset() {
    let (wall, true_circles) = (rounded_square(3.0 - 0.225 - 0.001).0, rounded_square(3.0).1);
    let circles = TrueCircles {
        circles: &true_circles,
        offset: 0.225,
    };
    let pieces = Fitting {
        input_error: 0.002,
        circles,
        ..Fitting::within(0.004)
    }
    .arcs(&opened(&wall));
    let arcs: Vec<Arc> = pieces
        .iter()
        .filter_map(|fitted| fitted.piece.arc())
        .collect();
    assert_eq!((pieces.len(), arcs.len()), (8, 4));
    assert!(arcs.iter().all(|arc| (arc.radius - 2.775).abs() < 1e-9
        && arc.centre.abs().distance(DVec2::splat(10.0)) < 1e-9));
}
