//! What lies behind one layer of a sliced plate, for the layer view.

use glam::DVec2;

use super::Pipeline;
use crate::model::Geometry;
use crate::section::Section;
use crate::{Progress, Settings};

/// In the bed's coordinates.
pub struct Detail {
    /// The objects' names.
    pub name: String,
    /// The height of the cut.
    pub z: f64,
    /// With the touches at the layer's bottom and top.
    pub section: Section,
    /// The points of any scans near the cut.
    pub scanned: Vec<DVec2>,
}

impl Pipeline {
    /// For the layer of the last run at which the nozzle is nearest to `nozzle_z`.
    pub fn detail(&self, nozzle_z: f64, settings: &Settings) -> Option<Detail> {
        let (plate, outlines) = &self.outlines.as_ref()?.output;
        let off = |top: f64| (top + settings.firmware.z_offset - nozzle_z).abs();
        let outline = outlines
            .iter()
            .min_by(|a, b| off(a.span.top).total_cmp(&off(b.span.top)))?;
        let (span, is_last) = (
            outline.span,
            outlines
                .last()
                .is_some_and(|last| last.span == outline.span),
        );
        let z = span.bottom.midpoint(span.top);
        let mut section = Section {
            regions: outline.regions.clone(),
            circles: outline.circles.clone(),
            touches: Vec::new(),
        };
        let mut scanned = Vec::new();
        for placed in &plate.placed {
            if let Geometry::Cloud(cloud) = &*placed.object.geometry {
                scanned.extend(
                    cloud
                        .near(z - placed.shift.z)
                        .iter()
                        .map(|&point| (point + placed.shift).truncate()),
                );
                continue;
            }
            // Whole layers rarely end exactly at the top of the part.
            let heights = [
                span.bottom,
                if is_last {
                    placed.size.z.max(z)
                } else {
                    span.top
                },
            ];
            let sections = placed.cut(
                &heights,
                true,
                settings,
                Progress::default(),
                &mut Vec::new(),
            );
            section.touches.extend(
                sections
                    .into_iter()
                    .flatten()
                    .flat_map(|section| section.touches),
            );
        }
        let names: Vec<&str> = plate
            .placed
            .iter()
            .map(|placed| placed.object.name.as_str())
            .collect();
        Some(Detail {
            name: names.join(", "),
            z,
            section,
            scanned,
        })
    }
}
