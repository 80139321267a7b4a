//! Whole files in, models or refusals out. Most hold one L-shaped prism.

mod meshes;
mod notes;
mod packages;
mod wrong_files;

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use super::*;
use crate::model::mesh::fixtures::volume;

const OUTLINE: [[f64; 2]; 6] = [
    [20.5, 4.5],
    [6.5, 4.5],
    [6.5, 12.5],
    [0.5, 12.5],
    [0.5, 0.5],
    [20.5, 0.5],
];
const PRISM_VOLUME: f64 = 704.0;

fn prism_vertices() -> Vec<[f64; 3]> {
    [0.0, 5.5]
        .into_iter()
        .flat_map(|z| OUTLINE.map(|[x, y]| [x, y, z]))
        .collect()
}

/// The ends are concave, and start at a corner from which a fan would leave them.
fn prism_faces() -> Vec<Vec<u32>> {
    let walls = (0..6).map(|at| vec![at, (at + 1) % 6, (at + 1) % 6 + 6, at + 6]);
    [vec![0, 5, 4, 3, 2, 1], (6..12).collect()]
        .into_iter()
        .chain(walls)
        .collect()
}

fn prism() -> Mesh {
    let mut mesh = Mesh {
        vertices: prism_vertices().into_iter().map(DVec3::from).collect(),
        triangles: Vec::new(),
    };
    prism_faces().iter().for_each(|face| mesh.add_face(face));
    mesh
}

fn lines<T>(items: impl IntoIterator<Item = T>, line: impl Fn(T) -> String) -> String {
    items.into_iter().map(|item| line(item) + "\n").collect()
}

fn zipped_with(options: SimpleFileOptions, entries: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        zip.start_file(*name, options).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn zipped(entries: &[(&str, &str)]) -> Vec<u8> {
    zipped_with(SimpleFileOptions::default(), entries)
}

fn meshes_of(imported: &Imported) -> &Meshes {
    let Geometry::Mesh(meshes) = &imported.geometry else {
        panic!("not a mesh")
    };
    meshes
}

/// In prisms, and negative for a negative volume.
fn volumes(imported: &Imported) -> Vec<f64> {
    let signed = meshes_of(imported)
        .volumes
        .iter()
        .map(|at| volume(&at.mesh) * if at.negative { -1.0 } else { 1.0 });
    signed
        .map(|volume| (volume / PRISM_VOLUME * 1e6).round() / 1e6)
        .collect()
}

#[track_caller]
fn open(bytes: impl AsRef<[u8]>) -> Imported {
    read(bytes.as_ref(), "misnamed.step", None).unwrap()
}

/// Returns the warnings.
#[track_caller]
fn assert_prism(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let imported = open(bytes);
    let mesh = &meshes_of(&imported).volumes[0].mesh;
    let area: f64 = mesh
        .triangles
        .iter()
        .map(|&at| mesh.corners(at))
        .map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0)
        .sum();
    assert_eq!(
        (volumes(&imported), area, mesh.bounds()),
        (vec![1.0], 608.0, prism().bounds())
    );
    imported.warnings
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, cause: &str) {
    let message = read(bytes.as_ref(), "part.stl", None)
        .unwrap_err()
        .to_string();
    assert!(message.contains(cause), "{message}");
}
