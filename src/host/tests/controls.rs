//! Pause, resume, cancel and the manual controls.

use glam::DVec3;

use super::*;
use crate::host::status::Delay;

#[test]
fn pause_parks_and_resume_restores_position_modes_and_speed() {
    let gcode = absolute_job();
    for dialect in DIALECTS {
        let mut rig = paused(dialect, &gcode);
        let printed = rig.host.status().line.unwrap() as usize + 1;
        let inset = 10.0 / 2f64.sqrt();
        assert!(
            rig.machine()
                .position()
                .unwrap()
                .distance(DVec3::new(inset, 220.0 - inset, 15.0))
                < 1e-3
        );

        rig.control(Control::Extrude(20.0));
        rig.control(Control::Command("G91".into()));
        rig.order(Order::Resume);
        assert_eq!(rig.run_to_end(), Outcome::Finished);

        let (executed, job) = (rig.executed(), gcode.lines().collect::<Vec<_>>());
        let resumed = executed.len() - (job.len() - printed);
        assert_eq!(
            (&executed[..printed], &executed[resumed..]),
            job.split_at(printed)
        );
        let state = |commands: &[&str]| {
            let machine = Machine::after(&commands.join("\n"));
            (machine.axes, machine.extruder, machine.feed, machine.modes)
        };
        assert_eq!(state(&executed[..resumed]), state(&job[..printed]));
    }
}

#[test]
fn the_head_parks_above_everything_printed_and_inside_the_build_volume() {
    for (before, height) in [("G1 X9 Y9 Z80 E1", 90.0), ("G1 X9 Y9 Z247 E1", 250.0)] {
        assert_eq!(
            paused(MARLIN, &format!("{before}\n{}", moves(100)))
                .machine()
                .axes[2],
            Some(height)
        );
    }
}

#[test]
fn a_long_pause_keeps_the_motors_awake() {
    let mut rig = paused(MARLIN, &absolute_job());
    let (parked, before) = (rig.machine().axes, rig.executed().len());
    rig.run_for(100.0);
    assert_eq!(
        (rig.machine().axes, rig.executed().len() - before),
        (parked, 9)
    );
}

#[test]
fn resume_reheats_before_it_moves_and_restarts_the_fan() {
    let mut rig = paused(MARLIN, &format!("M106 S128\n{}", absolute_job()));
    rig.control(Control::CoolDown);
    let before = rig.executed().len();
    rig.order(Order::Resume);
    rig.run_to_end();
    assert_eq!(
        rig.executed()[before..before + 2],
        ["M190 S60", "M109 S200"]
    );
    assert_eq!(rig.machine().fan, 128.0);
}

#[test]
fn new_settings_do_not_reach_a_running_job() {
    let mut rig = Rig::printing(MARLIN, &absolute_job(), 50);
    rig.host.set_profile(Profile {
        max_height: 6.0,
        ..profile()
    });
    rig.order(Order::Pause);
    rig.run_until(|rig| rig.host.phase() == Phase::Paused);
    assert_eq!(rig.machine().axes[2], Some(15.0));
}

#[test]
fn the_printers_own_buttons_pause_resume_and_cancel() {
    let mut rig = Rig::printing(MARLIN, &absolute_job(), 50);
    for (action, phase, z) in [
        ("pause", Phase::Paused, 15.0),
        ("resume", Phase::Printing, 5.0),
        ("paused", Phase::Paused, 5.0),
        ("resumed", Phase::Printing, 5.0),
        ("cancel", Phase::Idle, 15.0),
    ] {
        rig.hear(&format!("//action:{action}\n"));
        rig.run_for(5.0);
        assert_eq!(
            (rig.host.phase(), rig.machine().axes[2]),
            (phase, Some(z)),
            "{action}"
        );
    }
    assert_eq!(rig.run_to_end(), Outcome::Cancelled);
}

#[test]
fn a_filament_change_does_not_end_the_users_pause() {
    let mut rig = paused(MARLIN, &absolute_job());
    rig.hear("//action:paused\n//action:resumed\n");
    rig.run_for(5.0);
    assert_eq!(rig.host.phase(), Phase::Paused);
}

#[test]
fn resume_stands_in_for_a_click_on_the_printer() {
    let mut rig = Rig::printing(MARLIN, "G28\nM600\nG1 X1", 0);
    rig.run_for(600.0);
    assert_eq!(rig.host.status().delay, Some(Delay::User));
    rig.order(Order::Resume);
    assert_eq!(rig.run_to_end(), Outcome::Finished);
    assert_eq!(rig.executed(), ["G28", "M600", "M108", "G1 X1"]);
}

#[test]
fn cancel_ends_a_filament_change_that_waits_for_a_click() {
    let mut rig = Rig::printing(MARLIN, "M140 S60\nM600\nG1 X1", 0);
    rig.run_for(10.0);
    rig.order(Order::Cancel);
    assert_eq!(rig.run_to_end(), Outcome::Cancelled);
    assert_eq!(rig.machine().bed_target, 0.0);
}

