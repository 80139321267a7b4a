//! Projects for tests to build on.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::view::{CopyView, View};
use super::{Asset, Body, Object, Piece, Project, ProjectError, Shapes, Volume};
use crate::geometry::Bounds;
use crate::model::Geometry;
use crate::model::mesh::fixtures::cuboid;
use crate::model::mesh::{Mesh, Meshes};
use crate::settings::Settings;

pub fn object_of(name: &str, geometry: Geometry) -> Object {
    let piece = Piece::new(Arc::new(geometry), Vec::new());
    let asset = Arc::new(Asset::new(name.into(), name.into(), vec![piece]));
    let volume = Volume::new(name.into(), Body::whole(&asset, 0).unwrap());
    Object::new(name.into(), vec![volume])
}

pub fn mesh_object(name: &str, mesh: Mesh) -> Object {
    object_of(
        name,
        Geometry::Mesh(Meshes::repaired(mesh, &mut Default::default())),
    )
}

pub fn block(name: &str, size: [f64; 3]) -> Object {
    mesh_object(name, cuboid([0.0; 3], size))
}

/// An upright prism on a counter-clockwise outline.
pub fn prism(outline: &[DVec2], height: f64) -> Mesh {
    let count = outline.len() as u32;
    let mut mesh = Mesh::default();
    for z in [0.0, height] {
        mesh.vertices
            .extend(outline.iter().map(|corner| corner.extend(z)));
    }
    mesh.add_face(&(0..count).rev().collect::<Vec<_>>());
    mesh.add_face(&(count..2 * count).collect::<Vec<_>>());
    for from in 0..count {
        let to = (from + 1) % count;
        mesh.add_face(&[from, to, to + count, from + count]);
    }
    mesh
}

/// A project with its caches, edited as the page does it.
pub struct Desk {
    pub project: Project,
    pub shapes: Shapes,
}

impl Desk {
    /// `changes` are settings, such as `skirts=0 brim_width=4`.
    pub fn new(objects: impl IntoIterator<Item = Object>, changes: &str) -> Self {
        let mut project = Project::new(Settings::default());
        for change in changes.split_whitespace() {
            let (key, value) = change.split_once('=').unwrap();
            project.settings.set(key, value).unwrap();
        }
        project.objects.extend(objects);
        project.assign_ids();
        Self {
            project,
            shapes: Shapes::default(),
        }
    }

    pub fn try_edit(&mut self, edit: serde_json::Value) -> Result<Vec<String>, ProjectError> {
        let edit = serde_json::from_value(edit).unwrap();
        self.project.apply(edit, &mut self.shapes)
    }

    /// Returns its notes.
    pub fn edit(&mut self, edit: serde_json::Value) -> Vec<String> {
        self.try_edit(edit).unwrap()
    }

    pub fn view(&mut self) -> View {
        self.project.view(&mut self.shapes).unwrap()
    }

    pub fn copies(&mut self) -> Vec<CopyView> {
        let objects = self.view().objects.into_iter();
        objects.flat_map(|object| object.copies).collect()
    }

    /// The box of each volume of each copy, from the middle of the bed.
    pub fn boxes(&mut self) -> Vec<Bounds> {
        let mut boxes = Vec::new();
        for object in &self.project.objects {
            for copy in &object.instances {
                let shape = self
                    .shapes
                    .of(object, copy.turn, &self.project.settings)
                    .unwrap();
                let shift: DVec3 = shape.shift_to(copy.position);
                boxes.extend(shape.volumes.iter().map(|volume| Bounds {
                    min: volume.bounds.min + shift,
                    max: volume.bounds.max + shift,
                }));
            }
        }
        boxes
    }
}

#[track_caller]
pub fn assert_same_boxes(found: &[Bounds], expected: &[Bounds]) {
    let is_same = |(a, b): (&Bounds, &Bounds)| {
        a.min.abs_diff_eq(b.min, 1e-9) && a.max.abs_diff_eq(b.max, 1e-9)
    };
    let all_same = found.len() == expected.len() && found.iter().zip(expected).all(is_same);
    assert!(all_same, "{found:?} is not {expected:?}");
}
