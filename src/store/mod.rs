//! Projects to and from files: Lamella's own, other slicers', and any model as a project of one object.

pub mod document;
mod error;
mod foreign;
mod mirror;
mod package;
mod source;
#[cfg(test)]
mod tests;
mod wording;

use std::sync::Arc;

use self::error::StoreError;
use self::source::Source;
use crate::export::one_line;
use crate::project::{Asset, Body, Object, Project, Shapes, Volume};
use crate::{Error, Settings};

/// Who made a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The project's settings and places are as they were saved.
    Lamella,
    /// Another slicer, whose user arranged the plates.
    Slicer,
    /// Any other program. Its objects lie as they were drawn.
    Model,
}

/// A file as a project.
#[derive(Debug)]
pub struct Opened {
    /// Unless it is Lamella's, it has the default settings, and each plate's objects are centred as a group.
    pub project: Project,
    pub origin: Origin,
    /// What could not be honoured. The assets hold the warnings about their geometry.
    pub notes: Vec<String>,
    /// To offer, and never to apply unasked.
    pub author_settings: Option<AuthorSettings>,
}

/// The print settings that another slicer saved for the whole project. They say nothing of printer or filament.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AuthorSettings {
    /// Each is one that `Settings::set` takes.
    pub values: Vec<(&'static str, String)>,
    /// What they leave out.
    pub notes: Vec<String>,
}

/// Reads any model or project. A refusal starts with `name`.
pub fn open(bytes: Vec<u8>, name: &str) -> Result<Opened, Error> {
    let name = one_line(name);
    open_named(bytes, &name).map_err(|cause| cause.about(&name))
}

fn open_named(bytes: Vec<u8>, name: &str) -> Result<Opened, Error> {
    let mut notes = Vec::new();
    let (project, origin) = match package::read(&bytes, &mut notes)? {
        Some(project) => (project, Origin::Lamella),
        None => match source::read(bytes, name)? {
            Source {
                asset,
                layout: Some(layout),
            } => return Ok(foreign::open(&asset, &layout)?),
            Source {
                asset,
                layout: None,
            } => (one_object(&asset), Origin::Model),
        },
    };
    Ok(Opened {
        project,
        origin,
        notes,
        author_settings: None,
    })
}

fn one_object(asset: &Arc<Asset>) -> Project {
    let volumes = Body::whole(asset, 0).map(|body| Volume::new(asset.name.clone(), body));
    let mut project = Project::new(Settings::default());
    project.objects.push(Object::new(
        asset.name.clone(),
        volumes.into_iter().collect(),
    ));
    project.assign_ids();
    project
}

/// Reads a source file into the same pieces as `open` does.
pub fn read_asset(bytes: Vec<u8>, name: &str) -> Result<Arc<Asset>, Error> {
    let name = one_line(name);
    let source = source::read(bytes, &name).map_err(|cause| cause.about(&name))?;
    Ok(source.asset)
}

/// The project as a 3MF file. The same project gives the same bytes.
pub fn save(project: &Project, shapes: &mut Shapes) -> Result<Vec<u8>, Error> {
    project.check_limits().map_err(StoreError::from)?;
    package::write(project, shapes)
}
