//! Puts objects on the bed, checks that they fit, and cuts them all at the same heights.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::{arrange, footing};
use crate::gcode::Accuracy;
use crate::geometry::polygon::{self, Fill};
use crate::geometry::polyline::{length, signed_area, simplify_ring};
use crate::geometry::{Bounds, Region};
use crate::model::Geometry;
use crate::parallel;
use crate::progress::Progress;
use crate::section::{self, Cut, Section};
use crate::settings::{MachineSettings, SectionMethod, SlicingMode, SnapLayers};
use crate::toolpath::{self, Outline, Span};
use crate::{Error, Settings};

/// How closely exact surfaces are cut. With the wall's offset and the rounding, it leaves 2 of a CAD wall's 5 µm.
const EXACT_TOLERANCE_MM: f64 = 0.001;
/// How far the offset of a wall adds to that.
const OFFSET_ERROR_MM: f64 = 0.001_5;
/// How far a mesh's or a scan's outline is thinned. Every polygon operation after it costs by the point.
const THINNING_MM: f64 = 0.002;
/// How closely a scan is cut. Its points are rarely better.
const SCAN_TOLERANCE_MM: f64 = 0.01;
/// Solids that touch along a curve are approximated apart, which leaves slits up to this wide that would get walls of
/// their own. Five times as much would close the clearances of parts that are printed in place.
const HAIRLINE_MM: f64 = 0.02;
/// A model that is exactly as large as the printer fits, whatever rounding says.
const FIT_SLACK_MM: f64 = 1e-4;

/// Why a plate cannot be printed.
#[derive(Debug, thiserror::Error)]
pub enum PlateError {
    #[error("there is nothing on the plate")]
    Empty,
    #[error(
        "{name} is {:.1} × {:.1} × {:.1} mm, and the printer takes {} × {} × {} mm. Scale it down, turn it or choose a larger printer",
        size.x, size.y, size.z, room.x, room.y, room.z
    )]
    TooLarge {
        name: String,
        size: DVec3,
        room: DVec3,
    },
    #[error(
        "{name}, which is {:.1} × {:.1} mm, reaches over the edge of the {} × {} mm bed. Move it, turn it or scale it down",
        size.x, size.y, room.x, room.y
    )]
    OffBed {
        name: String,
        size: DVec3,
        room: DVec3,
    },
    #[error(
        "the {count} objects take {:.1} × {:.1} mm side by side, and the bed is {} × {} mm. Print fewer at once",
        needed.x, needed.y, room.x, room.y
    )]
    Crowded {
        count: usize,
        needed: DVec2,
        room: DVec2,
    },
    #[error("{name} has no height above the bed. Turn it, or cut less from its base")]
    NoHeight { name: String },
}

/// A model, already scaled and turned, and where it goes.
#[derive(Clone, Debug)]
pub struct Object {
    pub name: String,
    pub geometry: Arc<Geometry>,
    /// The place of the middle of its box. Objects without one are arranged around the middle of the bed.
    pub position: Option<DVec2>,
    /// How much of its bottom is cut away.
    pub sink: f64,
}

impl PartialEq for Object {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.geometry, &other.geometry)
            && (&self.name, self.position, self.sink) == (&other.name, other.position, other.sink)
    }
}

/// An object and what moves it onto the bed. Its sections are moved, so that its geometry is never copied.
pub struct Placed {
    pub object: Object,
    pub shift: DVec3,
    /// Of the part above the bed.
    pub size: DVec3,
}

pub struct Plate {
    pub placed: Vec<Placed>,
}

