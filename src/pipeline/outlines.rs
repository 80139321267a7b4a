//! The first stage for one object: choosing its layers, and cutting it in the middle of each.

use std::sync::Arc;

use super::layout::{FIT_SLACK_MM, Form};
use super::sections::{Cutter, EXACT_TOLERANCE_MM, Solid};
use super::{footing, ranges};
use crate::Error;
use crate::cache::Identity;
use crate::gcode::Accuracy;
use crate::geometry::polygon::{Area, Extent};
use crate::model::Geometry;
use crate::progress::Progress;
use crate::project::{PosedVolume, Shape, VolumeRole};
use crate::section::Touch;
use crate::settings::{CutSettings, LayerSettings, MachineSettings, SnapLayers};
use crate::toolpath::{self, Band, Outline, Span};

/// How far the offset of a wall adds to the error of an exact section.
const OFFSET_ERROR_MM: f64 = 0.001_5;

/// All that decides an object's outlines. Where it stands on the bed is no part of that.
#[derive(Clone, PartialEq)]
pub struct OutlineInput {
    volumes: Vec<VolumeInput>,
    sink: f64,
    bands: Vec<Band>,
    layers: LayerSettings,
    cut: CutSettings,
    machine: MachineSettings,
}

#[derive(Clone, PartialEq)]
struct VolumeInput {
    volume: Identity<PosedVolume>,
    role: VolumeRole,
    /// Whether later stages ask where this volume is by itself.
    is_mapped: bool,
}

impl OutlineInput {
    pub fn new(form: &Form) -> Self {
        let (object, settings) = (form.object, &form.settings);
        let mut volumes = Vec::new();
        let mut follows_special_part = false;
        for (volume, posed) in object.volumes.iter().zip(&form.shape.volumes) {
            // A part takes its space back from the parts with settings of their own before it.
            follows_special_part |= volume.role == VolumeRole::Part && !volume.settings.is_empty();
            volumes.push(VolumeInput {
                volume: Identity::of(posed),
                role: volume.role,
                is_mapped: match volume.role {
                    VolumeRole::Part => follows_special_part,
                    VolumeRole::Negative => false,
                    VolumeRole::Modifier | VolumeRole::Blocker | VolumeRole::Enforcer => true,
                },
            });
        }
        let mut layers = settings.layers.clone();
        layers.adaptive_layers &= object.layer_profile.is_empty();
        Self {
            volumes,
            sink: object.sink,
            bands: ranges::bands(object),
            layers,
            cut: settings.cut.clone(),
            machine: settings.machine.clone(),
        }
    }
}

/// Where one volume is in one layer.
pub struct VolumeArea {
    /// An index into the object's volumes.
    pub volume: usize,
    pub area: Area,
}

/// An object cut into layers, in the middle of the bed.
pub struct Outlines {
    pub layers: Vec<Outline>,
    /// For each layer, the volumes there that have settings or that steer support, in their order.
    pub volumes: Vec<Vec<VolumeArea>>,
    /// Around all layers.
    pub extent: Extent,
    pub accuracy: Accuracy,
    /// Where it touches the bed, if that is too little to stick.
    pub poor_footing: Option<Vec<Touch>>,
    pub warnings: Vec<String>,
    shape: Shape,
    input: OutlineInput,
}

impl Outlines {
    pub fn new(shape: &Shape, input: &OutlineInput, progress: Progress) -> Result<Self, Error> {
        let solids = solids(shape, input);
        let cutter = cutter(shape, input);
        let (probing, cutting) = if input.layers.adaptive_layers {
            (progress.part(0, 2), progress.part(1, 2))
        } else {
            (Progress::default(), progress)
        };
        let spans = spans(shape, input, probing)?;
        let middles: Vec<f64> = spans.iter().map(|span| span.middle()).collect();
        let foot = footing::FOOT_SHARE * spans.first().map_or(0.0, |first| first.top);

        let mut warnings = Vec::new();
        let heights = [&[foot], &middles[..]].concat();
        let mut sections = cutter.material(&solids, &heights, cutting, &mut warnings)?;
        let at_foot = sections.remove(0);
        let mut poor_footing = None;
        if sections
            .first()
            .is_some_and(|first| footing::is_poor(&at_foot.regions, &first.regions))
        {
            poor_footing = Some(touches(shape, input, &[0.0]));
        }
        let mut layers = Vec::with_capacity(spans.len());
        for (span, section) in spans.into_iter().zip(sections) {
            layers.push(Outline {
                span,
                regions: section.regions,
                circles: section.circles,
            });
        }

        let mut volumes: Vec<Vec<VolumeArea>> = layers.iter().map(|_| Vec::new()).collect();
        for (volume, posed) in shape.volumes.iter().enumerate() {
            if input.volumes[volume].is_mapped {
                let ending = progress.at_end();
                for (layer, section) in cutter.volume(posed, &middles, ending, &mut warnings)? {
                    let area = section.regions.iter().map(Area::from).collect();
                    volumes[layer].push(VolumeArea { volume, area });
                }
            }
        }
        let regions = layers.iter().flat_map(|layer| &layer.regions);
        Ok(Self {
            extent: Extent::around(regions.flat_map(|region| &region.outer)),
            layers,
            volumes,
            accuracy: accuracy(&solids),
            poor_footing,
            warnings,
            shape: shape.clone(),
            input: input.clone(),
        })
    }

