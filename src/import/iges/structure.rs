//! Finds the entities that stand in the model by themselves, and places their instances.

use glam::{DAffine3, DQuat, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::face::Faces;
use super::records::{Entity, Entry, File};
use super::solid::{self, Solid};
use super::{Fault, IgesError};
use crate::model::brep::Body;

/// What an entity means for the shape of the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    /// It is a face unless another entity builds on it.
    Surface,
    Trimmed,
    Solid,
    Instance,
    /// It holds material in a form that is not read.
    Unsupported(&'static str),
    /// A curve, an annotation, a property, or a definition that only instances bring into the model.
    None,
}

fn role(entry: Entry) -> Role {
    match entry.kind {
        108 if entry.form == 1 => Role::Surface,
        114 | 118 | 120 | 122 | 128 | 140 | 196 | 198 => Role::Surface,
        143 | 144 => Role::Trimmed,
        186 | 510 | 514 => Role::Solid,
        184 | 408 | 412 | 414 | 430 => Role::Instance,
        150..=168 | 180 | 182 => Role::Unsupported("a solid, being constructive geometry"),
        416 => Role::Unsupported("a part, being a reference to another file"),
        420 => Role::Unsupported("a part, being a network subfigure"),
        _ => Role::None,
    }
}

/// The parameters of an entity that point to what it builds on.
fn parts(entity: &Entity) -> Result<Vec<usize>, IgesError> {
    Ok(match entity.entry.kind {
        140 => vec![5],
        141 => vec![3],
        142 | 143 => vec![2],
        144 | 412 | 414 | 430 | 510 => vec![1],
        184 => entity.list(1)?.collect(),
        186 | 514 => solid::parts(entity)?,
        308 => entity.list(3)?.collect(),
        _ => Vec::new(),
    })
}

#[derive(Default)]
struct Gatherer {
    faces: Faces,
    /// What other surfaces, faces and solids build on, by number.
    built_on: FxHashSet<usize>,
    /// What subfigures and assemblies hold.
    defined: FxHashSet<usize>,
    /// The group (402) that each entity is in. Writers often make one for each solid, which guides sewing.
    groups: FxHashMap<usize, usize>,
    /// For a bounded plane, the association (402) that lists its holes.
    holes: FxHashMap<usize, Entry>,
}

/// All faces of the file, with a body that is not yet closed for each solid, group or instance.
pub fn gather(file: &File, warnings: &mut Vec<String>) -> Result<Faces, IgesError> {
    let mut gatherer = Gatherer::default();
    for &entry in &file.entries {
        if matches!(
            entry.kind,
            140..=144 | 184 | 186 | 308 | 402 | 412 | 414 | 430 | 510 | 514
        ) {
            gatherer.note_references(&file.root(entry)?)?;
        }
    }
    let is_root = |entry: &Entry| {
        let is_bare_part = entry.dependent
            && role(*entry) == Role::Surface
            && !gatherer.groups.contains_key(&entry.number);
        gatherer.is_shape(*entry) && !gatherer.defined.contains(&entry.number) && !is_bare_part
    };
    let roots: Vec<Entry> = file.entries.iter().copied().filter(is_root).collect();
    let in_subfigure = |entry: &&Entry| {
        gatherer
            .groups
            .get(&entry.number)
            .is_some_and(|group| gatherer.defined.contains(group))
    };
    if let Some(entry) = roots.iter().find(in_subfigure) {
        return Err(entry.fault(Fault::Unsupported(
            "a part, being in a group inside a subfigure",
        )));
    }
    let all_hidden = roots.iter().all(|entry| entry.hidden);
    let shown: Vec<Entry> = roots
        .iter()
        .copied()
        .filter(|entry| all_hidden || !entry.hidden)
        .collect();
    let hidden = roots.len() - shown.len();
    gatherer.add_all(file, &mut shown.into_iter().map(|entry| file.root(entry)))?;
    if hidden > 0 {
        warnings.push(format!(
            "The IGES file hides {hidden} of its surfaces or solids, which are left out."
        ));
    }
    Ok(gatherer.faces)
}

impl Gatherer {
    fn note_references(&mut self, entity: &Entity) -> Result<(), IgesError> {
        match (entity.entry.kind, entity.entry.form) {
            (402, 1 | 7 | 14 | 15) => {
                let members = entity
                    .list(1)?
                    .filter_map(|index| entity.target(index).ok());
                self.groups
                    .extend(members.map(|member| (member.number, entity.entry.number)));
            }
            (402, 9) => drop(self.holes.insert(entity.target(3)?.number, entity.entry)),
            (kind, _) => {
                let noted = if matches!(kind, 140..=144 | 186 | 510 | 514) {
                    &mut self.built_on
                } else {
                    &mut self.defined
                };
                // A pointer that dangles is reported when it is followed.
                noted.extend(
                    parts(entity)?
                        .into_iter()
                        .filter_map(|index| Some(entity.target(index).ok()?.number)),
                );
            }
        }
        Ok(())
    }

    fn is_shape(&self, entry: Entry) -> bool {
        role(entry) != Role::None && !self.built_on.contains(&entry.number)
    }

    /// Adds entities that share a parent. The loose faces of each group among them make one body.
    fn add_all<'f>(
        &mut self,
        file: &'f File,
        entities: &mut dyn Iterator<Item = Result<Entity<'f>, IgesError>>,
    ) -> Result<(), IgesError> {
        let mut bodies: FxHashMap<usize, usize> = FxHashMap::default();
        for entity in entities {
            let (entity, first) = (entity?, self.faces.brep.faces.len());
            let group = match role(entity.entry) {
                Role::Surface | Role::Trimmed => {
                    let holes = self.holes_of(file, &entity)?;
                    self.faces.add_surface(&entity, &holes)?;
                    self.groups
                        .get(&entity.entry.number)
                        .copied()
                        .unwrap_or_default()
                }
                Role::Solid => Solid::new(&mut self.faces)
                    .add(&entity, true)
                    .map(|()| entity.entry.number)?,
                Role::Unsupported(role) => return Err(entity.fault(Fault::Unsupported(role))),
                Role::Instance | Role::None => {
                    self.add_instances(file, &entity)?;
                    continue;
                }
            };
            let brep = &mut self.faces.brep;
            let body = *bodies.entry(group).or_insert_with(|| {
                brep.bodies.push(Body {
                    declared_solid: entity.entry.kind == 186,
                    ..Body::default()
                });
                brep.bodies.len() - 1
            });
            brep.bodies[body].faces.extend(first..brep.faces.len());
        }
        Ok(())
    }

    fn holes_of<'f>(
        &self,
        file: &'f File,
        plane: &Entity<'f>,
    ) -> Result<Vec<Entity<'f>>, IgesError> {
        let Some(&association) = self.holes.get(&plane.entry.number) else {
            return Ok(Vec::new());
        };
        let association = file.root(association)?;
        (4..4 + association.count(2)?)
            .map(|index| association.child_in(index, plane.parent))
            .collect()
    }

    /// Adds what a subfigure or an assembly holds, or each copy that an instance or an array makes.
    fn add_instances<'f>(&mut self, file: &'f File, entity: &Entity<'f>) -> Result<(), IgesError> {
        if entity.entry.kind == 308 {
            let members = entity
                .list(3)?
                .map(|index| Ok((index, entity.target(index)?)));
            let mut members = members.collect::<Result<Vec<_>, IgesError>>()?;
            members.retain(|&(_, member)| self.is_shape(member));
            return self.add_all(
                file,
                &mut members.into_iter().map(|(index, _)| entity.child(index)),
            );
        }
        for (index, space) in copies(entity)? {
            self.add_all(file, &mut std::iter::once(entity.child_in(index, space)))?;
        }
        Ok(())
    }
}

