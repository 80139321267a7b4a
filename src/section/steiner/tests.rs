use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DQuat, DVec2, DVec3};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::branch::{Branch, Course};
use super::conic::Class;
use super::*;
use crate::geometry::polyline::{distance_to_segment, length, sides};
use crate::model::steiner::form::CORNERS;
use crate::model::steiner::shapes::{ball, cylinder};
use crate::model::steiner::{Bend, Body, lattice_triangles};
use crate::section::Touch;
use crate::trace::Recording;

const TOLERANCE: f64 = 1e-4;
const SAMPLER: Sampler = Sampler {
    chord_error: TOLERANCE,
    spacing: 0.5,
};
const GROUND: Plane = Plane {
    z: 0.0,
    snap: 1e-13,
};

/// The graph of a quadratic over the triangle (0, 0), (10, 0), (0, 10).
fn graph(z: impl Fn(f64, f64) -> f64) -> Patch {
    let lift = |point: DVec3| point.with_z(z(point.x, point.y));
    let corners = [DVec3::ZERO, 10.0 * DVec3::X, 10.0 * DVec3::Y].map(lift);
    let bend = |side: usize| {
        let (a, b) = (corners[side], corners[(side + 1) % 3]);
        Bend::through(a, lift(a.midpoint(b)), b, 1.0)
    };
    Patch {
        corners,
        bends: [0, 1, 2].map(bend),
    }
}

fn pieces_of(patch: &Patch) -> (Conic, Vec<Piece>) {
    let (conic, mut pieces) = (Conic::new(&GROUND.height(patch)), Vec::new());
    SAMPLER.pieces(patch, &conic, &mut pieces).unwrap();
    (conic, pieces)
}

/// Checks the class, the count of pieces, their whole length, and that their points are zeros of `z`.
#[track_caller]
fn assert_cut(
    z: impl Fn(f64, f64) -> f64,
    class: Class,
    count: usize,
    expected_length: f64,
) -> Vec<Course> {
    let (conic, pieces) = pieces_of(&graph(&z));
    assert_eq!((conic.class, pieces.len()), (class, count));
    let found: f64 = pieces
        .iter()
        .map(|piece| length(&piece.points().collect::<Vec<_>>()))
        .sum();
    assert!(
        (found - expected_length).abs() < 1e-3,
        "{found} long, not {expected_length}"
    );
    assert!(
        pieces
            .iter()
            .flat_map(Piece::points)
            .all(|point| z(point.x, point.y).abs() < 1e-6)
    );
    conic
        .branches()
        .map(|(from, to)| Branch::new(&conic, from.place(), to.place()).course)
        .collect()
}

fn circle(x0: f64, y0: f64, radius: f64) -> impl Fn(f64, f64) -> f64 {
    move |x, y| (x - x0).powi(2) + (y - y0).powi(2) - radius * radius
}

fn cut_at(model: &Steiner, z: f64, tolerance: f64) -> Section {
    let mut warnings = Vec::new();
    let section = cut(model, &Cut::new(&[z], tolerance), &mut warnings)
        .unwrap()
        .remove(0);
    assert_eq!(warnings, [""; 0]);
    section
}

fn area(section: &Section) -> f64 {
    section.regions.iter().map(|region| region.area()).sum()
}

fn touches_of(patch: Patch) -> Vec<Touch> {
    touch::find([patch].iter(), GROUND, &SAMPLER, &Rings::new(), 1e-5).unwrap()
}

#[test]
fn ellipse_crossing_the_border() {
    let courses = assert_cut(circle(0.0, 0.0, 4.0), Class::Ellipse, 1, 2.0 * PI);
    assert!(matches!(courses[..], [Course::Ellipse(angle)] if (angle - PI / 4.0).abs() < 1e-12));
    // Most of a circle, with both ends on one side.
    assert_cut(
        circle(4.0, 1.0, 2.0),
        Class::Ellipse,
        1,
        2.0 * TAU * 2.0 / 3.0,
    );
}

#[test]
fn ellipse_wholly_inside() {
    assert_cut(circle(3.0, 3.0, 2.0), Class::Ellipse, 2, 2.0 * TAU);
    assert_cut(
        |x, y| -circle(3.0, 3.0, 2.0)(x, y),
        Class::Ellipse,
        2,
        2.0 * TAU,
    );
    assert_cut(circle(3.0, 2.0 - 1e-12, 2.0), Class::Ellipse, 1, 2.0 * TAU);
}

