//! What the firmware says of itself in answer to `M115`.

use super::profile::Flavor;

/// What a frame adds to a command at most: `N`, eight digits, a space, `*` and three digits.
const FRAME_BYTES: usize = 14;

/// The firmware's name and abilities. One that says nothing is taken for a plain Marlin.
#[derive(Clone, Debug, Default)]
pub struct Firmware {
    pub name: Option<String>,
    /// Only an explicit `Cap:ARCS:0` counts: several firmwares have arcs and don't list them.
    pub lacks_arcs: bool,
    pub reports_on_a_timer: bool,
}

impl Firmware {
    /// Takes the name from the text after `FIRMWARE_NAME:`, which runs up to the next key.
    pub fn identify(&mut self, identity: &str) {
        let is_key = |word: &&str| {
            word.split_once(':').is_some_and(|(key, _)| {
                key.len() > 2 && key.bytes().all(|b| b.is_ascii_uppercase() || b == b'_')
            })
        };
        let name: Vec<_> = identity
            .split_whitespace()
            .take_while(|word| !is_key(word))
            .collect();
        self.name = Some(name.join(" ")).filter(|name| !name.is_empty());
    }

    pub fn note_capability(&mut self, name: &str, present: bool) {
        match name {
            "ARCS" => self.lacks_arcs = !present,
            "AUTOREPORT_TEMP" => self.reports_on_a_timer = present,
            _ => {}
        }
    }

    /// The longest command whose checksum still fits the firmware's line buffer.
    pub fn longest_command(&self) -> usize {
        match self.flavor() {
            Some(Flavor::Klipper) => usize::MAX,
            Some(Flavor::RepRapFirmware) => 255 - FRAME_BYTES,
            _ => 95 - FRAME_BYTES,
        }
    }

    /// Whether `M108` ends a wait for a heater or a click.
    pub fn can_end_waits(&self) -> bool {
        !self.is_named("klipper") && !self.is_named("prusa-firmware ")
    }

    /// Whether a pause that it has begun itself lasts until `M602`, with the nozzle going cold.
    pub fn keeps_its_own_pause(&self) -> bool {
        self.is_named("prusa-firmware")
    }

    /// The command that ends such a pause for good. Until then the printer will not heat its nozzle.
    pub fn abort_command(&self) -> &'static str {
        if self.is_named("prusa-firmware-buddy") {
            "M604"
        } else {
            "M603"
        }
    }

    /// Whether `M600` is worth trying. RepRapFirmware refuses it over USB. On Klipper it is at best a macro that parks
    /// and confirms at once.
    pub fn may_change_filament(&self) -> bool {
        !matches!(
            self.flavor(),
            Some(Flavor::Klipper | Flavor::RepRapFirmware)
        )
    }

    /// Whether `//action:resume` comes once that pause is over, and not to ask for the `M602`.
    pub fn resumes_before_it_asks(&self) -> bool {
        self.is_named("prusa-firmware-buddy")
    }

    /// A warning if G-code for `chosen` may not suit this firmware.
    pub fn misfit(&self, chosen: Flavor) -> Option<String> {
        let found = self.flavor()?;
        let fits = found == chosen || (found, chosen) == (Flavor::Marlin2, Flavor::Marlin);
        let name = self.name.as_ref().filter(|_| !fits)?;
        Some(format!(
            "This printer runs {name}, but the chosen profile is for {}. Check the profile before you print.",
            chosen.name()
        ))
    }

    pub fn flavor(&self) -> Option<Flavor> {
        // Prusa's names come first, as they end in "based on Marlin".
        let names = [
            ("prusa-firmware-buddy", Flavor::Marlin2),
            ("prusa-firmware", Flavor::Marlin),
            ("klipper", Flavor::Klipper),
            ("reprapfirmware", Flavor::RepRapFirmware),
            ("marlin 1.", Flavor::Marlin),
            ("marlin v1", Flavor::Marlin),
            ("marlin", Flavor::Marlin2),
        ];
        names
            .into_iter()
            .find(|(name, _)| self.is_named(name))
            .map(|(_, flavor)| flavor)
    }

    fn is_named(&self, part: &str) -> bool {
        self.name
            .as_ref()
            .is_some_and(|name| name.to_ascii_lowercase().contains(part))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(identity: &str) -> Firmware {
        let mut firmware = Firmware::default();
        firmware.identify(identity);
        firmware
    }

    #[test]
    fn the_name_ends_at_the_next_key() {
        let firmware = named(
            "Marlin 2.1.2 (Oct  1 2024 10:15:00) SOURCE_CODE_URL:github.com PROTOCOL_VERSION:1.0",
        );
        assert_eq!(
            firmware.name.as_deref(),
            Some("Marlin 2.1.2 (Oct 1 2024 10:15:00)")
        );
    }

    #[test]
    fn warns_only_where_the_dialect_differs() {
        for (identity, chosen, warns) in [
            ("Marlin 2.1.2", Flavor::Marlin2, false),
            ("Marlin 2.1.2", Flavor::Marlin, false),
            ("Marlin 1.1.6", Flavor::Marlin2, true),
            ("Marlin 2.1.2", Flavor::Klipper, true),
            (
                "Prusa-Firmware 3.14.0 based on Marlin",
                Flavor::Marlin,
                false,
            ),
            ("Prusa-Firmware-Buddy 6.3.0", Flavor::Marlin2, false),
            ("RepRapFirmware for Duet 3", Flavor::Marlin2, true),
            ("Something new", Flavor::Marlin2, false),
        ] {
            assert_eq!(
                named(identity).misfit(chosen).is_some(),
                warns,
                "{identity} with {chosen:?}"
            );
        }
    }
}
