//! Models centred on the origin, each as a mesh and as a formula.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::fmt::Write;

pub type Point = [f64; 2];

/// The underside of the bridge.
pub const DECK_MM: f64 = 2.0;

pub struct Solid {
    pub obj: String,
    pub half_size: Point,
    pub height: f64,
    depth: Box<dyn Fn(Point, f64) -> f64>,
}

impl Solid {
    /// How far a point is inside the outline at height `z`; negative outside.
    pub fn depth(&self, point: Point, z: f64) -> f64 {
        if (0.0..self.height).contains(&z) {
            (self.depth)(point, z)
        } else {
            f64::MIN
        }
    }
}

/// A closed mesh through level rings that have equally many corners.
fn loft(rings: &[(f64, Vec<Point>)]) -> String {
    let (mut obj, corners) = (String::new(), rings[0].1.len());
    for (z, [x, y]) in rings
        .iter()
        .flat_map(|(z, ring)| ring.iter().map(move |corner| (z, corner)))
    {
        writeln!(obj, "v {x} {y} {z}").unwrap();
    }
    let mut face = |vertices: &mut dyn Iterator<Item = (usize, usize)>| {
        let back = |(ring, corner): (usize, usize)| {
            format!(" -{}", (rings.len() - ring) * corners - corner % corners)
        };
        writeln!(obj, "f{}", vertices.map(back).collect::<String>()).unwrap();
    };
    face(&mut (0..corners).rev().map(|corner| (0, corner)));
    face(&mut (0..corners).map(|corner| (rings.len() - 1, corner)));
    for (ring, corner) in
        (1..rings.len()).flat_map(|ring| (0..corners).map(move |corner| (ring, corner)))
    {
        face(
            &mut [
                (ring - 1, corner),
                (ring - 1, corner + 1),
                (ring, corner + 1),
                (ring, corner),
            ]
            .into_iter(),
        );
    }
    obj
}

fn rectangle([x0, y0]: Point, [x1, y1]: Point) -> Vec<Point> {
    vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
}

fn depth_in_rectangle([x, y]: Point, min: Point, max: Point) -> f64 {
    (x - min[0]).min(max[0] - x).min(y - min[1]).min(max[1] - y)
}

fn block(min: Point, max: Point, bottom: f64, top: f64) -> String {
    loft(&[(bottom, rectangle(min, max)), (top, rectangle(min, max))])
}

/// Ribs of the given thicknesses on a spine. It is low enough to be solid throughout.
pub fn comb(thicknesses: &[f64]) -> Solid {
    let (half, height) = (2.0 * thicknesses.len() as f64, 1.2);
    let rib = |(index, thickness): (usize, &f64)| {
        let x = 4.0 * index as f64 + 2.0 - half;
        ([x - thickness / 2.0, -5.0], [x + thickness / 2.0, 6.0])
    };
    let parts: Vec<_> = thicknesses
        .iter()
        .enumerate()
        .map(rib)
        .chain([([-half, -6.0], [half, -3.0])])
        .collect();
    let obj = parts
        .iter()
        .map(|&(min, max)| block(min, max, 0.0, height))
        .collect();
    let depth = move |point, _| {
        parts
            .iter()
            .map(|&(min, max)| depth_in_rectangle(point, min, max))
            .fold(f64::MIN, f64::max)
    };
    Solid {
        obj,
        half_size: [half, 6.0],
        height,
        depth: Box::new(depth),
    }
}

/// A deck that spans 20 mm between two piers.
pub fn bridge() -> Solid {
    let (min, max, height) = ([-15.0, -4.0], [15.0, 4.0], 4.6);
    let obj = block(min, [-10.0, 4.0], 0.0, 3.0)
        + &block([10.0, -4.0], max, 0.0, 3.0)
        + &block(min, max, DECK_MM, height);
    let depth = move |[x, y]: Point, z| {
        depth_in_rectangle(
            [x.abs(), y],
            if z < DECK_MM { [10.0, -4.0] } else { min },
            max,
        )
    };
    Solid {
        obj,
        half_size: max,
        height,
        depth: Box::new(depth),
    }
}

/// A block whose ends lean out by 56° from upright.
pub fn overhang() -> Solid {
    let (height, half) = (4.0, |z: f64| [4.0 + 1.5 * z, 5.0]);
    let ring = |z: f64| (z, rectangle(half(z).map(|side| -side), half(z)));
    let depth = move |point, z| depth_in_rectangle(point, half(z).map(|side| -side), half(z));
    Solid {
        obj: loft(&[ring(0.0), ring(height)]),
        half_size: half(height),
        height,
        depth: Box::new(depth),
    }
}

/// Half a sphere.
pub fn dome() -> Solid {
    const RADIUS: f64 = 9.0;
    let ring = |step: u8| {
        let (up, out) = (f64::from(step) / 60.01 * FRAC_PI_2).sin_cos();
        let corner = |index: u8| (f64::from(index) / 120.0 * TAU).sin_cos();
        (
            RADIUS * up,
            (0..120)
                .map(corner)
                .map(|(y, x)| [RADIUS * out * x, RADIUS * out * y])
                .collect(),
        )
    };
    let depth = |[x, y]: Point, z: f64| (RADIUS * RADIUS - z * z).sqrt() - x.hypot(y);
    Solid {
        obj: loft(&(0..=60).map(ring).collect::<Vec<_>>()),
        half_size: [RADIUS; 2],
        height: RADIUS,
        depth: Box::new(depth),
    }
}
