//! The commands that the host writes itself to pause, resume and cancel.

use glam::{DVec2, DVec3};

use super::command::decimal;
use super::machine::{Machine, Modes};
use super::profile::Profile;
use super::temperature::Temperatures;

/// Clears curled edges, and is soon travelled on a lead screw.
const LIFT_MM: f64 = 10.0;
/// In mm/min. Firmware slows it further to the axis's limit.
pub const Z_FEED: f64 = 600.0;
/// In mm/min. Faster grinds the filament on some extruders.
const RETRACT_FEED: f64 = 2100.0;
/// Several motor steps on any printer: firmware drops a move of fewer.
const NUDGE_MM: f64 = 0.5;

/// Takes the head off the print. Where its position is unknown there would be no way back, so it stays.
pub fn park(machine: &Machine, profile: &Profile) -> Vec<String> {
    let Some(position) = machine.position() else {
        return Vec::new();
    };
    let mut script = filament(machine, -profile.retract_length);
    let parked = parked_position(position, machine, profile);
    script.extend([
        "G90".into(),
        move_z(parked.z),
        move_xy(parked.truncate(), profile),
        "M400".into(),
    ]);
    script
}

/// A small move there and back. Idle motors are switched off after a minute or two, and the position is then lost.
pub fn nudge(paused: &Machine, profile: &Profile) -> Vec<String> {
    let Some(position) = paused.position() else {
        return Vec::new();
    };
    let place = parked_position(position, paused, profile).truncate();
    vec![
        "G90".into(),
        move_xy(place + DVec2::X * NUDGE_MM, profile),
        move_xy(place, profile),
    ]
}

/// Brings the printer from the state `now` back to the state `paused`, keeping any new temperature but zero.
pub fn unpark(
    paused: &Machine,
    now: &Machine,
    temperatures: &Temperatures,
    profile: &Profile,
) -> Vec<String> {
    let mut script = Vec::new();
    for (wait, before, after, reading) in [
        ("M190", paused.bed_target, now.bed_target, temperatures.bed),
        (
            "M109",
            paused.nozzle_target,
            now.nozzle_target,
            temperatures.nozzle,
        ),
    ] {
        let target = if after > 0.0 { after } else { before };
        let has_cooled =
            reading.is_some_and(|reading| reading.is_below(target) || reading.target == Some(0.0));
        if target > 0.0 && (after == 0.0 || has_cooled) {
            script.push(format!("{wait} S{}", decimal(target, 1)));
        }
    }
    if let Some(position) = paused.position() {
        script.push("G90".into());
        let height = parked_position(position, paused, profile).z;
        if now.axes[2].is_none_or(|z| z < height - NUDGE_MM) {
            script.push(move_z(height));
        }
        script.extend([move_xy(position.truncate(), profile), move_z(position.z)]);
        script.extend(filament(paused, profile.retract_length));
    }
    script.extend(paused.modes.commands().map(String::from));
    script.push(format!("G92 E{}", decimal(paused.extruder, 5)));
    script.extend(paused.feed.map(|feed| format!("G1 F{}", decimal(feed, 3))));
    script
}

/// Switches off every heater that has been used, and the fan.
pub fn cool_down(machine: &Machine) -> Vec<String> {
    let mut script = vec!["M104 S0".to_string(), "M140 S0".into()];
    if machine.tools > 1 {
        let used = (0..u32::BITS).filter(|tool| (machine.tools | 1) >> tool & 1 == 1);
        script.extend(used.map(|tool| format!("M104 T{tool} S0")));
    }
    script.extend(machine.heats_chamber.then(|| "M141 S0".into()));
    script.push("M107".into());
    script
}

/// Heaters off first, then the head clear, the modes as after a reset, and the motors off.
pub fn cancel(machine: &Machine, is_parked: bool, profile: &Profile) -> Vec<String> {
    let mut script = cool_down(machine);
    match machine.position() {
        Some(_) if is_parked => {}
        Some(_) => script.extend(park(machine, profile)),
        None if machine.has_moved => script.extend(["G21".into(), "G91".into(), move_z(LIFT_MM)]),
        None => {}
    }
    script.extend(Modes::default().commands().map(String::from));
    script.push("M84".into());
    script
}

/// Above all that is printed, which in a print of one object after another is not the current layer.
fn parked_position(position: DVec3, machine: &Machine, profile: &Profile) -> DVec3 {
    let top = machine.top.map_or(position.z, |top| top.max(position.z));
    let place = profile
        .parking_place()
        .filter(|_| !machine.is_shifted)
        .unwrap_or(position.truncate());
    place.extend((top + LIFT_MM).min(profile.max_height).max(top))
}

/// Retracts or primes, once the job has begun to extrude.
fn filament(machine: &Machine, length: f64) -> Vec<String> {
    if machine.top.is_none() || length == 0.0 {
        return Vec::new();
    }
    vec![
        "M83".into(),
        format!("G1 E{} F{RETRACT_FEED}", decimal(length, 5)),
    ]
}

fn move_z(z: f64) -> String {
    format!("G1 Z{} F{Z_FEED}", decimal(z, 4))
}

fn move_xy(to: DVec2, profile: &Profile) -> String {
    format!(
        "G1 X{} Y{} F{}",
        decimal(to.x, 4),
        decimal(to.y, 4),
        decimal(profile.travel_speed * 60.0, 0)
    )
}
