//! The formats that hold triangles.

pub mod amf;
pub mod beds;
pub mod build;
mod namespaces;
pub mod obj;
mod paint;
pub mod ply;
pub mod saved;
pub mod scene;
pub mod stl;
pub mod threemf;
mod xml;

use glam::DVec3;

use super::archive::ArchiveError;
use super::limits::LimitError;
use super::text;
use crate::model::mesh::{Mesh, Repairs};

/// Why a mesh file was refused.
#[derive(Debug, thiserror::Error)]
pub enum MeshFileError {
    #[error("the file is truncated: {0}. Download or export it again")]
    Truncated(String),
    #[error("line {line}: expected {expected}, found {}", if found.is_empty() { "nothing".into() } else { format!("\"{found}\"") })]
    Syntax {
        line: usize,
        expected: &'static str,
        found: String,
    },
    #[error("the file is damaged: {0}. Export it again")]
    Damaged(String),
    #[error("a face uses vertex {index}, but there are {count} vertices. Export the file again")]
    MissingVertex { index: i64, count: usize },
    #[error("the file needs {0}, which Lamella does not read. Export it as a plain triangle mesh")]
    Unsupported(String),
    #[error("the model is empty: the file holds no triangles")]
    NoTriangles,
    #[error(
        "nothing is left to print, as every face was dropped: {0}. Export the model again as a solid"
    )]
    AllDropped(String),
    #[error(
        "nothing here is to be printed: there are only modifiers, supports or items marked unprintable"
    )]
    NothingPrintable,
    #[error(
        "this 3MF file holds sliced G-code and no model. Save the project itself, or export the model"
    )]
    OnlyGcode,
    #[error("there is no plate {}: the file has {count}", asked.saturating_add(1))]
    NoSuchPlate { asked: usize, count: usize },
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error(transparent)]
    Archive(#[from] ArchiveError),
}

impl MeshFileError {
    /// Why no triangle is there after `repairs`.
    pub(super) fn emptied_by(repairs: &Repairs) -> Self {
        repairs
            .dropped_faces()
            .map_or(Self::NoTriangles, Self::AllDropped)
    }

    fn syntax(line: usize, expected: &'static str, found: &str) -> Self {
        Self::Syntax {
            line,
            expected,
            found: text::excerpt(found),
        }
    }
}

/// The next three words as a point. They may have commas between them as well as spaces.
fn point<'a>(
    line: usize,
    mut words: impl Iterator<Item = &'a str>,
) -> Result<DVec3, MeshFileError> {
    let mut coordinate = || {
        let word = words.next().unwrap_or_default();
        let value = text::number(word.strip_suffix(',').unwrap_or(word));
        value.ok_or_else(|| MeshFileError::syntax(line, "a coordinate", word))
    };
    Ok(DVec3::new(coordinate()?, coordinate()?, coordinate()?))
}

/// Checks that every corner is one of `count` vertices. `first` is the number that the file gives its first vertex.
fn check_corners(corners: &[u32], count: usize, first: i64) -> Result<(), MeshFileError> {
    match corners.iter().find(|&&corner| corner as usize >= count) {
        Some(&corner) => Err(MeshFileError::MissingVertex {
            index: i64::from(corner) + first,
            count,
        }),
        None => Ok(()),
    }
}

/// Faces with any number of corners, kept until all their vertices have been read.
#[derive(Default)]
struct Faces {
    corners: Vec<u32>,
    sizes: Vec<u32>,
    triangle_count: u64,
    /// How many of the last corners belong to the face that is being read.
    open: u32,
}

impl Faces {
    fn add_corner(&mut self, vertex: u32) -> Result<(), LimitError> {
        self.corners.push(vertex);
        self.open += 1;
        self.triangle_count += u64::from(self.open >= 3);
        super::limits::check_elements(self.triangle_count)
    }

    fn end_face(&mut self) {
        match std::mem::take(&mut self.open) {
            size @ 3.. => self.sizes.push(size),
            stray => self.corners.truncate(self.corners.len() - stray as usize),
        }
    }

    fn into_mesh(self, vertices: Vec<DVec3>, first: i64) -> Result<Mesh, MeshFileError> {
        check_corners(&self.corners, vertices.len(), first)?;
        let mut mesh = Mesh {
            vertices,
            triangles: Vec::with_capacity(self.triangle_count as usize),
        };
        let mut rest = self.corners.as_slice();
        for size in self.sizes {
            let face;
            (face, rest) = rest.split_at(size as usize);
            mesh.add_face(face);
        }
        Ok(mesh)
    }
}
