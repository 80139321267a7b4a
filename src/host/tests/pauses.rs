//! Pauses in the file, colour changes, long pauses, and the pauses that a Prusa makes by itself.

use proptest::prelude::*;

use super::streaming::{config, dialects, extrusions, noise, noisy};
use super::*;
use crate::host::filament::FilamentStep;
use crate::host::status::{PauseCause, PauseStatus};

/// Marlin with no screen, which knows neither `M0` nor `M600`.
const BARE: Dialect = Dialect {
    waits_for_clicks: false,
    ..MARLIN
};
const REPRAP: Dialect = Dialect {
    name: "RepRapFirmware for Duet 3",
    ..MARLIN
};
const BUDDY: Dialect = Dialect {
    name: "Prusa-Firmware-Buddy 6.3.0",
    ..MARLIN
};

/// A hot job that is retracted when it comes to `pause`.
fn job_with(pause: &str) -> String {
    format!(
        "M140 S60\nM109 S200\nG90\nM83\nG1 X50 Y50 Z1 F3000\nG1 X60 E1\nG1 E-0.5\n{pause}\nG1 E0.5\nG1 X70 E1"
    )
}

fn paused_by(dialect: Dialect, pause: &str) -> Rig {
    let mut rig = Rig::printing(dialect, &job_with(pause), 0);
    rig.run_until_paused();
    rig
}

fn pause_of(rig: &Rig) -> PauseStatus {
    rig.host.status().pause.unwrap()
}

/// Runs a step, and gives how far the filament has moved.
fn run_step(rig: &mut Rig, step: FilamentStep) -> f64 {
    let before = rig.machine().extruder;
    rig.order(Order::Filament(step));
    assert!(pause_of(rig).is_working);
    rig.run_until(|rig| !pause_of(rig).is_working);
    rig.machine().extruder - before
}

fn assert_resumes_exactly(rig: &mut Rig, gcode: &str) {
    rig.order(Order::Resume);
    assert_eq!(rig.run_to_end(), Outcome::Finished);
    assert_eq!(
        extrusions(rig.executed()),
        extrusions(gcode.lines().collect())
    );
}

#[test]
fn every_pause_command_pauses_on_every_firmware() {
    for dialect in [MARLIN, BARE, OLD_MARLIN, MK3S, BUDDY, REPRAP] {
        for pause in [
            "M0", "M0 Nut", "m1", "M25", "M125", "M226", "M601", "PAUSE", "@pause", ";@pause",
        ] {
            let mut rig = paused_by(dialect, pause);
            rig.run_for(100.0);
            assert_eq!(pause_of(&rig).cause, PauseCause::File);
            assert_eq!(rig.machine().axes[2], Some(11.0));
            assert_resumes_exactly(&mut rig, &job_with(pause));
            let framed = format!(" {pause}*");
            assert!(!rig.written.iter().any(|line| line.contains(&framed)));
        }
    }
}

#[test]
fn a_pause_with_a_time_limit_ends_by_itself() {
    let mut rig = paused_by(MARLIN, "M0 S45");
    let seconds = rig.run_until(|rig| rig.host.phase() == Phase::Printing);
    assert!((45.0..46.0).contains(&seconds));
    assert_eq!(rig.run_to_end(), Outcome::Finished);
}

#[test]
fn a_stop_at_the_end_of_the_file_switches_the_heaters_off() {
    let mut rig = Rig::printing(REPRAP, "M104 S200\nG1 X1\nM0\n; the end\n", 0);
    assert_eq!(rig.run_to_end(), Outcome::Finished);
    assert_eq!(rig.executed()[2..], ["M104 S0", "M140 S0", "M107"]);
}

#[test]
fn a_files_own_retraction_and_cooling_are_not_doubled_or_lost() {
    for (pause, retracted) in [("M0", 0.8), ("G1 E-2\nM0", 2.5), ("M104 S0\nM0", 0.5)] {
        let rig = paused_by(MARLIN, pause);
        assert!(
            (rig.machine().retracted - retracted).abs() < 1e-9,
            "{pause}"
        );
    }
}

