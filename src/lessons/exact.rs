//! Lays the exact section over that of triangles, and measures how far apart they are.

use glam::DVec2;

use super::{needs_surface, section_at};
use crate::geometry::Region;
use crate::geometry::polyline::{nearest_on_segment, sides};
use crate::model::Geometry;
use crate::model::mesh::{Mesh, Meshes};
use crate::trace::{Form, Ink, Shape, Step, Trace, thinned};
use crate::{Error, Model, Settings};

/// The exact outline is cut this many times finer than the triangles, so that its own error doesn't count.
const FINER: f64 = 200.0;
/// How many points of it are measured.
const PROBES: usize = 1500;
/// More triangles than this are a grey blur.
const TRIANGLES_DRAWN: usize = 12_000;

type Side = (DVec2, DVec2);

/// A mesh is compared with its smoothed self; anything else with triangles made within `tolerance`.
pub fn compare(model: &Model, z: f64, tolerance: f64, trace: Trace) -> Result<(), Error> {
    if matches!(*model.geometry, Geometry::Cloud(_)) {
        return Err(needs_surface());
    }
    let mesh = model.geometry.display_mesh(tolerance);
    let outline = |geometry: &Geometry| -> Result<Vec<Side>, Error> {
        let section = section_at(geometry, z, (tolerance / FINER).min(0.001))?;
        Ok(section
            .regions
            .iter()
            .flat_map(Region::rings)
            .flat_map(|ring| sides(ring))
            .collect())
    };
    let exact = outline(&model.smoothed(&Settings::default()).geometry)?;
    let faceted = outline(&Geometry::Mesh(Meshes::repaired(
        mesh.clone(),
        &mut Vec::new(),
    )))?;
    if !exact.is_empty() && !faceted.is_empty() {
        record(&mesh, &exact, &faceted, z, trace);
    }
    Ok(())
}

fn record(mesh: &Mesh, exact: &[Side], faceted: &[Side], z: f64, trace: Trace) {
    let drawn = |label, ink, sides: &[Side]| {
        Shape::level(
            label,
            Form::Segments,
            ink,
            sides.iter().flat_map(|&(a, b)| [a, b]),
            z,
        )
    };
    let both = |exact: &[Side], faceted: &[Side]| {
        vec![
            drawn("From triangles", Ink::Active, faceted),
            drawn("Exact", Ink::Result, exact),
        ]
    };
    trace.step(|| {
        let triangles = thinned(&mesh.triangles, TRIANGLES_DRAWN);
        let edges = triangles.flat_map(|&[a, b, c]| [a, b, b, c, c, a]).map(|corner| mesh.vertices[corner as usize]);
        Step {
            title: "What other slicers cut".into(),
            text: format!("They first replace the surface with flat triangles, here {}. The plane then finds a polygon of {} sides.", mesh.triangles.len(), faceted.len()),
            shapes: vec![Shape::new("Triangles", Form::Segments, Ink::Faint, edges), drawn("From triangles", Ink::Active, faceted)],
            ..Step::default()
        }
    });

    let to_facets = |point: DVec2| {
        let nearest = faceted
            .iter()
            .map(|&(a, b)| nearest_on_segment(point, a, b));
        (
            point,
            nearest
                .min_by(|a, b| {
                    a.distance_squared(point)
                        .total_cmp(&b.distance_squared(point))
                })
                .unwrap_or(point),
        )
    };
    let gaps: Vec<Side> = thinned(exact, PROBES)
        .map(|&(point, _)| to_facets(point))
        .collect();
    let width = |&(from, to): &Side| from.distance(to);
    let worst = gaps
        .iter()
        .copied()
        .max_by(|a, b| width(a).total_cmp(&width(b)))
        .unwrap_or_default();
    let (largest, mean) = (
        width(&worst),
        gaps.iter().map(width).sum::<f64>() / gaps.len() as f64,
    );
    let perimeter: f64 = exact.iter().map(width).sum();
    let close_up = || {
        let reach = (12.0 * largest).max(perimeter / 2000.0);
        let mut shapes = both(
            &clipped(exact, worst.0, reach),
            &clipped(faceted, worst.0, reach),
        );
        shapes.push(drawn("Largest gap", Ink::Marked, &[worst]));
        shapes
    };
    trace.step(|| Step {
        title: "The exact section on top".into(),
        text: format!(
            "From afar the two agree. Close up, the polygon cuts across every curve: by {:.1} µm at the marked place.",
            largest * 1000.0
        ),
        shapes: [both(exact, faceted), vec![Shape::level("Largest gap", Form::Dots, Ink::Marked, [worst.0], z)]]
            .concat(),
        aside: close_up(),
    });
    trace.step(|| {
        let gain = (perimeter / 60.0 / largest).clamp(1.0, 10_000.0).round();
        let magnified: Vec<Side> = gaps.iter().map(|&(from, to)| (from, from + (to - from) * gain)).collect();
        Step {
            title: "The error, magnified".into(),
            text: format!(
                "Each gap is drawn {gain} times as long. At {} points along the outline, the mean is {:.1} µm and the largest {:.1} µm. \
                 The scallops are the facets that show on a print.",
                gaps.len(),
                mean * 1000.0,
                largest * 1000.0
            ),
            shapes: vec![drawn("Gap", Ink::Marked, &magnified), drawn("Exact", Ink::Result, exact)],
            aside: close_up(),
        }
    });
}

/// The parts of `sides` that lie within about `reach` of `centre`.
fn clipped(sides: &[Side], centre: DVec2, reach: f64) -> Vec<Side> {
    let clip = |&(a, b): &Side| {
        let nearest = nearest_on_segment(centre, a, b);
        let left = reach - nearest.distance(centre);
        (left > 0.0).then(|| (nearest.move_towards(a, left), nearest.move_towards(b, left)))
    };
    sides.iter().filter_map(clip).collect()
}
