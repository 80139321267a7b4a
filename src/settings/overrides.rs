//! The settings that an object, a part, a modifier or a range of heights has of its own.

use std::collections::BTreeMap;

use super::describe::{Description, Level};
use super::{Settings, SettingsError};

/// What has settings of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holder {
    Object,
    /// A part or a modifier.
    Volume,
    Range,
}

impl Holder {
    pub fn takes(self, setting: &Description) -> bool {
        match self {
            Self::Object => setting.level >= Level::Object,
            Self::Volume => setting.level == Level::Region,
            // A range spans the whole object from side to side, so it can have its own layers.
            Self::Range => setting.level == Level::Region || setting.key == "layer_height",
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Object => "one object",
            Self::Volume => "a part or a modifier",
            Self::Range => "a range of heights",
        }
    }
}

/// Values that go on top of other settings. Each has been checked, and is in its usual spelling.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Overrides(BTreeMap<&'static str, String>);

impl Overrides {
    /// A refused value changes nothing.
    pub fn set(&mut self, holder: Holder, key: &str, value: &str) -> Result<(), SettingsError> {
        self.set_using(&mut Settings::default(), holder, key, value)
    }

    /// As `set`, for a caller with many values. They are tried on `scratch`, which takes long to make.
    pub fn set_using(
        &mut self,
        scratch: &mut Settings,
        holder: Holder,
        key: &str,
        value: &str,
    ) -> Result<(), SettingsError> {
        let setting = scratch.description(key)?;
        if !holder.takes(setting) {
            let whole = match setting.level {
                Level::Plate => "the whole plate",
                Level::Object | Level::Region => "a whole object",
            };
            return Err(SettingsError::WrongLevel {
                key: setting.key,
                whole,
                holder: holder.name(),
            });
        }
        scratch.assign(key, value)?;
        self.0
            .insert(setting.key, scratch.get(key).unwrap_or_default());
        Ok(())
    }

    /// These values with `later` on top.
    pub fn then(&self, later: &Self) -> Self {
        let mut both = self.clone();
        both.0.extend(later.0.clone());
        both
    }

    pub fn remove(&mut self, key: &str) {
        self.0.remove(key);
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(String::as_str)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each key with its value, in alphabetical order.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.0.iter().map(|(&key, value)| (key, value.as_str()))
    }
}

impl Settings {
    /// These settings with `overrides` on top.
    pub(crate) fn with(&self, overrides: &Overrides) -> Result<Self, SettingsError> {
        let mut settings = self.clone();
        for (key, value) in overrides.iter() {
            settings.assign(key, value)?;
        }
        Ok(settings)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_holder_takes_only_the_settings_of_its_level() {
        let takes = |holder, key, value| Overrides::default().set(holder, key, value).is_ok();
        assert!(takes(Holder::Volume, "fill_density", "40%"));
        assert!(takes(Holder::Range, "layer_height", "0.1"));
        assert!(takes(Holder::Object, "support_material", "1"));
        assert!(!takes(Holder::Volume, "layer_height", "0.1"));
        assert!(!takes(Holder::Range, "support_material", "1"));
        assert!(!takes(Holder::Object, "temperature", "200"));
        assert!(!takes(Holder::Object, "fill_density", "400%"));
    }
}
