//! Clouds are sampled from solids with a known signed distance, and every layer is held against that.

mod experiment;
mod open;
mod solids;

use glam::{DAffine3, DQuat, DVec2, DVec3};

use crate::geometry::Region;
use crate::geometry::polyline::encloses;
use crate::model::cloud::Cloud;
use crate::samples::scan::Random;
use crate::section::{Cut, Section, SectionError};

/// Every test solid fits in a cube that reaches this far from the origin.
const REACH: f64 = 16.0;

type Solid<'a> = &'a dyn Fn(DVec3) -> f64;

fn sample(solid: Solid, count: usize, noise: f64) -> Vec<DVec3> {
    let mut random = Random(7);
    (0..count)
        .map(|_| {
            random.on_surface(
                solid,
                DVec3::splat(-REACH),
                DVec3::splat(2.0 * REACH),
                noise,
            )
        })
        .collect()
}

fn cloud(points: Vec<DVec3>) -> Cloud {
    Cloud::new(points, None, &mut Default::default()).unwrap()
}

fn cut(cloud: &Cloud, heights: &[f64]) -> Result<(Vec<Section>, Vec<String>), SectionError> {
    let mut warnings = Vec::new();
    Ok((
        super::cut(cloud, &Cut::new(heights, 0.002), &mut warnings)?,
        warnings,
    ))
}

fn tilt() -> DAffine3 {
    DAffine3::from_quat(DQuat::from_rotation_y(0.35) * DQuat::from_rotation_x(0.6))
}

fn ball(radius: f64) -> impl Fn(DVec3) -> f64 {
    move |point| point.length() - radius
}

fn torus(point: DVec3) -> f64 {
    DVec2::new(point.truncate().length() - 10.0, point.z).length() - 4.0
}

fn block(point: DVec3, half: DVec3) -> f64 {
    let beyond = point.abs() - half;
    beyond.max(DVec3::ZERO).length() + beyond.max_element().min(0.0)
}

/// In each layer there is an outline, it is within `allowed` of the surface, and the rest is filled as the solid is.
fn assert_every_layer(cloud: &Cloud, solid: Solid, pose: DAffine3, allowed: f64) {
    let (placed, back) = (cloud.transformed(&pose), pose.inverse());
    let bounds = placed.bounds();
    let layers = (0..).map(|layer| bounds.min.z + 0.1 + 0.4 * f64::from(layer));
    let heights: Vec<f64> = layers.take_while(|&z| z < bounds.max.z - 0.05).collect();
    for (section, &z) in cut(&placed, &heights).unwrap().0.iter().zip(&heights) {
        let distance = |at: DVec2| solid(back.transform_point3(at.extend(z)));
        let rings: Vec<_> = section.regions.iter().flat_map(Region::rings).collect();
        assert!(!rings.is_empty(), "the layer at {z} is missing");
        for &at in rings.iter().copied().flatten() {
            assert!(
                distance(at).abs() < allowed,
                "{at} at {z} is {} off",
                distance(at)
            );
        }
        let grid = (0..24 * 24)
            .map(|cell| DVec2::new(f64::from(cell % 24), f64::from(cell / 24)) * 1.37 - REACH);
        for at in grid.filter(|&at| distance(at).abs() > allowed) {
            let is_filled = rings.iter().filter(|ring| encloses(ring, at)).count() % 2 == 1;
            assert_eq!(
                is_filled,
                distance(at) < 0.0,
                "{at} at {z} is filled wrongly"
            );
        }
    }
}

fn assert_upright_and_tilted(cloud: &Cloud, solid: Solid, allowed: f64) {
    for pose in [DAffine3::IDENTITY, tilt()] {
        assert_every_layer(cloud, solid, pose, allowed);
    }
}
