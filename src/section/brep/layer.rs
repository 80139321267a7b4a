//! Makes the section of the whole model from those of its bodies.

use glam::DVec2;

use super::levels::{Level, Scale};
use super::solid::{Outline, Solid, Unclear};
use super::touch::{drop_slivers, level_faces, thin_touches};
use crate::geometry::Region;
use crate::geometry::polygon::{Fill, merge, subtract};
use crate::geometry::polyline::encloses;
use crate::section::mesh::{Rings, SEAL_MM, into_rings};
use crate::section::{Cut, Section, Touch};

/// The coarsest tolerance for a model of several bodies. The slit between the chords of two that touch is sealed, and
/// a wider seal would close the clearances of parts that are printed in place.
const ASSEMBLY_TOLERANCE_MM: f64 = 0.005;

/// Outlines that are further apart than this share of the model's size never count as running together.
const MAX_REACH_SHARE: f64 = 1e-3;

/// The section at one height, as far as it could be cut exactly.
#[derive(Default)]
pub struct Layer {
    pub section: Section,
    /// The solids that it lacks, by index, each with the face that is to blame.
    pub unclear: Vec<(usize, Unclear)>,
    /// The farthest from its height that any solid was cut.
    pub moved: f64,
    /// The widest gap that was closed with a straight line, if any is wider than a seam.
    pub gap: Option<f64>,
}

/// One solid at one height.
struct Slab<'a> {
    solid: &'a Solid<'a>,
    outline: Outline,
    /// The heights just below and above, if the surface may touch the plane.
    critical: Option<[f64; 2]>,
}

/// The layers at some of the cut's heights. One subdivision of each face serves them all.
pub fn cut_layers(solids: &[Solid], heights: &[f64], cut: &Cut, scale: Scale) -> Vec<Layer> {
    // An open body can be a heap of several.
    let tolerance = if solids.len() > 1 || solids.iter().any(|solid| solid.openings.is_some()) {
        cut.tolerance.min(ASSEMBLY_TOLERANCE_MM.max(scale.fine))
    } else {
        cut.tolerance
    };
    let mut layers: Vec<(Layer, Vec<Slab>)> = heights.iter().map(|_| Default::default()).collect();
    for (index, solid) in solids.iter().enumerate() {
        let mut floor = f64::NEG_INFINITY;
        let level = |&z: &f64| {
            let critical = solid.critical.around(z);
            floor = floor.max(critical.map_or(z + scale.lift, |[_, above]| above));
            Level {
                z: floor,
                tolerance: if critical.is_some() {
                    scale.fine
                } else {
                    tolerance
                },
            }
        };
        let outlines = solid.cut(&heights.iter().map(level).collect::<Vec<_>>(), 1.0);
        for ((outline, &z), (layer, slabs)) in outlines.into_iter().zip(heights).zip(&mut layers) {
            layer.moved = layer.moved.max(
                outline
                    .as_ref()
                    .map_or(0.0, |outline| (outline.z - z).abs()),
            );
            if let Ok(Outline { gap: Some(gap), .. }) = outline {
                layer.gap = Some(layer.gap.map_or(gap, |widest| widest.max(gap)));
            }
            match (outline, solid.critical.around(z)) {
                (Ok(outline), None) if outline.rings.is_empty() => {}
                (Ok(outline), critical) => slabs.push(Slab {
                    solid,
                    outline,
                    critical,
                }),
                (Err(face), _) => layer.unclear.push((index, face)),
            }
        }
    }
    let finish = |(layer, slabs): (Layer, Vec<Slab>)| Layer {
        section: section(&slabs, tolerance, cut.touches, scale),
        ..layer
    };
    layers.into_iter().map(finish).collect()
}

fn section(slabs: &[Slab], tolerance: f64, find_touches: bool, scale: Scale) -> Section {
    let sliver = scale.graze_width(2.0 * scale.lift);
    let bodies: Vec<Vec<Region>> = slabs
        .iter()
        .map(|slab| material(&slab.outline, slab.critical.map(|_| sliver)))
        .collect();
    let circles = slabs
        .iter()
        .flat_map(|slab| &slab.outline.circles)
        .filter(|arc| arc.radius > sliver)
        .copied()
        .collect();
    let touches = if find_touches {
        touches(slabs, &bodies, tolerance, scale)
    } else {
        Vec::new()
    };
    Section {
        regions: union(bodies, tolerance),
        circles,
        touches,
    }
}

