//! One fault at a time.

use super::*;
use crate::host::status::Delay;

/// The move of `moves` that faults are aimed at.
const VICTIM: &str = "E0.00040";

/// Prints a short job on each firmware after `prepare` has set a trap, and gives the longest time that it took.
fn survives(prepare: impl Fn(&mut Rig)) -> f64 {
    let gcode = moves(100);
    let seconds = DIALECTS.map(|dialect| {
        let mut rig = Rig::connected(dialect);
        rig.printer.pace = 1e6;
        rig.print(&gcode);
        rig.run_until(|rig| rig.host.status().line >= Some(20));
        prepare(&mut rig);
        let start = rig.now;
        rig.assert_finishes(&gcode);
        rig.now - start
    });
    seconds.into_iter().fold(0.0, f64::max)
}

fn corrupt(line: &str) -> String {
    line.replace('X', "Y")
}

#[test]
fn a_corrupted_line_is_sent_again() {
    survives(|rig| rig.to_printer.rewrite(VICTIM, 1, corrupt));
}

#[test]
fn a_resend_waits_for_no_timer() {
    let mut host = Host::new(profile(), 0.0);
    host.tick(0.0);
    (0..3).for_each(|_| host.receive(b"ok\n", 0.0));
    host.print("G28\nG1 X1".into(), 0.0);
    let first = host.take_outgoing().pop().unwrap();
    host.receive(b"Error:checksum mismatch, Last Line: 2\nResend: 3\n", 0.0);
    assert!(host.take_outgoing().is_empty());
    host.receive(b"ok\n", 0.0);
    assert_eq!(host.take_outgoing(), [first]);
}

#[test]
fn a_line_that_loses_its_number_is_sent_again_though_it_got_an_ok() {
    survives(|rig| rig.to_printer.rewrite(VICTIM, 1, |line| line[1..].into()));
}

#[test]
fn so_is_the_very_last_line() {
    survives(|rig| {
        rig.to_printer
            .rewrite("E0.00099", 1, |line| line[1..].into())
    });
}

#[test]
fn a_lost_line_or_newline_is_noticed() {
    assert!(survives(|rig| rig.to_printer.lose(VICTIM, 1)) < 8.0);
    assert!(
        survives(|rig| rig
            .to_printer
            .rewrite(VICTIM, 1, |line| line.trim_end().into()))
            < 8.0
    );
}

#[test]
fn a_lost_ok_is_noticed_while_temperature_reports_go_on() {
    assert!(survives(|rig| rig.to_host.lose("ok", 1)) < 8.0);
}

#[test]
fn the_answers_to_probes_can_be_lost_too() {
    survives(|rig| rig.to_host.lose("ok", 6));
}

#[test]
fn the_lost_ok_of_a_heater_is_noticed() {
    let gcode = "G1 X1\nM109 S200\nG1 X2";
    let mut rig = Rig::printing(MARLIN, gcode, 0);
    rig.to_host.lose("ok", 1);
    rig.assert_finishes(gcode);
}

#[test]
fn wait_cuts_the_timeout_short() {
    let gcode = moves(30);
    let mut rig = Rig::printing(
        Dialect {
            says_wait: true,
            ..MARLIN
        },
        &gcode,
        2,
    );
    rig.to_host.lose("ok", 1);
    assert!(rig.run_until(|rig| rig.host.status().line > Some(5)) < 3.0);
    rig.assert_finishes(&gcode);
}

#[test]
fn surplus_oks_lose_nothing() {
    survives(|rig| rig.to_host.rewrite("ok", 10, |line| format!("{line}ok\n")));
}

#[test]
fn replies_may_be_split_anywhere() {
    survives(|rig| rig.to_host.noise.split = 1.0);
}

#[test]
fn repeated_resends_of_one_line_get_it_through() {
    survives(|rig| rig.to_printer.rewrite(VICTIM, 12, corrupt));
}

#[test]
fn a_resend_needs_no_ok_and_may_be_spelled_rs() {
    survives(|rig| {
        rig.to_printer.rewrite(VICTIM, 1, corrupt);
        let after_request = std::cell::Cell::new(false);
        rig.to_host.rewrite("", usize::MAX, move |line| {
            match after_request.replace(line.starts_with("Resend")) {
                true => String::new(),
                false => line.replace("Resend:", "rs"),
            }
        });
    });
}