#[test]
fn ellipse_crossing_six_times() {
    let inradius = 10.0 - 50f64.sqrt();
    let inside = 3.2 * (TAU - 6.0 * (inradius / 3.2).acos());
    assert_cut(circle(inradius, inradius, 3.2), Class::Ellipse, 3, inside);
}

#[test]
fn parabola() {
    // y = x² from x = 0 to where it meets x + y = 10.
    let end = 41f64.sqrt() - 1.0;
    let arc = (end * end.hypot(1.0) + end.asinh()) / 4.0;
    assert_eq!(
        assert_cut(|x, y| y - x * x, Class::Parabola, 1, arc),
        [Course::Parabola]
    );
}

#[test]
fn hyperbola_with_both_branches() {
    // (x − 2)(y − 2) = 1: one branch from the axes, and one from the long side.
    let arc = |from: f64, to: f64| {
        let points = (0..=9999).map(|step| from + (to - from) * f64::from(step) / 9999.0);
        length(&points.map(|x| DVec2::new(x, 1.0 / x)).collect::<Vec<_>>())
    };
    let both = arc(0.5, 2.0) + arc(3.0 - 8f64.sqrt(), 3.0 + 8f64.sqrt());
    let courses = assert_cut(
        |x, y| (x - 2.0) * (y - 2.0) - 1.0,
        Class::Hyperbola,
        2,
        both,
    );
    assert!(matches!(
        courses[..],
        [Course::Hyperbola(_), Course::Hyperbola(_)]
    ));
}

#[test]
fn crossing_lines() {
    assert_eq!(
        assert_cut(
            |x, y| (x - 2.0) * (y - 3.0),
            Class::CrossingLines,
            2,
            8.0 + 7.0
        ),
        [Course::Corner; 2]
    );
    // One of them is a side, which counts only where the patch rises from it.
    assert_cut(|x, y| (x - 2.0) * y, Class::CrossingLines, 1, 8.0 + 8.0);
}

#[test]
fn parallel_lines() {
    assert_cut(
        |x, _| (x - 2.0) * (x - 5.0),
        Class::ParallelLines,
        2,
        8.0 + 5.0,
    );
    assert_cut(
        |x, _| (2.0 - x) * (x - 5.0),
        Class::ParallelLines,
        2,
        8.0 + 5.0,
    );
}

#[test]
fn single_line() {
    assert_cut(|x, y| x + y - 4.0, Class::SingleLine, 1, 32f64.sqrt());
}

#[test]
fn coincident_lines_are_a_line_touch() {
    let trough = |x: f64, _| (x - 2.5).powi(2);
    assert_cut(trough, Class::CoincidentLines, 0, 0.0);
    let [Touch::Line(a, b)] = touches_of(graph(trough))[..] else {
        panic!("not one line")
    };
    assert!(
        (a.x - 2.5).abs() < 1e-9 && (b.x - 2.5).abs() < 1e-9 && (a.distance(b) - 7.5).abs() < 1e-9
    );
}

#[test]
fn point_is_a_point_touch() {
    assert_cut(circle(2.0, 3.0, 0.0), Class::Point, 0, 0.0);
    let [Touch::Point(at)] = touches_of(graph(circle(2.0, 3.0, 0.0)))[..] else {
        panic!("not one point")
    };
    assert!(at.distance(DVec2::new(2.0, 3.0)) < 1e-9);
}

#[test]
fn empty_and_whole_planes() {
    assert_cut(|x, y| x * x + y * y + 1.0, Class::Empty, 0, 0.0);
    assert_cut(|_, _| 0.0, Class::Everywhere, 0, 0.0);
    assert!(
        matches!(&touches_of(graph(|_, _| 0.0))[..], [Touch::Planar(region)] if region.area() == 50.0)
    );
}

#[test]
fn far_off_conic_is_a_line_only_within_tolerance() {
    let chords = |radius: f64| {
        let (_, pieces) = pieces_of(&graph(|x, y| {
            y - 1.0 + (x * x + (y - 1.0).powi(2)) / (2.0 * radius)
        }));
        pieces[0].chords.len()
    };
    assert_eq!(chords(1e10), 1);
    assert!(chords(1e4) >= 16);
}

