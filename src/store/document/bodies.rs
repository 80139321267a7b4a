//! Finds the body that a stored volume means.

use std::sync::Arc;

use super::schema;
use crate::project::limits::MAX_VOLUMES;
use crate::project::{Asset, Body};

/// A body of the asset, and whether it has the shape that was stored.
pub struct Found {
    pub body: Body,
    pub is_unchanged: bool,
}

/// The body at the stored index if its shape agrees, or else any that has the stored shape. Failing both, it is the
/// one at the index, changed as it is.
pub fn find(asset: &Arc<Asset>, stored: &schema::Body) -> Option<Found> {
    let has_shape = |body: &Body| body.fingerprint().matches(&stored.fingerprint);
    let indexed = match stored.solid {
        None => Body::whole(asset, stored.piece),
        Some(solid) => Body::solid(asset, stored.piece, solid),
    };
    // No project holds more bodies than volumes, and a mesh may have a million shells.
    let same = indexed
        .clone()
        .filter(has_shape)
        .or_else(|| whole_pieces(asset).take(MAX_VOLUMES).find(has_shape))
        .or_else(|| solids(asset).take(MAX_VOLUMES).find(has_shape));
    Some(Found {
        is_unchanged: same.is_some(),
        body: same.or(indexed)?,
    })
}

fn whole_pieces(asset: &Arc<Asset>) -> impl Iterator<Item = Body> {
    (0..).map_while(|piece| Body::whole(asset, piece))
}

fn solids(asset: &Arc<Asset>) -> impl Iterator<Item = Body> {
    (0..asset.pieces.len())
        .flat_map(move |piece| (0..).map_while(move |solid| Body::solid(asset, piece, solid)))
}