#[test]
fn a_lost_or_garbled_resend_request_is_asked_for_again() {
    for garbled in [
        "",
        "Resend: 1\n",
        "Resend: 30\n",
        "Resend: 9999\n",
        "Resend: \n",
    ] {
        survives(|rig| {
            rig.to_printer.rewrite(VICTIM, 1, corrupt);
            rig.to_host.rewrite("Resend", 1, |_| garbled.into());
        });
    }
}

#[test]
fn an_error_with_neither_resend_nor_ok_is_followed_up() {
    let seconds = survives(|rig| {
        rig.to_printer.lose("G1", 1);
        rig.run_for(0.1);
        rig.hear("Error:No Line Number with checksum, Last Line: 25\n");
    });
    assert!(seconds < 2.0);
}

#[test]
fn a_failed_read_is_followed_up() {
    let seconds = survives(|rig| {
        rig.to_host.lose("ok", 1);
        rig.run_for(0.1);
        rig.host.receive_error(rig.now);
    });
    assert!(seconds < 3.0);
}

#[test]
fn harmless_errors_and_chatter_change_nothing() {
    survives(|rig| {
        rig.hear("Error:volume.init failed\necho:Unknown command: \"M73 P5\"\n// probe at 1,1\n")
    });
}

#[test]
fn long_commands_are_waited_for_without_a_probe() {
    let gcode = "G28\nM190 S100\nM109 S250\nG4 S600\nG1 X1";
    let mut rig = Rig::printing(MARLIN, gcode, 0);
    rig.run_for(1.0);
    assert_eq!(rig.host.status().delay, Some(Delay::Heating));
    rig.run_until(|rig| rig.executed().len() == 5);
    assert_eq!(rig.written.len(), 5);
}

#[test]
fn a_long_silence_is_reported_and_outlasted() {
    let gcode = format!("G28\nG4 S3600\n{}", moves(200));
    let mut rig = Rig::printing(OLD_MARLIN, &gcode, 0);
    rig.run_for(200.0);
    assert_eq!(rig.host.status().delay, Some(Delay::Silence));
    rig.assert_finishes(&gcode);
}

#[test]
fn one_line_is_in_flight_whatever_room_the_firmware_reports() {
    for dialect in DIALECTS {
        let mut rig = Rig::printing(dialect, &moves(100), 2);
        while rig.ending().is_none() {
            assert!(
                rig.host.status().resends == 0 && rig.written.len() <= rig.printer.executed.len()
            );
            rig.step();
        }
    }
}

#[test]
fn the_surplus_ok_for_the_tail_of_a_cut_line_does_not_put_the_host_ahead() {
    let gcode = moves(200);
    let mut rig = Rig::printing(MARLIN, &gcode, 20);
    // Two `ok`s in one read would put the count right by chance.
    rig.printer.pace = 0.1;
    rig.to_printer.rewrite(VICTIM, 1, corrupt);
    rig.run_until(|rig| rig.host.status().resends > 0);
    rig.host
        .receive(b"echo:Unknown command: \"0.00040\"\nok\n", rig.now);
    rig.run_until(|rig| rig.host.status().line >= Some(60));
    while rig.ending().is_none() {
        let written = rig
            .written
            .iter()
            .filter(|line| !line.contains("M105"))
            .count()
            - 1;
        assert!(
            written <= rig.executed().len(),
            "a move was sent while the one before waited for the planner"
        );
        rig.step();
    }
    rig.assert_finishes(&gcode);
}

#[test]
fn after_a_lost_resend_request_only_a_probe_follows_the_false_oks() {
    for complaint in [
        "Error:No Checksum with line number, Last Line: 24\nok\nok\n",
        "ok\necho:Unknown command: \"0.00020\"\nok\n",
    ] {
        let mut rig = Rig::printing(MARLIN, &moves(100), 20);
        rig.host.take_outgoing();
        rig.host.receive(complaint.as_bytes(), rig.now);
        let sent = rig.host.take_outgoing();
        assert!(sent.len() == 1 && sent[0].contains("M105"), "{sent:?}");
    }
}

#[test]
fn the_late_answer_to_a_probe_confirms_no_move() {
    let mut rig = Rig::printing(MARLIN, &moves(100), 20);
    rig.to_host.lose("ok", 2);
    rig.run_until(|rig| rig.host.status().line >= Some(30));
    rig.host.take_outgoing();
    rig.host.receive(b"ok T:21.00 /0.00\n", rig.now);
    assert_eq!(rig.host.take_outgoing(), [""; 0]);
}

