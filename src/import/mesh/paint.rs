//! Paint on triangles, as every slicer of the Slic3r family writes it.
//!
//! A triangle's code is a tree of subdivisions in hex digits, read from the last to the first. The low two bits of a
//! digit say how many sides are halved. The high two say which corner the split starts at, or a leaf's state.

use glam::Vec3;

use super::MeshFileError;
use crate::import::limits::{LimitError, MAX_MARKS, MAX_NESTING};
use crate::model::mesh::Mesh;
use crate::model::{Mark, MarkKind};

/// What a code's states stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Brush {
    Support,
    Seam,
    FuzzySkin,
    Colour,
}

impl Brush {
    /// By the name of a triangle's attribute.
    pub fn of_attribute(name: &str) -> Option<Self> {
        match name {
            "custom_supports" | "paint_supports" => Some(Self::Support),
            "custom_seam" | "paint_seam" => Some(Self::Seam),
            "fuzzy_skin" | "paint_fuzzy_skin" => Some(Self::FuzzySkin),
            "mmu_segmentation" | "paint_color" => Some(Self::Colour),
            _ => None,
        }
    }

    fn kind(self, state: u32) -> Option<MarkKind> {
        match (self, state) {
            (Self::Support, 1) => Some(MarkKind::EnforceSupport),
            (Self::Support, 2) => Some(MarkKind::BlockSupport),
            (Self::Seam, 1) => Some(MarkKind::PlaceSeam),
            (Self::Seam, 2) => Some(MarkKind::ForbidSeam),
            (Self::FuzzySkin, 1) => Some(MarkKind::FuzzySkin),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
struct Stroke {
    triangle: usize,
    brush: Brush,
    code: Box<str>,
}

/// The paint on one mesh, still in code.
#[derive(Clone, Debug, Default)]
pub struct Paint {
    strokes: Vec<Stroke>,
    /// Colours are only noticed: one extruder has no use for them.
    pub has_colours: bool,
}

impl Paint {
    pub fn add(&mut self, triangle: usize, brush: Brush, code: &str) -> Result<(), LimitError> {
        let code = code.trim_ascii();
        if code.is_empty() || code == "0" {
            return Ok(());
        }
        if brush == Brush::Colour {
            self.has_colours = true;
        } else if self.strokes.len() == MAX_MARKS {
            return Err(LimitError::Marks);
        } else {
            self.strokes.push(Stroke {
                triangle,
                brush,
                code: code.into(),
            });
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.strokes.is_empty() && !self.has_colours
    }

    /// The paint on some of the triangles, which are numbered anew. It must have been added in their order.
    pub fn on(&self, triangles: &std::ops::RangeInclusive<usize>) -> Self {
        let (first, last) = (*triangles.start(), *triangles.end());
        let start = self
            .strokes
            .partition_point(|stroke| stroke.triangle < first);
        let strokes = self.strokes[start..]
            .iter()
            .take_while(|stroke| stroke.triangle <= last)
            .map(|stroke| Stroke {
                triangle: stroke.triangle - first,
                ..stroke.clone()
            });
        Self {
            strokes: strokes.collect(),
            has_colours: self.has_colours,
        }
    }

    /// `mesh` must be as it is in the file, since repair reorders corners. `room` is how many more marks may be made.
    pub fn marks(&self, mesh: &Mesh, room: &mut usize) -> Result<Vec<Mark>, MeshFileError> {
        let mut marks = Vec::new();
        for stroke in &self.strokes {
            let mut decoder = Decoder {
                stroke,
                digits: stroke.code.as_bytes(),
                marks: &mut marks,
                room,
            };
            let triangle = mesh.triangles.get(stroke.triangle);
            let triangle =
                triangle.ok_or_else(|| decoder.fault("is on a triangle that it lacks"))?;
            decoder.triangle(mesh.corners(*triangle).map(|corner| corner.as_vec3()), 0)?;
            if !decoder.digits.is_empty() {
                return Err(decoder.fault("has digits left over"));
            }
        }
        marks.retain(|mark| mark.corners.iter().all(|corner| corner.is_finite()));
        Ok(marks)
    }
}

struct Decoder<'a> {
    stroke: &'a Stroke,
    /// Those that are still to be read.
    digits: &'a [u8],
    marks: &'a mut Vec<Mark>,
    room: &'a mut usize,
}

impl Decoder<'_> {
    fn triangle(&mut self, corners: [Vec3; 3], depth: usize) -> Result<(), MeshFileError> {
        let digit = self.digit()?;
        let (halved_sides, high_bits) = (digit % 4, digit / 4);
        if halved_sides == 0 {
            let state = if high_bits == 3 {
                3 + self.digit()?
            } else {
                high_bits
            };
            return self.leaf(corners, state);
        }
        if high_bits == 3 {
            return Err(self.fault("splits a triangle at a fourth corner"));
        }
        if depth == MAX_NESTING {
            return Err(LimitError::Nesting.into());
        }
        let [a, b, c] = [0, 1, 2].map(|step| corners[(high_bits as usize + step) % 3]);
        let (ab, bc, ca) = (a.midpoint(b), b.midpoint(c), c.midpoint(a));
        let children: &[[Vec3; 3]] = match halved_sides {
            1 => &[[a, b, bc], [bc, c, a]],
            2 => &[[a, ab, ca], [ab, b, ca], [b, c, ca]],
            _ => &[[a, ab, ca], [ab, b, bc], [bc, c, ca], [ab, bc, ca]],
        };
        for &child in children.iter().rev() {
            self.triangle(child, depth + 1)?;
        }
        Ok(())
    }

    fn leaf(&mut self, corners: [Vec3; 3], state: u32) -> Result<(), MeshFileError> {
        if let Some(kind) = self.stroke.brush.kind(state) {
            *self.room = self.room.checked_sub(1).ok_or(LimitError::Marks)?;
            self.marks.push(Mark { kind, corners });
        }
        Ok(())
    }

    fn digit(&mut self) -> Result<u32, MeshFileError> {
        let &letter = self
            .digits
            .split_off_last()
            .ok_or_else(|| self.fault("ends early"))?;
        char::from(letter)
            .to_digit(16)
            .ok_or_else(|| self.fault("is not in hex digits"))
    }

    fn fault(&self, what: &str) -> MeshFileError {
        let code = crate::import::text::excerpt(&self.stroke.code);
        MeshFileError::Damaged(format!("the paint \"{code}\" {what}"))
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use MarkKind::{BlockSupport, EnforceSupport};

    type Flat = (MarkKind, [[f32; 2]; 3]);

    fn decode(code: &str, mut room: usize) -> Result<Vec<Flat>, MeshFileError> {
        let mesh = Mesh {
            vertices: vec![DVec3::ZERO, 4.0 * DVec3::X, 4.0 * DVec3::Y],
            triangles: vec![[0, 1, 2]],
        };
        let mut paint = Paint::default();
        paint.add(0, Brush::Support, code)?;
        let marks = paint.marks(&mesh, &mut room)?.into_iter();
        Ok(marks
            .map(|mark| (mark.kind, mark.corners.map(|at| [at.x, at.y])))
            .collect())
    }

    #[test]
    fn each_way_of_splitting_gives_its_piece() {
        let marks = |code| decode(code, 9).unwrap();
        assert_eq!(marks("8"), [(BlockSupport, [[0., 0.], [4., 0.], [0., 4.]])]);
        assert_eq!(marks("0C"), []);
        assert_eq!(
            marks("401"),
            [(EnforceSupport, [[0., 0.], [4., 0.], [2., 2.]])]
        );
        assert_eq!(
            marks("4006"),
            [(EnforceSupport, [[4., 0.], [2., 2.], [2., 0.]])]
        );
        assert_eq!(
            marks("80043"),
            [
                (EnforceSupport, [[2., 0.], [2., 2.], [0., 2.]]),
                (BlockSupport, [[0., 0.], [2., 0.], [0., 2.]])
            ]
        );
    }

    #[test]
    fn a_broken_code_is_refused_by_its_fault() {
        let too_deep = "4".repeat(71) + &"1".repeat(70);
        for (code, fault) in [
            ("41", "ends early"),
            ("44", "left over"),
            ("44D", "fourth corner"),
            ("4é1", "hex digits"),
            (&too_deep, "64 levels"),
        ] {
            let message = decode(code, 99).unwrap_err().to_string();
            assert!(message.contains(fault), "{message}");
        }
        assert!(
            decode("44443", 3)
                .unwrap_err()
                .to_string()
                .contains("painted")
        );
    }
}
