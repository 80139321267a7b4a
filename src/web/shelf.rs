//! The source files that the page's documents name. The page holds the projects themselves.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::project::{Asset, Project};
use crate::store::document;
use crate::{Error, Model, Settings};

/// One asset for each id, for as long as it is wanted. Caches know geometry by identity, so it is never replaced.
#[derive(Default)]
pub struct Shelf {
    assets: FxHashMap<String, Arc<Asset>>,
    /// The file of the last lesson as one model, with its asset's id.
    taught: Option<(String, Model)>,
}

impl Shelf {
    pub fn has(&self, id: &str) -> bool {
        self.assets.contains_key(id)
    }

    pub fn put(&mut self, asset: &Arc<Asset>) {
        let entry = self.assets.entry(asset.id.clone());
        entry.or_insert_with(|| asset.clone());
    }

    /// Forgets all other assets.
    pub fn keep(&mut self, ids: &[String]) {
        self.assets.retain(|id, _| ids.contains(id));
        self.taught.take_if(|(id, _)| !ids.contains(id));
    }

    /// `notes` gains what differs from the project that was written.
    pub fn project(
        &self,
        document: &str,
        settings: Settings,
        notes: &mut Vec<String>,
    ) -> Result<Project, Error> {
        document::read(document, |id| self.assets.get(id).cloned(), settings, notes)
    }

    /// A whole file as one model.
    pub fn model(&mut self, id: &str) -> Result<Model, Error> {
        if let Some((_, model)) = self.taught.as_ref().filter(|(taught, _)| taught == id) {
            return Ok(model.clone());
        }
        let asset = self.assets.get(id);
        let asset = asset
            .ok_or_else(|| Error::refusal("that model is no longer open; drop its file again"))?;
        let model = Model::read(&asset.bytes, &asset.name)?;
        self.taught = Some((id.into(), model.clone()));
        Ok(model)
    }
}
