//! How a file's shape representations belong to products and to each other.

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::entity::{Entity, Result};
use super::placement::{Units, transform};
use super::syntax::File;

/// The links between representations, each of which is known by its entity's number.
#[derive(Default)]
pub struct Structure {
    /// All shape representations, in the file's order.
    pub shapes: Vec<u64>,
    /// The product definition that a representation is the shape of.
    products: FxHashMap<u64, u64>,
    /// Representations that are parts of one shape, in one space.
    joined: FxHashMap<u64, Vec<u64>>,
    /// The components placed in a representation.
    pub components: FxHashMap<u64, Vec<(u64, DAffine3)>>,
    /// The representations that are placed in some other.
    placed: FxHashSet<u64>,
}

fn is_shape(kind: &str) -> bool {
    kind.ends_with("SHAPE_REPRESENTATION") && kind != "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"
}

impl Structure {
    pub fn read(file: &File) -> Result<Self> {
        let mut structure = Self::default();
        let (mut placements, mut usages) = (Vec::new(), FxHashMap::default());
        let concerns_shapes = |name: &str| {
            name.contains("SHAPE_REPRESENTATION") || name.contains("REPRESENTATION_RELATIONSHIP")
        };
        for record in &file.records {
            let name = Some(file.name(record))
                .filter(|name| !name.is_empty())
                .unwrap_or(file.body(record));
            if !concerns_shapes(name) && name != "SHAPE_DEFINITION_REPRESENTATION" {
                continue;
            }
            let entity = Entity::read(file, record)?;
            match entity.kind {
                "SHAPE_DEFINITION_REPRESENTATION" => structure.define(&entity)?,
                "SHAPE_REPRESENTATION_RELATIONSHIP" => structure.join(&entity)?,
                "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION" => placements.push(entity),
                "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => {
                    usages.insert(entity.child(0)?.id(), entity.child(1)?.child(2)?);
                }
                kind if is_shape(kind) => structure.shapes.push(record.id),
                _ => {}
            }
        }
        for placement in placements {
            structure.place(&placement, usages.get(&placement.id()))?;
        }
        Ok(structure)
    }

    fn define(&mut self, definition: &Entity) -> Result<()> {
        let (property, shape) = (definition.child(0)?, definition.child(1)?);
        if property.kind == "PRODUCT_DEFINITION_SHAPE" {
            let product = property.child(2)?;
            if product.kind.starts_with("PRODUCT_DEFINITION") {
                self.products.insert(shape.id(), product.id());
            }
        }
        Ok(())
    }

    fn join(&mut self, relationship: &Entity) -> Result<()> {
        let (a, b) = (relationship.child(2)?, relationship.child(3)?);
        if is_shape(a.kind) && is_shape(b.kind) {
            self.joined.entry(a.id()).or_default().push(b.id());
            self.joined.entry(b.id()).or_default().push(a.id());
        }
        Ok(())
    }

    /// The first representation should be the component and the second the assembly, but some programs swap them.
    /// `usage` relates the two products, and settles it.
    fn place(&mut self, relationship: &Entity, usage: Option<&Entity>) -> Result<()> {
        let (first, second, how) = (
            relationship.child(2)?,
            relationship.child(3)?,
            relationship.child(4)?,
        );
        if !is_shape(first.kind) || !is_shape(second.kind) {
            return Ok(());
        }
        let first_to_second = match how.kind {
            "ITEM_DEFINED_TRANSFORMATION" => {
                let lists = |shape: &Entity, index| {
                    shape
                        .get(1)
                        .items()
                        .is_ok_and(|mut all| all.any(|item| item.value == how.get(index).value))
                };
                let swapped = lists(&first, 3)
                    && lists(&second, 2)
                    && !(lists(&first, 2) && lists(&second, 3));
                let [from, to] = if swapped { [3, 2] } else { [2, 3] };
                transform(&how.child(to)?, Units::of(&second)?)?
                    * transform(&how.child(from)?, Units::of(&first)?)?.inverse()
            }
            _ => transform(&how, Units::of(&second)?)?,
        };
        let assembly = usage.and_then(|usage| usage.get(3).id().ok());
        let (component, parent, transform) =
            if assembly.is_some() && self.product(first.id()) == assembly {
                (second.id(), first.id(), first_to_second.inverse())
            } else {
                (first.id(), second.id(), first_to_second)
            };
        self.components
            .entry(parent)
            .or_default()
            .push((component, transform));
        self.placed.insert(component);
        Ok(())
    }

    /// The product that a representation is, or is part of, the shape of.
    pub fn product(&self, shape: u64) -> Option<u64> {
        let owner = |shape: &u64| self.products.get(shape).copied();
        owner(&shape).or_else(|| self.joined.get(&shape)?.iter().find_map(owner))
    }

    /// `shape` with the representations joined to it, short of those of other products.
    pub fn family(&self, shape: u64) -> Vec<u64> {
        let product = self.product(shape);
        let (mut family, mut seen) = (vec![shape], FxHashSet::from_iter([shape]));
        let mut next = 0;
        while let Some(member) = family.get(next) {
            let ours = |other: &&u64| {
                self.products
                    .get(other)
                    .is_none_or(|owner| product.is_none_or(|p| p == *owner))
            };
            let joined = self.joined.get(member).into_iter().flatten().filter(ours);
            family.extend(joined.filter(|&&other| seen.insert(other)));
            next += 1;
        }
        family
    }

    pub fn has_products(&self) -> bool {
        !self.products.is_empty()
    }

    /// Whether some assembly places this representation by a relationship.
    pub fn is_placed(&self, shape: u64) -> bool {
        self.placed.contains(&shape)
    }
}