/// What one body's rings enclose, less any parts that are thinner than `sliver`.
fn material(outline: &Outline, sliver: Option<f64>) -> Vec<Region> {
    let mut regions = merge(&outline.rings, outline.fill, 0.0);
    if let Some(width) = sliver {
        drop_slivers(&mut regions, width);
    }
    regions
}

/// The union of bodies whose outlines are each within `tolerance`, with no slit where they touch.
pub fn union(mut bodies: Vec<Vec<Region>>, tolerance: f64) -> Vec<Region> {
    bodies.retain(|regions| !regions.is_empty());
    if bodies.len() < 2 {
        return bodies.pop().unwrap_or_default();
    }
    merge(
        &bodies.into_iter().flat_map(into_rings).collect::<Rings>(),
        Fill::NonZero,
        seal(tolerance),
    )
}

/// The widest slit that the chords of two touching bodies can leave.
pub fn seal(tolerance: f64) -> f64 {
    2.0 * tolerance.min(ASSEMBLY_TOLERANCE_MM) + SEAL_MM
}

/// The touches of the union of the bodies. `above` is the material of each just above the plane.
fn touches(slabs: &[Slab], above: &[Vec<Region>], tolerance: f64, scale: Scale) -> Vec<Touch> {
    if slabs.iter().all(|slab| slab.critical.is_none()) {
        return Vec::new();
    }
    let sliver = scale.graze_width(2.0 * scale.lift);
    let (mut flats, mut thin, mut below) = (Rings::new(), Vec::new(), above.to_vec());
    for (index, slab) in slabs.iter().enumerate() {
        let Some(heights @ [low, high]) = slab.critical else {
            continue;
        };
        let faces = level_faces(slab.solid, heights, scale.fine);
        if let Some(Ok(under)) = slab
            .solid
            .cut(
                &[Level {
                    z: low,
                    tolerance: scale.fine,
                }],
                -1.0,
            )
            .pop()
        {
            let reach = scale
                .graze_width(high - low)
                .min(MAX_REACH_SHARE * scale.size);
            let found = thin_touches([&slab.outline.rings, &under.rings], &faces, reach);
            thin.extend(found.into_iter().map(|touch| (index, touch)));
            if slabs.len() > 1 {
                below[index] = material(&under, Some(sliver));
            }
        }
        flats.extend(faces);
    }
    if slabs.len() > 1 && !flats.is_empty() {
        // A face is inside the union wherever there is material on both sides of it.
        let bare = |side: &[Vec<Region>]| {
            let mut bare = subtract(
                &flats,
                &side
                    .iter()
                    .flatten()
                    .flat_map(Region::rings)
                    .cloned()
                    .collect::<Rings>(),
            );
            drop_slivers(&mut bare, sliver + tolerance);
            into_rings(bare)
        };
        flats = [bare(above), bare(&below)].concat();
    }
    let is_buried = |owner: usize, point: DVec2| {
        let others = (0..slabs.len())
            .filter(|&other| other != owner)
            .flat_map(|other| above[other].iter().chain(&below[other]));
        others
            .into_iter()
            .any(|region| region.rings().filter(|ring| encloses(ring, point)).count() % 2 == 1)
    };
    thin.retain(|(owner, touch)| match touch {
        Touch::Point(point) => !is_buried(*owner, *point),
        Touch::Line(from, to) => [*from, from.midpoint(*to), *to]
            .iter()
            .any(|&point| !is_buried(*owner, point)),
        Touch::Curve(points) => points.iter().any(|&point| !is_buried(*owner, point)),
        Touch::Planar(_) => true,
    });
    let planar = merge(&flats, Fill::NonZero, 2.0 * scale.fine)
        .into_iter()
        .map(Touch::Planar);
    let mut touches: Vec<Touch> = planar
        .chain(thin.into_iter().map(|(_, touch)| touch))
        .collect();
    touches.dedup();
    touches
}
