use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DQuat, DVec2, DVec3};

use super::*;
use crate::model::mesh::{Mesh, Welder};
use crate::model::steiner::Patch;
use crate::model::steiner::mend::open_sides;

const CREASE: f64 = 35f64.to_radians();

/// How each quadrangle between two rings is split.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Split {
    Left,
    Right,
    Mixed,
}

/// Joins each ring to the next. A ring whose points are all one is a tip.
fn loft(rings: &[Vec<DVec3>], split: Split) -> Mesh {
    let mut welder = Welder::with_capacity(0);
    for (level, pair) in rings.windows(2).enumerate() {
        for step in 0..pair[0].len() {
            let next = (step + 1) % pair[0].len();
            let [a, b, c, d] = [pair[0][step], pair[0][next], pair[1][next], pair[1][step]];
            let left =
                split == Split::Left || (split == Split::Mixed && (step * step + level) % 3 == 0);
            let halves = if left {
                [[a, b, c], [a, c, d]]
            } else {
                [[a, b, d], [b, c, d]]
            };
            halves
                .into_iter()
                .filter(|[p, q, r]| p != q && q != r && r != p)
                .for_each(|half| welder.add_triangle(half));
        }
    }
    welder.into_mesh()
}

fn ring(sides: u32, radius: f64, z: f64, phase: f64) -> Vec<DVec3> {
    (0..sides)
        .map(|step| {
            (radius * DVec2::from_angle(TAU * (f64::from(step) + phase) / f64::from(sides)))
                .extend(z)
        })
        .collect()
}

/// A profile of (radius, height), turned about Z.
fn lathe(profile: &[(f64, f64)], sides: u32, split: Split) -> Mesh {
    loft(
        &profile
            .iter()
            .map(|&(radius, z)| ring(sides, radius, z, 0.0))
            .collect::<Vec<_>>(),
        split,
    )
}

/// A capped prism on an outline around the origin.
fn prism(outline: &[DVec2], height: f64) -> Mesh {
    let level = |scale: f64, z: f64| {
        outline
            .iter()
            .map(|point| (*point * scale).extend(z))
            .collect()
    };
    loft(
        &[
            level(0.0, 0.0),
            level(1.0, 0.0),
            level(1.0, height),
            level(0.0, height),
        ],
        Split::Mixed,
    )
}

fn arc(centre: DVec2, radius: f64, from: f64, to: f64, steps: u32) -> impl Iterator<Item = DVec2> {
    (0..=steps).map(move |step| {
        centre + radius * DVec2::from_angle(from + (to - from) * f64::from(step) / f64::from(steps))
    })
}

fn meshes(mesh: Mesh) -> Meshes {
    Meshes {
        volumes: vec![Volume {
            mesh,
            object: 0,
            negative: false,
        }],
    }
}

/// The largest `distance` on the smoothed mesh: upright, and again turned, moved and rounded as in an STL file.
fn worst(mesh: &Mesh, distance: impl Fn(DVec3) -> f64) -> f64 {
    let turned = DAffine3::from_rotation_translation(
        DQuat::from_scaled_axis(DVec3::new(0.4, -0.9, 1.3)),
        DVec3::splat(20.0),
    );
    let each = [DAffine3::IDENTITY, turned].map(|pose| {
        let mut posed = mesh.transformed(&pose);
        posed
            .vertices
            .iter_mut()
            .for_each(|vertex| *vertex = vertex.as_vec3().as_dvec3());
        let patches = smooth(&meshes(posed.clone()), CREASE)
            .steiner
            .bodies
            .remove(0)
            .patches;
        assert!(
            patches
                .iter()
                .zip(&posed.triangles)
                .all(|(patch, &corners)| patch.corners == posed.corners(corners))
        );
        assert_eq!(open_sides(&patches), 0);
        let points = patches.iter().flat_map(|patch| patch.lattice(6));
        points
            .map(|point| distance(pose.inverse().transform_point3(point)).abs())
            .fold(0.0, f64::max)
    });
    each[0].max(each[1])
}

