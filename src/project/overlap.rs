//! Finds the copies that leave the bed or run into each other.
//!
//! Convex hulls rule most pairs out. The rest are compared by their sections at a ladder of heights, so that a part
//! inside a ring or under an arch is free. A shallow collision between two of those heights goes unseen.

use std::sync::Arc;

use glam::DVec2;

use super::{Id, Instance, Object, PosedVolume, Project, ProjectError, Shapes, Stance, VolumeRole};
use crate::geometry::polygon::Area;
use crate::geometry::{Convex, Region};
use crate::section::{self, Cut};
use crate::sort;

/// How closely the sections follow the surface.
const TOLERANCE_MM: f64 = 0.02;
/// Copies that share less than this only touch. It is more than two sections can be out by.
const LEAST_OVERLAP_MM: f64 = 0.05;
/// The lowest height that is compared: within any first layer, and unlikely to meet a face.
const FIRST_HEIGHT_MM: f64 = 0.093;
/// Each further height is this share higher, and at least the step. That gives 38 in 100 mm.
const HEIGHT_GROWTH: f64 = 0.1;
const LEAST_STEP_MM: f64 = 0.7;
/// A heap of copies has pairs by the million, so no more are sought between two that both have this many.
const MOST_OVERLAPS_EACH: usize = 16;
/// After this many pairs on a plate, hulls alone decide.
const MOST_PAIRS_COMPARED: usize = 2_000;

/// A copy that prints.
struct Standing<'a> {
    object: &'a Object,
    instance: &'a Instance,
    stance: Arc<Stance>,
    /// Its coarse hull, in its place.
    hull: Convex,
}

impl Project {
    /// Whether everything that prints on a plate is on the bed and below the build height.
    pub fn fits(&self, plate: usize, shapes: &mut Shapes) -> Result<bool, ProjectError> {
        let copies = self.standing_on(plate, shapes)?;
        Ok(copies.iter().all(|copy| {
            let position = copy.instance.position;
            !copy.stance.is_outside(position, &self.settings.machine)
        }))
    }

    /// The pairs of copies that print on a plate and run into each other.
    pub fn overlaps(
        &self,
        plate: usize,
        shapes: &mut Shapes,
    ) -> Result<Vec<[Id; 2]>, ProjectError> {
        let mut copies = self.standing_on(plate, shapes)?;
        sort::by_number(&mut copies, |copy| copy.hull.extent().min.x);
        let extents: Vec<_> = copies.iter().map(|copy| copy.hull.extent()).collect();
        let (mut pairs, mut counts, mut compared) = (Vec::new(), vec![0; copies.len()], 0);
        for a in 0..copies.len() {
            for b in (a + 1..copies.len()).take_while(|&b| extents[b].min.x < extents[a].max.x) {
                if counts[a].min(counts[b]) >= MOST_OVERLAPS_EACH
                    || !extents[a].overlaps(extents[b])
                    || !copies[a].hull.overlaps(&copies[b].hull, LEAST_OVERLAP_MM)
                {
                    continue;
                }
                compared += 1;
                if compared > MOST_PAIRS_COMPARED || copies[a].runs_into(&copies[b]) {
                    pairs.push([copies[a].instance.id, copies[b].instance.id]);
                    counts[a] += 1;
                    counts[b] += 1;
                }
            }
        }
        Ok(pairs)
    }

    fn standing_on(
        &self,
        plate: usize,
        shapes: &mut Shapes,
    ) -> Result<Vec<Standing<'_>>, ProjectError> {
        let mut copies: Vec<Standing> = Vec::new();
        for (object, instance) in self.printed_on(plate) {
            let stance = match copies.last() {
                Some(last)
                    if std::ptr::eq(last.object, object) && last.stance.turn == instance.turn =>
                {
                    last.stance.clone()
                }
                _ => Arc::new(shapes.stance(object, instance.turn, &self.settings)?),
            };
            copies.push(Standing {
                object,
                instance,
                hull: stance.footprint.coarse.moved(instance.position),
                stance,
            });
        }
        Ok(copies)
    }
}