impl Plate {
    pub fn new(objects: &[Object], settings: &Settings) -> Result<Self, PlateError> {
        let room = room(&settings.machine);
        let bounds: Vec<Bounds> = objects
            .iter()
            .map(|object| object.geometry.bounds())
            .collect();
        let size = |index: usize| bounds[index].size() - DVec3::Z * objects[index].sink.max(0.0);
        for (index, Object { name, .. }) in objects.iter().enumerate() {
            if !size(index).cmple(room + FIT_SLACK_MM).all() {
                return Err(PlateError::TooLarge {
                    name: name.clone(),
                    size: size(index),
                    room,
                });
            }
            if size(index).z <= 0.0 {
                return Err(PlateError::NoHeight { name: name.clone() });
            }
        }
        let unplaced = (0..objects.len()).filter(|&index| objects[index].position.is_none());
        let sizes: Vec<DVec2> = unplaced.map(|index| size(index).truncate()).collect();
        let mut arranged = arrange(&sizes, &settings.machine.bed_shape)?.into_iter();
        let place = |(index, object): (usize, &Object)| {
            let position = object
                .position
                .or_else(|| arranged.next())
                .unwrap_or_default();
            let shift = (position - bounds[index].centre().truncate())
                .extend(size(index).z - bounds[index].max.z);
            Placed {
                object: object.clone(),
                shift,
                size: size(index),
            }
        };
        let placed: Vec<Placed> = objects.iter().enumerate().map(place).collect();
        if placed.is_empty() {
            Err(PlateError::Empty)
        } else {
            Ok(Self { placed })
        }
    }

    pub fn accuracy(&self) -> Accuracy {
        let any = |wanted: fn(&Geometry) -> bool| {
            self.placed
                .iter()
                .any(|placed| wanted(&placed.object.geometry))
        };
        let exact = any(|geometry| matches!(geometry, Geometry::Brep(_) | Geometry::Steiner(_)));
        let wall_error_mm = if exact {
            EXACT_TOLERANCE_MM + OFFSET_ERROR_MM
        } else {
            0.0
        };
        Accuracy {
            wall_error_mm,
            cad: any(|geometry| matches!(geometry, Geometry::Brep(_))),
        }
    }