#[test]
fn a_line_that_never_gets_through_stops_the_job_with_the_heaters_off() {
    let mut rig = Rig::printing(MARLIN, &format!("M104 S200\n{}", moves(100)), 0);
    rig.to_printer.rewrite(VICTIM, usize::MAX, corrupt);
    assert!(rig.run_to_stop().contains("rejected one line"));
    rig.run_for(5.0);
    assert_eq!(
        (rig.host.phase(), rig.machine().nozzle_target),
        (Phase::Idle, 0.0)
    );
}

#[test]
fn a_halt_stops_the_job_with_its_first_cause_and_last_line() {
    let mut rig = Rig::printing(MARLIN, &moves(100), 40);
    let line = rig.host.status().line;
    rig.host.receive(
        b"Error:Thermal Runaway, system stopped! Heater_ID: 0\n",
        rig.now,
    );
    rig.host
        .receive(b"Error:Printer halted. kill() called!\n", rig.now);
    assert!(rig.run_to_stop().contains("Thermal Runaway"));
    assert_eq!(
        (rig.host.phase(), rig.ending().unwrap().1),
        (Phase::Halted, line)
    );
    let written = rig.written.len();
    rig.run_for(60.0);
    assert_eq!(rig.written.len(), written);
}

#[test]
fn any_other_error_stops_the_job_with_the_heaters_off_and_no_move() {
    let mut rig = Rig::printing(MARLIN, "M104 S200\nM140 S60\nG29\nG1 X5 Y5 Z0.2", 1);
    rig.hear("Error:Probing Failed\n");
    assert!(rig.run_to_stop().contains("Probing Failed"));
    assert_eq!(rig.executed()[3..], ["M104 S0", "M140 S0", "M107"]);
}

#[test]
fn an_error_that_the_firmware_carries_on_from_is_only_a_warning() {
    let gcode = format!("G28\nM420 S1\n{}", moves(50));
    let mut rig = Rig::printing(MARLIN, &gcode, 0);
    rig.hear("Error:Failed to enable Bed Leveling\necho:Bed Leveling OFF\n");
    rig.assert_finishes(&gcode);
    assert!(rig.has_warned("Failed to enable Bed Leveling"));
}

#[test]
fn a_reset_stops_the_job_with_or_without_start() {
    for (dialect, lost_starts) in [(MARLIN, 0), (MARLIN, 1), (ADVANCED, 1)] {
        let mut rig = Rig::printing(dialect, &moves(100), 10);
        let reached = rig.executed().len() as u32;
        rig.to_host.lose("start", lost_starts);
        rig.printer = Simulator::new(dialect, 1.0, rig.now);
        assert!(
            rig.run_to_stop()
                .contains(["restarted", "after a reset"][lost_starts])
        );
        assert!((10..reached).contains(&rig.ending().unwrap().1.unwrap()));
        rig.run_for(5.0);
        assert_eq!(rig.host.phase(), Phase::Idle);
        assert!(
            !rig.executed()
                .iter()
                .any(|command| command.starts_with('G'))
        );
    }
}

#[test]
fn an_unplugged_cable_stops_the_job() {
    let mut rig = Rig::printing(MARLIN, &moves(100), 40);
    let line = rig.host.status().line;
    rig.host.close("unplugged");
    assert_eq!(rig.run_to_stop(), "unplugged");
    assert_eq!(
        (rig.host.phase(), rig.ending().unwrap().1),
        (Phase::Closed, line)
    );
}

const ARC_JOB: &str = "M83\nG1 X10 Y0 Z1\nG3 X-10 Y0 I-10 J0 E2\nG1 X0";

#[test]
fn arcs_become_lines_only_for_a_printer_that_says_it_has_none() {
    Rig::printing(MARLIN, ARC_JOB, 0).assert_finishes(ARC_JOB);
    let mut rig = Rig::printing(
        Dialect {
            has_arcs: false,
            ..MARLIN
        },
        ARC_JOB,
        0,
    );
    assert_eq!(rig.run_to_end(), Outcome::Finished);
    assert_eq!(rig.executed().len(), 3 + 50);
    assert!((rig.machine().extruder - 2.0).abs() < 1e-9);
}

#[test]
fn a_printer_that_skips_arcs_unannounced_stops_the_job() {
    let mut rig = Rig::new(Dialect {
        has_arcs: false,
        ..MARLIN
    });
    rig.to_host.lose("Cap:ARCS", 1);
    rig.run_for(3.0);
    rig.print(ARC_JOB);
    assert!(rig.run_to_stop().contains("skips arcs"));
}
