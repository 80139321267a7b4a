//! Projects to and from files: Lamella's own, other slicers', and any model as a project of one object.

pub mod document;
mod error;
mod mirror;
mod package;
mod wording;

use std::sync::Arc;

use self::error::StoreError;
use crate::export::one_line;
use crate::project::{Asset, Body, Object, Piece, Project, Shapes, Volume};
use crate::{Error, Settings, import};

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
    let mut notes = Vec::new();
    if let Some(project) = package::read(&bytes, &mut notes).map_err(|cause| cause.about(&name))? {
        return Ok(Opened {
            project,
            origin: Origin::Lamella,
            notes,
            author_settings: None,
        });
    }
    let asset = read_asset(bytes, &name)?;
    let volumes = Body::whole(&asset, 0).map(|body| Volume::new(name.clone(), body));
    let mut project = Project::new(Settings::default());
    project
        .objects
        .push(Object::new(name, volumes.into_iter().collect()));
    project.assign_ids();
    Ok(Opened {
        project,
        origin: Origin::Model,
        notes,
        author_settings: None,
    })
}

/// Reads a source file into the same pieces as `open` does.
pub fn read_asset(bytes: Vec<u8>, name: &str) -> Result<Arc<Asset>, Error> {
    let name = one_line(name);
    let read =
        import::read(&bytes, &name, Some(0)).map_err(|cause| Error::from(cause).about(&name))?;
    let piece = Piece::new(Arc::new(read.geometry), Vec::new());
    let mut asset = Asset::new(name, bytes, vec![piece]);
    asset.warnings = read.warnings;
    asset.rescale = read.rescale;
    Ok(Arc::new(asset))
}

/// The project as a 3MF file. The same project gives the same bytes.
pub fn save(project: &Project, shapes: &mut Shapes) -> Result<Vec<u8>, Error> {
    project.check_limits().map_err(StoreError::from)?;
    package::write(project, shapes)
}