    /// The layers that share some height with `span`.
    pub fn beside(&self, span: Span) -> std::ops::Range<usize> {
        let first = self
            .layers
            .partition_point(|layer| layer.span.top <= span.bottom + FIT_SLACK_MM);
        let end = self
            .layers
            .partition_point(|layer| layer.span.bottom < span.top - FIT_SLACK_MM);
        first..end.max(first)
    }

    /// Where the parts touch the planes at the bottom and the top of a layer.
    pub fn touches(&self, layer: usize) -> Vec<Touch> {
        let span = self.layers[layer].span;
        // Whole layers rarely end exactly at the top of the part.
        let top = if layer + 1 == self.layers.len() {
            self.shape.size.z.max(span.middle())
        } else {
            span.top
        };
        touches(&self.shape, &self.input, &[span.bottom, top])
    }

    /// The points of any scans near the height `z`.
    pub fn scanned_points(&self, z: f64) -> Vec<glam::DVec2> {
        let shift = cutter(&self.shape, &self.input).shift;
        let mut points = Vec::new();
        for solid in solids(&self.shape, &self.input) {
            if let Geometry::Cloud(cloud) = &*solid.volume.geometry {
                let cuts = &solid.volume.cuts;
                for &point in cloud.near(z - shift.z).iter() {
                    if cuts.iter().all(|cut| cut.distance(point) <= 0.0) {
                        points.push((point + shift).truncate());
                    }
                }
            }
        }
        points
    }
}

/// The parts and the negative volumes.
fn solids<'a>(shape: &'a Shape, input: &OutlineInput) -> Vec<Solid<'a>> {
    let volumes = shape.volumes.iter().map(Arc::as_ref).zip(&input.volumes);
    volumes
        .map(|(volume, input)| Solid {
            volume,
            role: input.role,
        })
        .filter(|solid| matches!(solid.role, VolumeRole::Part | VolumeRole::Negative))
        .collect()
}

fn cutter<'a>(shape: &Shape, input: &'a OutlineInput) -> Cutter<'a> {
    Cutter {
        shift: shape.shift_to(input.machine.bed_shape.centre()),
        settings: &input.cut,
        touches: false,
    }
}

/// They only inform, so a plane that cannot be cut has none. A scan has none either.
fn touches(shape: &Shape, input: &OutlineInput, heights: &[f64]) -> Vec<Touch> {
    let mut parts = solids(shape, input);
    parts.retain(|solid| {
        solid.role == VolumeRole::Part && !matches!(*solid.volume.geometry, Geometry::Cloud(_))
    });
    let cutter = Cutter {
        touches: true,
        ..cutter(shape, input)
    };
    let sections = cutter.material(&parts, heights, Progress::default(), &mut Vec::new());
    sections
        .into_iter()
        .flatten()
        .flat_map(|section| section.touches)
        .collect()
}

fn is_cad_part(solid: &Solid) -> bool {
    solid.role == VolumeRole::Part && matches!(*solid.volume.geometry, Geometry::Brep(_))
}

fn accuracy(solids: &[Solid]) -> Accuracy {
    let is_exact = |solid: &Solid| {
        matches!(
            *solid.volume.geometry,
            Geometry::Brep(_) | Geometry::Steiner(_)
        )
    };
    Accuracy {
        wall_error_mm: if solids.iter().any(is_exact) {
            EXACT_TOLERANCE_MM + OFFSET_ERROR_MM
        } else {
            0.0
        },
        cad: solids.iter().any(is_cad_part),
    }
}

fn spans(shape: &Shape, input: &OutlineInput, progress: Progress) -> Result<Vec<Span>, Error> {
    let (solids, cutter) = (solids(shape, input), cutter(shape, input));
    let snaps = match input.layers.snap_layers_to_faces {
        SnapLayers::Cad => solids.iter().any(is_cad_part),
        SnapLayers::Always => true,
        SnapLayers::Never => false,
    };
    let mut flats = Vec::new();
    if snaps {
        flats.push(shape.size.z);
        for Solid { volume, .. } in &solids {
            let [bottom, top] = volume.bounds.heights();
            let is_left = |z: &f64| volume.cuts.is_empty() || (bottom..=top).contains(z);
            let own = volume.geometry.flat_heights().into_iter().filter(is_left);
            flats.extend(own.map(|z| z + cutter.shift.z));
        }
    }
    let probe = |heights: &[f64]| {
        let sections = cutter.material(&solids, heights, progress, &mut Vec::new())?;
        Ok::<_, Error>(
            sections
                .into_iter()
                .map(|section| section.regions)
                .collect(),
        )
    };
    let machine = &input.machine;
    let mut spans = toolpath::plan_layers(
        shape.size.z,
        &flats,
        &input.bands,
        &input.layers,
        machine,
        probe,
    )?;
    // Rounding up to whole layers must not take the nozzle above the printer.
    spans.retain(|span| span.top <= machine.max_print_height + FIT_SLACK_MM);
    Ok(spans)
}