#[test]
fn tilted_cylinder_cuts_to_its_ellipse() {
    let tilted = cylinder(10.0, 100.0).transformed(&DAffine3::from_rotation_y(PI / 6.0));
    let (z, major) = (50.0 * (PI / 6.0).cos(), 10.0 / (PI / 6.0).cos());
    for tolerance in [1e-1, 1e-2, 1e-3, 1e-4] {
        let section = cut_at(&tilted, z, tolerance);
        let off = |point: DVec2| {
            (((point - DVec2::X * 25.0) / DVec2::new(major, 10.0)).length() - 1.0).abs() * 10.0
        };
        assert!(
            sides(&section.regions[0].outer)
                .all(|(a, b)| off(a) < 1e-6 && off(a.midpoint(b)) <= tolerance)
        );
        assert!(sides(&section.regions[0].outer).all(|(a, b)| a.distance(b) <= 2.0 * SPACING_MM));
    }
    assert_eq!(cut_at(&tilted, z, 1e-3).circles, []);
}

#[test]
fn upright_cylinder_is_one_true_circle() {
    for z in [0.0, 3.0, 9.0] {
        let section = cut_at(&cylinder(10.0, 18.0), z, 0.01);
        let [arc] = section.circles[..] else {
            panic!("{:?}", section.circles)
        };
        assert!(arc.centre.length() < 1e-9 && (arc.radius - 10.0).abs() < 1e-9 && arc.sweep == TAU);
    }
}

#[test]
fn sections_are_those_just_above_the_plane() {
    let (bottom, top) = (
        cut_at(&cylinder(10.0, 18.0), 0.0, 1e-3),
        cut_at(&cylinder(10.0, 18.0), 18.0, 1e-3),
    );
    assert!((area(&bottom) - 100.0 * PI).abs() < 0.07 && top.regions.is_empty());
    assert!(matches!(
        (&bottom.touches[..], &top.touches[..]),
        ([Touch::Planar(_)], [Touch::Planar(_)])
    ));

    // The equator runs along sides and through corners.
    let equator = cut_at(&ball(10.0), 0.0, 1e-3);
    assert!((area(&equator) - 100.0 * PI).abs() < 0.07 && equator.touches.is_empty());
    for z in [-10.0, 10.0] {
        assert_eq!(
            cut_at(&ball(10.0), z, 1e-3),
            Section {
                touches: vec![Touch::Point(DVec2::ZERO)],
                ..Section::default()
            }
        );
    }
}

#[test]
fn lying_cylinder_touches_along_one_line() {
    // Along the sides of patches, and then across their insides.
    for roll in [0.0, 0.4] {
        let lying = DAffine3::from_rotation_x(PI / 2.0) * DAffine3::from_rotation_z(roll);
        for z in [-10.0, 10.0] {
            let section = cut_at(&cylinder(10.0, 18.0).transformed(&lying), z, 1e-3);
            let [Touch::Line(a, b)] = section.touches[..] else {
                panic!("{:?}", section.touches)
            };
            assert!((a.distance(b) - 18.0).abs() < 1e-6 && section.regions.is_empty());
        }
    }
}

#[test]
fn bounds_hug_the_surface() {
    let bounds = cylinder(10.0, 18.0)
        .transformed(&DAffine3::from_rotation_z(0.5))
        .bounds();
    assert!(bounds.max.distance(DVec3::new(10.0, 10.0, 18.0)) < 1e-9);
    assert!(bounds.min.distance(DVec3::new(-10.0, -10.0, 0.0)) < 1e-9);
}

#[test]
fn bodies_unite_and_negative_ones_cut_only_their_object() {
    let disc = |radius: f64, x: f64, object: u32, negative: bool| {
        let moved = cylinder(radius, 2.0).transformed(&DAffine3::from_translation(DVec3::X * x));
        Body {
            patches: moved.patches().copied().collect(),
            object,
            negative,
        }
    };
    let bodies = [
        (10.0, 0.0, 0, false),
        (8.0, 1.0, 0, false),
        (5.0, 0.0, 0, true),
        (3.0, 30.0, 0, true),
        (2.0, 0.0, 1, false),
    ];
    let model = Steiner {
        bodies: bodies
            .map(|(radius, x, object, negative)| disc(radius, x, object, negative))
            .into(),
    };
    assert!((area(&cut_at(&model, 1.0, 1e-4)) - PI * (100.0 - 25.0 + 4.0)).abs() < 0.01);
}