#[test]
fn a_colour_change_that_the_firmware_skips_is_made_by_the_host() {
    let change = ";COLOR_CHANGE,T0,#1E90FF\nM600";
    for (dialect, lost) in [(BARE, "none"), (BARE, "Unknown"), (REPRAP, "none")] {
        let mut rig = Rig::printing(dialect, &job_with(change), 0);
        rig.to_host.lose(lost, 1);
        rig.run_until_paused();
        let pause = pause_of(&rig);
        assert_eq!(
            (pause.cause, pause.color.as_deref()),
            (PauseCause::ColorChange, Some("#1E90FF"))
        );
        assert_eq!(rig.machine().axes[2], Some(31.0));
        assert!(!rig.executed().contains(&"M600"));
        assert_resumes_exactly(&mut rig, &job_with("M600"));
    }
}

#[test]
fn the_guide_unloads_loads_and_purges_and_the_print_goes_on_as_it_was() {
    let mut rig = paused_by(BARE, "M600");
    let mut bowden = profile();
    bowden.pauses.bowden_length = 400.0;
    rig.host.set_profile(bowden);
    assert!((run_step(&mut rig, FilamentStep::Unload) + 470.0).abs() < 0.01);

    rig.order(Order::Resume);
    rig.run_for(5.0);
    assert!(rig.has_noticed("unloaded") && rig.host.phase() == Phase::Paused);

    assert!((run_step(&mut rig, FilamentStep::Load) - 460.0).abs() < 0.01);
    assert!((run_step(&mut rig, FilamentStep::Purge) - 30.0).abs() < 0.01);
    assert_resumes_exactly(&mut rig, &job_with("M600"));
    assert_eq!(rig.machine().top, Some(1.0));
}

#[test]
fn filament_is_changed_only_in_a_pause_and_one_step_at_a_time() {
    let mut rig = Rig::printing(BARE, &job_with("M600"), 0);
    rig.order(Order::Filament(FilamentStep::Purge));
    rig.run_until_paused();
    assert!(rig.has_noticed("once the job is paused"));
    rig.order(Order::Filament(FilamentStep::Purge));
    assert!((run_step(&mut rig, FilamentStep::Purge) - 30.0).abs() < 0.01);

    let mut cold = paused_by(BARE, "M104 S0\nG4 S5\nM600");
    cold.order(Order::Filament(FilamentStep::Unload));
    cold.run_for(1.0);
    assert!(cold.has_noticed("at least 170"));
}

#[test]
fn a_long_pause_cools_only_the_nozzle_and_resume_reheats_it() {
    for dialect in DIALECTS {
        let mut rig = paused_by(dialect, "M104 S0 T1\nM0");
        let seconds = rig.run_until(|rig| rig.machine().nozzle_target == 0.0);
        assert!((600.0..601.0).contains(&seconds));
        rig.run_for(1500.0);
        assert!(pause_of(&rig).has_cooled && rig.machine().bed_target == 60.0);

        let before = rig.executed().len();
        assert_resumes_exactly(&mut rig, &job_with("M0"));
        assert_eq!(rig.executed()[before], "M109 S200");
    }
}

#[test]
fn the_users_work_puts_the_cooling_off_and_a_new_temperature_survives_it() {
    let mut rig = paused_by(BARE, "M600");
    rig.run_for(500.0);
    rig.control(Control::Nozzle(240.0));
    rig.run_for(500.0);
    assert_eq!(rig.machine().nozzle_target, 240.0);
    rig.run_for(200.0);
    let before = rig.executed().len();
    run_step(&mut rig, FilamentStep::Unload);
    assert_eq!(rig.executed()[before], "M109 S240");
    assert!(!pause_of(&rig).has_cooled);
}

