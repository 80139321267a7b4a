//! Curves for the tests of fitting and of the G-code made from it.

use std::f64::consts::TAU;

use glam::DVec2;
use proptest::prelude::*;

use crate::geometry::polyline::distance_to_segment;

pub fn sampled(count: usize, point: impl Fn(f64) -> DVec2) -> Vec<DVec2> {
    (0..=count)
        .map(|index| point(index as f64 / count as f64))
        .collect()
}

/// Random closed blobs, S-bends, near-straight runs and spirals. None has a corner.
pub fn smooth() -> impl Strategy<Value = Vec<DVec2>> {
    let blob = (2.0..20.0, 0.0..0.25, 0.0..0.08, 0.0..TAU).prop_map(
        |(radius, a, b, phase): (f64, f64, f64, f64)| {
            sampled(900, |t| {
                DVec2::from_angle(TAU * t)
                    * radius
                    * (1.0 + a * (2.0 * TAU * t).cos() + b * (3.0 * TAU * t + phase).cos())
            })
        },
    );
    let s_bend = (5.0..40.0, 0.02..0.3).prop_map(|(length, rise): (f64, f64)| {
        sampled(600, |t| length * DVec2::new(t, rise * (TAU * t).sin()))
    });
    let near_straight = (20.0..80.0, 0.0..0.3).prop_map(|(length, bow): (f64, f64)| {
        sampled(300, |t| {
            DVec2::new(length * t, 4.0 * bow * t * t * (1.0 - t))
        })
    });
    let spiral = (1.0..5.0).prop_map(|pitch: f64| {
        sampled(1200, |t| {
            DVec2::from_angle(2.5 * TAU * t) * (1.0 + 2.5 * pitch * t)
        })
    });
    posed(prop_oneof![blob, s_bend, near_straight, spiral])
}

/// Cusps, tiny loops, hairpins and random walks.
pub fn awkward() -> impl Strategy<Value = Vec<DVec2>> {
    let cycloid =
        (0.05..5.0, 1.0..1.3, any::<bool>()).prop_map(|(radius, reach, cusp): (f64, f64, bool)| {
            let reach = if cusp { 1.0 } else { reach };
            sampled(500, |t| {
                radius
                    * (DVec2::X * 2.5 * TAU * t
                        - reach * DVec2::new((2.5 * TAU * t).sin(), (2.5 * TAU * t).cos()))
            })
        });
    let tiny =
        (0.0005..0.1).prop_map(|radius: f64| sampled(24, |t| DVec2::from_angle(TAU * t) * radius));
    let hairpin = (0.0..0.05)
        .prop_map(|width: f64| sampled(200, |t| DVec2::new(40.0 * t * (1.0 - t), width * t)));
    let walk =
        prop::collection::vec((-0.6..0.6, -3.0..0.3), 2..150).prop_map(|steps: Vec<(f64, f64)>| {
            let stride = |(at, heading): &mut (DVec2, f64), (turn, size): (f64, f64)| {
                *heading += turn;
                *at += DVec2::from_angle(*heading) * 10f64.powf(size);
                Some(*at)
            };
            steps.into_iter().scan((DVec2::ZERO, 0.0), stride).collect()
        });
    posed(prop_oneof![cycloid, tiny, hairpin, walk])
}

/// Turned, perhaps mirrored, and moved to the middle of the default bed.
fn posed(shape: impl Strategy<Value = Vec<DVec2>>) -> impl Strategy<Value = Vec<DVec2>> {
    (shape, 0.0..TAU, any::<bool>()).prop_map(|(points, angle, mirrored)| {
        let flip = DVec2::new(1.0, if mirrored { -1.0 } else { 1.0 });
        points
            .into_iter()
            .map(|point| DVec2::from_angle(angle).rotate(point * flip) + 110.0)
            .collect()
    })
}

/// The largest distance from the corners and midpoints of either line to the other.
pub fn distance_both_ways(a: &[DVec2], b: &[DVec2]) -> f64 {
    let one_way = |from: &[DVec2], to: &[DVec2]| {
        let probes = from
            .windows(2)
            .flat_map(|side| [side[0].midpoint(side[1]), side[1]]);
        probes
            .map(|probe| {
                to.windows(2)
                    .map(|side| distance_to_segment(probe, side[0], side[1]))
                    .fold(f64::INFINITY, f64::min)
            })
            .fold(0.0, f64::max)
    };
    one_way(a, b).max(one_way(b, a))
}

pub fn config(cases: u32) -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(4);
    ProptestConfig {
        cases,
        rng_seed,
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}
