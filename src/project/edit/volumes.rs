//! Adding a simple solid to an object, and moving a volume or changing its role.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::check::MAX_LENGTH_MM;
use super::{Editor, Member, check};
use crate::import::step;
use crate::model::Geometry;
use crate::project::placement::Placement;
use crate::project::{Asset, Body, Id, Piece, ProjectError, Volume, VolumeRole};
use crate::samples::primitives::{self, Primitive};

/// No volume is made smaller than this, since its map must stay invertible.
const LEAST_SIZE_MM: f64 = 1e-3;
/// A new solid is half as wide as its object, but at least this.
const LEAST_PRIMITIVE_MM: f64 = 2.0;
/// How far a new box or cylinder stands out of its object at both ends, so that it shows and goes right through.
const OVERSHOOT_MM: f64 = 1.0;

impl Editor<'_> {
    /// It stands upright whatever the object's pose: a part on the bed at the object's side, and any other in its middle.
    pub(super) fn add_primitive(
        &mut self,
        object: Id,
        primitive: Primitive,
        role: VolumeRole,
    ) -> Result<(), ProjectError> {
        let index = self.find_object(object)?;
        let mut object = self.project.objects[index].clone();
        let shape = self.shape(&object, 0.0)?;
        let width = (shape.size.x.min(shape.size.y) / 2.0)
            .round()
            .max(LEAST_PRIMITIVE_MM);
        let mut size = DVec3::splat(width);
        let centre = if role == VolumeRole::Part {
            DVec3::new(shape.size.x, 0.0, width) / 2.0
        } else if primitive == Primitive::Sphere {
            DVec3::Z * shape.size.z
        } else {
            size.z = shape.size.z + 2.0 * OVERSHOOT_MM;
            DVec3::Z * shape.size.z / 2.0
        };
        let to_bed =
            DAffine3::from_translation(centre) * DAffine3::from_scale(size / primitives::SIZE_MM);
        object.volumes.push(Volume {
            role,
            transform: shape.to_bed(DVec2::ZERO).inverse() * to_bed,
            ..Volume::new(primitive.name().into(), self.body_of(primitive)?)
        });
        self.replace_volumes(index, object)?;
        self.admit_new_members()
    }

    /// Its source file is an asset like any other, and is shared with the volumes that have it already.
    fn body_of(&self, primitive: Primitive) -> Result<Body, ProjectError> {
        let text = primitive.to_step();
        let id = Asset::id_of(text.as_bytes());
        let asset = match self
            .project
            .assets()
            .into_iter()
            .find(|asset| asset.id == id)
        {
            Some(known) => known.clone(),
            None => {
                let brep = step::read(&text, &mut Vec::new())?;
                let piece = Piece::new(Arc::new(Geometry::Brep(brep)), Vec::new());
                let name = format!("{}.step", primitive.name().to_lowercase());
                Arc::new(Asset::new(name, text.into_bytes(), vec![piece]))
            }
        };
        Body::whole(&asset, 0).ok_or(ProjectError::Missing("part"))
    }

    pub(super) fn set_volume(
        &mut self,
        id: Id,
        role: Option<VolumeRole>,
        placement: Option<Placement>,
    ) -> Result<(), ProjectError> {
        let Member { object, index } = self.find_volume(id)?;
        let mut new = self.project.objects[object].clone();
        if let Some(placement) = placement {
            let to_bed = self.shape(&new, 0.0)?.to_bed(DVec2::ZERO);
            let volume = &mut new.volumes[index];
            let (bounds, present) = (
                self.shapes.unplaced(volume).bounds,
                to_bed * volume.transform,
            );
            let old = Placement::of(bounds, &present);
            if placement != old {
                check_placement(&placement, &old)?;
                volume.transform = to_bed.inverse() * placement.to_bed(bounds, &present);
            }
        }
        if let Some(role) = role {
            new.volumes[index].role = role;
        }
        if new.parts().next().is_none() {
            return Err(ProjectError::LastPart { name: new.name });
        }
        self.replace_volumes(object, new)
    }
}

fn check_placement(new: &Placement, old: &Placement) -> Result<(), ProjectError> {
    check::place("a position", new.centre)?;
    for axis in 0..3 {
        check::angle(new.rotate[axis])?;
        if new.size[axis] != old.size[axis] {
            check::within("a size", new.size[axis], LEAST_SIZE_MM..=MAX_LENGTH_MM)?;
        }
    }
    Ok(())
}
