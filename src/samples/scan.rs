//! A mug as a scanner would see it: scattered points with a little noise, and no faces.

use std::fmt::Write;

use glam::{DVec2, DVec3};

const POINTS: usize = 16_000;
const HEIGHT_MM: f64 = 36.0;
const RADIUS_MM: f64 = 15.0;
const WALL_MM: f64 = 3.5;
const ROUNDING_MM: f64 = 1.5;
/// The most that a point is off the surface.
const NOISE_MM: f64 = 0.04;

/// XYZ text, in millimetres.
pub fn scan() -> String {
    let (corner, size) = (
        DVec3::new(-16.0, -16.0, -1.0),
        DVec3::new(46.0, 32.0, HEIGHT_MM + 2.0),
    );
    let mut random = Random(1);
    let mut text = String::new();
    for _ in 0..POINTS {
        let DVec3 { x, y, z } = random.on_surface(&mug, corner, size, NOISE_MM);
        // Writing to a string cannot fail.
        writeln!(text, "{x:.3} {y:.3} {z:.3}").ok();
    }
    text
}

/// The signed distance from the mug.
fn mug(point: DVec3) -> f64 {
    let profile = DVec2::new(point.truncate().length(), point.z);
    let rounded = |corner: DVec2| {
        let beyond = corner + ROUNDING_MM;
        beyond.max(DVec2::ZERO).length() + beyond.max_element().min(0.0) - ROUNDING_MM
    };
    let body = rounded(DVec2::new(
        profile.x - RADIUS_MM,
        (profile.y - HEIGHT_MM / 2.0).abs() - HEIGHT_MM / 2.0,
    ));
    let hollow = rounded(DVec2::new(
        profile.x - (RADIUS_MM - WALL_MM),
        WALL_MM - profile.y,
    ));
    // The handle is a diamond, whose slopes print without support.
    let from_middle = DVec2::new(point.x - RADIUS_MM + 2.0, point.z - HEIGHT_MM / 2.0).abs();
    let handle =
        DVec2::new((from_middle.element_sum() - 12.0) * 0.5f64.sqrt(), point.y).length() - 2.5;
    body.min(handle).max(-hollow)
}

/// The same numbers on every machine, from Knuth's 64-bit linear congruence.
pub struct Random(pub u64);

impl Random {
    /// From 0 to 1.
    pub fn share(&mut self) -> f64 {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn in_box(&mut self, corner: DVec3, size: DVec3) -> DVec3 {
        corner + size * DVec3::new(self.share(), self.share(), self.share())
    }

    /// A point within `noise` of where a signed `distance` is zero in a box. Every place on that surface is as likely.
    pub fn on_surface(
        &mut self,
        distance: &dyn Fn(DVec3) -> f64,
        corner: DVec3,
        size: DVec3,
        noise: f64,
    ) -> DVec3 {
        const SHELL_MM: f64 = 0.3;
        const STEP_MM: f64 = 1e-6;
        loop {
            let point = self.in_box(corner, size);
            let off = distance(point);
            if off.abs() < SHELL_MM {
                let slope =
                    DVec3::from(DVec3::AXES.map(|axis| distance(point + STEP_MM * axis) - off));
                let landed = point - off * slope.normalize_or_zero();
                // Beside an inner corner the step overshoots.
                if distance(landed).abs() < 1e3 * STEP_MM {
                    return landed
                        + (self.share() - self.share()) * noise * slope.normalize_or_zero();
                }
            }
        }
    }
}