#[test]
fn pin_that_fills_its_hole_leaves_no_slit() {
    let mut patches: Vec<Patch> = cylinder(10.0, 2.0).patches().copied().collect();
    patches.extend(cylinder(4.0, 2.0).patches().map(Patch::reversed));
    patches.extend(
        cylinder(4.0, 2.0)
            .transformed(&DAffine3::from_rotation_z(0.3))
            .patches(),
    );
    let regions = cut_at(&patches.into(), 0.7, 0.01).regions;
    assert!(regions.len() == 1 && regions[0].holes.is_empty());
}

#[test]
fn missing_patch_is_bridged_with_a_warning() {
    let (mut model, mut warnings) = (cylinder(10.0, 18.0), Vec::new());
    model.bodies[0].patches.remove(0);
    let sections = cut(&model, &Cut::new(&[9.0], 0.01), &mut warnings).unwrap();
    assert!(
        sections[0].regions.len() == 1 && warnings[0].contains("gaps of up to 7.654 mm"),
        "{warnings:?}"
    );
}

#[test]
fn absurd_tolerance_is_refused() {
    let refusal = cut(&ball(1e9), &Cut::new(&[0.0], 1e-3), &mut Vec::new());
    assert!(matches!(
        refusal,
        Err(SectionError::Steiner(SteinerCutError::TooFine { .. }))
    ));
}

#[test]
fn lesson_shows_a_patch_beside_its_conic() {
    let recording = Recording::default();
    cut(
        &ball(10.0),
        &Cut {
            trace: recording.trace(),
            ..Cut::new(&[4.0], 0.01)
        },
        &mut Vec::new(),
    )
    .unwrap();
    let steps = recording.into_steps();
    assert_eq!(steps.len(), 6);
    let samples = steps[4]
        .shapes
        .iter()
        .find(|shape| shape.label == "Samples")
        .unwrap();
    assert!(
        samples
            .points
            .iter()
            .all(|point| (point[2] - 4.0).abs() < 1e-9)
    );
    assert!(
        steps[2..5]
            .iter()
            .all(|step| step.aside.iter().any(|shape| shape.label == "Conic"))
    );
}

/// Every sample is on the patch and the plane, and every crossing that a fine lattice finds is near a chord.
fn check_patch(patch: &Patch) -> Result<(), TestCaseError> {
    let (conic, pieces) = pieces_of(patch);
    for chord in pieces.iter().flat_map(|piece| &piece.chords) {
        prop_assert!(
            chord.place.min_element() > -1e-6,
            "{} is off the patch",
            chord.place
        );
        let point = patch.at(chord.place);
        prop_assert!(
            point.distance(chord.start.extend(0.0)) < 1e-5,
            "{point} is off the plane ({:?})",
            conic.class
        );
    }
    let places: Vec<DVec3> = Patch::flat(CORNERS).lattice(24).collect();
    let lines: Vec<Vec<DVec2>> = pieces
        .iter()
        .map(|piece| piece.points().collect())
        .collect();
    for [a, b, c] in
        lattice_triangles(24).map(|triangle| triangle.map(|index| places[index as usize]))
    {
        for (mut low, mut high) in [(a, b), (b, c), (c, a)] {
            if patch.at(low).z > -1e-9 || patch.at(high).z < 1e-9 {
                continue;
            }
            for _ in 0..45 {
                let middle = low.midpoint(high);
                *(if patch.at(middle).z < 0.0 {
                    &mut low
                } else {
                    &mut high
                }) = middle;
            }
            let root = patch.at(low).truncate();
            let mut chords = lines.iter().flat_map(|line| line.windows(2));
            let is_found =
                chords.any(|ends| distance_to_segment(root, ends[0], ends[1]) <= 1.05 * TOLERANCE);
            prop_assert!(is_found, "{root} is missed ({:?})", conic.class);
        }
    }
    Ok(())
}

fn any_patch() -> impl Strategy<Value = Patch> {
    (
        prop::array::uniform18(-10.0..10.0),
        prop::array::uniform3(-2.5..2.5),
    )
        .prop_map(|(points, weights): (_, [f64; 3])| {
            let numbers: Vec<f64> = points.into_iter().chain(weights.map(f64::exp)).collect();
            Patch::from_numbers(&numbers.try_into().unwrap())
        })
}

