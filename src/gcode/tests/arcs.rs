use std::f64::consts::{PI, TAU};

use proptest::prelude::*;

use super::*;
use crate::arcs::shapes::{awkward, config, distance_both_ways, sampled, smooth};

/// The line that the nozzle prints and the filament that it takes, if arcs are cut into `chords(length)` parts.
/// It checks every arc against the rules on the way.
fn printed(gcode: &str, chords: impl Fn(f64) -> f64) -> (Vec<DVec2>, f64) {
    let (mut at, mut points, mut filament) = (DVec2::ZERO, Vec::new(), 0.0);
    let body = gcode
        .lines()
        .skip_while(|line| *line != ";LAYER_CHANGE")
        .take_while(|line| *line != ";TYPE:Custom");
    for line in body.filter(|line| word(line, 'X').is_some()) {
        let to = DVec2::new(word(line, 'X').unwrap(), word(line, 'Y').unwrap());
        if let (Some(i), Some(j)) = (word(line, 'I'), word(line, 'J')) {
            let (centre, turn) = (
                at + DVec2::new(i, j),
                if line.starts_with("G2") { -1.0 } else { 1.0 },
            );
            let (radius, sweep) = (
                at.distance(centre),
                (turn * ((to - centre).to_angle() - (at - centre).to_angle())).rem_euclid(TAU),
            );
            assert!(
                at != to && sweep <= PI && (0.01..=600.001).contains(&radius),
                "{line}"
            );
            assert!(
                (to.distance(centre) - radius).abs() < 0.0002,
                "{line} ends off its circle"
            );
            let count = chords(radius * sweep).max(1.0);
            points.extend((1..count as usize).map(|k| {
                centre + DVec2::from_angle(turn * sweep * k as f64 / count).rotate(at - centre)
            }));
        }
        filament += word(line, 'E').unwrap_or_default();
        points.push(to);
        at = to;
    }
    (points, filament)
}

fn finely(length: f64) -> f64 {
    (length / 0.1).ceil().max(48.0)
}

fn check(
    line: Vec<DVec2>,
    values: &[(&str, &str)],
    chords: fn(f64) -> f64,
) -> Result<(), TestCaseError> {
    let settings = settings(values);
    let gcode = match try_write(&stack(1, &[wall(line.clone())]), &settings) {
        Ok((gcode, ..)) => gcode,
        Err(fault) => {
            prop_assert!(
                matches!(fault, GcodeError::NothingPrinted)
                    && line.iter().all(|point| point.distance(line[0]) < 0.0125)
            );
            return Ok(());
        }
    };
    let distance = distance_both_ways(&line, &printed(&gcode, chords).0);
    prop_assert!(distance <= 0.0125 + 0.0003, "{distance}");
    let (points, filament) = printed(&gcode, finely);
    let expected =
        crate::geometry::polyline::length(&points) * MM3_PER_MM / settings.filament.area_mm2();
    prop_assert!(
        (filament - expected).abs() <= 2e-4 * expected + 3e-4,
        "{filament} for {expected}"
    );
    Ok(())
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn written_arcs_follow_the_path_after_rounding(line in prop_oneof![smooth(), awkward()]) {
        check(line, &[("arc_fitting", "emit_center")], finely)?;
    }

    #[test]
    fn written_lines_follow_the_path_after_rounding(line in prop_oneof![smooth(), awkward()]) {
        check(line, &[("arc_fitting", "disabled")], finely)?;
    }

    #[test]
    fn auto_stays_within_tolerance_as_klipper_prints_it(line in prop_oneof![smooth(), awkward()]) {
        check(line, &[("arc_support", "klipper")], f64::floor)?;
    }
}

fn arcs_on_circle(radius: f64, values: &[(&str, &str)]) -> usize {
    let circle = wall(sampled(720, |t| {
        DVec2::from_angle(TAU * t) * radius + 110.0
    }));
    try_write(&stack(1, &[circle]), &settings(values))
        .unwrap()
        .1
        .reading
        .arcs
}

#[test]
fn auto_writes_arcs_only_where_the_firmware_prints_them_well() {
    assert_eq!(arcs_on_circle(40.0, &[]), 0, "unknown firmware gets none");
    assert_eq!(
        arcs_on_circle(1.0, &[("arc_support", "klipper")]),
        0,
        "its chords would be 134 µm off"
    );
    assert!((2..=3).contains(&arcs_on_circle(40.0, &[("arc_support", "klipper")])));
    assert!((2..=3).contains(&arcs_on_circle(1.0, &[("arc_support", "marlin2")])));
}

#[test]
fn half_circles_of_radius_1_5_and_20_have_the_firmwares_chord_errors() {
    use crate::settings::ArcSupport::*;
    for (support, micrometres) in [
        (Marlin2, [1.0, 5.0, 6.0]),
        (Klipper, [134.0, 27.0, 6.0]),
        (PrusaMk3, [31.0, 25.0, 6.0]),
    ] {
        let error = |radius: f64| {
            dialect::chord_error(
                support,
                &crate::arcs::Piece::turning(DVec2::ZERO, DVec2::X * 2.0 * radius, PI),
            )
        };
        assert_eq!(
            [1.0, 5.0, 20.0].map(|radius| (error(radius).unwrap() * 1000.0).round()),
            micrometres,
            "{support:?}"
        );
    }
}

#[test]
fn a_huge_radius_becomes_lines() {
    let gentle = wall(sampled(200, |t| {
        DVec2::new(10.0, -800.0) + DVec2::from_angle(PI / 2.0 - 0.2 * t) * 900.0
    }));
    let (gcode, written, _) = try_write(
        &stack(1, std::slice::from_ref(&gentle)),
        &settings(&[("arc_fitting", "emit_center")]),
    )
    .unwrap();
    assert_eq!(written.reading.arcs, 0);
    assert!(distance_both_ways(&gentle.points, &printed(&gcode, finely).0) <= 0.0125);
}

#[test]
fn the_savings_are_those_against_plain_lines() {
    let layers = stack(
        3,
        &[wall(sampled(500, |t| {
            DVec2::from_angle(TAU * t) * DVec2::new(20.0, 12.0) + 110.0
        }))],
    );
    let with = |mode| {
        try_write(
            &layers,
            &settings(&[("arc_fitting", mode), ("remaining_times", "0")]),
        )
        .unwrap()
        .1
    };
    let (lines, arcs) = (with("disabled"), with("emit_center"));
    assert_eq!(
        arcs.savings.moves,
        (lines.reading.moves.lines.len() - arcs.reading.moves.lines.len()) as i64
    );
    assert!((arcs.savings.bytes - (lines.gcode.len() - arcs.gcode.len()) as i64).abs() < 40);
}
