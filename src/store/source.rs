//! A file as an asset, and for 3MF and AMF also the objects that it makes of the asset's pieces.

use std::sync::Arc;

use super::error::StoreError;
use super::foreign::{self, Layout};
use crate::Error;
use crate::import::build::Build;
use crate::import::{self, Contents, Refusal};
use crate::model::Geometry;
use crate::model::mesh::Meshes;
use crate::project::{Asset, Piece};

pub struct Source {
    pub asset: Arc<Asset>,
    /// Without one, the asset has one piece.
    pub layout: Option<Layout>,
}

pub fn read(bytes: Vec<u8>, name: &str) -> Result<Source, Error> {
    let mut read = import::read_objects(&bytes, name)?;
    let whole = |geometry| vec![Piece::new(Arc::new(geometry), Vec::new())];
    let (pieces, layout) = match read.geometry {
        Contents::Whole(geometry) => (whole(geometry), None),
        Contents::Objects(mut build) => match foreign::group(&build) {
            Ok(groups) => (take_pieces(&mut build), Some(Layout { build, groups })),
            Err(limit) if build.project.is_some() => return Err(StoreError::from(limit).into()),
            // A model of very many parts, such as chain mail, still prints as a whole.
            Err(_) => {
                let meshes = build.flatten(&mut read.warnings).map_err(|cause| Refusal {
                    cause: cause.into(),
                    warnings: Vec::new(),
                })?;
                let detail = "The file has too many parts to list, so they are kept as one.";
                read.details.push(detail.into());
                (whole(Geometry::Mesh(meshes)), None)
            }
        },
    };
    let mut asset = Asset::new(name.into(), bytes, pieces);
    asset.warnings = read.warnings;
    asset.details = read.details;
    asset.rescale = read.rescale;
    Ok(Source {
        asset: Arc::new(asset),
        layout,
    })
}

/// Takes the meshes and the marks out of `build`. The pieces keep their numbers.
fn take_pieces(build: &mut Build) -> Vec<Piece> {
    let meshes = std::mem::take(&mut build.meshes).into_iter();
    let geometries: Vec<Arc<Geometry>> = meshes
        .map(|mesh| Arc::new(Geometry::Mesh(Meshes::single(mesh))))
        .collect();
    let pieces = build.pieces.iter_mut();
    pieces
        .map(|piece| {
            Piece::new(
                geometries[piece.mesh].clone(),
                std::mem::take(&mut piece.marks),
            )
        })
        .collect()
}
