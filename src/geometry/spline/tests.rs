use std::f64::consts::TAU;

use glam::DVec2;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::Spline;
use crate::geometry::polyline::{distance_to_ring, sides};

/// The greatest distance from either ring to the other.
fn separation(a: &[DVec2], b: &[DVec2]) -> f64 {
    let one_way = |from: &[DVec2], to: &[DVec2]| {
        let probes = sides(from).flat_map(|(p, q)| [p, p.midpoint(q)]);
        probes
            .map(|point| distance_to_ring(point, to))
            .fold(0.0, f64::max)
    };
    one_way(a, b).max(one_way(b, a))
}

#[test]
fn a_circle_needs_far_fewer_control_points_than_chords() {
    for tolerance in [1e-2, 1e-3, 1e-4] {
        let chords = (TAU / (8.0 * tolerance / 10.0_f64).sqrt()).ceil();
        let circle: Vec<_> = (0..chords as u32)
            .map(|i| 10.0 * DVec2::from_angle(TAU * f64::from(i) / chords))
            .collect();
        let spline = Spline::fit(&circle, true, tolerance);
        assert!(
            spline.points.len() * 3 < circle.len(),
            "{} points at {tolerance}",
            spline.points.len()
        );
        assert_eq!(spline.knots.len(), spline.points.len() + 4);
        assert!(separation(&circle, &spline.flattened(tolerance / 20.0)) <= 1.05 * tolerance);
    }
}

#[test]
fn a_square_keeps_its_corners() {
    let square = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y];
    let pieces = Spline::fit(&square, true, 0.01).beziers();
    assert_eq!(
        pieces.iter().map(|piece| piece[0]).collect::<Vec<_>>(),
        square
    );
    assert_eq!(pieces[3][3], square[0]);
}

#[test]
fn a_single_point_gives_no_curve() {
    assert!(
        Spline::fit(&[DVec2::ONE, DVec2::ONE], true, 0.01)
            .beziers()
            .is_empty()
    );
    assert!(Spline::fit(&[], false, 0.01).flattened(0.01).is_empty());
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn wavy_rings_stay_within_the_tolerance(count in 3..200_u32, lobes in 1..9, depth in 0.0..4.0, digits in 1..4) {
        let tolerance = 0.1_f64.powi(digits);
        let angles = (0..count).map(|i| TAU * f64::from(i) / f64::from(count));
        let ring: Vec<_> = angles.map(|a| (5.0 + depth * (f64::from(lobes) * a).sin()) * DVec2::from_angle(a)).collect();
        let fitted = Spline::fit(&ring, true, tolerance).flattened(tolerance / 10.0);
        prop_assert!(separation(&ring, &fitted) <= 1.1 * tolerance);
    }
}