#[test]
fn a_pause_of_prusas_own_ends_with_m602_unless_the_printer_has_ended_it() {
    let buddy = Dialect {
        name: "Prusa-Firmware-Buddy 6.3.0",
        has_own_pause: true,
        ..MARLIN
    };
    for (dialect, begin, end, sends_m602) in [
        (MK3S, "paused", None, true),
        (MK3S, "paused", Some("resume"), true),
        (MK3S, "paused", Some("resumed"), false),
        (buddy, "pause", None, true),
        (buddy, "pause", Some("resume"), false),
        (MARLIN, "paused", None, false),
    ] {
        let mut rig = Rig::printing(dialect, &moves(100), 20);
        rig.hear(&format!("//action:{begin}\n"));
        rig.run_until(|rig| rig.host.phase() == Phase::Paused);
        rig.run_for(1.0);
        let before = rig.executed().len();
        match end {
            Some(action) => rig.hear(&format!("//action:{action}\n")),
            None => rig.order(Order::Resume),
        }
        assert_eq!(rig.run_to_end(), Outcome::Finished);
        assert_eq!(
            rig.executed()[before] == "M602",
            sends_m602,
            "{}: {begin}, {end:?}",
            dialect.name
        );
    }
}

#[test]
fn cancel_leaves_the_heaters_off_and_the_head_clear() {
    let gcode = format!("M104 T1 S180\nM141 S40\n{}", absolute_job());
    for mut rig in [Rig::printing(ADVANCED, &gcode, 50), paused(MARLIN, &gcode)] {
        rig.order(Order::Cancel);
        assert_eq!(rig.run_to_end(), Outcome::Cancelled);
        let machine = rig.machine();
        assert_eq!(
            (machine.nozzle_target, machine.bed_target, machine.axes[2]),
            (0.0, 0.0, Some(15.0))
        );
        assert!(
            ["M104 T1 S0", "M141 S0", "M84"]
                .iter()
                .all(|command| rig.executed().contains(command))
        );
        let next = moves(20);
        rig.print(&next);
        rig.assert_finishes(&next);
    }
}

#[test]
fn cancel_ends_a_wait_for_a_heater_even_if_the_first_m108_is_lost() {
    for (dialect, lost) in [(MARLIN, 0), (ADVANCED, 0), (MARLIN, 1)] {
        let mut rig = Rig::printing(dialect, "G28\nM190 S110\nM109 S250\nG1 X1", 0);
        rig.to_printer.lose("M108", lost);
        rig.run_for(3.0);
        rig.order(Order::Cancel);
        assert!(
            rig.run_until(|rig| rig.executed().contains(&"M140 S0")) < 1.0 + 10.0 * lost as f64
        );
        assert_eq!(rig.run_to_end(), Outcome::Cancelled);
        assert_eq!(
            rig.executed()[2..9],
            [
                "M108",
                "M104 S0",
                "M140 S0",
                "M107",
                "G21",
                "G91",
                "G1 Z10 F600"
            ]
        );
    }
}

#[test]
fn firmware_without_m108_cancels_once_it_is_hot_and_the_user_is_told() {
    let mut rig = Rig::printing(MK3S, "G90\nM109 S200\nG28", 0);
    rig.order(Order::Cancel);
    assert_eq!(rig.run_to_end(), Outcome::Cancelled);
    assert!(rig.has_noticed("finishes heating"));
    assert_eq!(
        rig.executed(),
        [
            "G90",
            "M109 S200",
            "M104 S0",
            "M140 S0",
            "M107",
            "G90",
            "M82",
            "M84"
        ]
    );
}

#[test]
fn emergency_stop_overtakes_a_waiting_move_and_a_reset_brings_the_printer_back() {
    let mut rig = Rig::printing(ADVANCED, &moves(500), 100);
    rig.order(Order::EmergencyStop);
    assert!(rig.run_to_stop().contains("Emergency stop"));
    rig.run_for(0.01);
    assert!(
        rig.host
            .take_traffic()
            .iter()
            .any(|line| line.text.contains("kill() called"))
    );
    assert_eq!(rig.host.phase(), Phase::Halted);
    rig.printer = Simulator::new(ADVANCED, 1.0, rig.now);
    rig.run_for(1.0);
    assert_eq!(rig.host.phase(), Phase::Idle);
}

#[test]
fn manual_controls_send_their_commands() {
    let mut rig = Rig::connected(MARLIN);
    rig.printer.executed.clear();
    for order in [
        Control::Jog([-10.0, 0.0, 0.0]),
        Control::Jog([0.0, 0.0, 0.1]),
        Control::Nozzle(215.0),
        Control::Fan(50.0),
        Control::Speed(120.0),
        Control::Flow(95.0),
        Control::Command(" g28 x ; typed".into()),
    ] {
        rig.order(Order::Control(order));
    }
    rig.run_for(10.0);
    assert_eq!(
        rig.executed().join("|"),
        "G91|G1 X-10 F3000|G90|M82|G91|G1 Z0.1 F600|G90|M82|M104 S215|M106 S128|M220 S120|M221 S95|G28 X"
    );
    let status = rig.host.status();
    assert_eq!(
        [
            status.fan_percent,
            status.speed_percent,
            status.flow_percent
        ],
        [50.0, 120.0, 95.0]
    );
}

#[test]
fn unsafe_requests_are_refused_with_the_reason() {
    let gcode = moves(500);
    let mut rig = Rig::connected(MARLIN);
    rig.control(Control::Extrude(5.0));
    rig.control(Control::Nozzle(2000.0));
    assert!(rig.has_noticed("at least 170") && rig.has_noticed("from 0 to 350"));
    rig.print(&gcode);
    rig.control(Control::Home);
    assert!(rig.has_noticed("running job"));
    rig.assert_finishes(&gcode);
}
