//! The triangles of AP242's tessellated shapes.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Problem;
use super::entity::{Entity, Field, Result};
use super::placement::coordinates;
use crate::import::limits::MAX_ELEMENTS;
use crate::model::mesh::Mesh;

/// Gathers triangulated faces into one mesh.
#[derive(Default)]
pub struct Triangles {
    pub mesh: Mesh,
    /// The vertices of each list of coordinates, by its entity. Faces share these lists.
    lists: FxHashMap<u64, Range<usize>>,
}

impl Triangles {
    /// Adds a tessellated solid, shell, face or surface set.
    pub fn add(&mut self, item: &Entity) -> Result<()> {
        match item.kind {
            "TESSELLATED_SOLID" | "TESSELLATED_SHELL" => item
                .get(1)
                .items()?
                .try_for_each(|part| self.add(&part.entity()?)),
            "TRIANGULATED_FACE" | "COMPLEX_TRIANGULATED_FACE" => self.face(item, 5),
            "TRIANGULATED_SURFACE_SET" | "COMPLEX_TRIANGULATED_SURFACE_SET" => self.face(item, 4),
            "TESSELLATED_EDGE" | "TESSELLATED_CONNECTING_EDGE" | "TESSELLATED_VERTEX" => Ok(()),
            _ => Err(item.unsupported("tessellated face")),
        }
    }

    /// Adds a face whose table of point numbers is the attribute `table`. Its triangles follow that.
    fn face(&mut self, face: &Entity, table: usize) -> Result<()> {
        let list = self.list(face.get(1))?;
        let stray = || {
            face.error(Problem::Attribute {
                expected: "point numbers that are in its list",
            })
        };
        let numbers: Vec<usize> = face
            .get(table)
            .items()?
            .map(Field::count)
            .collect::<Result<_>>()?;
        let vertex = |field: Field| {
            let number = field.count()?;
            let number = if numbers.is_empty() {
                Some(number)
            } else {
                numbers.get(number.wrapping_sub(1)).copied()
            };
            number
                .and_then(|number| list.clone().nth(number.checked_sub(1)?))
                .map(|index| index as u32)
                .ok_or_else(stray)
        };
        let runs = if face.kind.starts_with("COMPLEX") {
            2
        } else {
            1
        };
        for (attribute, is_fan) in [(table + 1, false), (table + 2, true)]
            .into_iter()
            .take(runs)
        {
            for run in face.get(attribute).items()? {
                let run: Vec<u32> = run.items()?.map(vertex).collect::<Result<_>>()?;
                let triangle = |i: usize| match (is_fan, i % 2) {
                    (true, _) => [run[0], run[i - 1], run[i]],
                    (false, 0) => [run[i - 2], run[i - 1], run[i]],
                    (false, _) => [run[i - 1], run[i - 2], run[i]],
                };
                self.mesh.triangles.extend(
                    (2..run.len())
                        .map(triangle)
                        .filter(|[a, b, c]| a != b && b != c && c != a),
                );
            }
        }
        let elements = self.mesh.triangles.len().max(self.mesh.vertices.len());
        if elements as u64 > MAX_ELEMENTS {
            Err(face.error(Problem::TooLarge))
        } else {
            Ok(())
        }
    }

    fn list(&mut self, field: Field) -> Result<Range<usize>> {
        match self.lists.entry(field.id()?) {
            Entry::Occupied(known) => Ok(known.get().clone()),
            Entry::Vacant(unknown) => {
                let (list, first) = (field.entity()?, self.mesh.vertices.len());
                for point in list.get(2).items()? {
                    self.mesh.vertices.push(coordinates(&list, point)?);
                }
                Ok(unknown.insert(first..self.mesh.vertices.len()).clone())
            }
        }
    }
}
