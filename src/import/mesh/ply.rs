//! PLY, as text or binary in either byte order. It holds a mesh, or a point cloud where it has no faces.

use glam::DVec3;

use super::{Faces, MeshFileError};
use crate::import::scalar::Scalar;
use crate::import::{limits, text};
use crate::model::mesh::Mesh;

pub fn recognises(head: &str) -> bool {
    head.split_ascii_whitespace()
        .next()
        .is_some_and(|word| word.eq_ignore_ascii_case("ply"))
}

/// The mesh, which has no triangles if the file has no faces, and its vertices' normals.
pub fn read(bytes: &[u8], head: &str) -> Result<(Mesh, Option<Vec<DVec3>>), MeshFileError> {
    let format = head
        .lines()
        .map(str::to_ascii_lowercase)
        .find(|line| line.trim_start().starts_with("format"));
    let is_big_endian = format.as_ref().is_some_and(|format| format.contains("big"));
    if format.is_some_and(|format| format.contains("binary")) {
        let (header, body) = bytes.split_at(header_length(bytes)?);
        // The line ends as the header's other lines do: the data may well start with the other kind of line end.
        let line_end = if header.contains(&b'\r') && body.starts_with(b"\r\n") {
            2
        } else {
            1
        };
        let rest = body.get(line_end..).unwrap_or_default();
        read_body(
            &read_header(&text::decode(header))?,
            Values::Binary {
                rest,
                is_big_endian,
            },
        )
    } else {
        let text = text::decode(bytes);
        let (header, body) = text.split_at(header_length(text.as_bytes())?);
        read_body(
            &read_header(header)?,
            Values::Text {
                rest: body,
                line: header.lines().count(),
            },
        )
    }
}

struct Element {
    name: String,
    count: u64,
    properties: Vec<Property>,
}

struct Property {
    name: String,
    scalar: Scalar,
    /// The type of a list's length.
    length: Option<Scalar>,
}

fn scalar_named(name: &str) -> Option<Scalar> {
    Some(match name {
        "char" | "int8" => Scalar::Signed(1),
        "short" | "int16" => Scalar::Signed(2),
        "int" | "int32" => Scalar::Signed(4),
        "int64" => Scalar::Signed(8),
        "uchar" | "uint8" => Scalar::Unsigned(1),
        "ushort" | "uint16" => Scalar::Unsigned(2),
        "uint" | "uint32" => Scalar::Unsigned(4),
        "uint64" => Scalar::Unsigned(8),
        "float" | "float32" => Scalar::Float(4),
        "double" | "float64" => Scalar::Float(8),
        _ => return None,
    })
}

/// Up to the end of the word that closes the header.
fn header_length(bytes: &[u8]) -> Result<usize, MeshFileError> {
    const END: &[u8] = b"end_header";
    let starts_line = |at: usize| {
        bytes[..at]
            .iter()
            .rfind(|byte| !b" \t".contains(byte))
            .is_some_and(u8::is_ascii_control)
    };
    let found = bytes
        .windows(END.len())
        .enumerate()
        .find(|&(at, word)| word.eq_ignore_ascii_case(END) && starts_line(at));
    found
        .map(|(at, _)| at + END.len())
        .ok_or_else(|| MeshFileError::Truncated("its header has no end".into()))
}

fn read_header(header: &str) -> Result<Vec<Element>, MeshFileError> {
    let mut elements: Vec<Element> = Vec::new();
    for (line, number) in header.to_ascii_lowercase().lines().zip(1..) {
        let scalar = |name| {
            scalar_named(name)
                .ok_or_else(|| MeshFileError::syntax(number, "a type of number", name))
        };
        let property = match line.split_ascii_whitespace().take(6).collect::<Vec<_>>()[..] {
            ["element", name, count, ..] => {
                let count = count
                    .parse()
                    .map_err(|_| MeshFileError::syntax(number, "a count", count))?;
                elements.push(Element {
                    name: name.into(),
                    count,
                    properties: Vec::new(),
                });
                continue;
            }
            ["property", "list", length, item, name, ..] => Property {
                name: name.into(),
                scalar: scalar(item)?,
                length: Some(scalar(length)?),
            },
            ["property", kind, name, ..] => Property {
                name: name.into(),
                scalar: scalar(kind)?,
                length: None,
            },
            _ => continue,
        };
        let element = elements
            .last_mut()
            .ok_or_else(|| MeshFileError::syntax(number, "an element", line))?;
        element.properties.push(property);
    }
    Ok(elements)
}

