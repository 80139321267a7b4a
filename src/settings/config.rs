//! PrusaSlicer's config.ini, with an account of all in it that Lamella cannot honour.

use super::describe::Kind;
use super::{Settings, SettingsError};

/// The settings of a config file that Lamella took, and notes on the rest.
#[derive(Debug, Default)]
pub struct Config {
    pub values: Vec<(&'static str, String)>,
    pub notes: Vec<String>,
}

/// Keys that describe the preset or PrusaSlicer's own window, and have no bearing on a print.
const BOOKKEEPING: [&str; 22] = [
    "_settings_id",
    "_notes",
    "notes",
    "inherits",
    "compatible_",
    "default_filament_profile",
    "default_print_profile",
    "_colour",
    "_cost",
    "_spool_weight",
    "_vendor",
    "printer_model",
    "printer_variant",
    "printer_technology",
    "bed_custom_",
    "print_host",
    "printhost_",
    "host_type",
    "output_filename_format",
    "threads",
    "thumbnails",
    "extra_loading_move",
];

/// Reads `key = value` lines. A value that cannot be honoured is noted, and its setting left as it was.
pub fn read_config(text: &str) -> Result<Config, SettingsError> {
    let entries = entries(text)?;
    let (mut config, mut scratch, mut unknown) =
        (Config::default(), Settings::default(), Vec::new());
    let keys: Vec<_> = scratch
        .descriptions()
        .map(|description| (description.key, description.kind))
        .collect();
    let known = |key: &str| keys.iter().copied().find(|(known, _)| *known == key);
    let extruders = entries
        .iter()
        .find(|(key, _)| key == "nozzle_diameter")
        .map_or(0, |(_, value)| value.matches('.').count());
    let mut overrides = Vec::new();
    for (key, value) in &entries {
        // A filament's retraction settings replace the printer's, unless they are "nil".
        let overridden = key
            .strip_prefix("filament_")
            .and_then(known)
            .filter(|_| known(key).is_none());
        match (known(key), overridden) {
            (Some(setting), _) => config.take(&mut scratch, setting, value, extruders),
            (_, Some(setting)) => {
                overrides.extend((!value.starts_with("nil")).then_some((setting, value)))
            }
            _ if BOOKKEEPING.iter().any(|part| key.contains(part)) => {}
            _ => unknown.push(key.as_str()),
        }
    }
    for (setting, value) in overrides {
        config.take(&mut scratch, setting, value, extruders);
    }
    if config.values.is_empty() && config.notes.is_empty() {
        return Err(SettingsError::NotAConfig);
    }
    let has = |config: &Config, key: &str| config.values.iter().any(|(taken, _)| *taken == key);
    if has(&config, "start_gcode") && !has(&config, "prime_line_length") {
        // Start code written for PrusaSlicer primes by itself, often just where our line would go.
        config.values.push(("prime_line_length", "0".into()));
    }
    if !unknown.is_empty() {
        config.notes.push(format!(
            "Lamella has no such settings and ignores them: {}",
            unknown.join(", ")
        ));
    }
    Ok(config)
}

fn entries(text: &str) -> Result<Vec<(String, &str)>, SettingsError> {
    let mut entries = Vec::new();
    for line in text.lines().map(str::trim) {
        if ["[print:", "[printer:", "[filament:"]
            .iter()
            .any(|heading| line.starts_with(heading))
        {
            return Err(SettingsError::ConfigBundle);
        }
        let Some((key, value)) = line.split_once('=') else {
            continue;
        };
        let key = key.trim().to_ascii_lowercase();
        if (1..=80).contains(&key.len())
            && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        {
            entries.push((key, value.trim()));
        }
    }
    Ok(entries)
}

impl Config {
    fn take(
        &mut self,
        scratch: &mut Settings,
        (key, kind): (&'static str, Kind),
        value: &str,
        extruders: usize,
    ) {
        // As typed by hand, a value may be quoted or have a comment after it.
        let bare = value
            .split([';', '#'])
            .next()
            .unwrap_or_default()
            .trim()
            .trim_matches(['"', '\'']);
        let value = match kind {
            Kind::Code => value.replace("\\\"", "\""),
            Kind::Text | Kind::Polygon | Kind::List { .. } => bare.into(),
            _ if extruders > 1 || is_listed(key, kind, bare) => {
                bare.split(',').next().unwrap_or_default().into()
            }
            _ => bare.into(),
        };
        match scratch.assign(key, &value) {
            Ok(()) => self.values.push((key, scratch.get(key).unwrap_or(value))),
            Err(refusal) => self
                .notes
                .push(format!("{refusal}. That setting stays as it was")),
        }
    }
}

/// Whether commas part entries for several extruders, or for normal and stealth mode, of which the first counts.
/// A lone `0,4` is more likely a decimal comma, and is refused as it stands.
fn is_listed(key: &str, kind: Kind, value: &str) -> bool {
    let is_whole = matches!(kind, Kind::Integer { .. } | Kind::Switch);
    is_whole || key.starts_with("machine_") || value.matches(',').count() > 1 || value.contains('.')
}