    /// Chooses the layers, and cuts every object in the middle of each.
    pub fn outlines(
        &self,
        settings: &Settings,
        progress: Progress,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Outline>, Error> {
        let spans = self.spans(settings)?;
        let Some(first) = spans.first() else {
            return Ok(Vec::new());
        };
        let middles = spans.iter().map(|span| span.bottom.midpoint(span.top));
        let heights: Vec<f64> = [footing::FOOT_SHARE * first.top]
            .into_iter()
            .chain(middles)
            .collect();
        let mut all = Vec::new();
        for placed in &self.placed {
            let mut sections = placed.cut(&heights, false, settings, progress, warnings)?;
            placed.check_on_bed(&sections, &settings.machine)?;
            if footing::is_poor(&sections.remove(0).regions, &sections[0].regions) {
                let on_bed = placed
                    .cut(&[0.0], true, settings, Progress::default(), &mut Vec::new())
                    .unwrap_or_default();
                warnings.push(footing::warning(
                    &placed.object.name,
                    on_bed.first().map_or(&[], |section| &section.touches),
                ));
            }
            all.push(sections);
        }
        let outline = |(
            span,
            Section {
                regions, circles, ..
            },
        )| Outline {
            span,
            regions,
            circles,
        };
        Ok(spans.into_iter().zip(combine(all)).map(outline).collect())
    }

    fn spans(&self, settings: &Settings) -> Result<Vec<Span>, Error> {
        let snaps = |placed: &&Placed| match settings.layers.snap_layers_to_faces {
            SnapLayers::Cad => matches!(*placed.object.geometry, Geometry::Brep(_)),
            choice => choice == SnapLayers::Always,
        };
        let flats_of = |placed: &Placed| {
            let (shift, top) = (placed.shift.z, placed.size.z);
            placed
                .object
                .geometry
                .flat_heights()
                .into_iter()
                .map(move |z| z + shift)
                .chain([top])
        };
        let flats: Vec<f64> = self
            .placed
            .iter()
            .filter(snaps)
            .flat_map(flats_of)
            .filter(|&z| z > 0.0)
            .collect();
        let top = self
            .placed
            .iter()
            .map(|placed| placed.size.z)
            .fold(0.0, f64::max);
        let probe = |heights: &[f64]| {
            let cut = |placed: &Placed| {
                placed.cut(
                    heights,
                    false,
                    settings,
                    Progress::default(),
                    &mut Vec::new(),
                )
            };
            let all = self.placed.iter().map(cut).collect::<Result<_, Error>>()?;
            Ok::<_, Error>(
                combine(all)
                    .into_iter()
                    .map(|section| section.regions)
                    .collect(),
            )
        };
        let mut spans =
            toolpath::plan_layers(top, &flats, &settings.layers, &settings.machine, probe)?;
        // Rounding up to whole layers must not take the nozzle above the printer.
        spans.retain(|span| span.top <= settings.machine.max_print_height + FIT_SLACK_MM);
        Ok(spans)
    }
}

impl Placed {
    /// Its sections at ascending `heights` above the bed, in the bed's coordinates.
    pub fn cut(
        &self,
        heights: &[f64],
        touches: bool,
        settings: &Settings,
        progress: Progress,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Section>, Error> {
        let Object { name, geometry, .. } = &self.object;
        let force_grid = settings.cut.section_method == SectionMethod::Grid;
        let (tolerance, thinning) = match **geometry {
            Geometry::Brep(_) if force_grid => (settings.cut.grid_tolerance, THINNING_MM),
            Geometry::Brep(_) | Geometry::Steiner(_) => (EXACT_TOLERANCE_MM, 0.0),
            Geometry::Mesh(_) => (EXACT_TOLERANCE_MM, THINNING_MM),
            Geometry::Cloud(_) => (SCAN_TOLERANCE_MM, THINNING_MM),
        };
        let fill = if settings.cut.slicing_mode == SlicingMode::EvenOdd {
            Fill::EvenOdd
        } else {
            Fill::NonZero
        };
        let own: Vec<f64> = heights.iter().map(|z| z - self.shift.z).collect();
        let cut = Cut {
            force_grid,
            fill,
            touches,
            progress,
            ..Cut::new(&own, tolerance)
        };
        let mut notes = Vec::new();
        let mut sections = section::cut(geometry, &cut, &mut notes)
            .map_err(|cause| Error::from(cause).about(name))?;
        warnings.extend(notes.iter().map(|note| format!("{name}: {note}")));
        parallel::for_each(&mut sections, &|section| {
            if matches!(**geometry, Geometry::Steiner(_)) {
                let rings: Vec<_> = section
                    .regions
                    .drain(..)
                    .flat_map(Region::into_rings)
                    .collect();
                section.regions = polygon::merge(&rings, Fill::NonZero, HAIRLINE_MM);
            }
            if thinning > 0.0 {
                section.regions.retain_mut(|region| thin(region, thinning));
            }
            section.translate(self.shift.truncate());
        });
        Ok(sections)
    }

    fn check_on_bed(
        &self,
        sections: &[Section],
        machine: &MachineSettings,
    ) -> Result<(), PlateError> {
        let mut points = sections
            .iter()
            .flat_map(|section| &section.regions)
            .flat_map(|region| &region.outer);
        if points.all(|&point| machine.bed_shape.clearance(point) >= -FIT_SLACK_MM) {
            return Ok(());
        }
        Err(PlateError::OffBed {
            name: self.object.name.clone(),
            size: self.size,
            room: room(machine),
        })
    }
}

fn room(machine: &MachineSettings) -> DVec3 {
    let (min, max) = machine.bed_shape.extent();
    ((max - min).extend(machine.max_print_height) * 10.0).round() / 10.0
}

/// Drops the points that a region can do without, and its hairline holes. False if nothing is left of it.
fn thin(region: &mut Region, tolerance: f64) -> bool {
    let thin_ring = |ring: &mut Vec<DVec2>| {
        *ring = simplify_ring(ring, tolerance);
        ring.len() >= 3
    };
    region.holes.retain_mut(|hole| {
        thin_ring(hole) && 2.0 * signed_area(hole).abs() > HAIRLINE_MM * length(hole)
    });
    thin_ring(&mut region.outer)
}

/// The union of the objects' sections at each height.
fn combine(mut all: Vec<Vec<Section>>) -> Vec<Section> {
    if all.len() == 1 {
        return all.remove(0);
    }
    let union = |index: usize| {
        let sections = || all.iter().map(|sections| &sections[index]);
        let rings: Vec<_> = sections()
            .flat_map(|section| &section.regions)
            .flat_map(Region::rings)
            .cloned()
            .collect();
        let circles = sections()
            .flat_map(|section| &section.circles)
            .copied()
            .collect();
        Section {
            regions: polygon::merge(&rings, Fill::NonZero, 0.0),
            circles,
            touches: Vec::new(),
        }
    };
    parallel::map(all.first().map_or(0, Vec::len), &union)
}
