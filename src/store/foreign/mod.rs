//! A 3MF or AMF file that Lamella did not save, as a project.

mod groups;
mod losses;
mod objects;
mod plates;
mod settings;

use std::sync::Arc;

pub use self::groups::group;
use self::groups::{Group, Groups};
use self::losses::Losses;
use self::objects::{ObjectMaker, given_name};
use self::plates::Plates;
use self::settings::Translator;
use super::error::StoreError;
use super::{Opened, Origin};
use crate::Settings;
use crate::import::build::Build;
use crate::project::{Asset, Project};

/// How a file places the pieces of its asset.
pub struct Layout {
    /// Its meshes and marks have gone to the asset.
    pub build: Build,
    pub groups: Groups,
}

pub fn open(asset: &Arc<Asset>, layout: &Layout) -> Result<Opened, StoreError> {
    let (build, groups) = (&layout.build, &layout.groups.groups);
    let saved = build.project.as_ref();
    let mut maker = ObjectMaker {
        asset,
        build,
        translator: Translator::new(saved),
        losses: Losses {
            idle_helpers: layout.groups.stray_helpers,
            ..Losses::default()
        },
        floor: match saved {
            Some(saved) if saved.has_bed => 0.0,
            _ => build.bounds().min.z,
        },
        value_count: 0,
    };
    let (mut objects, mut made_of) = (Vec::new(), Vec::new());
    for (index, group) in groups.iter().enumerate() {
        let name = match own_name(build, group) {
            // A design's only object is better known by its file than as "Object 1".
            Some(name) if saved.is_some() || groups.len() > 1 => name,
            _ if groups.len() == 1 => asset.name.clone(),
            _ => format!("{} {}", asset.name, index + 1),
        };
        if let Some(object) = maker.object(group, name)? {
            objects.push(object);
            made_of.push(group);
        }
    }
    if objects.is_empty() {
        return Err(StoreError::NothingSolid);
    }

    let ObjectMaker {
        mut translator,
        mut losses,
        ..
    } = maker;
    let plates = Plates::new(saved, &made_of)?;
    for (object, group) in objects.iter_mut().zip(made_of) {
        object.instances = group
            .copies
            .iter()
            .map(|copy| plates.instance(copy))
            .collect();
    }
    let mut project = Project {
        objects,
        plates: plates.finish(&mut losses)?,
        settings: Settings::default(),
    };
    project.check_limits()?;
    project.assign_ids();

    for plate in saved.iter().flat_map(|saved| saved.plates.values()) {
        translator.check_plate(&plate.values, &mut losses);
    }
    let mut notes = losses.into_notes();
    if saved.is_some_and(|saved| saved.has_unreadable_values) {
        notes.push("The author's print settings are damaged, and cannot be offered.".into());
    }
    Ok(Opened {
        project,
        origin: if saved.is_some() {
            Origin::Slicer
        } else {
            Origin::Model
        },
        notes,
        author_settings: saved.and_then(|saved| translator.author_settings(saved)),
    })
}

/// A joined group goes by the name of its first part.
fn own_name(build: &Build, group: &Group) -> Option<String> {
    let of_object = group
        .object
        .and_then(|object| given_name(&build.objects[object].name));
    of_object.or_else(|| given_name(&group.parts.first()?.saved.name))
}
