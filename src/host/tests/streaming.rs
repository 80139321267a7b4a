//! Whole jobs through every fault at once.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const CASES: u32 = 210;
const LINES_A_CASE: usize = 5000;
const _: () = assert!(CASES as usize * LINES_A_CASE >= 1_000_000);

pub fn dialects() -> impl Strategy<Value = Dialect> {
    any::<[bool; 6]>().prop_map(|[a, b, c, d, e, f]| Dialect {
        advanced_ok: a,
        drops_repeats: b,
        rejects_fragments: c,
        says_busy: d,
        says_wait: e,
        reports_on_a_timer: f,
        ..MARLIN
    })
}

pub fn noise() -> impl Strategy<Value = Noise> {
    let chance = || prop_oneof![Just(0.0), 0.0..0.003, 0.0..0.03];
    (chance(), chance(), chance(), 0.0..1.0, chance(), 0.0..12.0).prop_map(
        |(corrupt_byte, drop_byte, drop_line, split, stall, longest_stall_seconds)| Noise {
            corrupt_byte,
            drop_byte,
            drop_line,
            split,
            stall,
            longest_stall_seconds,
        },
    )
}

/// Moves with blocking commands among them.
fn job(lines: usize) -> String {
    let others = [
        "M109 S200",
        "G4 P300",
        "M106 S128",
        "M400",
        "M117 Next layer",
        "M190 S60",
    ];
    let mut gcode = String::new();
    for (index, line) in moves(lines).split_inclusive('\n').enumerate() {
        gcode += line;
        if index % 199 == 198 {
            gcode = gcode + others[index % others.len()] + "\n";
        }
    }
    gcode + "M104 S0\nM140 S0\n"
}

/// A printer that is connected over the noisy cable, greeting and all.
pub fn noisy(dialect: Dialect, [out, back]: [Noise; 2], seed: u64, pace: f64) -> Rig {
    let mut rig = Rig {
        to_printer: Cable::new(out, seed),
        to_host: Cable::new(back, !seed),
        ..Rig::new(dialect)
    };
    rig.to_printer.spares_fragments = !dialect.rejects_fragments;
    rig.printer.pace = pace;
    // A greeting can go unanswered for too long, and the port is then opened again.
    rig.run_for(30.0);
    while rig.host.phase() != Phase::Idle {
        if rig.host.phase() == Phase::Closed {
            rig.host.reopen(rig.now);
        }
        rig.run_for(30.0);
        assert!(rig.now < 3600.0, "no connection came about");
    }
    rig
}

pub fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(110);
    ProptestConfig {
        cases,
        rng_seed,
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(CASES))]

    #[test]
    fn the_printer_runs_exactly_the_job(
        dialect in dialects(),
        noise in [noise(), noise()],
        seed: u64,
        pace in prop_oneof![Just(0.1), Just(1.0), Just(1000.0)],
    ) {
        let gcode = job(LINES_A_CASE);
        let mut rig = noisy(dialect, noise, seed, pace);
        rig.print(&gcode);
        rig.assert_finishes(&gcode);
        let written = rig.written.len();
        prop_assert!(written < LINES_A_CASE * 3 / 2, "resends fed on themselves: {written} lines were written");
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn pauses_lose_nothing_on_a_noisy_cable(
        dialect in dialects(),
        noise in [noise(), noise()],
        seed: u64,
        gaps in prop::collection::vec(0.0..3.0, 12),
    ) {
        let gcode = moves(600);
        let mut rig = noisy(dialect, noise, seed, 1.0);
        rig.print(&gcode);
        for (gap, order) in gaps.into_iter().zip([Order::Pause, Order::Resume].into_iter().cycle()) {
            rig.run_for(gap);
            rig.order(order);
        }
        prop_assert_eq!(rig.run_to_end(), Outcome::Finished);
        prop_assert_eq!(extrusions(rig.executed()), extrusions(gcode.lines().collect()));
    }

    #[test]
    fn no_reply_and_no_file_causes_a_panic(
        replies in prop::collection::vec("(ok|ok N|Resend: |rs |Error:|T:|B:|//action:|Cap:|start)?[0-9 ./:NBP-]{0,12}\n", 60),
        gcode in "(([GMNT][0-3]|G9[012]|[(*;])( ?[XYZEFIJRPé][0-9.-]{0,12}){0,5}\n){1,12}",
    ) {
        let mut rig = Rig::connected(Dialect { has_arcs: false, ..ADVANCED });
        rig.print(&format!("G1 X0 Y0 Z0\n{gcode}"));
        for reply in replies {
            rig.hear(&reply);
            rig.step();
        }
        rig.host.close("unplugged");
        rig.step();
        prop_assert!(rig.ending().is_some());
    }
}

/// Each printing move, with the state that it starts from.
pub fn extrusions(commands: Vec<&str>) -> Vec<String> {
    let mut machine = Machine::default();
    let mut extrusions = Vec::new();
    for command in commands {
        if command.contains('X') && command.contains('E') {
            let Machine {
                axes,
                extruder,
                retracted,
                feed,
                modes,
                ..
            } = &machine;
            extrusions.push(format!(
                "{command} from {axes:?} E{extruder:.5} back {retracted:.4} {feed:?} {modes:?}"
            ));
        }
        machine.apply(command);
    }
    extrusions
}
