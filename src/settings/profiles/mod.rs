//! The built-in printers, filaments and qualities.
//!
//! Each is a config file with a `name`. It holds what differs from its parent, which `inherits` names, or else from the
//! defaults. A file without a name is only a parent.

use super::describe::Owner;
use super::{Settings, SettingsError};

/// A named set of values.
#[derive(Clone, Debug)]
pub struct Profile {
    pub id: &'static str,
    pub name: String,
    /// Its parents' and then its own. A later one overrides an earlier one.
    pub values: Vec<(&'static str, String)>,
}

struct ProfileFile {
    id: &'static str,
    text: &'static str,
}

/// All profiles of one kind. The first is the default.
#[derive(Clone, Copy)]
pub struct ProfileList {
    pub owner: Owner,
    files: &'static [ProfileFile],
}

macro_rules! files {
    ($($id:literal),+ $(,)?) => {
        &[$(ProfileFile { id: $id, text: include_str!(concat!($id, ".ini")) }),+]
    };
}

pub const PRINTERS: ProfileList = ProfileList {
    owner: Owner::Printer,
    files: files![
        "generic-marlin",
        "generic-klipper",
        "generic-rrf",
        "ender-3",
        "ender-3-v2",
        "prusa",
        "prusa-mk3s",
        "prusa-mini",
        "prusa-mk4",
        "voron-2",
    ],
};

pub const FILAMENTS: ProfileList = ProfileList {
    owner: Owner::Filament,
    files: files!["pla", "petg", "abs", "tpu"],
};

pub const QUALITIES: ProfileList = ProfileList {
    owner: Owner::Print,
    files: files!["normal", "draft", "fine"],
};

impl ProfileList {
    pub fn profiles(self) -> impl Iterator<Item = Profile> {
        self.files.iter().filter_map(move |file| {
            let mut own = entries(file.text).into_iter();
            let (_, name) = own.find(|(key, _)| *key == "name")?;
            Some(Profile {
                id: file.id,
                name,
                values: self.values(file),
            })
        })
    }

    pub fn apply(self, id: &str, settings: &mut Settings) -> Result<(), SettingsError> {
        let Some(profile) = self
            .profiles()
            .find(|profile| profile.id.eq_ignore_ascii_case(id))
        else {
            let known: Vec<&str> = self.profiles().map(|profile| profile.id).collect();
            return Err(SettingsError::UnknownProfile {
                kind: self.owner.name(),
                id: id.into(),
                known: known.join(", "),
            });
        };
        for (key, value) in &profile.values {
            settings.assign(key, value)?;
        }
        Ok(())
    }

    /// An `inherits` that names no file stays among the values, where it is refused as an unknown key.
    fn values(self, file: &ProfileFile) -> Vec<(&'static str, String)> {
        let mut values = Vec::new();
        for (key, value) in entries(file.text) {
            let parent = self
                .files
                .iter()
                .find(|parent| key == "inherits" && parent.id == value);
            if let Some(parent) = parent {
                values.splice(..0, self.values(parent));
            } else if key != "name" {
                values.push((key, value));
            }
        }
        values
    }
}

/// The keys and values of a file. An indented line continues the value above it.
fn entries(text: &'static str) -> Vec<(&'static str, String)> {
    let mut entries: Vec<(&str, String)> = Vec::new();
    for line in text.lines().filter(|line| !line.starts_with('#')) {
        if let (Some(more), Some((_, value))) = (line.strip_prefix("    "), entries.last_mut()) {
            if !value.is_empty() {
                value.push('\n');
            }
            value.push_str(more);
        } else if let Some((key, value)) = line.split_once('=') {
            entries.push((key.trim(), value.trim().into()));
        }
    }
    entries
}
