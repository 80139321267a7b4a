//! Cuts a copy in two by a plane. Each half keeps the whole geometry with the plane beside it, so CAD stays exact.

use glam::{DAffine3, DMat3, DVec3};

use super::settle::SAME_HEIGHT_MM;
use super::{CutRequest, Editor, check};
use crate::geometry::{Plane, range_of};
use crate::project::angles::{degrees_of, rotation};
use crate::project::{Id, Object, ProjectError, Volume, VolumeRole};

/// A half that is thinner than this is no more than the plane's own rounding.
const LEAST_HALF_MM: f64 = 1e-3;
/// Directions that differ by less than this are the same.
const SAME_DIRECTION: f64 = 1e-9;

impl Editor<'_> {
    /// The object's other copies stay whole.
    pub(super) fn cut(&mut self, request: CutRequest) -> Result<(), ProjectError> {
        let point = DVec3::from(check::place("a point on the plane", request.point)?);
        let normal = DVec3::from(request.normal)
            .try_normalize()
            .ok_or(ProjectError::NoDirection)?;
        let index = self.separate_copy(request.copy)?;
        let whole = self.project.objects[index].clone();
        let plane = Plane::through(point, normal);
        let mut lower = self.half(&whole, plane, request.lay_lower_on_cut)?;
        let mut upper = self.half(&whole, plane.flipped(), request.lay_upper_on_cut)?;
        lower.name = format!("{} (lower)", whole.name);
        upper.name = format!("{} (upper)", whole.name);
        upper.forget_ids();
        let is_lower_turned = lower.pose != whole.pose;
        self.project.objects.splice(index..=index, [lower, upper]);
        self.admit_new_members()?;

        let [lower, upper] = [index, index + 1].map(|half| self.project.objects[half].instances[0]);
        let is_lower_outside = self
            .shapes
            .stance(
                &self.project.objects[index],
                lower.turn,
                &self.project.settings,
            )?
            .is_outside(lower.position, &self.project.settings.machine);
        let mut moving: Vec<Id> = vec![upper.id];
        if is_lower_turned || is_lower_outside {
            moving.push(lower.id);
        }
        self.find_places(&moving, lower.plate)
    }

    /// What lies behind a plane on the bed, of an object with one copy.
    fn half(
        &mut self,
        whole: &Object,
        plane: Plane,
        lays_on_cut: bool,
    ) -> Result<Object, ProjectError> {
        let copy = whole.instances[0];
        let middle = self.project.settings.machine.bed_shape.centre() + copy.position;
        let to_bed = self.shape(whole, copy.turn)?.to_bed(middle);
        let mut half = self.behind(whole, plane, &to_bed);
        let above_bed = self.behind(&half, Plane::through(DVec3::ZERO, DVec3::NEG_Z), &to_bed);
        if above_bed.parts().next().is_none() {
            let name = whole.name.clone();
            return Err(ProjectError::PlaneMisses { name });
        }
        half.fall += self.settle(whole, &mut half)?;
        if !lays_on_cut || plane.normal.abs_diff_eq(DVec3::NEG_Z, SAME_DIRECTION) {
            return Ok(half);
        }

        if half.sink > 0.0 {
            // What the bed cut away would come back once the half is turned.
            (half.volumes, half.sink) = (above_bed.volumes, 0.0);
        }
        let facing = rotation([0.0, 0.0, -copy.turn]) * plane.normal;
        half.pose.rotate = degrees_of(turn_down(facing) * rotation(half.pose.rotate));
        half.fall = 0.0;
        if !half.ranges.is_empty() || !half.layer_profile.is_empty() {
            (half.ranges, half.layer_profile) = (Vec::new(), Vec::new());
            self.notes.push(format!(
                "A half of {} was turned over, so it has none of its height ranges and layer heights.",
                whole.name
            ));
        }
        Ok(half)
    }

    /// The object with only the volumes that reach behind a plane on the bed. Parts that cross it are cut.
    fn behind(&mut self, object: &Object, plane: Plane, to_bed: &DAffine3) -> Object {
        let mut volumes: Vec<Volume> = Vec::new();
        for volume in &object.volumes {
            let shown = self.shapes.shown(object, volume, &self.project.settings);
            let shown_to_bed = *to_bed * shown.transform;
            let vertices = shown.volume.mesh().vertices.iter();
            let [nearest, farthest] = range_of(
                vertices.map(|&vertex| plane.distance(shown_to_bed.transform_point3(vertex))),
            );
            if nearest > -LEAST_HALF_MM {
                continue;
            }
            let mut kept = volume.clone();
            // A curved surface may cross the plane where its triangles do not.
            let bulge = shown.volume.mesh_tolerance(&shown_to_bed);
            if volume.role == VolumeRole::Part && farthest + bulge > SAME_HEIGHT_MM {
                kept.cuts
                    .push(plane.transformed(&(*to_bed * volume.transform).inverse()));
            }
            volumes.push(kept);
        }
        Object {
            volumes,
            ..object.clone()
        }
    }
}

/// The least turn that makes a unit `direction` point down.
fn turn_down(direction: DVec3) -> DMat3 {
    let axis = direction.cross(DVec3::NEG_Z);
    let angle = axis.length().atan2(-direction.z);
    let is_upright = axis.length() < SAME_DIRECTION;
    DMat3::from_axis_angle(
        if is_upright {
            DVec3::X
        } else {
            axis.normalize()
        },
        angle,
    )
}
