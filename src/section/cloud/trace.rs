//! The lesson's pictures, one for each step of the method.

use glam::DVec3;

use super::contours::Contour;
use super::edges::{Band, VirtualEdge};
use super::net::Net;
use super::{Crossing, Level};
use crate::geometry::Region;
use crate::geometry::polyline::signed_area;
use crate::model::cloud::Surfel;
use crate::trace::{Form, Ink, Shape, Step, stride, thinned};

/// The dots, segments or triangles of one shape. More would slow the page and show no more.
const MAX_ITEMS: usize = 3000;

pub fn band(level: Level, band: &Band) -> Step {
    let surfels = level.surface.surfels();
    let cloud = Shape::new(
        "Scan",
        Form::Dots,
        Ink::Faint,
        thinned(surfels, 4 * MAX_ITEMS).map(|surfel| surfel.point),
    );
    Step {
        title: "Take a band around the plane".into(),
        text: format!(
            "Hardly any of the {} points lies exactly in the plane. The band takes those within three spacings of \
             it: {} above and {} below.",
            surfels.len(),
            band.above.len(),
            band.below.len()
        ),
        shapes: [cloud].into_iter().chain(band_shapes(band)).collect(),
        ..Step::default()
    }
}

pub fn virtual_edges(band: &Band, edges: &[VirtualEdge]) -> Step {
    Step {
        title: "Pair points across the plane".into(),
        text: format!(
            "A point above and a point below form a virtual edge if each is the other's nearest. These {} edges stand \
             in for the edges of a mesh that is never built.",
            edges.len()
        ),
        shapes: band_shapes(band)
            .into_iter()
            .chain([edge_shape(edges, Ink::Result)])
            .collect(),
        ..Step::default()
    }
}

pub fn crossings(level: Level, edges: &[VirtualEdge], crossings: &[Crossing]) -> Step {
    Step {
        title: "Cut the virtual edges".into(),
        text: format!(
            "Each edge crosses the plane once. The {} crossings are in no order, and lie a little off the surface: an \
             edge is a chord, and its ends are noisy.",
            crossings.len()
        ),
        shapes: vec![
            edge_shape(edges, Ink::Active),
            dots(level, "Crossings", Ink::Result, crossings),
        ],
        ..Step::default()
    }
}

pub fn adjusting(level: Level, rough: &[Crossing], adjusted: &[Crossing]) -> Step {
    const MAGNIFIED: f64 = 10.0;
    let moves: Vec<_> = rough
        .iter()
        .zip(adjusted)
        .map(|(from, to)| (from.at, to.at))
        .collect();
    let mean = moves
        .iter()
        .map(|(from, to)| from.distance(*to))
        .sum::<f64>()
        / moves.len().max(1) as f64;
    let magnified =
        thinned(&moves, MAX_ITEMS).flat_map(|&(from, to)| [to + MAGNIFIED * (from - to), to]);
    let quadrics = thinned(adjusted, 12).flat_map(|crossing| quadric_grid(level, crossing));
    Step {
        title: "Adjust onto a local quadric".into(),
        text: format!(
            "A curved patch is fitted to the points around each crossing, with most weight on the nearest. The \
             crossing slides onto it within the plane, here by {mean:.3} mm on average."
        ),
        shapes: vec![
            Shape::new(
                "Some of the quadrics",
                Form::Segments,
                Ink::Active,
                quadrics,
            ),
            Shape::level(
                "Moves, ten times their size",
                Form::Segments,
                Ink::Marked,
                magnified,
                level.z,
            ),
            dots(level, "Adjusted crossings", Ink::Result, adjusted),
        ],
        ..Step::default()
    }
}

pub fn sides(level: Level, net: &Net) -> Step {
    let triangles: Vec<_> = net.triangles().collect();
    let links = thinned(&triangles, MAX_ITEMS / 2).flat_map(|&([a, b, c], _)| [a, b, b, c, c, a]);
    let material = thinned(&triangles, MAX_ITEMS)
        .filter(|triangle| triangle.1)
        .flat_map(|triangle| triangle.0);
    Step {
        title: "Tell inside from outside".into(),
        text: "Each crossing is linked to its near neighbours in the plane. The space between links is material where \
               the whole scan wraps around it, so close walls stay apart and holes stay open."
            .into(),
        shapes: vec![
            Shape::level("Material", Form::Triangles, Ink::Active, material, level.z),
            Shape::level("Links to near neighbours", Form::Segments, Ink::Faint, links, level.z),
        ],
        ..Step::default()
    }
}

