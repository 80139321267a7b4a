//! The lesson on cutting triangles.

use glam::{DVec2, DVec3};

use super::chain::{Chainer, Segment, crossing};
use super::sweep::{Met, Plane};
use crate::geometry::Region;
use crate::geometry::polyline::{sides, signed_area};
use crate::model::mesh::{Mesh, Meshes, counted};
use crate::trace::{Form, Ink, Shape, Step, Trace, stride, thinned};

/// The most triangles or segments in one shape. More make the page's drawing stutter.
const MOST_SHOWN: usize = 2500;

/// Records how the plane's `regions` came from the triangles that it `met`.
pub fn record(trace: Trace, model: &Meshes, met: &[Met], plane: Plane, regions: &[Region]) {
    let mesh = |met: &Met| &model.volumes[met.volume as usize].mesh;
    let cuts: Vec<(&Mesh, u32, Segment)> = met
        .iter()
        .filter_map(|met| {
            Some((
                mesh(met),
                met.triangle,
                Segment::across(mesh(met), met.triangle, plane)?,
            ))
        })
        .collect();
    let crossed = || {
        thinned(&cuts, MOST_SHOWN)
            .map(|&(mesh, triangle, _)| mesh.corners(mesh.triangles[triangle as usize]))
    };
    let wires = |ink| {
        Shape::new(
            "Crossed triangles",
            Form::Segments,
            ink,
            crossed().flat_map(edges),
        )
    };
    let by_volume = met.chunk_by(|a, b| a.volume == b.volume);
    let chains = by_volume.map(|met| Chainer::default().chain(mesh(&met[0]), met, plane, 0.0));
    let rings: Vec<Vec<DVec2>> = chains
        .flat_map(|chains| [chains.closed, chains.bridged])
        .flatten()
        .collect();

    trace.step(|| surface(model));
    trace.step(|| Step {
        title: "Keep what the plane crosses".into(),
        text: format!(
            "One sweep hands each triangle to the layers between its lowest and highest corner. The plane at \
             {:.2} mm gets {} of the {}, and never looks at the rest.",
            plane.z,
            cuts.len(),
            model.triangle_count()
        ),
        shapes: vec![Shape::new("Crossed triangles", Form::Triangles, Ink::Active, crossed().flatten())],
        ..Step::default()
    });
    trace.step(|| {
        let corners = |above: bool| crossed().flatten().filter(move |&corner| plane.is_under(corner) == above);
        Step {
            title: "Above or below".into(),
            text: "Each corner is above the plane or below it, and one that lies in it counts as below. So every \
                   crossed triangle has exactly two crossed edges, with no special cases."
                .into(),
            shapes: vec![
                Shape::new(
                    "Crossed triangles",
                    Form::Segments,
                    Ink::Faint,
                    crossed().take(MOST_SHOWN / 2).flat_map(edges),
                ),
                Shape::new("Above", Form::Dots, Ink::Above, corners(true)),
                Shape::new("Below", Form::Dots, Ink::Below, corners(false)),
            ],
            ..Step::default()
        }
    });
    trace.step(|| {
        let ends = thinned(&cuts, MOST_SHOWN)
            .flat_map(|&(mesh, _, cut)| [cut.from, cut.to].map(|edge| crossing(mesh, edge, plane)));
        Step {
            title: "One segment a triangle".into(),
            text: format!(
                "The two crossed edges give the ends of a straight segment, directed so that the material is on its \
                 left. That makes {}, in no order yet.",
                counted(cuts.len(), "segment")
            ),
            shapes: vec![wires(Ink::Faint), Shape::level("Segments", Form::Segments, Ink::Result, ends, plane.z)],
            ..Step::default()
        }
    });
    trace.step(|| chained(&rings, plane.z));
    trace.step(|| merged(&rings, regions, plane.z));
}

fn surface(model: &Meshes) -> Step {
    let all = model.volumes.iter().flat_map(|volume| {
        volume
            .mesh
            .triangles
            .iter()
            .map(|&at| volume.mesh.corners(at))
    });
    let shown = all.step_by(stride(model.triangle_count(), MOST_SHOWN));
    Step {
        title: "A skin of triangles".into(),
        text: format!(
            "The model is {}. Corners at the same place were welded into one vertex, so neighbours share their edges.",
            counted(model.triangle_count(), "flat triangle")
        ),
        shapes: vec![Shape::new(
            "Triangles",
            Form::Segments,
            Ink::Active,
            shown.flat_map(edges),
        )],
        ..Step::default()
    }
}

fn chained(rings: &[Vec<DVec2>], z: f64) -> Step {
    let (outers, holes): (Vec<_>, Vec<_>) = rings.iter().partition(|ring| signed_area(ring) >= 0.0);
    Step {
        title: "Chain by shared edges".into(),
        text: format!(
            "A segment ends on an edge, and the neighbouring triangle's segment starts on that same edge. Following \
             edges, never distances, gives {}: counter-clockwise around material and clockwise around holes.",
            counted(rings.len(), "closed ring")
        ),
        shapes: vec![
            outline("Counter-clockwise", Ink::Above, outers, z),
            outline("Clockwise", Ink::Below, holes, z),
        ],
        ..Step::default()
    }
}

fn merged(rings: &[Vec<DVec2>], regions: &[Region], z: f64) -> Step {
    Step {
        title: "Take the union".into(),
        text: format!(
            "Material is wherever the rings wind around a point, so shells that overlap or touch become one. The \
             section has {} with {}, and {:.1} mm² of material.",
            counted(regions.len(), "region"),
            counted(
                regions.iter().map(|region| region.holes.len()).sum(),
                "hole"
            ),
            regions.iter().map(Region::area).sum::<f64>().abs()
        ),
        shapes: vec![
            outline("Rings", Ink::Faint, rings.iter().collect(), z),
            outline(
                "Section",
                Ink::Result,
                regions.iter().flat_map(Region::rings).collect(),
                z,
            ),
        ],
        ..Step::default()
    }
}

fn outline(label: &'static str, ink: Ink, rings: Vec<&Vec<DVec2>>, z: f64) -> Shape {
    let stride = stride(rings.iter().map(|ring| ring.len()).sum(), MOST_SHOWN);
    let kept: Vec<Vec<DVec2>> = rings
        .iter()
        .map(|ring| ring.iter().copied().step_by(stride).collect())
        .collect();
    let ends = kept
        .iter()
        .flat_map(|ring| sides(ring))
        .take(2 * MOST_SHOWN)
        .flat_map(|(a, b)| [a, b]);
    Shape::level(label, Form::Segments, ink, ends, z)
}

fn edges([a, b, c]: [DVec3; 3]) -> [DVec3; 6] {
    [a, b, b, c, c, a]
}