/// The patch with its heights replaced, so that its conic is the zero set of a quadratic with this polar form.
fn with_conic(mut patch: Patch, polar: impl Fn(DVec3, DVec3) -> f64) -> Patch {
    for side in 0..3 {
        patch.corners[side].z = polar(CORNERS[side], CORNERS[side]);
        patch.bends[side].control.z =
            polar(CORNERS[side], CORNERS[(side + 1) % 3]) / patch.bends[side].weight;
    }
    patch
}

fn any_vector() -> impl Strategy<Value = DVec3> {
    prop::array::uniform3(-1.0..1.0).prop_map(DVec3::from_array)
}

fn any_hair() -> impl Strategy<Value = f64> {
    (-16.0..-2.0, any::<bool>())
        .prop_map(|(power, sign): (f64, _)| 10f64.powf(power) * if sign { 1.0 } else { -1.0 })
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() })]

    #[test]
    fn random_patches_are_cut_whole(patch in any_patch()) {
        check_patch(&patch)?;
    }

    #[test]
    fn planes_through_control_points_are_cut_whole(patch in any_patch(), levels in prop::array::uniform6(-1..=1)) {
        let mut patch = patch;
        for side in 0..3 {
            (patch.corners[side].z, patch.bends[side].control.z) = (f64::from(levels[side]), f64::from(levels[side + 3]));
        }
        check_patch(&patch)?;
    }

    #[test]
    fn nearly_crossing_lines_are_cut_whole(patch in any_patch(), l in any_vector(), m in any_vector(), hair in any_hair()) {
        check_patch(&with_conic(patch, |p, q| l.dot(p) * m.dot(q) + l.dot(q) * m.dot(p) + hair))?;
    }

    #[test]
    fn nearly_coincident_lines_are_cut_whole(patch in any_patch(), l in any_vector(), m in any_vector(), hairs in [any_hair(), any_hair()]) {
        check_patch(&with_conic(patch, |p, q| l.dot(p) * l.dot(q) + hairs[0] * m.dot(p) * m.dot(q) + hairs[1]))?;
    }

    #[test]
    fn near_parabolas_and_far_conics_are_cut_whole(patch in any_patch(), l in any_vector(), m in any_vector(), hair in any_hair(), bend in 0..9i32) {
        let bend = 10f64.powi(-bend);
        check_patch(&with_conic(patch, |p, q| bend * l.dot(p) * l.dot(q) + m.dot(p + q) + hair * p.dot(q)))?;
    }

    #[test]
    fn inner_ellipses_are_found_however_small(patch in any_patch(), shares in any_vector(), stretch in any_vector(), size in -4.0..0.0f64) {
        let centre = (shares.abs() + 0.05) / (shares.abs() + 0.05).element_sum();
        let radius = 10f64.powf(size) * centre.min_element();
        let polar = |p: DVec3, q: DVec3| (p - centre).dot(q - centre) + 30.0 * stretch.dot(p - centre) * stretch.dot(q - centre);
        let patch = with_conic(patch, |p, q| polar(p, q) - radius * radius);
        let (conic, pieces) = pieces_of(&patch);
        prop_assert_eq!((conic.class, pieces.len()), (Class::Ellipse, 2));
        prop_assert!(pieces[0].end == pieces[1].start() && pieces[1].end == pieces[0].start());
        check_patch(&patch)?;
    }

    #[test]
    fn outlines_close_at_any_pose_and_height(turn in any_vector(), pick in 0..48usize, mirrored in any::<bool>()) {
        let scale = DVec3::new(if mirrored { -1.0 } else { 1.0 }, 1.0, 1.0);
        let pose = DAffine3::from_scale_rotation_translation(scale, DQuat::from_scaled_axis(2.0 * turn), turn);
        let model = ball(10.0).transformed(&pose);
        let z = model.patches().flat_map(Patch::points).nth(pick).unwrap().z;
        let heights = [z];
        let request = Cut::new(&heights, 0.01);
        let cutter = Cutter::new(&model, &request).unwrap();
        let pieces = cutter.pieces(Plane { z, snap: cutter.snap }, &cutter.sweep().unwrap()[0]).unwrap();
        let (chains, _) = chain::join(&pieces, 0.01);
        prop_assert_eq!(chains.widest_gap, 0.0);
        prop_assert!(chains.closed.iter().map(|ring| crate::geometry::polyline::signed_area(ring)).sum::<f64>() >= 0.0);
    }
}