/// What is left of the data after the header.
enum Values<'a> {
    Text { rest: &'a str, line: usize },
    Binary { rest: &'a [u8], is_big_endian: bool },
}

impl Values<'_> {
    fn next(&mut self, scalar: Scalar) -> Result<f64, MeshFileError> {
        let cut_short =
            || MeshFileError::Truncated("it holds less data than its header says".into());
        match self {
            Self::Text { rest, line } => {
                let (space, start) = rest.split_at(rest.len() - rest.trim_ascii_start().len());
                *line += space.bytes().filter(|&byte| byte == b'\n').count();
                let word = start
                    .split_ascii_whitespace()
                    .next()
                    .ok_or_else(cut_short)?;
                *rest = &start[word.len()..];
                text::number(word).ok_or_else(|| MeshFileError::syntax(*line, "a number", word))
            }
            Self::Binary {
                rest,
                is_big_endian,
            } => rest
                .split_off(..scalar.size())
                .and_then(|bytes| scalar.read(bytes, *is_big_endian))
                .ok_or_else(cut_short),
        }
    }

    /// Hands each value of one property to `take`: one for a scalar, any number for a list.
    fn read(
        &mut self,
        property: &Property,
        take: &mut dyn FnMut(f64) -> Result<(), MeshFileError>,
    ) -> Result<(), MeshFileError> {
        let length = property
            .length
            .map_or(Ok(1.0), |scalar| self.next(scalar))?;
        (0..length as u64).try_for_each(|_| take(self.next(property.scalar)?))
    }
}

fn read_body(
    elements: &[Element],
    mut values: Values,
) -> Result<(Mesh, Option<Vec<DVec3>>), MeshFileError> {
    let is_shape =
        |element: &Element| matches!(element.name.as_str(), "vertex" | "face" | "tristrips");
    elements
        .iter()
        .filter(|element| is_shape(element))
        .try_for_each(|element| limits::check_elements(element.count))?;
    let needed = elements
        .iter()
        .rposition(is_shape)
        .map_or(0, |last| last + 1);
    let (mut vertices, mut normals, mut faces) = (Vec::new(), None, Faces::default());
    for element in elements[..needed]
        .iter()
        .filter(|element| !element.properties.is_empty())
    {
        if element.name == "vertex" {
            (vertices, normals) = read_vertices(element, &mut values)?;
        } else {
            read_faces(element, &mut values, &mut faces)?;
        }
    }
    if let Values::Text { rest, .. } = values
        && needed == elements.len()
        && rest
            .split_ascii_whitespace()
            .next()
            .and_then(text::number)
            .is_some()
    {
        return Err(MeshFileError::Damaged(
            "it holds more data than its header says".into(),
        ));
    }
    Ok((faces.into_mesh(vertices, 0)?, normals))
}

fn read_vertices(
    element: &Element,
    values: &mut Values,
) -> Result<(Vec<DVec3>, Option<Vec<DVec3>>), MeshFileError> {
    const UNUSED: usize = 6;
    let column = |property: &Property| match property.name.as_str() {
        "x" => 0,
        "y" => 1,
        "z" => 2,
        "nx" | "normal_x" => 3,
        "ny" | "normal_y" => 4,
        "nz" | "normal_z" => 5,
        _ => UNUSED,
    };
    let columns: Vec<usize> = element.properties.iter().map(column).collect();
    let has_three_from = |first: usize| (first..first + 3).all(|column| columns.contains(&column));
    if !has_three_from(0) {
        return Err(MeshFileError::Damaged(
            "its vertices have no x, y and z".into(),
        ));
    }
    let (mut vertices, mut normals) = (Vec::new(), has_three_from(3).then(Vec::new));
    let mut row = [0.0; UNUSED + 1];
    for _ in 0..element.count {
        for (property, &column) in element.properties.iter().zip(&columns) {
            values.read(property, &mut |value| {
                row[column] = value;
                Ok(())
            })?;
        }
        vertices.push(DVec3::from_slice(&row));
        if let Some(normals) = &mut normals {
            normals.push(DVec3::from_slice(&row[3..]));
        }
    }
    Ok((vertices, normals))
}

/// Reads faces and triangle strips, and passes over any other element.
fn read_faces(
    element: &Element,
    values: &mut Values,
    faces: &mut Faces,
) -> Result<(), MeshFileError> {
    let vertex = |value: f64| {
        let is_index = value >= 0.0 && value.fract() == 0.0;
        is_index
            .then_some(value as u32)
            .ok_or_else(|| MeshFileError::Damaged(format!("a face uses vertex {value}")))
    };
    let lists = || {
        element
            .properties
            .iter()
            .enumerate()
            .filter(|(_, property)| property.length.is_some())
    };
    let corners = lists()
        .find(|(_, list)| list.name.starts_with("vertex_ind"))
        .or(lists().next())
        .map(|(at, _)| at);
    for _ in 0..element.count {
        for (at, property) in element.properties.iter().enumerate() {
            let (mut last_two, mut length) = ([0; 2], 0);
            values.read(property, &mut |value| {
                match element.name.as_str() {
                    _ if Some(at) != corners => {}
                    "face" => faces.add_corner(vertex(value)?)?,
                    "tristrips" if value < 0.0 => length = 0,
                    "tristrips" => {
                        if length >= 2 {
                            [last_two[0], last_two[1], vertex(value)?]
                                .into_iter()
                                .try_for_each(|v| faces.add_corner(v))?;
                            faces.end_face();
                        }
                        // Replacing each in turn keeps every triangle of the strip facing the same way.
                        last_two[length % 2] = vertex(value)?;
                        length += 1;
                    }
                    _ => {}
                }
                Ok(())
            })?;
            faces.end_face();
        }
    }
    Ok(())
}
