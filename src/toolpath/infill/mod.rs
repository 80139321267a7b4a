//! The lines inside the walls.

mod link;
mod solid;
mod sparse;
mod strand;
mod waves;

use std::f64::consts::FRAC_PI_2;

pub use solid::Solid;
pub use sparse::Sparse;
pub use strand::Hatch;

use super::Role;
use super::flow::Flow;
use super::run::Run;
use super::skins::Surfaces;
use super::slice::Slice;
use crate::geometry::polygon::Area;
use crate::settings::{FillPattern, IroningType, PathSettings, SkinPattern};

/// Fills the surfaces of one layer.
pub struct Filler<'a> {
    pub settings: &'a PathSettings,
    pub slice: &'a Slice,
    pub layer: usize,
    /// The spacing of sparse lines in a layer of the usual height. Every layer's pattern is scaled to it.
    pub sparse_spacing: f64,
}

impl Filler<'_> {
    pub fn infill(&self, surfaces: &Surfaces) -> Vec<Run> {
        let (settings, flows) = (self.settings, &self.slice.flows);
        let all_concentric =
            settings.fill_density >= 1.0 && settings.fill_pattern == FillPattern::Concentric;
        let hidden = if all_concentric {
            SkinPattern::Concentric
        } else {
            SkinPattern::Rectilinear
        };
        let inner_pattern = if self.layer == 0 {
            settings.bottom_fill_pattern
        } else {
            hidden
        };
        let bridge = self.solid(SkinPattern::Monotonic, Role::BridgeInfill, flows.bridge);

        let mut runs = self.sparse(&surfaces.sparse);
        runs.extend(
            self.solid(inner_pattern, Role::SolidInfill, flows.solid)
                .fill(surfaces.solid.clone()),
        );
        runs.extend(
            self.solid(settings.top_fill_pattern, Role::TopSolidInfill, flows.top)
                .fill(surfaces.top.clone()),
        );
        runs.extend(
            Solid {
                pattern: SkinPattern::Rectilinear,
                ..bridge
            }
            .cover(surfaces.over_infill.clone()),
        );
        for (area, angle) in &surfaces.bridges {
            runs.extend(
                Solid {
                    angle: *angle,
                    ..bridge
                }
                .cover(area.clone()),
            );
        }
        runs
    }

    /// The passes that smooth what is left uncovered by the layer `above`.
    pub fn ironing(&self, surfaces: &Surfaces, above: Option<&Slice>, nozzle: f64) -> Vec<Run> {
        let (settings, outline) = (self.settings, &self.slice.area);
        if !settings.ironing {
            return Vec::new();
        }
        let area = match (settings.ironing_type, above) {
            (IroningType::Solid, _) if !surfaces.solid.is_empty() || !surfaces.top.is_empty() => {
                outline.minus(&surfaces.sparse.offset(self.slice.flows.perimeter.width))
            }
            _ if surfaces.top.is_empty() => return Vec::new(),
            (IroningType::Topmost, Some(above)) if !above.area.is_empty() => return Vec::new(),
            (_, above) => above.map_or_else(|| outline.clone(), |above| outline.minus(&above.area)),
        };
        let (spacing, height) = (
            settings.ironing_spacing,
            self.slice.span.height() * settings.ironing_flowrate,
        );
        let flow = Flow {
            width: spacing,
            height: self.slice.span.height(),
            spacing,
            mm3_per_mm: spacing * height,
        };
        let across = self.solid(SkinPattern::Monotonic, Role::Ironing, flow);
        // The nozzle stays on the surface, and crosses the lines that it smooths.
        let area = area.offset(-nozzle / 2.0).without_slivers(nozzle);
        Solid {
            angle: across.angle + FRAC_PI_2 / 2.0,
            overlap: spacing,
            ..across
        }
        .cover(area)
    }

    fn overlap(&self) -> f64 {
        let spacing = self.slice.flows.perimeter.spacing;
        if self.settings.perimeters == 0 {
            0.0
        } else {
            self.settings.infill_overlap.of(spacing).min(spacing / 2.0)
        }
    }

    fn solid(&self, pattern: SkinPattern, role: Role, flow: Flow) -> Solid {
        let angle = self.settings.fill_angle.to_radians() + FRAC_PI_2 * (self.layer % 2) as f64;
        Solid {
            pattern,
            role,
            flow,
            angle,
            overlap: self.overlap(),
        }
    }

    fn sparse(&self, area: &Area) -> Vec<Run> {
        let settings = self.settings;
        if area.is_empty() || settings.fill_density <= 0.0 {
            return Vec::new();
        }
        let flow = Flow::filling(self.sparse_spacing, self.slice.span.height());
        let sparse = Sparse {
            pattern: settings.fill_pattern,
            role: Role::InternalInfill,
            flow,
            // No pattern needs to be wider than the largest bed.
            pitch: (flow.spacing / settings.fill_density).min(1e4),
            angle: settings.fill_angle.to_radians(),
            layer: self.layer,
            z: self.slice.span.top,
            longest_link: settings.infill_anchor_max.of(flow.width),
        };
        sparse.fill(&area.offset(self.overlap() - flow.spacing / 2.0))
    }
}
