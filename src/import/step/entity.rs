//! Typed access to an entity's attributes. Every error names the entity and its line.

use super::syntax::{File, Record, Value};
use super::{Problem, StepError};
use crate::import::limits::MAX_NESTING;

pub type Result<T> = std::result::Result<T, StepError>;

/// No length, weight or knot of a real model comes near this, and its square does not overflow.
const MAX_NUMBER: f64 = 1e100;

/// A radius or a scale below this is nothing, and its square would soon round to zero.
const MIN_SIZE: f64 = 1e-30;

/// The types that complex entities are made of, supertypes first. Their attributes in this order are those that the
/// last of them has as a simple entity.
const INHERITANCE: &[&str] = &[
    "REPRESENTATION_ITEM",
    "REPRESENTATION",
    "SHAPE_REPRESENTATION",
    "REPRESENTATION_RELATIONSHIP",
    "SHAPE_REPRESENTATION_RELATIONSHIP",
    "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION",
    "MEASURE_WITH_UNIT",
    "MAPPED_ITEM",
    "MANIFOLD_SOLID_BREP",
    "FACETED_BREP",
    "BREP_WITH_VOIDS",
    "SURFACE_CURVE",
    "COMPOSITE_CURVE",
    "B_SPLINE_CURVE",
    "B_SPLINE_CURVE_WITH_KNOTS",
    "BEZIER_CURVE",
    "UNIFORM_CURVE",
    "QUASI_UNIFORM_CURVE",
    "B_SPLINE_SURFACE",
    "B_SPLINE_SURFACE_WITH_KNOTS",
    "BEZIER_SURFACE",
    "UNIFORM_SURFACE",
    "QUASI_UNIFORM_SURFACE",
];

/// A parsed entity.
#[derive(Clone)]
pub struct Entity<'a> {
    file: &'a File,
    record: &'a Record,
    /// How many references led here.
    depth: usize,
    pub kind: &'a str,
    attributes: Vec<Value<'a>>,
    /// The types of a complex entity that are not in [`INHERITANCE`].
    extras: Vec<(&'a str, Vec<Value<'a>>)>,
}

/// A value with the entity that it is in.
#[derive(Clone, Copy)]
pub struct Field<'e, 'a> {
    entity: &'e Entity<'a>,
    pub value: &'e Value<'a>,
}

impl<'a> Entity<'a> {
    pub fn read(file: &'a File, record: &'a Record) -> Result<Self> {
        let mut extras = file.parse(record)?;
        let (mut kind, mut attributes) = (extras[0].0, Vec::new());
        if extras.len() == 1 {
            attributes = extras.remove(0).1;
        }
        for name in INHERITANCE
            .iter()
            .take(if extras.is_empty() { 0 } else { usize::MAX })
        {
            if let Some(index) = extras.iter().position(|part| part.0 == *name) {
                kind = name;
                attributes.extend(extras.remove(index).1);
            }
        }
        Ok(Self {
            file,
            record,
            depth: 0,
            kind,
            attributes,
            extras,
        })
    }

    pub fn id(&self) -> u64 {
        self.record.id
    }

    /// Such as `#12 (line 40)`.
    pub fn label(&self) -> String {
        format!("#{} (line {})", self.record.id, self.record.line)
    }

    pub fn error(&self, problem: Problem) -> StepError {
        StepError::Entity {
            id: self.id(),
            kind: self.kind.chars().take(80).collect(),
            line: self.record.line,
            problem,
        }
    }

    /// The error for an entity that stands where a `role` should.
    pub fn unsupported(&self, role: &'static str) -> StepError {
        self.error(Problem::Unsupported { role })
    }

    /// The `index`th attribute. One that is missing reads as unset.
    pub fn get(&self, index: usize) -> Field<'_, 'a> {
        Field {
            entity: self,
            value: self.attributes.get(index).unwrap_or(&Value::Unset),
        }
    }

    /// The entity that the `index`th attribute refers to.
    pub fn child(&self, index: usize) -> Result<Self> {
        self.get(index).entity()
    }

    /// The `index`th of the attributes that the type `name` adds, if the entity is of that type. A simple entity has
    /// `inherited` attributes before them.
    pub fn own(&self, name: &str, inherited: usize, index: usize) -> Option<Field<'_, 'a>> {
        match self.extras.iter().find(|part| part.0 == name) {
            Some((_, values)) => Some(Field {
                entity: self,
                value: values.get(index).unwrap_or(&Value::Unset),
            }),
            None => (self.kind == name).then(|| self.get(inherited + index)),
        }
    }

    pub fn is(&self, name: &str) -> bool {
        self.own(name, 0, 0).is_some()
    }
}

impl<'e, 'a> Field<'e, 'a> {
    fn expected(self, what: &'static str) -> StepError {
        self.entity.error(Problem::Attribute { expected: what })
    }

    /// The field, unless it is `$`.
    pub fn optional(self) -> Option<Self> {
        (*self.value != Value::Unset).then_some(self)
    }

    pub fn id(self) -> Result<u64> {
        if let Value::Reference(id) = *self.value {
            Ok(id)
        } else {
            Err(self.expected("a reference"))
        }
    }

    pub fn entity(self) -> Result<Entity<'a>> {
        let (from, target) = (self.entity, self.id()?);
        let record = from
            .file
            .record(target)
            .ok_or_else(|| from.error(Problem::Dangling { target }))?;
        if from.depth >= MAX_NESTING || target == from.id() {
            return Err(from.error(Problem::Circular));
        }
        Ok(Entity {
            depth: from.depth + 1,
            ..Entity::read(from.file, record)?
        })
    }

    /// A number, bare or in a type such as `LENGTH_MEASURE(…)`.
    pub fn number(self) -> Result<f64> {
        let value = if let Value::Typed(_, inner) = self.value {
            inner.first()
        } else {
            Some(self.value)
        };
        match value {
            Some(&Value::Number(number)) if number.abs() < MAX_NUMBER => Ok(number),
            _ => Err(self.expected("a finite number")),
        }
    }

    pub fn positive(self) -> Result<f64> {
        self.number().and_then(|number| {
            if number > MIN_SIZE {
                Ok(number)
            } else {
                Err(self.expected("a positive number"))
            }
        })
    }

    pub fn count(self) -> Result<usize> {
        let whole = self
            .number()
            .ok()
            .filter(|number| number.fract() == 0.0 && (0.0..1e9).contains(number));
        whole
            .map(|number| number as usize)
            .ok_or_else(|| self.expected("a whole number"))
    }

    pub fn word(self) -> &'a str {
        if let Value::Word(word) = self.value {
            word
        } else {
            ""
        }
    }

    pub fn flag(self) -> Result<bool> {
        match self.word() {
            "T" | "TRUE" | "U" => Ok(true),
            "F" | "FALSE" => Ok(false),
            _ => Err(self.expected(".T. or .F.")),
        }
    }

    pub fn items(self) -> Result<impl ExactSizeIterator<Item = Field<'e, 'a>>> {
        let Value::List(values) = self.value else {
            return Err(self.expected("a list"));
        };
        Ok(values.iter().map(move |value| Field {
            entity: self.entity,
            value,
        }))
    }

    pub fn numbers(self) -> Result<Vec<f64>> {
        self.items()?.map(Field::number).collect()
    }
}
