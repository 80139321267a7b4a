//! The ways to change settings.

use crate::settings::{profiles, read_config};
use crate::{Error, Settings, import};

impl Settings {
    /// Sets one value, spelled as in PrusaSlicer's config files. A refused value changes nothing.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        Ok(self.assign(key, value)?)
    }

    /// Takes the values of a built-in printer, such as `prusa-mk4`.
    ///
    /// A profile holds only what differs from the defaults, and undoes no other. So start from those, and choose the
    /// printer, the filament and the quality once each, in that order.
    pub fn use_printer(&mut self, id: &str) -> Result<(), Error> {
        Ok(profiles::PRINTERS.apply(id, self)?)
    }

    /// Takes the values of a built-in filament: `pla`, `petg`, `abs` or `tpu`.
    pub fn use_filament(&mut self, id: &str) -> Result<(), Error> {
        Ok(profiles::FILAMENTS.apply(id, self)?)
    }

    /// Takes the values of a built-in quality: `draft`, `normal` or `fine`.
    pub fn use_quality(&mut self, id: &str) -> Result<(), Error> {
        Ok(profiles::QUALITIES.apply(id, self)?)
    }

    /// Takes the values of a PrusaSlicer config.ini, and returns a note on each thing that it cannot honour.
    pub fn load_config(&mut self, bytes: &[u8]) -> Result<Vec<String>, Error> {
        let config = read_config(&import::text::decode(bytes))?;
        config
            .values
            .iter()
            .try_for_each(|(key, value)| self.assign(key, value))?;
        Ok(config.notes)
    }
}
