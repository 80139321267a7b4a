//! Gmsh's `.msh` text format, versions 2.2 and 4.1.

use std::str::{FromStr, Lines, SplitAsciiWhitespace};

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::SteinerError;
use crate::import::limits::check_elements;
use crate::import::text::excerpt;
use crate::model::mesh::counted;
use crate::model::steiner::{Bend, Patch};

/// What is wrong with a Gmsh file.
#[derive(Debug, thiserror::Error)]
pub enum GmshError {
    #[error("the Gmsh file is binary; save it as text (Mesh.Binary = 0)")]
    Binary,
    #[error("the Gmsh file is of version {0}; save it as version 2.2 or 4.1 (-format msh41)")]
    Version(String),
    #[error("the Gmsh file is damaged or cut short at line {0}")]
    Damaged(usize),
    #[error("line {line} of the Gmsh file uses node {node}, which it has not defined")]
    MissingNode { line: usize, node: u64 },
    #[error(
        "the Gmsh file has surface elements of type {0}, and only triangles of first or second order are read. \
         Mesh it with -order 2 and Mesh.RecombineAll = 0"
    )]
    Unsupported(u32),
    #[error(
        "the Gmsh file has no triangles; mesh its surfaces and save them too (-2 -order 2 -save_all)"
    )]
    NoTriangles,
}

const FLAT_TRIANGLE: u32 = 2;
const CURVED_TRIANGLE: u32 = 9;

/// Quadrangles, and triangles of higher order. Skipping one would leave a hole.
fn is_other_surface(element_type: u32) -> bool {
    matches!(element_type, 3 | 10 | 16 | 20..=25 | 34 | 36..=61)
}

pub fn recognises(head: &str) -> bool {
    head.lines()
        .any(|line| line.trim_start().starts_with("$MeshFormat"))
}

pub fn read(text: &str, warnings: &mut Vec<String>) -> Result<Vec<Patch>, SteinerError> {
    let mut reader = Reader {
        lines: text.lines(),
        line: 0,
        words: "".split_ascii_whitespace(),
    };
    let (mut mesh, mut has_blocks) = (Triangles::default(), false);
    while let Some(line) = reader.try_line() {
        match line {
            "$MeshFormat" => has_blocks = reader.format()?,
            "$Nodes" if has_blocks => mesh.node_blocks(&mut reader)?,
            "$Nodes" => mesh.node_list(&mut reader)?,
            "$Elements" if has_blocks => mesh.element_blocks(&mut reader)?,
            "$Elements" => mesh.element_list(&mut reader)?,
            _ => {}
        }
    }
    if mesh.patches.is_empty() {
        return Err(GmshError::NoTriangles.into());
    }
    if mesh.flat_count > 0 {
        let flat = counted(mesh.flat_count, "first-order triangle");
        warnings.push(format!(
            "The Gmsh mesh has {flat}, which are flat. Mesh it with -order 2 for curved ones."
        ));
    }
    Ok(mesh.patches)
}

struct Reader<'a> {
    lines: Lines<'a>,
    line: usize,
    /// What is left of the current line.
    words: SplitAsciiWhitespace<'a>,
}

impl<'a> Reader<'a> {
    fn try_line(&mut self) -> Option<&'a str> {
        let line = self
            .lines
            .by_ref()
            .inspect(|_| self.line += 1)
            .map(str::trim)
            .find(|line| !line.is_empty())?;
        self.words = line.split_ascii_whitespace();
        Some(line)
    }

    /// The first number of the next line.
    fn first<T: FromStr>(&mut self) -> Result<T, GmshError> {
        self.try_line().ok_or(GmshError::Damaged(self.line))?;
        self.number()
    }

    fn number<T: FromStr>(&mut self) -> Result<T, GmshError> {
        self.words
            .next()
            .and_then(|word| word.parse().ok())
            .ok_or(GmshError::Damaged(self.line))
    }

    /// Whether nodes and elements come in blocks, as they do from version 4.
    fn format(&mut self) -> Result<bool, GmshError> {
        let version: String = self.first()?;
        match (version.as_str(), self.number::<u8>()?) {
            (_, 1) => Err(GmshError::Binary),
            ("2" | "2.0" | "2.1" | "2.2", _) => Ok(false),
            ("4.1", _) => Ok(true),
            _ => Err(GmshError::Version(excerpt(&version))),
        }
    }

    /// Checks that a section's counts left nothing of it unread.
    fn end(&mut self, marker: &str) -> Result<(), SteinerError> {
        if self.try_line() == Some(marker) {
            Ok(())
        } else {
            Err(GmshError::Damaged(self.line).into())
        }
    }
}

