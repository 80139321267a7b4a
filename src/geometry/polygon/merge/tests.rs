use std::f64::consts::TAU;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::geometry::polyline::{distance_to_ring, encloses};

fn rectangle(left: f64, bottom: f64, right: f64, top: f64) -> Vec<DVec2> {
    [(left, bottom), (right, bottom), (right, top), (left, top)]
        .map(DVec2::from)
        .into()
}

fn polygon(centre: DVec2, radius: f64, sides: u32) -> Vec<DVec2> {
    (0..sides)
        .map(|side| centre + radius * DVec2::from_angle(TAU * f64::from(side) / f64::from(sides)))
        .collect()
}

fn reversed(mut ring: Vec<DVec2>) -> Vec<DVec2> {
    ring.reverse();
    ring
}

fn area(regions: &[Region]) -> f64 {
    regions.iter().map(Region::area).sum()
}

#[test]
fn rings_that_keep_apart_are_nested_with_their_own_coordinates() {
    let circle = |radius| polygon(DVec2::new(0.1, 0.7), radius, 100);
    let rings = [
        reversed(circle(1.0)),
        circle(4.0),
        circle(2.0),
        reversed(circle(3.0)),
    ];
    let expected = [(4.0, 3.0), (2.0, 1.0)].map(|(a, b)| Region {
        outer: circle(a),
        holes: vec![reversed(circle(b))],
    });
    assert_eq!(merge(&rings, Fill::NonZero, 1e-4), expected);
}

#[test]
fn the_fill_rule_decides_about_a_ring_within_a_ring() {
    let rings = [
        rectangle(0.0, 0.0, 10.0, 10.0),
        rectangle(2.0, 2.0, 4.0, 4.0),
    ];
    assert_eq!(area(&merge(&rings, Fill::NonZero, 0.0)), 100.0);
    assert_eq!(area(&merge(&rings, Fill::EvenOdd, 0.0)), 96.0);
}

#[test]
fn touching_bodies_merge_with_no_slit_at_any_angle_and_size() {
    for (angle, scale, gap) in [
        (0.0, 1.0, 0.0),
        (0.0, 1.0, 5e-5),
        (0.4, 1.0, 5e-5),
        (1.1, 1e5, 0.0),
        (2.0, 1e-2, 1e-5),
    ] {
        let rings = [
            rectangle(0.0, 0.0, 10.0, 10.0),
            rectangle(10.0 + gap, 0.0, 20.0, 10.0),
        ];
        let rings = rings.map(|ring| {
            ring.iter()
                .map(|&at| scale * DVec2::from_angle(angle).rotate(at))
                .collect()
        });
        let regions = merge(&rings, Fill::NonZero, 1e-4);
        assert!(
            matches!(&regions[..], [one] if one.outer.len() == 4 && one.holes.is_empty()),
            "{regions:?}"
        );
        assert!((area(&regions) / (scale * scale) - 200.0).abs() < 1e-6);
    }
}

#[test]
fn a_gap_wider_than_the_seal_stays_open() {
    let rings = [
        rectangle(0.0, 0.0, 10.0, 10.0),
        rectangle(10.001, 0.0, 20.0, 10.0),
    ];
    assert_eq!(merge(&rings, Fill::NonZero, 1e-4).len(), 2);
}

#[test]
fn a_pin_cut_with_other_points_than_its_hole_merges_with_it() {
    let rings = [
        polygon(DVec2::ZERO, 9.0, 50),
        reversed(polygon(DVec2::ZERO, 5.0, 200)),
        polygon(DVec2::ZERO, 5.0, 170),
    ];
    let regions = merge(&rings, Fill::NonZero, 2e-3);
    assert!(
        matches!(&regions[..], [one] if one.outer.len() == 50 && one.holes.is_empty()),
        "{regions:?}"
    );
}

#[test]
fn rings_without_area_give_nothing() {
    let there_and_back = [0.0, 1.0, 3.0, 1.0].map(|at| DVec2::new(at, 2.0 * at));
    assert_eq!(
        merge(
            &[there_and_back.into(), vec![DVec2::ONE; 3], Vec::new()],
            Fill::NonZero,
            1e-4
        ),
        []
    );
}

#[test]
fn a_cutter_leaves_a_hole() {
    let regions = subtract(
        &[rectangle(0.0, 0.0, 10.0, 10.0)],
        &[rectangle(2.0, 2.0, 4.0, 4.0)],
    );
    assert_eq!((regions.len(), area(&regions)), (1, 96.0));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// Whole-numbered centres and radii make rings touch, coincide and line up often.
    #[test]
    fn regions_hold_exactly_the_points_that_the_rings_wind_around(
        shapes in prop::collection::vec((0..12u32, 0..12u32, 1..9u32, 3..9u32, any::<bool>()), 1..7),
        fill in prop::sample::select(vec![Fill::NonZero, Fill::EvenOdd]),
    ) {
        let rings = shapes.iter().map(|&(x, y, radius, sides, is_hole)| {
            let ring = polygon(DVec2::new(x.into(), y.into()), f64::from(radius * radius) / 4.0, sides);
            if is_hole { reversed(ring) } else { ring }
        });
        let rings: Vec<_> = rings.collect();
        let regions = merge(&rings, fill, 1e-3);
        for region in &regions {
            prop_assert!(signed_area(&region.outer) > 0.0 && region.holes.iter().all(|hole| signed_area(hole) < 0.0));
        }
        for point in (0..400).map(|at| DVec2::new(f64::from(at % 20), f64::from(at / 20)) * 0.83 - 2.0) {
            let around = rings.iter().filter(|ring| encloses(ring, point));
            let winding: f64 = around.map(|ring| signed_area(ring).signum()).sum();
            let expected = if fill == Fill::EvenOdd { winding % 2.0 != 0.0 } else { winding != 0.0 };
            let holds = |region: &&Region| encloses(&region.outer, point) && !region.holes.iter().any(|hole| encloses(hole, point));
            let is_on_outline = rings.iter().any(|ring| distance_to_ring(point, ring) < 1e-3);
            prop_assert!(is_on_outline || regions.iter().filter(holds).count() == usize::from(expected), "{point}");
        }
    }
}
