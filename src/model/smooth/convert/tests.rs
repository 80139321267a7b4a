use std::f64::consts::TAU;

use glam::{DAffine3, DVec3};

use super::*;
use crate::geometry::nurbs::{Curve, Frame, Surface};
use crate::model::brep::{Body, Coedge, Edge, Face};
use crate::model::cloud::Cloud;
use crate::model::mesh::fixtures::cuboid;
use crate::model::mesh::{Meshes, Volume};

fn level_frame(z: f64) -> Frame {
    Frame::new(DVec3::Z * z, DVec3::Z, DVec3::X)
}

/// Each loop is one edge, forward or not.
fn face(surface: Surface, same_sense: bool, loops: &[(usize, bool)]) -> Face {
    let loops = loops
        .iter()
        .map(|&(edge, forward)| vec![Coedge { edge, forward }])
        .collect();
    Face {
        surface,
        same_sense,
        loops,
        label: "#1".into(),
    }
}

/// One body whose edges are level circles, each a (radius, height).
fn solid(circles: &[(f64, f64)], faces: Vec<Face>) -> Brep {
    let edge = |(index, &(radius, z)): (usize, &(f64, f64))| Edge {
        curve: Curve::Ellipse {
            centre: DVec3::Z * z,
            x: DVec3::X * radius,
            y: DVec3::Y * radius,
        },
        range: [0.0, TAU],
        ends: [index; 2],
    };
    Brep {
        vertices: circles
            .iter()
            .map(|&(radius, z)| DVec3::new(radius, 0.0, z))
            .collect(),
        edges: circles.iter().enumerate().map(edge).collect(),
        bodies: vec![Body {
            faces: (0..faces.len()).collect(),
            closed: true,
            declared_solid: false,
        }],
        faces,
        meshes: Vec::new(),
        names: Default::default(),
    }
}

fn frustum() -> Brep {
    let wall = Surface::Cone {
        frame: level_frame(0.0),
        radius: 10.0,
        slope: -0.5,
    };
    let faces = vec![
        face(wall, true, &[(0, true), (1, false)]),
        face(Surface::Plane(level_frame(0.0)), false, &[(0, false)]),
        face(Surface::Plane(level_frame(8.0)), true, &[(1, true)]),
    ];
    solid(&[(10.0, 0.0), (6.0, 8.0)], faces)
}

/// The count of patches and their largest `distance`, converted in a tilted pose.
fn converted(brep: &Brep, tolerance: f64, distance: impl Fn(DVec3) -> f64) -> (usize, f64) {
    let (pose, mut warnings) = (DAffine3::from_rotation_x(0.7), Vec::new());
    let steiner = convert(
        &Geometry::Brep(brep.transformed(&pose)),
        tolerance,
        &mut warnings,
    )
    .unwrap();
    assert_eq!(warnings, [""; 0]);
    let points = steiner.patches().flat_map(|patch| patch.lattice(9));
    let worst = points
        .map(|point| distance(pose.inverse().transform_point3(point)).abs())
        .fold(0.0, f64::max);
    (steiner.patches().count(), worst)
}

fn refusal(geometry: &Geometry) -> ConvertError {
    convert(geometry, 0.01, &mut Vec::new()).unwrap_err()
}

#[test]
fn spheres_and_tori_are_met_within_any_tolerance() {
    for major in [0.0, 20.0] {
        let brep = solid(
            &[],
            vec![face(
                Surface::Torus {
                    frame: level_frame(0.0),
                    major,
                    minor: 8.0,
                },
                true,
                &[],
            )],
        );
        for tolerance in [1e-1, 1e-2, 1e-3, 1e-4] {
            let (_, worst) = converted(&brep, tolerance, |p| {
                (p.truncate().length() - major).hypot(p.z) - 8.0
            });
            assert!(worst <= tolerance, "{worst} mm off at {tolerance}");
        }
    }
}

#[test]
fn cones_are_exact_with_few_patches() {
    let (count, worst) = converted(&frustum(), 1e-6, |p| {
        (p.truncate().length() - 10.0 + p.z / 2.0)
            .max(-p.z)
            .max(p.z - 8.0)
    });
    assert!(
        worst < 1e-9 && count < 100,
        "{count} patches, {worst} mm off"
    );
}

#[test]
fn voids_stay_hollow_whichever_way_their_faces_point() {
    let sphere = |radius: f64, same_sense: bool| {
        face(Surface::sphere(level_frame(0.0), radius), same_sense, &[])
    };
    for same_sense in [true, false] {
        let brep = solid(
            &[],
            vec![
                sphere(6.0, same_sense),
                sphere(9.0, true),
                sphere(3.0, same_sense),
            ],
        );
        let steiner = convert(&Geometry::Brep(brep), 0.1, &mut Vec::new()).unwrap();
        let faces_out = |&Patch {
                             corners: [a, b, c], ..
                         }: &Patch| a.dot(b.cross(c)) > 0.0;
        assert!(
            steiner
                .patches()
                .all(|patch| faces_out(patch) != (patch.corners[0].length().round() == 6.0))
        );
    }
}

#[test]
fn meshes_become_their_own_flat_patches() {
    let cube = Meshes::repaired(cuboid([0.0; 3], [1.0; 3]), &mut Vec::new());
    let steiner = convert(&Geometry::Mesh(cube), 0.01, &mut Vec::new()).unwrap();
    assert!(
        steiner.patches().count() == 12 && steiner.patches().all(|patch| patch.bulge() < 1e-15)
    );
}

#[test]
fn what_a_nurqs_file_cannot_hold_is_refused() {
    let volume = |negative| Volume {
        mesh: cuboid([0.0; 3], [1.0; 3]),
        object: 0,
        negative,
    };
    let hollowed = Meshes {
        volumes: vec![volume(false), volume(true)],
    };
    let smoothed = Geometry::Steiner(crate::model::smooth::smooth(&hollowed, 0.5).steiner);
    assert!(matches!(
        refusal(&Geometry::Mesh(hollowed)),
        ConvertError::NegativeVolume
    ));
    assert!(matches!(refusal(&smoothed), ConvertError::NegativeVolume));

    let mut cup = frustum();
    cup.bodies[0] = Body {
        faces: vec![0, 1],
        closed: false,
        declared_solid: false,
    };
    assert!(matches!(
        refusal(&Geometry::Brep(cup)),
        ConvertError::Open(_)
    ));

    let points = (0..400).map(|index| {
        DVec3::new(
            f64::from(index % 7),
            f64::from(index % 11),
            f64::from(index % 13),
        )
    });
    let cloud = Cloud::new(points.collect(), None, &mut Default::default()).unwrap();
    assert!(matches!(
        refusal(&Geometry::Cloud(cloud)),
        ConvertError::Cloud
    ));
}
