//! The settings' descriptions and the profiles, from which the page builds its form and the library its types.

use wasm_bindgen::prelude::*;

use super::values::{array, object, to_js};
use crate::Settings;
use crate::settings::describe::Description;
use crate::settings::profiles::{self, Profile, ProfileList};
use crate::toolpath::Role;

/// Everything that is built in.
#[wasm_bindgen]
pub fn catalogue() -> JsValue {
    let defaults = Settings::default();
    let setting = |&Description {
                       key,
                       label,
                       category,
                       help,
                       default,
                       kind,
                       owner,
                       level,
                   }: &Description| {
        let texts = [
            ("key", key),
            ("label", label),
            ("category", category),
            ("help", help),
            ("default", default),
            ("scope", owner.name()),
        ];
        object(
            texts
                .map(|(name, text)| (name, text.into()))
                .into_iter()
                .chain([("kind", to_js(&kind)), ("level", to_js(&level))]),
        )
    };
    let profile = |profile: Profile| {
        object([
            ("id", profile.id.into()),
            ("name", profile.name.into()),
            ("values", setting_values(profile.values)),
        ])
    };
    let list = |list: ProfileList| array(list.profiles().map(profile));
    object([
        ("settings", array(defaults.descriptions().map(setting))),
        ("printers", list(profiles::PRINTERS)),
        ("filaments", list(profiles::FILAMENTS)),
        ("qualities", list(profiles::QUALITIES)),
        ("roles", to_js(&Role::ALL.map(Role::name))),
    ])
}

pub fn setting_values(values: Vec<(&str, String)>) -> JsValue {
    object(values.into_iter().map(|(key, value)| (key, value.into())))
}
