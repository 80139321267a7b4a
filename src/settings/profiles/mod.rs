//! The built-in printers, filaments and qualities. Each is a config file of what differs from the defaults.

use super::{Settings, SettingsError};

/// A named set of values.
#[derive(Clone, Copy, Debug)]
pub struct Profile {
    pub id: &'static str,
    pub name: &'static str,
    /// Config files, of which a later one overrides an earlier one.
    files: &'static [&'static str],
}

impl Profile {
    /// Its keys and values. An indented line continues the value above it.
    pub fn values(&self) -> Vec<(&'static str, String)> {
        let mut values: Vec<(&str, String)> = Vec::new();
        for line in self
            .files
            .iter()
            .flat_map(|file| file.lines())
            .filter(|line| !line.starts_with('#'))
        {
            match (
                line.strip_prefix("    "),
                values.last_mut(),
                line.split_once('='),
            ) {
                (Some(more), Some((_, value)), _) if value.is_empty() => value.push_str(more),
                (Some(more), Some((_, value)), _) => *value += &format!("\n{more}"),
                (_, _, Some((key, value))) => values.push((key.trim(), value.trim().into())),
                _ => {}
            }
        }
        values
    }
}

/// All profiles of one kind. The first is the default.
#[derive(Clone, Copy)]
pub struct Shelf {
    pub kind: &'static str,
    pub profiles: &'static [Profile],
}

impl Shelf {
    pub fn apply(self, id: &str, settings: &mut Settings) -> Result<(), SettingsError> {
        let profile = self
            .profiles
            .iter()
            .find(|profile| profile.id.eq_ignore_ascii_case(id))
            .ok_or_else(|| {
                let known = self
                    .profiles
                    .iter()
                    .map(|profile| profile.id)
                    .collect::<Vec<_>>()
                    .join(", ");
                SettingsError::UnknownProfile {
                    kind: self.kind,
                    id: id.into(),
                    known,
                }
            })?;
        profile
            .values()
            .iter()
            .try_for_each(|(key, value)| settings.assign(key, value))
    }
}

const fn profile(id: &'static str, name: &'static str, files: &'static [&'static str]) -> Profile {
    Profile { id, name, files }
}

const ENDER: &str = include_str!("ender-3.ini");
const PRUSA: &str = include_str!("prusa.ini");
const KLIPPER: &str = include_str!("klipper.ini");

pub const PRINTERS: Shelf = Shelf {
    kind: "printer",
    profiles: &[
        profile("generic-marlin", "Generic Marlin", &[]),
        profile("generic-klipper", "Generic Klipper", &[KLIPPER]),
        profile(
            "generic-rrf",
            "Generic RepRapFirmware",
            &[include_str!("reprapfirmware.ini")],
        ),
        profile("ender-3", "Creality Ender-3", &[ENDER]),
        profile(
            "ender-3-v2",
            "Creality Ender-3 V2",
            &[ENDER, include_str!("ender-3-v2.ini")],
        ),
        profile(
            "prusa-mk3s",
            "Prusa MK3S",
            &[PRUSA, include_str!("prusa-mk3s.ini")],
        ),
        profile(
            "prusa-mini",
            "Prusa MINI",
            &[PRUSA, include_str!("prusa-mini.ini")],
        ),
        profile(
            "prusa-mk4",
            "Prusa MK4",
            &[PRUSA, include_str!("prusa-mk4.ini")],
        ),
        profile(
            "voron-2",
            "Voron 2 (250 mm, Klipper)",
            &[KLIPPER, include_str!("voron-2.ini")],
        ),
    ],
};

pub const FILAMENTS: Shelf = Shelf {
    kind: "filament",
    profiles: &[
        profile("pla", "PLA", &[]),
        profile("petg", "PETG", &[include_str!("petg.ini")]),
        profile("abs", "ABS", &[include_str!("abs.ini")]),
        profile("tpu", "TPU", &[include_str!("tpu.ini")]),
    ],
};

pub const QUALITIES: Shelf = Shelf {
    kind: "quality",
    profiles: &[
        profile("normal", "Normal (0.2 mm)", &[]),
        profile(
            "draft",
            "Draft (0.28 mm)",
            &["layer_height = 0.28\nfirst_layer_height = 0.28"],
        ),
        profile(
            "fine",
            "Fine (0.12 mm)",
            &["layer_height = 0.12\ntop_solid_layers = 7\nbottom_solid_layers = 6"],
        ),
    ],
};