/// The distance from the surface that a profile sweeps about Z.
fn from_lathe(profile: &[(f64, f64)]) -> impl Fn(DVec3) -> f64 {
    let profile: Vec<DVec2> = profile.iter().map(|&point| point.into()).collect();
    move |point| {
        crate::geometry::polyline::distance_to_ring(
            DVec2::new(point.truncate().length(), point.z),
            &profile,
        )
    }
}

fn moved(mesh: Mesh) -> f64 {
    smooth(&meshes(mesh), CREASE).moved_mm
}

/// What single precision leaves.
const EXACT: f64 = 2e-5;

#[test]
fn cylinders_and_cones_come_back_exactly_however_they_are_split() {
    let tube = [
        (2.5, 0.0),
        (15.0, 0.0),
        (15.0, 10.0),
        (2.5, 10.0),
        (2.5, 0.0),
    ];
    let frustum = [(0.0, 0.0), (10.0, 0.0), (4.0, 7.0), (0.0, 7.0)];
    let gently_chamfered = [
        (0.0, 0.0),
        (7.0, 0.0),
        (8.0, 2.0),
        (8.0, 9.0),
        (7.0, 11.0),
        (0.0, 11.0),
    ];
    let nearly_flat_top = [(0.0, 0.0), (9.0, 0.0), (9.0, 3.0), (2.0, 5.0), (0.0, 5.0)];
    for profile in [&tube[..], &frustum, &gently_chamfered, &nearly_flat_top] {
        for (sides, split) in [
            (12, Split::Left),
            (16, Split::Right),
            (17, Split::Mixed),
            (90, Split::Mixed),
        ] {
            let off = worst(&lathe(profile, sides, split), from_lathe(profile));
            assert!(off < EXACT, "{off} mm off {profile:?} with {sides} sides");
        }
    }
}

#[test]
fn cone_keeps_its_apex() {
    let spike = [(0.0, 0.0), (6.0, 0.0), (0.0, 9.0)];
    for sides in [12, 17, 90] {
        let off = worst(&lathe(&spike, sides, Split::Left), from_lathe(&spike));
        assert!(off < EXACT, "{off} mm off with {sides} sides");
    }
}

#[test]
fn rims_out_of_step_still_give_the_cone() {
    for top in [5.0, 3.0] {
        let rings = [
            ring(20, 0.0, 0.0, 0.0),
            ring(20, 5.0, 0.0, 0.0),
            ring(20, top, 4.0, 0.4),
            ring(20, 0.0, 4.0, 0.0),
        ];
        assert!(
            worst(
                &loft(&rings, Split::Right),
                from_lathe(&[(0.0, 0.0), (5.0, 0.0), (top, 4.0), (0.0, 4.0)])
            ) < EXACT
        );
    }
}

#[test]
fn slanted_end_gets_its_ellipse_and_stays_flat() {
    let mut mesh = lathe(
        &[(0.0, 0.0), (5.0, 0.0), (5.0, 10.0), (0.0, 10.0)],
        16,
        Split::Mixed,
    );
    mesh.vertices
        .iter_mut()
        .filter(|vertex| vertex.z > 0.0)
        .for_each(|vertex| vertex.z += 0.7 * vertex.x);
    let distance = |p: DVec3| {
        (p.truncate().length() - 5.0)
            .max(-p.z)
            .max(p.z - 10.0 - 0.7 * p.x)
    };
    assert!(worst(&mesh, distance) < EXACT);
}

#[test]
fn moved_is_the_sag_of_the_polygon() {
    let mesh = lathe(
        &[(0.0, 0.0), (10.0, 0.0), (10.0, 5.0), (0.0, 5.0)],
        16,
        Split::Left,
    );
    assert!((moved(mesh) - 10.0 * (1.0 - (PI / 16.0).cos())).abs() < 1e-9);
    // A cone's diagonals swerve further than that, but along the surface.
    let cone = lathe(
        &[(0.0, 0.0), (10.0, 0.0), (2.0, 5.0), (0.0, 5.0)],
        90,
        Split::Left,
    );
    assert!(moved(cone) < 1.001 * 10.0 * (1.0 - (PI / 90.0).cos()));
}

