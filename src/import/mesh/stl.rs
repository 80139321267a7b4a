//! STL, binary and text.

use glam::DVec3;

use super::{MeshFileError, point};
use crate::import::foreign::has_ending_among;
use crate::import::limits;
use crate::model::mesh::{Mesh, Welder};

const HEADER_BYTES: usize = 80;
const RECORD_BYTES: usize = 50;

/// Whether the file is exactly as long as its count says. No text passes: it would have to be gigabytes long.
pub fn is_exact_binary(bytes: &[u8]) -> bool {
    split(bytes).is_some_and(|(count, body)| {
        count > 0 && u64::from(count) * RECORD_BYTES as u64 == body.len() as u64
    })
}

/// Whether binary data of the wrong length still starts like triangles. Other data gives absurd magnitudes.
pub fn resembles_binary(bytes: &[u8], name: &str) -> bool {
    let Some((_, body)) = split(bytes).filter(|(_, body)| body.len() >= RECORD_BYTES) else {
        // Without a single triangle, only the name can tell.
        return has_ending_among(name, "stl") && bytes.len() >= HEADER_BYTES;
    };
    let sample = || {
        body.as_chunks()
            .0
            .iter()
            .take(32)
            .flat_map(corners)
            .map(|corner| corner.abs().max_element())
    };
    sample().all(|size| size == 0.0 || (1e-20..1e9).contains(&size))
        && sample().any(|size| size > 1e-6)
}

pub fn recognises_text(head: &str) -> bool {
    let head = head.to_ascii_lowercase();
    head.trim_start().starts_with("solid") || (head.contains("facet") && head.contains("endloop"))
}

pub fn read_binary(bytes: &[u8], warnings: &mut Vec<String>) -> Result<Mesh, MeshFileError> {
    let (declared, body) =
        split(bytes).ok_or_else(|| MeshFileError::Truncated("it ends in its header".into()))?;
    let (mut records, rest) = body.as_chunks::<RECORD_BYTES>();
    let (declared, present) = (declared as usize, records.len());
    limits::check_elements(present as u64)?;
    let mut welder = Welder::with_capacity(present);
    if (1..present).contains(&declared) && !records[declared..].iter().take(4).all(is_triangle) {
        records = &records[..declared];
    }
    welder.add_triangles(records.len(), &|index| corners(&records[index]));
    let mesh = welder.into_mesh();
    // A wrong count leaves a whole surface. A file that was cut short does not.
    if declared > present && (!rest.is_empty() || !mesh.is_closed()) {
        limits::check_elements(declared as u64)?;
        return Err(MeshFileError::Truncated(format!(
            "it holds {present} of its {declared} triangles"
        )));
    }
    // An unfinished download may have its full length, with zeros for what never came.
    let blank = records
        .iter()
        .rev()
        .take_while(|record| **record == [0; RECORD_BYTES])
        .count();
    if (blank * 100 > records.len() || (declared == 0 && !rest.is_empty())) && !mesh.is_closed() {
        return Err(MeshFileError::Truncated(format!(
            "its triangles stop after {}",
            records.len() - blank
        )));
    }
    if declared != records.len() {
        warnings.push(format!(
            "The header counts {declared} triangles, but the file holds {present}. All were read."
        ));
    }
    Ok(mesh)
}

pub fn read_text(text: &str) -> Result<Mesh, MeshFileError> {
    let lines = text.lines().zip(1..).filter(|(line, _)| !is_title(line));
    let mut words = lines.flat_map(|(line, number)| {
        line.split_ascii_whitespace()
            .map(move |word| (word, number))
    });
    let cut_short = || MeshFileError::Truncated("it ends before \"endsolid\"".into());
    let mut welder = Welder::with_capacity(text.len() / 250);
    let mut facet = Vec::new();
    while let Some((word, line)) = words.next() {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        if is("vertex") {
            let corner = point(line, words.by_ref().map(|(word, _)| word));
            facet.push(corner.map_err(|error| {
                if words.next().is_none() {
                    cut_short()
                } else {
                    error
                }
            })?);
            limits::check_elements(
                (welder.triangle_count() + facet.len().saturating_sub(2)) as u64,
            )?;
        } else if !facet.is_empty() {
            // Any keyword ends the corners, as some writers misspell "endloop" or leave it out.
            if facet.len() < 3 || !word.starts_with(char::is_alphabetic) {
                let expected = if facet.len() < 3 {
                    "\"vertex\""
                } else {
                    "\"endloop\""
                };
                return Err(words
                    .next()
                    .map_or_else(cut_short, |_| MeshFileError::syntax(line, expected, word)));
            }
            welder.add_face(&facet);
            facet.clear();
        }
    }
    let mesh = welder.into_mesh();
    let last_line = text
        .trim_end()
        .rsplit('\n')
        .next()
        .unwrap_or_default()
        .to_ascii_lowercase();
    let is_finished = last_line.contains("endsolid") || last_line.contains("end solid");
    if !facet.is_empty() || !(is_finished || mesh.is_closed()) {
        return Err(cut_short());
    }
    Ok(mesh)
}

/// Whether the line is a comment or only names a solid. A name may hold keywords, and a whole file may be one line.
fn is_title(line: &str) -> bool {
    let line = line.trim_ascii_start();
    let starts = |start: &str| {
        line.get(..start.len())
            .is_some_and(|found| found.eq_ignore_ascii_case(start))
    };
    (starts("solid") || starts("endsolid") || starts("#"))
        && !line
            .split_ascii_whitespace()
            .any(|word| word.eq_ignore_ascii_case("endloop"))
}

/// The declared count of triangles, and the bytes after it.
fn split(bytes: &[u8]) -> Option<(u32, &[u8])> {
    let (count, body) = bytes.get(HEADER_BYTES..)?.split_first_chunk()?;
    Some((u32::from_le_bytes(*count), body))
}

/// The stored normal is passed over: writers leave it zero or wrong, and the corners' order says the same.
fn corners(record: &[u8; RECORD_BYTES]) -> [DVec3; 3] {
    let floats = record.as_chunks().0;
    let float = |index: usize| f64::from(f32::from_le_bytes(floats[index]));
    [
        DVec3::new(float(3), float(4), float(5)),
        DVec3::new(float(6), float(7), float(8)),
        DVec3::new(float(9), float(10), float(11)),
    ]
}

/// Tells a record from the padding or the signature that some writers append.
fn is_triangle(record: &[u8; RECORD_BYTES]) -> bool {
    let is_text = record
        .iter()
        .all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    let [a, b, c] = corners(record);
    !is_text
        && (a != b || b != c)
        && [a, b, c]
            .iter()
            .all(|corner| corner.abs().cmplt(DVec3::splat(1e9)).all())
}
