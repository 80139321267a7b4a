//! Meshes turned from a profile.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;

use glam::{DVec2, DVec3};

/// A closed OBJ mesh of `rings` rings of `sides` points each, from the bottom up.
fn stacked(rings: usize, sides: usize, point: impl Fn(usize, f64) -> DVec3) -> String {
    let mut obj = String::new();
    for ring in 0..rings {
        for side in 0..sides {
            let DVec3 { x, y, z } = point(ring, TAU * side as f64 / sides as f64);
            let _ = writeln!(obj, "v {x:.6} {y:.6} {z:.6}");
        }
    }
    let vertex = |ring: usize, side: usize| ring * sides + side % sides + 1;
    let mut face = |corners: &mut dyn Iterator<Item = usize>| {
        obj.push('f');
        obj.extend(corners.map(|corner| format!(" {corner}")));
        obj.push('\n');
    };
    face(&mut (0..sides).rev().map(|side| vertex(0, side)));
    face(&mut (0..sides).map(|side| vertex(rings - 1, side)));
    for (ring, side) in (1..rings).flat_map(|ring| (0..sides).map(move |side| (ring, side))) {
        face(
            &mut [
                vertex(ring - 1, side),
                vertex(ring - 1, side + 1),
                vertex(ring, side + 1),
                vertex(ring, side),
            ]
            .into_iter(),
        );
    }
    obj
}

/// A chess pawn with 16 flat sides, which smoothing makes round.
pub fn pawn() -> String {
    let body = [
        (13.0, 0.0),
        (13.0, 4.0),
        (10.5, 6.5),
        (7.8, 10.0),
        (5.9, 14.5),
        (4.8, 20.0),
        (4.4, 25.0),
        (7.5, 28.5),
        (7.5, 30.0),
        (5.0, 31.0),
    ];
    let head = (0..7).map(|step| {
        DVec2::from_angle((-25.0 + 17.0 * f64::from(step)).to_radians()) * 7.5
            + DVec2::new(0.0, 36.3)
    });
    let profile: Vec<DVec2> = body.into_iter().map(DVec2::from).chain(head).collect();
    stacked(profile.len(), 16, |ring, angle| {
        (DVec2::from_angle(angle) * profile[ring].x).extend(profile[ring].y)
    })
}

/// A fluted, twisted form, which prints as a vase with `spiral_vase`.
pub fn twist() -> String {
    const RINGS: usize = 49;
    stacked(RINGS, 168, |ring, angle| {
        let share = ring as f64 / (RINGS - 1) as f64;
        let radius =
            (17.0 + 5.5 * (1.35 * PI * share + 0.2).sin()) * (1.0 + 0.09 * (7.0 * angle).cos());
        (DVec2::from_angle(angle + 1.2 * share) * radius).extend(56.0 * share)
    })
}
