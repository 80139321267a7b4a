//! Casts rays at the triangles of shells, through a tree of boxes.

use glam::DVec3;

use crate::geometry::Bounds;
use crate::geometry::tree::{Node, Tree};

#[derive(Clone, Copy, Debug)]
pub struct Triangle {
    pub corners: [DVec3; 3],
    pub shell: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub distance: f64,
    pub shell: usize,
    /// Whether the ray comes out through the triangle's front.
    pub leaves: bool,
}

pub struct Scene {
    /// In the order of a [`Tree`] of their inner points.
    triangles: Vec<Triangle>,
    /// For each node of that tree.
    boxes: Vec<Bounds>,
}

impl Triangle {
    /// Twice as long as the triangle's area.
    pub fn normal(&self) -> DVec3 {
        let [a, b, c] = self.corners;
        (b - a).cross(c - a)
    }

    /// Uneven weights keep it off the lines of symmetry, where rays would meet edges.
    pub fn inner_point(&self) -> DVec3 {
        let [a, b, c] = self.corners;
        0.29 * a + 0.33 * b + 0.38 * c
    }

    fn hit(&self, origin: DVec3, direction: DVec3) -> Option<Hit> {
        let [a, b, c] = self.corners;
        let (a, b, c) = (a - origin, b - origin, c - origin);
        let weights = DVec3::new(
            b.cross(c).dot(direction),
            c.cross(a).dot(direction),
            a.cross(b).dot(direction),
        );
        let (leaves, distance) = (
            weights.min_element() > 0.0,
            a.dot(b.cross(c)) / weights.element_sum(),
        );
        ((leaves || weights.max_element() < 0.0) && distance > 0.0).then_some(Hit {
            distance,
            shell: self.shell,
            leaves,
        })
    }
}

impl Scene {
    pub fn new(triangles: &[Triangle]) -> Self {
        let tree = Tree::new(triangles.iter().map(Triangle::inner_point));
        let triangles: Vec<Triangle> = (0..tree.len())
            .map(|slot| triangles[tree.index(slot)])
            .collect();
        let mut boxes = vec![Bounds::EMPTY; Node::id_limit(triangles.len())];
        let mut waiting = vec![Node::root(triangles.len())];
        while let Some(node) = waiting.pop() {
            boxes[node.id] = Bounds::around(
                triangles[node.slots()]
                    .iter()
                    .flat_map(|triangle| triangle.corners),
            );
            waiting.extend(node.halves().into_iter().flatten());
        }
        Self { triangles, boxes }
    }

    /// What a ray meets, in no order. `direction` has unit length.
    pub fn hits(&self, origin: DVec3, direction: DVec3) -> impl Iterator<Item = Hit> + '_ {
        let (mut waiting, inverse) = (vec![Node::root(self.triangles.len())], direction.recip());
        let next_leaf = move || loop {
            let node = waiting.pop()?;
            let Bounds { min, max } = self.boxes[node.id];
            let (a, b) = ((min - origin) * inverse, (max - origin) * inverse);
            if a.min(b).max_element().max(0.0) > a.max(b).min_element() * (1.0 + 1e-9) {
                continue;
            }
            match node.halves() {
                Some(halves) => waiting.extend(halves),
                None => return Some(&self.triangles[node.slots()]),
            }
        };
        std::iter::from_fn(next_leaf)
            .flatten()
            .filter_map(move |triangle| triangle.hit(origin, direction))
    }
}
