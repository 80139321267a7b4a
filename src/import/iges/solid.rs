//! B-rep solids (186), with their shells (514), faces (510), loops (508), edge lists (504) and vertex lists (502).

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::curve::pieces;
use super::face::Faces;
use super::loops::{Course, in_order, seated};
use super::records::Entity;
use super::surface::Carrier;
use super::{Fault, IgesError};
use crate::model::brep::{Coedge, Loop, reversed};
use crate::model::sew::Hint;

/// The parameters for each edge of an edge list: its curve, then a list and a place in it for each of its vertices.
const EDGE_STRIDE: usize = 5;

/// Reads one solid, shell or face, with each of its edges and vertices built once.
pub struct Solid<'a, 'f> {
    faces: &'a mut Faces,
    /// By the number of the list's entity.
    vertices: FxHashMap<usize, std::ops::Range<usize>>,
    edge_lists: FxHashMap<usize, Entity<'f>>,
    /// By list and place. An edge on a composite curve is several of ours.
    edges: FxHashMap<(usize, i64), Loop>,
}

impl<'a, 'f> Solid<'a, 'f> {
    pub fn new(faces: &'a mut Faces) -> Self {
        let (vertices, edge_lists, edges) = Default::default();
        Self {
            faces,
            vertices,
            edge_lists,
            edges,
        }
    }

    /// `outward` is whether the entity's normals point out of the material.
    pub fn add(&mut self, entity: &Entity<'f>, outward: bool) -> Result<(), IgesError> {
        if entity.entry.kind == 510 {
            return self.add_face(entity, outward);
        }
        parts(entity)?.into_iter().try_for_each(|part| {
            self.add(
                &entity.child(part)?,
                outward == (entity.integer(part + 1)? != 0),
            )
        })
    }

    fn add_face(&mut self, entity: &Entity<'f>, outward: bool) -> Result<(), IgesError> {
        let mut loops = Vec::new();
        for index in 4..4 + entity.count(2)? {
            loops.extend(
                Some(self.read_loop(&entity.child(index)?)?).filter(|coedges| !coedges.is_empty()),
            );
        }
        self.faces.add(
            entity,
            Carrier::read(&entity.child(1)?)?,
            loops,
            Hint::Senses,
        )?;
        self.faces
            .brep
            .faces
            .last_mut()
            .filter(|_| !outward)
            .into_iter()
            .for_each(|face| face.flip());
        Ok(())
    }

    fn read_loop(&mut self, entity: &Entity<'f>) -> Result<Loop, IgesError> {
        expect(entity, 508, "a loop")?;
        let (mut coedges, mut index) = (Vec::new(), 2);
        for _ in 0..entity.count(1)? {
            let is_edge = entity.integer(index)? == 0;
            if is_edge {
                let along = self.edge(entity, index + 1)?;
                coedges.extend(if entity.integer(index + 3)? == 0 {
                    reversed(&along)
                } else {
                    along
                });
            }
            index += 5 + 2 * entity.count(index + 4)?;
        }
        Ok(coedges)
    }

    /// The edge that `user` names by a list, at `index`, and a place in it.
    fn edge(&mut self, user: &Entity<'f>, index: usize) -> Result<Loop, IgesError> {
        let key = (user.target(index)?.number, user.integer(index + 1)?);
        if let Some(known) = self.edges.get(&key) {
            return Ok(known.clone());
        }
        let list = self
            .edge_lists
            .remove(&key.0)
            .map_or_else(|| user.child(index), Ok)?;
        expect(&list, 504, "an edge list")?;
        let first = 2 + EDGE_STRIDE * place(user, index + 1, list.count(1)?)?;
        let ends = [
            self.vertex(&list, first + 1)?,
            self.vertex(&list, first + 3)?,
        ];
        let coedges = self.add_edges(
            in_order(Course::along(pieces(&list.child(first)?)?, true)),
            ends,
        );
        self.edge_lists.insert(key.0, list);
        Ok(self.edges.entry(key).or_insert(coedges).clone())
    }

    fn add_edges(&mut self, mut courses: Vec<Course>, [mut from, last]: [usize; 2]) -> Vec<Coedge> {
        let brep = &mut self.faces.brep;
        if let (Some(head), Some(tail)) = (courses.first(), courses.last()) {
            let miss = |start: usize, end: usize| {
                brep.vertices[start].distance(head.start())
                    + brep.vertices[end].distance(tail.end())
            };
            if miss(last, from) < 0.1 * miss(from, last) {
                courses.reverse();
                courses.iter_mut().for_each(|course| course.forward ^= true);
            }
        }
        if let Some(course) = seated(&courses, [brep.vertices[from], brep.vertices[last]]) {
            courses = vec![course];
        }
        let count = courses.len();
        let add = |(index, course): (usize, Course)| {
            let to = if index + 1 == count {
                last
            } else {
                brep.vertices.len()
            };
            brep.vertices.extend((to != last).then(|| course.end()));
            course.add_edge(brep, std::mem::replace(&mut from, to), to)
        };
        let coedges: Loop = courses.into_iter().enumerate().map(add).collect();
        let turned = coedges.iter().filter(|coedge| !coedge.forward);
        self.faces.turned.extend(turned.map(|coedge| coedge.edge));
        coedges
    }

    /// The vertex that `user` names by a list, at `index`, and a place in it.
    fn vertex(&mut self, user: &Entity, index: usize) -> Result<usize, IgesError> {
        let (number, vertices) = (user.target(index)?.number, &mut self.faces.brep.vertices);
        if let Entry::Vacant(unread) = self.vertices.entry(number) {
            let (list, first) = (user.child(index)?, vertices.len());
            expect(&list, 502, "a vertex list")?;
            for place in 0..list.count(1)? {
                vertices.push(list.point(2 + 3 * place)?);
            }
            unread.insert(first..vertices.len());
        }
        let list = &self.vertices[&number];
        Ok(list.start + place(user, index + 1, list.len())?)
    }
}

/// The parameters that point to a solid's shells or a shell's faces. Each is followed by its orientation.
pub fn parts(entity: &Entity) -> Result<Vec<usize>, IgesError> {
    match entity.entry.kind {
        186 => Ok([1]
            .into_iter()
            .chain((0..entity.count(3)?).map(|void| 4 + 2 * void))
            .collect()),
        514 => Ok((0..entity.count(1)?).map(|face| 2 + 2 * face).collect()),
        _ => Err(entity.fault(Fault::Unsupported("a shell or a face"))),
    }
}

fn expect(entity: &Entity, kind: i64, role: &'static str) -> Result<(), IgesError> {
    if entity.entry.kind == kind {
        Ok(())
    } else {
        Err(entity.fault(Fault::Unsupported(role)))
    }
}

/// The place in a list of `count` that a parameter gives, counted from 0.
fn place(user: &Entity, index: usize, count: usize) -> Result<usize, IgesError> {
    let place = usize::try_from(user.integer(index)?)
        .ok()
        .and_then(|place| place.checked_sub(1));
    place
        .filter(|&place| place < count)
        .ok_or_else(|| user.fault(Fault::Parameter(index)))
}