impl Standing<'_> {
    /// Most collisions show at the first height, which spares cutting the others.
    fn runs_into(&self, other: &Self) -> bool {
        let offset = other.instance.position - self.instance.position;
        (0..2).any(|band| match (self.sections(band), other.sections(band)) {
            (Some(own), Some(others)) => own.iter().zip(others).any(|(own, others)| {
                let mut shared = own
                    .intersection(&moved(others, offset))
                    .pieces()
                    .into_iter();
                // A sliver's mean width is its width, and a square's is half of that.
                shared.any(|piece| piece.mean_width() > LEAST_OVERLAP_MM)
            }),
            // What cannot be cut is known by its hull alone.
            _ => true,
        })
    }

    fn sections(&self, band: usize) -> Option<&Vec<Area>> {
        let sections = self.stance.footprint.sections[band].get_or_init(|| {
            let mut heights = ladder(self.stance.shape.size.z);
            let upper = heights.split_off(1);
            self.cut(if band == 0 { &heights } else { &upper })
        });
        sections.as_ref()
    }

    /// The material at these heights above the bed, from the middle of the box.
    fn cut(&self, heights: &[f64]) -> Option<Vec<Area>> {
        let shape = &self.stance.shape;
        let shift = shape.shift_to(DVec2::ZERO);
        let heights: Vec<f64> = heights.iter().map(|z| z - shift.z).collect();
        let mut material = vec![Area::default(); heights.len()];
        for (volume, posed) in self.object.volumes.iter().zip(&shape.volumes) {
            let combine = match volume.role {
                VolumeRole::Part => Area::union,
                VolumeRole::Negative => Area::minus,
                _ => continue,
            };
            let areas = cut_volume(posed, &heights, shift.truncate())?;
            for (all, area) in material.iter_mut().zip(&areas) {
                *all = combine(all, area);
            }
        }
        Some(material)
    }
}

/// The heights at which every object is compared, up to `top`. The first is always there.
fn ladder(top: f64) -> Vec<f64> {
    let mut heights = vec![FIRST_HEIGHT_MM];
    let mut z = FIRST_HEIGHT_MM + LEAST_STEP_MM;
    while z < top {
        heights.push(z);
        z += LEAST_STEP_MM.max(HEIGHT_GROWTH * z);
    }
    heights
}

/// Nothing if the volume cannot be cut, or is far larger than any bed, where polygons would leave their grid.
fn cut_volume(volume: &PosedVolume, heights: &[f64], shift: DVec2) -> Option<Vec<Area>> {
    const MOST_REACH_MM: f64 = 10_000.0;
    if heights.is_empty() || volume.bounds.is_empty() {
        return Some(Vec::new());
    }
    let [min, max] = [volume.bounds.min, volume.bounds.max].map(|corner| corner.truncate());
    if (min + shift).abs().max((max + shift).abs()).max_element() > MOST_REACH_MM {
        return None;
    }
    let cut = Cut {
        touches: false,
        ..Cut::new(heights, TOLERANCE_MM)
    };
    let sections = section::cut(&volume.geometry, &cut, &mut Vec::new()).ok()?;
    let mut areas = Vec::new();
    for (section, &z) in sections.into_iter().zip(heights) {
        let rings = section.regions.into_iter().flat_map(Region::into_rings);
        let mut area = moved(&Area::new(rings), shift).simplified(TOLERANCE_MM);
        for plane in &volume.cuts {
            let normal = plane.normal.truncate();
            let offset = plane.offset - plane.normal.z * z + normal.dot(shift);
            if !area.is_empty() {
                let kept = Convex::rectangle(area.extent().grown(1.0)).behind(normal, offset);
                area = area.intersection(&Area::new([kept.corners().to_vec()]));
            }
        }
        areas.push(area);
    }
    Some(areas)
}

fn moved(area: &Area, shift: DVec2) -> Area {
    let rings = area.rings().iter();
    Area::new(rings.map(|ring| ring.iter().map(|&point| point + shift).collect()))
}
