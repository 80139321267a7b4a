//! Bytes to a model and its warnings, with one module for each format. The content tells the format, not the name.

pub mod archive;
pub mod beds;
mod cloud;
mod foreign;
mod iges;
pub mod limits;
mod mesh;
mod rescale;
mod scalar;
mod steiner;
mod step;
#[cfg(test)]
mod tests;
pub mod text;

use glam::DVec3;

use self::archive::{Archive, ArchiveError};
use self::foreign::Foreign;
use self::mesh::{MeshFileError, amf, obj, ply, stl, threemf};
pub use self::rescale::Rescale;
use crate::geometry::Bounds;
use crate::model::Geometry;
use crate::model::cloud::{Cloud, CloudError};
use crate::model::mesh::{MAX_COORDINATE_MM, Mesh, Meshes};

/// Why a file was refused.
#[derive(Debug, thiserror::Error)]
pub enum ImportError {
    #[error(transparent)]
    Mesh(#[from] MeshFileError),
    #[error(transparent)]
    Step(#[from] step::StepError),
    #[error(transparent)]
    Iges(#[from] iges::IgesError),
    #[error(transparent)]
    Steiner(#[from] steiner::SteinerError),
    #[error(transparent)]
    Points(#[from] cloud::PointsError),
    #[error(transparent)]
    Cloud(#[from] CloudError),
    #[error(transparent)]
    Archive(#[from] ArchiveError),
    #[error(transparent)]
    Limit(#[from] limits::LimitError),
    #[error(transparent)]
    Foreign(#[from] Foreign),
    #[error("this ZIP archive holds {0} model files, not one. Unzip it and open the one to print")]
    NotOneModel(usize),
}

/// A file's model and what else the user should know about it.
#[derive(Debug)]
pub struct Imported {
    pub geometry: Geometry,
    pub warnings: Vec<String>,
    /// The names of a project's plates, where it has several.
    pub plates: Vec<String>,
    /// A likely scale for a file that declares no unit. It is offered and never applied.
    pub rescale: Option<Rescale>,
}

/// Reads a model of any format. `plate` counts from 0; without it a project gives all its plates where they lie.
pub fn read(bytes: &[u8], name: &str, plate: Option<usize>) -> Result<Imported, ImportError> {
    limits::check_bytes(bytes.len() as u64)?;
    let mut warnings = Vec::new();
    let Content {
        geometry,
        has_unit,
        plates,
    } = if archive::is_zip(bytes) {
        read_zip(bytes, name, plate, &mut warnings)?
    } else if archive::is_gzip(bytes) {
        read_unpacked(&archive::gunzip(bytes, name)?, name, &mut warnings)?
    } else {
        read_unpacked(bytes, name, &mut warnings)?
    };
    if let Some(asked) = plate.filter(|&plate| plate >= plates.len().max(1)) {
        return Err(MeshFileError::NoSuchPlate { asked, count: 1 }.into());
    }
    if let Geometry::Mesh(meshes) = &geometry {
        check_meshes(meshes)?;
    }
    let mut rescale = None;
    if !has_unit {
        // A cloud's own bounds leave out strays, which takes a survey of all its points.
        let (size, is_scan) = match &geometry {
            Geometry::Cloud(cloud) => (Bounds::around(cloud.points().iter().copied()).size(), true),
            _ => (geometry.bounds().size(), false),
        };
        rescale = Rescale::guess(size, is_scan);
        warnings.extend(rescale.as_ref().map(|rescale| rescale.advice.clone()));
    }
    Ok(Imported {
        geometry,
        warnings,
        plates,
        rescale,
    })
}

struct Content {
    geometry: Geometry,
    has_unit: bool,
    plates: Vec<String>,
}

/// Enough for any format's header, and too little to cost time when it is decoded in vain.
const HEAD_BYTES: usize = 8192;
/// Enough for the licence or the other comments that may come before a text file's first telling line.
const TEXT_HEAD_BYTES: usize = 1 << 17;

/// The files worth unzipping from a download.
const MODEL_ENDINGS: &str = "3mf stl obj ply amf step stp iges igs nurqs msh xyz pts pcd";

fn read_zip(
    bytes: &[u8],
    name: &str,
    plate: Option<usize>,
    warnings: &mut Vec<String>,
) -> Result<Content, ImportError> {
    let mut archive = Archive::open(bytes)?;
    if threemf::recognises(&archive) {
        let (meshes, plates) = threemf::read(&mut archive, plate, warnings)?;
        return Ok(Content {
            geometry: Geometry::Mesh(meshes),
            has_unit: true,
            plates,
        });
    }
    if let Some(kind) = foreign::by_entries(&archive.names, name) {
        return Err(kind.into());
    }
    let is_model = |name: &str| {
        foreign::has_ending_among(name, MODEL_ENDINGS) && !name.starts_with("__MACOSX")
    };
    let names = &archive.names;
    let models: Vec<usize> = (0..names.len())
        .filter(|&entry| names.len() == 1 || is_model(&names[entry]))
        .collect();
    let [entry] = models[..] else {
        return Err(ImportError::NotOneModel(models.len()));
    };
    read_unpacked(&archive.read(entry)?, &archive.names[entry], warnings)
}

fn read_unpacked(
    bytes: &[u8],
    name: &str,
    warnings: &mut Vec<String>,
) -> Result<Content, ImportError> {
    let head = |length: usize| text::decode(&bytes[..bytes.len().min(length)]);
    let is_text = !text::is_binary(&head(HEAD_BYTES));
    let head = head(if is_text { TEXT_HEAD_BYTES } else { HEAD_BYTES });
    // Of a binary file only the head is decoded, which is enough for a header or a refusal.
    let text = || {
        if is_text {
            text::decode(bytes)
        } else {
            head.clone()
        }
    };
    let (geometry, has_unit) = if stl::is_exact_binary(bytes) {
        (
            surface_or_points(stl::read_binary(bytes, warnings)?, None, warnings)?,
            false,
        )
    } else if archive::is_zip(bytes) || archive::is_gzip(bytes) {
        return Err(Foreign::Archive("twice-packed").into());
    } else if let Some(kind) = foreign::by_content(bytes, &head) {
        return Err(kind.into());
    } else if ply::recognises(&head) {
        let (mesh, normals) = ply::read(bytes, &head)?;
        (surface_or_points(mesh, normals, warnings)?, false)
    } else if is_text && step::recognises(&head) {
        (Geometry::Brep(step::read(&text(), warnings)?), true)
    } else if is_text && iges::recognises(&head) {
        (Geometry::Brep(iges::read(&text(), warnings)?), true)
    } else if steiner::recognises(&head) {
        // Gmsh has no unit; .nurqs, which is JSON, is in millimetres.
        (
            Geometry::Steiner(steiner::read(&text(), warnings)?),
            head.trim_start().starts_with('{'),
        )
    } else if is_text && amf::recognises(&head) {
        let (meshes, has_unit) = amf::read(&text(), warnings)?;
        (Geometry::Mesh(meshes), has_unit)
    } else if is_text && stl::recognises_text(&head) {
        let mesh = stl::read_text(&text())?;
        (surface_or_points(mesh, None, warnings)?, false)
    } else if is_text && obj::recognises(&head) {
        let mesh = obj::read(&text(), warnings)?;
        (surface_or_points(mesh, None, warnings)?, false)
    } else if cloud::recognises(&head, is_text) {
        (
            Geometry::Cloud(cloud::read(bytes, &text(), warnings)?),
            false,
        )
    } else if !is_text && stl::resembles_binary(bytes, name) {
        (
            surface_or_points(stl::read_binary(bytes, warnings)?, None, warnings)?,
            false,
        )
    } else {
        return Err(foreign::by_likeness(bytes, &head, name).into());
    };
    Ok(Content {
        geometry,
        has_unit,
        plates: Vec::new(),
    })
}

/// Vertices without faces are a point cloud.
fn surface_or_points(
    mesh: Mesh,
    normals: Option<Vec<DVec3>>,
    warnings: &mut Vec<String>,
) -> Result<Geometry, ImportError> {
    if mesh.triangles.is_empty() && !mesh.vertices.is_empty() {
        Ok(Geometry::Cloud(Cloud::new(
            mesh.vertices,
            normals,
            warnings,
        )?))
    } else {
        Ok(Geometry::Mesh(Meshes::repaired(mesh, warnings)))
    }
}

fn check_meshes(meshes: &Meshes) -> Result<(), MeshFileError> {
    let mut vertices = meshes
        .volumes
        .iter()
        .flat_map(|volume| &volume.mesh.vertices);
    if meshes.triangle_count() == 0 {
        Err(MeshFileError::NoTriangles)
    } else if !vertices.all(|vertex| vertex.abs().cmple(DVec3::splat(MAX_COORDINATE_MM)).all()) {
        Err(MeshFileError::Damaged(
            "a transform puts a part at an impossible distance".into(),
        ))
    } else {
        Ok(())
    }
}