#[test]
fn polygons_above_the_crease_angle_stay() {
    for sides in [4, 6, 8, 10] {
        assert!(
            moved(lathe(
                &[(0.0, 0.0), (4.0, 0.0), (4.0, 3.0), (0.0, 3.0)],
                sides,
                Split::Left
            )) < 1e-12
        );
    }
    let octagon = meshes(lathe(
        &[(0.0, 0.0), (4.0, 0.0), (4.0, 3.0), (0.0, 3.0)],
        8,
        Split::Left,
    ));
    assert!(smooth(&octagon, 45f64.to_radians()).moved_mm > 0.3);
}

#[test]
fn fillets_are_rounded_and_their_tangent_flats_stay_flat() {
    for (half, steps) in [
        (DVec2::new(20.0, 8.0), 3),
        (DVec2::new(20.0, 8.0), 8),
        (DVec2::new(0.5, 0.8), 4),
    ] {
        let corner = |quarter: u32| {
            let from = f64::from(quarter) * PI / 2.0;
            arc(
                half * DVec2::from_angle(from + PI / 4.0).signum(),
                3.0,
                from,
                from + PI / 2.0,
                steps,
            )
        };
        let mesh = prism(&(0..4).flat_map(corner).collect::<Vec<_>>(), 6.0);
        let distance = |p: DVec3| {
            ((p.truncate().abs() - half).max(DVec2::ZERO).length() - 3.0)
                .max(-p.z)
                .max(p.z - 6.0)
        };
        assert!(worst(&mesh, distance) < EXACT, "{half} with {steps} steps");
    }
}

#[test]
fn flat_of_a_d_shaft_stays_flat() {
    let outline: Vec<DVec2> = arc(DVec2::ZERO, 3.0, 0.35, TAU - 0.35, 30).collect();
    let distance = |p: DVec3| {
        (p.truncate().length() - 3.0)
            .max(p.x - outline[0].x)
            .max(-p.z)
            .max(p.z - 8.0)
    };
    assert!(worst(&prism(&outline, 8.0), distance) < EXACT);
}

#[test]
fn steps_cut_short_by_another_solid_still_belong_to_the_cylinder() {
    // Both ends of the arc lie part of the way along a side of the 16-gon, inside the circle.
    let mut outline: Vec<DVec2> = arc(DVec2::ZERO, 5.0, -0.75 * PI, 0.75 * PI, 12).collect();
    (outline[0], outline[12]) = (
        outline[1].lerp(outline[0], 0.7),
        outline[11].lerp(outline[12], 0.7),
    );
    let whole_steps = |p: DVec3| p.z > 1e-3 && p.z < 3.999 && p.x > outline[1].x;
    let distance = |p: DVec3| match whole_steps(p) {
        true => p.truncate().length() - 5.0,
        false => (p.truncate().length() - 5.0)
            .max(outline[0].x - p.x)
            .max(0.0),
    };
    assert!(worst(&prism(&outline, 4.0), distance) < EXACT);
}

#[test]
fn gentle_chamfers_and_roofs_stay_flat() {
    let chamfered = [
        (-9.0, -3.0),
        (9.0, -3.0),
        (9.0, 2.0),
        (3.5, 4.0),
        (-3.5, 4.0),
        (-9.0, 2.0),
    ];
    let roof = [
        (-9.0, -3.0),
        (9.0, -3.0),
        (9.0, 2.0),
        (0.0, 4.0),
        (-9.0, 2.0),
    ];
    let ramps = [
        (-30.0, -3.0),
        (30.0, -3.0),
        (30.0, 2.0),
        (9.0, 7.0),
        (7.0, 7.3),
        (-7.0, 7.3),
        (-9.0, 7.0),
        (-30.0, 2.0),
    ];
    for outline in [&chamfered[..], &roof, &ramps] {
        let outline: Vec<DVec2> = outline.iter().map(|&point| point.into()).collect();
        assert!(moved(prism(&outline, 10.0)) < 1e-12, "{outline:?}");
    }
}

