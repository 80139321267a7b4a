//! Every kind of model under uneven scales, shears and mirrors, against closed forms.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::{Cut, Section, cut};
use crate::geometry::Region;
use crate::geometry::polyline::{encloses, sides};
use crate::model::Geometry;
use crate::model::brep::fixtures::{Build, Shape};
use crate::model::cloud::Cloud;
use crate::model::mesh::Meshes;
use crate::model::mesh::fixtures::{cuboid, volume};
use crate::model::steiner::shapes::cylinder;
use crate::samples::scan::Random;

const TOLERANCE: f64 = 0.001;

fn scale(x: f64, y: f64, z: f64) -> DAffine3 {
    DAffine3::from_scale(DVec3::new(x, y, z))
}

fn maps() -> [DAffine3; 5] {
    let tilt = DAffine3::from_rotation_x(0.7) * DAffine3::from_rotation_z(0.4);
    let shear = DMat3::from_cols_array(&[1.0, 0.0, 0.5, 0.3, 1.0, 0.0, 0.0, -0.4, 1.0]);
    [
        scale(2.0, 0.7, 1.0),
        scale(1.0, 1.0, -2.5),
        tilt * scale(-1.5, 1.0, 0.6),
        scale(1.0, 1.02, 1.0) * tilt,
        DAffine3::from_mat3_translation(shear, DVec3::new(3.0, -7.0, 11.0)),
    ]
}

fn sections(model: &Geometry, heights: &[f64]) -> Vec<Section> {
    let mut warnings = Vec::new();
    let sections = cut(model, &Cut::new(heights, TOLERANCE), &mut warnings).unwrap();
    assert_eq!(warnings, [""; 0]);
    sections
}

/// Under each map, outlines taken back by it lie within `allowed` of the solid's surface, and enclose its inside.
fn assert_stays_the_solid(model: &Geometry, solid: &dyn Fn(DVec3) -> f64, allowed: f64) {
    for map in maps() {
        let (moved, back) = (model.transformed(&map), map.inverse());
        let bounds = moved.bounds();
        let heights = [0.07, 0.33, 0.52, 0.86].map(|share| bounds.min.z + bounds.size().z * share);
        for (section, z) in sections(&moved, &heights).iter().zip(heights) {
            let distance = |at: DVec2| solid(back.transform_point3(at.extend(z)));
            let rings: Vec<_> = section.regions.iter().flat_map(Region::rings).collect();
            assert!(!rings.is_empty(), "nothing at {z} under {map}");
            for (from, to) in rings.iter().flat_map(|ring| sides(ring)) {
                let off = distance(from).abs().max(distance(from.midpoint(to)).abs());
                assert!(off <= allowed, "{from} at {z} is {off} off under {map}");
            }
            for step in 0..100 {
                let shares = (DVec3::new(0.754_877, 0.569_840, 0.0) * f64::from(step)).fract();
                let at = (bounds.min + bounds.size() * shares).truncate();
                let is_filled = rings.iter().filter(|ring| encloses(ring, at)).count() % 2 == 1;
                assert!(distance(at).abs() <= allowed || is_filled == (distance(at) < 0.0));
            }
        }
    }
}

#[test]
fn exact_faces_stay_exact() {
    for shape in Shape::ALL {
        for build in [Build::Seamless, Build::Seamed, Build::Halves] {
            let model = Geometry::Brep(shape.build(build, false));
            // No map shrinks a length by more than 0.6.
            assert_stays_the_solid(&model, &|at| shape.distance(at), TOLERANCE / 0.6);
        }
    }
}

#[test]
fn a_mirrored_solid_still_faces_outwards() {
    let can = Geometry::Brep(Shape::Cylinder.build(Build::Seamed, false));
    for map in maps() {
        let expected = 2000.0 * PI * map.matrix3.determinant().abs();
        let found = volume(&can.transformed(&map).display_mesh(0.01));
        assert!((found / expected - 1.0).abs() < 0.005, "{found} for {map}");
    }
}

#[test]
fn circles_are_reported_only_where_they_survive() {
    let cases = [
        (Shape::Cylinder, 10.0),
        (Shape::Cone, 7.0),
        (Shape::Sphere, 8.0),
    ];
    for (shape, radius) in cases {
        let model = Geometry::Brep(shape.build(Build::Halves, false));
        let taller = sections(&model.transformed(&scale(2.0, -2.0, 3.0)), &[18.0]).remove(0);
        let sweep: f64 = taller.circles.iter().map(|arc| arc.sweep).sum();
        assert!((sweep - TAU).abs() < 1e-6, "{shape:?}");
        for arc in taller.circles {
            assert!((arc.radius - 2.0 * radius).abs() < 1e-6 && arc.centre.length() < 1e-6);
        }
        let wider = sections(&model.transformed(&scale(1.001, 1.0, 1.0)), &[6.0]).remove(0);
        assert_eq!(wider.circles, []);
    }
}

#[test]
fn level_faces_and_bounds_follow_the_scale() {
    let can = Geometry::Brep(Shape::Cylinder.build(Build::Seamed, false));
    let stretched = can.transformed(&scale(2.0, 0.5, 3.0));
    assert_eq!(stretched.flat_heights(), [0.0, 60.0]);
    assert!(stretched.bounds().max.distance(DVec3::new(20.0, 5.0, 60.0)) < 1e-9);
}

#[test]
fn a_cylinder_of_patches_stays_exact() {
    let model = Geometry::Steiner(cylinder(10.0, 20.0));
    assert_stays_the_solid(&model, &|at| Shape::Cylinder.distance(at), TOLERANCE / 0.6);
}

#[test]
fn a_mesh_keeps_its_inside() {
    let model = Geometry::Mesh(Meshes::single(cuboid([-5.0; 3], [5.0; 3])));
    assert_stays_the_solid(&model, &|at| at.abs().max_element() - 5.0, 1e-4);
}

#[test]
fn a_scanned_ring_is_stretched_with_its_normals() {
    let (ring, mut random) = (|at| Shape::Torus.distance(at), Random(7));
    let points = (0..8000)
        .map(|_| random.on_surface(&ring, DVec3::splat(-16.0), DVec3::splat(32.0), 0.0))
        .collect();
    let scan = Geometry::Cloud(Cloud::new(points, None, &mut Default::default()).unwrap());
    assert_stays_the_solid(&scan, &ring, 0.05);
}
