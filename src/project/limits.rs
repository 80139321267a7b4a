//! How large a project may be.

pub const MAX_OBJECTS: usize = 1_000;
/// In all objects together.
pub const MAX_VOLUMES: usize = 5_000;
/// In all objects together.
pub const MAX_INSTANCES: usize = 5_000;
pub const MAX_PLATES: usize = 200;
/// On one plate.
pub const MAX_EVENTS: usize = 1_000;
/// In one object.
pub const MAX_RANGES: usize = 200;
/// In one object's layer-height profile.
pub const MAX_PROFILE_POINTS: usize = 20_000;
/// Of one volume.
pub const MAX_CUTS: usize = 32;
/// Painted triangles in one file.
pub const MAX_MARKS: usize = 5_000_000;