/// For each copy that an entity makes, the parameter that points to the original and the space that it is put in.
fn copies(entity: &Entity) -> Result<Vec<(usize, DAffine3)>, IgesError> {
    match entity.entry.kind {
        184 => {
            let count = entity.count(1)?;
            let space = |matrix| {
                if entity.integer(matrix)? == 0 {
                    Ok(entity.placement)
                } else {
                    entity.child(matrix)?.matrix()
                }
            };
            entity
                .list(1)?
                .map(|item| Ok((item, space(item + count)?)))
                .collect()
        }
        408 => {
            let shift = DVec3::new(
                entity.optional(2)?,
                entity.optional(3)?,
                entity.optional(4)?,
            );
            let scale = DVec3::splat(
                Some(entity.optional(5)?)
                    .filter(|&scale| scale != 0.0)
                    .unwrap_or(1.0),
            );
            Ok(vec![(
                1,
                entity.placed(DAffine3::from_scale_rotation_translation(
                    scale,
                    DQuat::IDENTITY,
                    shift,
                ))?,
            )])
        }
        430 => Ok(vec![(1, entity.placement)]),
        412 | 414 if role(entity.target(1)?) != Role::None || entity.target(1)?.kind == 308 => {
            Err(entity.fault(Fault::Unsupported("a part, being an array of copies")))
        }
        _ => Ok(Vec::new()),
    }
}