#[test]
fn a_temperature_that_the_host_never_sent_is_restored_too() {
    for (heating, tuning) in [("", "M104 S215\n"), ("M104 S200\n", "M104 S215\n")] {
        let mut rig = Rig::printing(
            MARLIN,
            &format!("{heating}G4 S9\nG1 X1 Y1 Z1\nM0\nG1 X2"),
            0,
        );
        rig.run_until_paused();
        rig.to_host.lose("ok", 1);
        rig.printer.receive(tuning.as_bytes());
        rig.run_for(700.0);
        assert_eq!(rig.machine().nozzle_target, 0.0);
        rig.order(Order::Resume);
        rig.run_to_end();
        assert!(rig.executed().contains(&"M109 S215"));
    }
}

#[test]
fn cooling_can_be_switched_off_during_the_pause() {
    let mut rig = paused_by(MARLIN, "M0");
    rig.host.set_profile(Profile {
        pauses: PauseOptions::default(),
        ..profile()
    });
    rig.run_for(2000.0);
    assert_eq!(rig.machine().nozzle_target, 200.0);
}

#[test]
fn a_thermal_anomaly_keeps_the_job_for_hours_and_loses_no_move() {
    let gcode = absolute_job();
    for dialect in [
        MK3S,
        Dialect {
            reports_on_a_timer: false,
            ..MK3S
        },
    ] {
        let mut rig = Rig::printing(dialect, &gcode, 50);
        rig.printer.find_thermal_anomaly();
        rig.run_for(7200.0);
        assert_eq!(pause_of(&rig).cause, PauseCause::Thermal);
        assert!(rig.has_warned("thermal anomaly"));

        rig.order(Order::Resume);
        rig.control(Control::Extrude(5.0));
        assert!(
            rig.has_noticed("only from its own controls") && rig.has_noticed("paused by itself")
        );
        assert_eq!(rig.host.phase(), Phase::Paused);

        rig.printer.end_own_pause();
        rig.assert_finishes(&gcode);
    }
}

#[test]
fn resume_ends_the_mk3s_own_pause_and_its_dropped_moves_are_sent_again() {
    let gcode = absolute_job();
    let mut rig = Rig::printing(MK3S, &gcode, 50);
    // A line that is still on the wire would run in the pause, and no host could help it.
    rig.step();
    rig.printer.begin_own_pause();
    rig.run_for(3600.0);
    assert_resumes_exactly(&mut rig, &gcode);
}

#[test]
fn cancel_takes_a_prusa_out_of_its_own_pause() {
    let mut rig = Rig::printing(MK3S, &absolute_job(), 50);
    rig.printer.begin_own_pause();
    rig.run_until_paused();
    let before = rig.executed().len();
    rig.order(Order::Cancel);
    assert_eq!(rig.run_to_end(), Outcome::Cancelled);
    assert_eq!(
        rig.executed()[before..].join("|"),
        "M104 S0|M140 S0|M107|M603|G90|M82|M84"
    );
    assert!(!rig.printer.is_in_own_pause());

    for (dialect, aborts) in [(BUDDY, true), (MARLIN, false)] {
        let mut rig = Rig::printing(dialect, &absolute_job(), 50);
        rig.hear("//action:pause\n");
        rig.run_until_paused();
        rig.order(Order::Cancel);
        assert_eq!(rig.run_to_end(), Outcome::Cancelled);
        assert_eq!(rig.executed().contains(&"M604"), aborts);
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn no_noise_lets_a_skipped_colour_change_pass(
        dialect in dialects(),
        noise in [noise(), noise()],
        seed: u64,
    ) {
        let gcode = format!("{}M600\n", moves(20)).repeat(10) + "M84";
        let mut rig = noisy(Dialect { waits_for_clicks: false, ..dialect }, noise, seed, 1.0);
        rig.print(&gcode);
        for change in 1..=10 {
            rig.run_until_paused();
            prop_assert!(extrusions(rig.executed()).len() <= 20 * change);
            rig.order(Order::Resume);
        }
        prop_assert_eq!(rig.run_to_end(), Outcome::Finished);
    }
}
