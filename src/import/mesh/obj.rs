//! Wavefront OBJ. Only vertices and faces make a shape; materials, texture and normals are passed over.

use super::{Faces, MeshFileError, point};
use crate::import::{limits, text};
use crate::model::mesh::Mesh;

pub fn recognises(head: &str) -> bool {
    head.lines().any(|line| {
        let mut words = line.split_ascii_whitespace();
        match words.next().unwrap_or_default() {
            "v" | "V" => point(0, words).is_ok(),
            keyword => keyword.eq_ignore_ascii_case("mtllib"),
        }
    })
}

/// A file without faces gives a mesh without triangles.
pub fn read(text: &str, warnings: &mut Vec<String>) -> Result<Mesh, MeshFileError> {
    ["\nv ", "\nf "]
        .into_iter()
        .try_for_each(|start| limits::check_occurrences(text, start))?;
    let (mut vertices, mut faces) = (Vec::new(), Faces::default());
    let mut lines = text.lines().zip(1..);
    let mut joined = String::new();
    while let Some((mut line, number)) = lines.next() {
        if is_continued(line) {
            joined.clear();
            while is_continued(line) {
                joined.extend([line.trim_ascii_end().trim_end_matches('\\'), " "]);
                line = lines.next().map_or("", |(line, _)| line);
            }
            joined.push_str(line);
            line = &joined;
        }
        let mut words = line
            .split_ascii_whitespace()
            .take_while(|word| !word.starts_with('#'));
        let read = match words.next().unwrap_or_default() {
            "v" | "V" => point(number, words).map(|vertex| vertices.push(vertex)),
            "f" | "F" | "fo" => read_face(number, words, vertices.len(), &mut faces),
            "surf" | "SURF" => {
                return Err(MeshFileError::Unsupported(
                    "OBJ's free-form surfaces".into(),
                ));
            }
            _ => Ok(()),
        };
        if matches!(read, Err(MeshFileError::Syntax { .. }))
            && !text.ends_with('\n')
            && lines.next().is_none()
        {
            return Err(MeshFileError::Truncated(format!(
                "it ends in the middle of \"{}\"",
                text::excerpt(line)
            )));
        }
        read?;
        limits::check_elements(vertices.len() as u64)?;
    }
    let mesh = faces.into_mesh(vertices, 1)?;
    if mesh.triangles.is_empty() {
        warnings.push(
            "The file has no faces. It is read as scanned points, but it may be truncated.".into(),
        );
    } else if !text.ends_with('\n') && lacks_faces(&mesh) {
        return Err(MeshFileError::Truncated(
            "it stops while many vertices still have no face".into(),
        ));
    }
    Ok(mesh)
}

/// OBJ has no count and no last word, so only the mesh can show that the file was cut short.
fn lacks_faces(mesh: &Mesh) -> bool {
    let used = || {
        Mesh::from_part(&mesh.vertices, &mesh.triangles)
            .vertices
            .len()
    };
    !mesh.is_closed() && used() < mesh.vertices.len() - mesh.vertices.len() / 20
}

/// A comment or a name may end in a Windows folder's backslash, so only geometry is continued.
fn is_continued(line: &str) -> bool {
    line.trim_ascii_end().ends_with('\\')
        && !line.contains(|letter: char| {
            letter == '#' || (letter.is_alphabetic() && !"vfeVFE".contains(letter))
        })
}

fn read_face<'a>(
    line: usize,
    corners: impl Iterator<Item = &'a str>,
    count: usize,
    faces: &mut Faces,
) -> Result<(), MeshFileError> {
    for corner in corners {
        let digits = &corner[..corner
            .bytes()
            .position(|byte| byte == b'/')
            .unwrap_or(corner.len())];
        let index: i64 = digits
            .parse()
            .map_err(|_| MeshFileError::syntax(line, "a vertex number", corner))?;
        let vertex = if index < 0 {
            count as i64 + index
        } else {
            index - 1
        };
        faces.add_corner(
            u32::try_from(vertex).map_err(|_| MeshFileError::MissingVertex { index, count })?,
        )?;
    }
    faces.end_face();
    Ok(())
}