#[test]
fn shallow_chamfer_of_a_hexagon_stays_flat() {
    assert!(
        moved(lathe(
            &[(0.0, 0.0), (4.0, 0.0), (4.0, 3.0), (3.0, 3.4), (0.0, 3.4)],
            6,
            Split::Left
        )) < 1e-12
    );
}

#[test]
fn long_slivers_are_not_taken_for_a_sphere() {
    // Each rim is a slightly egg-shaped ring, so no cone fits, and both lie on one sphere around the middle.
    let rim = |sign: f64| -> Vec<DVec3> {
        let egg = |point: DVec3| point.truncate() * (1.0 + 0.3 * point.x) + DVec2::X * 9.0;
        ring(24, 0.4, 0.0, sign / 5.0)
            .into_iter()
            .map(egg)
            .map(|p| p.extend(sign * (100.0 - p.length_squared()).sqrt()))
            .collect()
    };
    assert!(moved(loft(&[rim(-1.0), rim(1.0)], Split::Mixed)) < 0.02);
}

#[test]
fn spheres_and_tori_get_far_closer() {
    let circle = |centre: f64, from: f64, to: f64, steps: u32| {
        let snapped = |point: DVec2| (point * 1e9).round() / 1e9;
        arc(DVec2::X * centre, 5.0, from, to, steps)
            .map(snapped)
            .map(<(f64, f64)>::from)
            .collect::<Vec<_>>()
    };
    // As meshes they are off by 0.1 mm and 0.28 mm.
    let ball = lathe(&circle(0.0, -PI / 2.0, PI / 2.0, 12), 24, Split::Mixed);
    let off = worst(&ball, |point| point.length() - 5.0);
    assert!(off < 0.001, "{off}");
    let torus = lathe(&circle(15.0, 0.0, TAU, 16), 24, Split::Mixed);
    let off = worst(&torus, |point| {
        (point.truncate().length() - 15.0).hypot(point.z) - 5.0
    });
    assert!(off < 0.01, "{off}");
}

#[test]
fn free_curves_get_closer() {
    let axes = DVec3::new(12.0, 8.0, 5.0);
    let from_ellipsoid = |point: DVec3| {
        ((point / axes).length() - 1.0) / (point / axes / axes).length() * (point / axes).length()
    };
    let profile: Vec<(f64, f64)> = arc(DVec2::ZERO, 1.0, -PI / 2.0, PI / 2.0, 20)
        .map(|p| (p.x.max(1e-9) - 1e-9, p.y))
        .collect();
    let mesh = lathe(&profile, 36, Split::Mixed).transformed(&DAffine3::from_scale(axes));
    let flat = mesh
        .triangles
        .iter()
        .map(|&corners| Patch::flat(mesh.corners(corners)));
    let before = flat
        .map(|patch| patch.lattice(6).map(from_ellipsoid).fold(0.0, f64::min))
        .fold(0.0, f64::min)
        .abs();
    let after = worst(&mesh, from_ellipsoid);
    assert!(after < before / 3.0, "{before} became {after}");
}

#[test]
fn negative_volumes_stay_negative() {
    let mesh = lathe(
        &[(0.0, 0.0), (4.0, 0.0), (4.0, 3.0), (0.0, 3.0)],
        16,
        Split::Left,
    );
    let volumes = [false, true]
        .map(|negative| Volume {
            mesh: mesh.clone(),
            object: 7,
            negative,
        })
        .into();
    let bodies = smooth(&Meshes { volumes }, CREASE).steiner.bodies;
    assert_eq!(
        bodies
            .iter()
            .map(|body| (body.object, body.negative))
            .collect::<Vec<_>>(),
        [(7, false), (7, true)]
    );
}

#[test]
fn only_coarse_curves_look_faceted() {
    let can = |sides: u32| {
        meshes(lathe(
            &[(0.0, 0.0), (10.0, 0.0), (10.0, 5.0), (0.0, 5.0)],
            sides,
            Split::Left,
        ))
    };
    assert_eq!(
        [6, 16, 32, 128].map(|sides| looks_faceted(&can(sides))),
        [false, true, true, false]
    );
}