#[derive(Default)]
struct Triangles {
    nodes: FxHashMap<u64, DVec3>,
    patches: Vec<Patch>,
    /// Version 2 repeats an element for each physical group that it is in.
    seen: FxHashSet<[u64; 3]>,
    flat_count: usize,
}

impl Triangles {
    fn add_node(&mut self, tag: u64, point: DVec3) -> Result<(), SteinerError> {
        self.nodes.insert(tag, point);
        Ok(check_elements(self.nodes.len() as u64)?)
    }

    fn node_list(&mut self, reader: &mut Reader) -> Result<(), SteinerError> {
        for _ in 0..reader.first::<u64>()? {
            self.add_node(
                reader.first()?,
                DVec3::new(reader.number()?, reader.number()?, reader.number()?),
            )?;
        }
        reader.end("$EndNodes")
    }

    fn node_blocks(&mut self, reader: &mut Reader) -> Result<(), SteinerError> {
        for _ in 0..reader.first::<u64>()? {
            let [_dimension, _entity, _parametric, count]: [u64; 4] = [
                reader.first()?,
                reader.number()?,
                reader.number()?,
                reader.number()?,
            ];
            check_elements(count)?;
            let tags: Vec<u64> = (0..count)
                .map(|_| reader.first())
                .collect::<Result<_, _>>()?;
            for tag in tags {
                self.add_node(
                    tag,
                    DVec3::new(reader.first()?, reader.number()?, reader.number()?),
                )?;
            }
        }
        reader.end("$EndNodes")
    }

    fn element_list(&mut self, reader: &mut Reader) -> Result<(), SteinerError> {
        for _ in 0..reader.first::<u64>()? {
            let (_tag, element_type, labels): (u64, u32, u32) =
                (reader.first()?, reader.number()?, reader.number()?);
            (0..labels).try_for_each(|_| reader.number::<i64>().map(drop))?;
            self.add_element(element_type, reader)?;
        }
        reader.end("$EndElements")
    }

    fn element_blocks(&mut self, reader: &mut Reader) -> Result<(), SteinerError> {
        for _ in 0..reader.first::<u64>()? {
            let (_dimension, _entity, element_type, count): (u64, i64, u32, u64) = (
                reader.first()?,
                reader.number()?,
                reader.number()?,
                reader.number()?,
            );
            for _ in 0..count {
                let _tag: u64 = reader.first()?;
                self.add_element(element_type, reader)?;
            }
        }
        reader.end("$EndElements")
    }

    /// Takes the element whose nodes are the rest of the line, if it is a triangle.
    fn add_element(&mut self, element_type: u32, reader: &mut Reader) -> Result<(), SteinerError> {
        if is_other_surface(element_type) {
            return Err(GmshError::Unsupported(element_type).into());
        }
        if element_type != FLAT_TRIANGLE && element_type != CURVED_TRIANGLE {
            return Ok(());
        }
        let mut node = || -> Result<(u64, DVec3), GmshError> {
            let node = reader.number()?;
            Ok((
                node,
                *self.nodes.get(&node).ok_or(GmshError::MissingNode {
                    line: reader.line,
                    node,
                })?,
            ))
        };
        let corners = [node()?, node()?, node()?];
        let mut patch = Patch::flat(corners.map(|(_, point)| point));
        if element_type == CURVED_TRIANGLE {
            for side in 0..3 {
                let (a, b) = patch.ends(side);
                patch.bends[side] = Bend::through(a, node()?.1, b, 1.0);
            }
        }
        let mut tags = corners.map(|(tag, _)| tag);
        tags.sort_unstable();
        if self.seen.insert(tags) {
            self.flat_count += usize::from(element_type == FLAT_TRIANGLE);
            self.patches.push(patch);
        }
        Ok(check_elements(self.patches.len() as u64)?)
    }
}
