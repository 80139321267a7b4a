//! The paper's section 5.1: 10,000 points on a B-spline surface, three planes, and the error of equations 14 and 15.
//!
//! The paper does not give its surface. This one is closed, so that it can be cut whole, and about 350 mm wide.

use std::f64::consts::TAU;

use glam::DMat2;

use super::*;
use crate::section::cloud::Level;
use crate::section::cloud::edges::Band;

const AROUND: f64 = 12.0;
const ACROSS: f64 = 8.0;

/// A lumpy ring.
fn control_point(i: f64, j: f64) -> DVec3 {
    let (u, v) = (TAU * i / AROUND, TAU * j / ACROSS);
    let tube = DVec2::from_angle(v) * (48.0 + 12.0 * (3.0 * u).sin() * (2.0 * v + 1.0).cos());
    (DVec2::from_angle(u) * (130.0 + tube.x)).extend(tube.y + 15.0 * (2.0 * u).cos())
}

/// The uniform periodic bicubic B-spline on those points.
fn surface(at: DVec2) -> DVec3 {
    let basis = |t: f64| ((2.0 - t.abs()).powi(3) - 4.0 * (1.0 - t.abs()).max(0.0).powi(3)) / 6.0;
    let span = |t: f64| [-1.0, 0.0, 1.0, 2.0].map(|step| t.floor() + step);
    span(at.x)
        .iter()
        .flat_map(|&i| span(at.y).map(|j| basis(at.x - i) * basis(at.y - j) * control_point(i, j)))
        .sum()
}

/// The distance from `point` to the surface within its own plane, by Gauss-Newton with a heavy weight on height.
fn error(point: DVec3, mut at: DVec2) -> f64 {
    let residual = |at: DVec2| (surface(at) - point) * DVec3::new(1.0, 1.0, 1e3);
    for _ in 0..12 {
        let here = residual(at);
        let [du, dv] = DVec2::AXES.map(|axis| (residual(at + 1e-7 * axis) - here) / 1e-7);
        let normal_matrix =
            DMat2::from_cols_array(&[du.dot(du), du.dot(dv), du.dot(dv), dv.dot(dv)]);
        at -= normal_matrix.inverse() * DVec2::new(du.dot(here), dv.dot(here));
    }
    residual(at).length()
}

#[test]
fn adjusting_beats_plain_virtual_edges_by_more_than_in_the_paper() {
    let mut random = Random(11);
    let places = (0..10_000).map(|_| DVec2::new(AROUND * random.share(), ACROSS * random.share()));
    let samples: Vec<(DVec2, DVec3)> = places.map(|at| (at, surface(at))).collect();
    let cloud = cloud(samples.iter().map(|sample| sample.1).collect());
    let (heights, surface) = ([-20.0, 0.0, 20.0], &cloud.surface().unwrap());

    let (mut plain, mut ours) = (Vec::new(), Vec::new());
    for (section, z) in cut(&cloud, &heights).unwrap().0.iter().zip(heights) {
        let near: Vec<_> = samples
            .iter()
            .filter(|sample| (sample.1.z - z).abs() < 10.0)
            .collect();
        let error_at = |at: DVec2| {
            let off = |sample: DVec3| sample.distance_squared(at.extend(z));
            error(
                at.extend(z),
                near.iter()
                    .min_by(|a, b| off(a.1).total_cmp(&off(b.1)))
                    .unwrap()
                    .0,
            )
        };
        plain.extend(
            Band::around(Level { surface, z })
                .virtual_edges()
                .iter()
                .map(|edge| error_at(edge.crossing(z).at)),
        );
        ours.extend(
            section
                .regions
                .iter()
                .flat_map(Region::rings)
                .flatten()
                .map(|&at| error_at(at)),
        );
    }
    let [plain, ours] = [("plain", plain), ("ours", ours)].map(|(name, errors)| {
        let (mean, max) = (
            errors.iter().sum::<f64>() / errors.len() as f64,
            errors.iter().copied().fold(0.0, f64::max),
        );
        println!(
            "{name}: mean {mean:.4} mm, max {max:.4} mm over {} points",
            errors.len()
        );
        mean
    });
    assert!(ours < 0.054 && ours < 0.36 * plain);
}
