//! Source files, and the bodies in them that volumes are made of.

use std::sync::{Arc, OnceLock};

use super::Mark;
use super::fingerprint::Fingerprints;
use crate::import::Rescale;
use crate::model::{Geometry, Solid};

/// One source file. A saved project holds its bytes, so that CAD and scans stay what they are.
#[derive(Debug)]
pub struct Asset {
    /// A hash of the bytes. Stored documents name the asset by it.
    pub id: String,
    /// The file's name, on one line.
    pub name: String,
    pub bytes: Vec<u8>,
    /// Most formats give one piece. A 3MF file gives one for each of its meshes.
    pub pieces: Vec<Piece>,
    /// What was repaired or left out in reading it.
    pub warnings: Vec<String>,
    /// Repairs that change nothing printable.
    pub details: Vec<String>,
    /// A likely scale, to offer and never to apply unasked.
    pub rescale: Option<Rescale>,
    pub(super) fingerprints: Fingerprints,
}

impl Asset {
    /// With nothing to say about how it was read.
    pub fn new(name: String, bytes: Vec<u8>, pieces: Vec<Piece>) -> Self {
        Self {
            id: Self::id_of(&bytes),
            name,
            bytes,
            pieces,
            warnings: Vec::new(),
            details: Vec::new(),
            rescale: None,
            fingerprints: Fingerprints::default(),
        }
    }

    /// The id of an asset with these bytes.
    pub fn id_of(bytes: &[u8]) -> String {
        format!("{:032x}", xxhash_rust::xxh3::xxh3_128(bytes))
    }
}

/// Geometry that a file can place by itself, in its own coordinates.
#[derive(Debug)]
pub struct Piece {
    pub geometry: Arc<Geometry>,
    pub marks: Vec<Mark>,
    solids: OnceLock<Vec<Solid>>,
}

impl Piece {
    pub fn new(geometry: Arc<Geometry>, marks: Vec<Mark>) -> Self {
        Self {
            geometry,
            marks,
            solids: OnceLock::new(),
        }
    }

    /// What it splits into, which is nothing if it is one solid. They are made once, since caches know them by identity.
    pub fn solids(&self) -> &[Solid] {
        self.solids.get_or_init(|| self.geometry.solids())
    }
}

/// A whole piece of an asset, or one of the solids that it splits into.
#[derive(Clone, Debug)]
pub struct Body {
    pub asset: Arc<Asset>,
    /// An index into the asset's pieces.
    pub piece: usize,
    /// Which of the piece's solids it is, after a split.
    pub solid: Option<usize>,
    pub geometry: Arc<Geometry>,
}

impl Body {
    /// A whole piece, if the asset has one with that index.
    pub fn whole(asset: &Arc<Asset>, piece: usize) -> Option<Self> {
        Some(Self {
            geometry: asset.pieces.get(piece)?.geometry.clone(),
            asset: asset.clone(),
            piece,
            solid: None,
        })
    }

    /// One of a piece's solids, if it has one with that index.
    pub fn solid(asset: &Arc<Asset>, piece: usize, index: usize) -> Option<Self> {
        let solid = asset.pieces.get(piece)?.solids().get(index)?;
        Some(Self {
            geometry: solid.geometry.clone(),
            asset: asset.clone(),
            piece,
            solid: Some(index),
        })
    }
}
