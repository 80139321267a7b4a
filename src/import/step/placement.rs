//! Points, directions, axes and units.

use glam::{DAffine3, DVec3};

use super::Problem;
use super::entity::{Entity, Field, Result};
use crate::geometry::nurbs::Frame;

/// No part is a thousand kilometres across in any unit, and beyond this the squares of volumes overflow.
const MAX_COORDINATE: f64 = 1e15;

/// The SI prefixes, with their powers of ten.
const PREFIXES: [(&str, i32); 10] = [
    ("", 0),
    ("MILLI", -3),
    ("CENTI", -2),
    ("DECI", -1),
    ("MICRO", -6),
    ("NANO", -9),
    ("PICO", -12),
    ("DECA", 1),
    ("HECTO", 2),
    ("KILO", 3),
];

/// Two or three numbers as a vector.
pub fn coordinates(entity: &Entity, list: Field) -> Result<DVec3> {
    let vector = match list.numbers()?[..] {
        [x, y] => DVec3::new(x, y, 0.0),
        [x, y, z] => DVec3::new(x, y, z),
        _ => {
            return Err(entity.error(Problem::Attribute {
                expected: "three coordinates",
            }));
        }
    };
    if vector.abs().max_element() < MAX_COORDINATE {
        Ok(vector)
    } else {
        Err(entity.error(Problem::OutOfRange))
    }
}

pub fn point(entity: &Entity) -> Result<DVec3> {
    if entity.kind == "CARTESIAN_POINT" {
        coordinates(entity, entity.get(1))
    } else {
        Err(entity.unsupported("point"))
    }
}

/// A unit vector.
pub fn direction(entity: &Entity) -> Result<DVec3> {
    if entity.kind != "DIRECTION" {
        return Err(entity.unsupported("direction"));
    }
    let expected = "a direction of some length";
    coordinates(entity, entity.get(1))?
        .try_normalize()
        .ok_or_else(|| entity.error(Problem::Attribute { expected }))
}

fn direction_or(field: Field, default: DVec3) -> Result<DVec3> {
    field
        .optional()
        .map_or(Ok(default), |field| direction(&field.entity()?))
}

/// A direction times its magnitude. Some files give lines no magnitude, which then counts as 1.
pub fn vector(entity: &Entity) -> Result<DVec3> {
    if entity.kind != "VECTOR" {
        return Err(entity.unsupported("vector"));
    }
    let magnitude = entity.get(2).number()?;
    Ok(direction(&entity.child(1)?)?
        * if magnitude.abs() < 1e-30 {
            1.0
        } else {
            magnitude
        })
}

pub fn frame(entity: &Entity) -> Result<Frame> {
    let (axis, reference) = match entity.kind {
        "AXIS2_PLACEMENT_3D" | "AXIS1_PLACEMENT" => {
            (direction_or(entity.get(2), DVec3::Z)?, entity.get(3))
        }
        "AXIS2_PLACEMENT_2D" => (DVec3::Z, entity.get(2)),
        _ => return Err(entity.unsupported("placement")),
    };
    let default = if axis.cross(DVec3::X).length() < 1e-9 {
        DVec3::Y
    } else {
        DVec3::X
    };
    Ok(Frame::new(
        point(&entity.child(1)?)?,
        axis,
        direction_or(reference, default)?,
    ))
}

/// A placement or a transformation operator as a transform in millimetres.
pub fn transform(entity: &Entity, units: Units) -> Result<DAffine3> {
    let mut transform = match entity.kind {
        "CARTESIAN_TRANSFORMATION_OPERATOR_3D" => operator(entity)?,
        _ => frame(entity)?.placement(),
    };
    transform.translation *= units.millimetres;
    Ok(transform)
}

fn operator(entity: &Entity) -> Result<DAffine3> {
    // It inherits up to three names, and files differ in how many they write.
    let first = (0..3)
        .take_while(|&index| matches!(entity.get(index).value, super::syntax::Value::Word(_)))
        .count();
    let first = if entity
        .child(first + 2)
        .is_ok_and(|origin| origin.kind == "CARTESIAN_POINT")
    {
        first
    } else {
        3
    };
    let [x, y, origin, scale, z] = std::array::from_fn(|index| entity.get(first + index));
    let axes = Frame::new(
        point(&origin.entity()?)?,
        direction_or(z, DVec3::Z)?,
        direction_or(x, DVec3::X)?,
    );
    let handedness = direction_or(y, axes.y)?.dot(axes.y).signum();
    let scale = scale.optional().map_or(Ok(1.0), Field::positive)?;
    Ok(axes.placement() * DAffine3::from_scale(DVec3::new(scale, scale * handedness, scale)))
}

/// What a representation's numbers mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Units {
    /// In one of its lengths.
    pub millimetres: f64,
    /// In one of its angles.
    pub radians: f64,
    /// Whether it names a unit of length at all.
    pub declared: bool,
}

impl Units {
    pub fn of(representation: &Entity) -> Result<Self> {
        let mut units = Self {
            millimetres: 1.0,
            radians: 1.0,
            declared: false,
        };
        let context = representation.child(2)?;
        let Some(list) = context.own("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2, 0) else {
            return Ok(units);
        };
        for unit in list.items()? {
            let unit = unit.entity()?;
            let name = unit.own("SI_UNIT", 1, 1).map(Field::word);
            if unit.is("LENGTH_UNIT") || name == Some("METRE") {
                (units.millimetres, units.declared) = (size_of_unit(&unit)?, true);
            } else if unit.is("PLANE_ANGLE_UNIT") {
                units.radians = size_of_unit(&unit)?;
            }
        }
        // A degree is often written to only eight digits, which would bend a long cone.
        if (units.radians.to_degrees() - 1.0).abs() < 1e-4 {
            units.radians = 1f64.to_radians();
        }
        Ok(units)
    }
}

/// In millimetres or radians.
fn size_of_unit(unit: &Entity) -> Result<f64> {
    if let Some(measure) = unit.own("CONVERSION_BASED_UNIT", 1, 1) {
        let measure = measure.entity()?;
        let first = usize::from(measure.get(1).id().is_err());
        let size = measure.get(first).positive()? * size_of_unit(&measure.child(first + 1)?)?;
        return if (1e-12..1e12).contains(&size) {
            Ok(size)
        } else {
            Err(unit.error(Problem::OutOfRange))
        };
    }
    let [prefix, name] = [0, 1].map(|index| unit.own("SI_UNIT", 1, index).map(Field::word));
    match (PREFIXES.iter().find(|known| Some(known.0) == prefix), name) {
        (Some((_, power)), Some("METRE")) => Ok(10f64.powi(power + 3)),
        (Some((_, power)), Some("RADIAN")) => Ok(10f64.powi(*power)),
        _ => Err(unit.unsupported("unit")),
    }
}
