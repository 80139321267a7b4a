//! Finds the first move that leaves the build volume.

use glam::{DVec2, Vec3Swizzles, Vec4Swizzles};

use super::{Reader, Stray};
use crate::geometry::Arc;
use crate::toolpath::Role;

/// A move is off the bed only by more than its own rounding.
const ROUNDING_MM: f64 = 0.001;

impl Reader<'_> {
    /// The bed is convex, so a line is on it if its ends are. An arc may bulge over the edge between them.
    pub(super) fn check_volume(&mut self, arc: Option<Arc>) {
        let (machine, at) = (&self.settings.machine, self.at.xyz());
        let found = if self.role == Role::Custom {
            &mut self.reading.custom_stray
        } else {
            &mut self.reading.stray
        };
        if found.is_some() {
            return;
        }
        let bed = &machine.bed_shape;
        let is_off =
            |point: &DVec2| self.placed == [true; 2] && bed.clearance(*point) < -ROUNDING_MM;
        let bulge = |arc: Arc| {
            bed.outward_normals()
                .filter_map(|normal| arc.extreme(normal))
                .find(is_off)
        };
        let floor = self.settings.firmware.z_offset.min(0.0);
        let off_height =
            !(floor - ROUNDING_MM..=machine.max_print_height + ROUNDING_MM).contains(&at.z);
        let point = Some(at.xy())
            .filter(is_off)
            .or_else(|| bulge(arc?))
            .or(off_height.then_some(at.xy()));
        *found = point.map(|point| Stray {
            role: self.role,
            point: point.extend(at.z),
            line: self.line,
        });
    }
}
