//! Delaunay triangulations in a plane. All users share one type, so that the binary holds one copy of the library.

use glam::DVec2;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

/// Each triangle has a flag for its user.
pub type Triangles = ConstrainedDelaunayTriangulation<Point2<f64>, (), (), bool>;

/// A triangulation with a value at each vertex.
pub struct Delaunay<T> {
    pub triangles: Triangles,
    /// By the index of the vertex.
    pub values: Vec<T>,
}

impl<T> Default for Delaunay<T> {
    fn default() -> Self {
        Self {
            triangles: Triangles::new(),
            values: Vec::new(),
        }
    }
}

impl<T> Delaunay<T> {
    /// Adds a vertex, or replaces the value of one at the same place. The search starts from `near`, or else from the
    /// last vertex. Only a place that is absurdly far away, or not a number, is refused.
    pub fn insert(
        &mut self,
        at: DVec2,
        value: T,
        near: Option<FixedVertexHandle>,
    ) -> Option<FixedVertexHandle> {
        let position = spade::mitigate_underflow(Point2::new(at.x, at.y));
        let inserted = match near {
            Some(near) => self.triangles.insert_with_hint(position, near),
            None => self.triangles.insert(position),
        };
        let vertex = inserted.ok()?;
        match self.values.get_mut(vertex.index()) {
            Some(earlier) => *earlier = value,
            None => self.values.push(value),
        }
        Some(vertex)
    }
}