pub fn tracing(level: Level, contours: &[Contour]) -> Step {
    let stride = stride(
        contours.iter().map(|contour| contour.crossings.len()).sum(),
        4 * MAX_ITEMS,
    );
    let shape = |contour: &Contour| {
        let ring: Vec<_> = contour
            .crossings
            .iter()
            .map(|crossing| crossing.at)
            .collect();
        let (label, ink) = if signed_area(&ring) > 0.0 {
            ("Outer contour", Ink::Result)
        } else {
            ("Hole", Ink::Marked)
        };
        Shape::level(
            label,
            Form::Loop,
            ink,
            ring.into_iter().step_by(stride),
            level.z,
        )
    };
    Step {
        title: "Trace the contours".into(),
        text: format!(
            "From each crossing the trace takes the link at the smallest angle that keeps the material on its left, \
             until it is back at its start. Contours found: {}.",
            contours.len()
        ),
        shapes: contours.iter().map(shape).collect(),
        ..Step::default()
    }
}

pub fn outline(level: Level, contours: &[Contour], regions: &[Region]) -> Step {
    let traced: Vec<Crossing> = contours
        .iter()
        .flat_map(|contour| contour.crossings.iter().copied())
        .collect();
    let rings = || regions.iter().flat_map(Region::rings);
    let points = rings().map(Vec::len).sum();
    let stride = stride(points, 4 * MAX_ITEMS);
    let outlines = rings().map(|ring| {
        Shape::level(
            "Outline",
            Form::Loop,
            Ink::Result,
            ring.iter().copied().step_by(stride),
            level.z,
        )
    });
    Step {
        title: "Fill the gaps".into(),
        text: format!(
            "Where a side is long or the contour bends, a new point is put in its middle and adjusted too. The {} \
             traced points become an outline of {points}.",
            traced.len()
        ),
        shapes: outlines
            .chain([dots(level, "Traced points", Ink::Active, &traced)])
            .collect(),
        ..Step::default()
    }
}

fn band_shapes(band: &Band) -> [Shape; 2] {
    let shape = |label, ink, side: &[&Surfel]| {
        Shape::new(
            label,
            Form::Dots,
            ink,
            thinned(side, MAX_ITEMS).map(|surfel| surfel.point),
        )
    };
    [
        shape("Above the plane", Ink::Above, &band.above),
        shape("Below the plane", Ink::Below, &band.below),
    ]
}

fn edge_shape(edges: &[VirtualEdge], ink: Ink) -> Shape {
    let ends = thinned(edges, MAX_ITEMS).flat_map(|edge| [edge.above.point, edge.below.point]);
    Shape::new("Virtual edges", Form::Segments, ink, ends)
}

fn dots(level: Level, label: &'static str, ink: Ink, crossings: &[Crossing]) -> Shape {
    Shape::level(
        label,
        Form::Dots,
        ink,
        thinned(crossings, MAX_ITEMS).map(|crossing| crossing.at),
        level.z,
    )
}

/// The ends of the segments of a wire grid on a crossing's quadric.
fn quadric_grid(level: Level, crossing: &Crossing) -> Vec<DVec3> {
    let centre = crossing.at.extend(level.z);
    let Some(quadric) = level.surface.sheets(centre).facing(crossing.normal) else {
        return Vec::new();
    };
    let along = crossing.outward().perp().extend(0.0);
    let node = |i: i32, j: i32| {
        let flat = centre
            + crossing.spacing
                * (f64::from(i) * along + f64::from(j) * crossing.normal.cross(along));
        flat - quadric.height(flat) * crossing.normal
    };
    let segments =
        |i| (-2..2).flat_map(move |j| [node(i, j), node(i, j + 1), node(j, i), node(j + 1, i)]);
    (-2..=2).flat_map(segments).collect()
}
