//! Paint on a model's surface. It lies in the model's own space, apart from its triangles, which repair renumbers.

use glam::Vec3;

/// What a mark asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarkKind {
    EnforceSupport,
    BlockSupport,
    PlaceSeam,
    ForbidSeam,
    FuzzySkin,
}

/// One painted triangle, counter-clockwise seen from outside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mark {
    pub kind: MarkKind,
    pub corners: [Vec3; 3],
}
