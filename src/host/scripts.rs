//! The commands that the host writes itself in more than one place.

use glam::DVec2;

use super::command::decimal;
use super::machine::Machine;
use super::profile::Profile;

/// In mm/min. Firmware slows it further to the axis's limit.
pub const Z_FEED: f64 = 600.0;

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

pub fn move_z(z: f64) -> String {
    format!("G1 Z{} F{Z_FEED}", decimal(z, 4))
}

pub fn move_xy(to: DVec2, profile: &Profile) -> String {
    format!(
        "G1 X{} Y{} F{}",
        decimal(to.x, 4),
        decimal(to.y, 4),
        decimal(profile.travel_speed * 60.0, 0)
    )
}
