//! A round pen stand whose top is one B-spline surface, trimmed by its rim and by the hole for the pen.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::step::{Id, StepWriter, list, reals};
use crate::geometry::nurbs::{Knots, SplineSurface};

const RADIUS_MM: f64 = 24.0;
const HOLE_CENTRE: DVec2 = DVec2::new(7.0, -8.0);
const HOLE_RADIUS_MM: f64 = 5.0;

/// The control points stand on a square grid with this spacing, so that x and y follow the parameters evenly.
const SPACING_MM: f64 = 13.0;

/// The heights of the control points, in rows of rising x.
const HEIGHTS_MM: [[f64; 7]; 7] = [
    [4.0, 4.0, 8.0, 10.0, 6.0, 4.0, 4.0],
    [4.0, 5.0, 9.0, 6.0, 9.0, 6.0, 4.0],
    [5.0, 7.0, 22.0, 9.0, 24.0, 9.0, 5.0],
    [6.0, 5.0, 12.0, 4.0, 19.0, 12.0, 6.0],
    [6.0, 8.0, 16.0, 8.0, 6.0, 5.0, 4.0],
    [4.0, 6.0, 13.0, 18.0, 7.0, 4.0, 4.0],
    [4.0, 4.0, 8.0, 10.0, 6.0, 4.0, 4.0],
];

/// Spans of each curved edge, which keep it within about 1 µm of its two surfaces.
const EDGE_SPANS: usize = 72;

/// The model as a STEP file.
pub fn dune() -> String {
    let mut file = StepWriter::default();
    let grid = |i: usize, j: usize| {
        ((DVec2::new(i as f64, j as f64) - 3.0) * SPACING_MM).extend(HEIGHTS_MM[i][j])
    };
    let knots: Vec<f64> = (0..11)
        .map(|knot| (f64::from(knot) - 5.0) * SPACING_MM)
        .collect();
    let points = (0..49)
        .map(|index| grid(index / 7, index % 7).extend(1.0))
        .collect();
    let Ok(surface) = Knots::new(3, knots.clone())
        .and_then(|knots| SplineSurface::new([knots.clone(), knots], points))
    else {
        unreachable!("seven cubic control points go with eleven knots")
    };
    let rows: Vec<String> = (0..7)
        .map(|i| list(&(0..7).map(|j| file.point(grid(i, j))).collect::<Vec<_>>()))
        .collect();
    let (rows, ones, knots) = (list(&rows), list(&[1; 11]), reals(&knots));
    let top = file.add(&format!(
        "B_SPLINE_SURFACE_WITH_KNOTS('',3,3,{rows},.UNSPECIFIED.,.F.,.F.,.F.,{ones},{ones},{knots},{knots},.UNSPECIFIED.)"
    ));
    let bed = file.upright("PLANE", DVec3::ZERO, "");
    let [rim, hole] = [
        (DVec2::ZERO, RADIUS_MM, true),
        (HOLE_CENTRE, HOLE_RADIUS_MM, false),
    ]
    .map(|(centre, radius, outer)| {
        let size = format!(",{radius:.1}");
        let circle = file.upright("CIRCLE", centre.extend(0.0), &size);
        let low = file.closed_edge(circle, centre.extend(0.0) + DVec3::X * radius);
        let high = draped_circle(&mut file, &surface, centre, radius);
        let cylinder = file.upright("CYLINDRICAL_SURFACE", centre.extend(0.0), &size);
        [
            low,
            high,
            file.face(cylinder, outer, &[&[(low, outer)], &[(high, !outer)]]),
        ]
    });
    let top = file.face(top, true, &[&[(rim[1], true)], &[(hole[1], false)]]);
    let bottom = file.face(bed, false, &[&[(rim[0], false)], &[(hole[0], true)]]);
    let (solid, context) = (
        file.solid(&[top, bottom, rim[2], hole[2]]),
        file.millimetres(),
    );
    file.product("Dune", &[solid], context);
    file.finish()
}

/// The edge in which an upright cylinder meets the surface, as a periodic cubic.
fn draped_circle(file: &mut StepWriter, surface: &SplineSurface, centre: DVec2, radius: f64) -> Id {
    let on = |step: usize| {
        surface
            .derivatives(centre + radius * DVec2::from_angle(TAU * step as f64 / EDGE_SPANS as f64))
            [0]
    };
    // A uniform cubic passes a sixth of the second difference inside its control points.
    let control = |step: usize| (8.0 * on(step + 1) - on(step) - on(step + 2)) / 6.0;
    let ring: Vec<Id> = (0..EDGE_SPANS)
        .map(|step| file.point(control(step)))
        .collect();
    let points = list(&[&ring[..], &ring[..3]].concat());
    let curve = file.add(&format!(
        "UNIFORM_CURVE('',3,{points},.UNSPECIFIED.,.T.,.F.)"
    ));
    file.closed_edge(curve, (control(0) + 4.0 * control(1) + control(2)) / 6.0)
}
