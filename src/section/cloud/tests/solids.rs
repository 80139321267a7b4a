//! Closed objects.

use std::f64::consts::PI;

use super::*;
use crate::trace::Recording;

#[test]
fn a_torus_is_right_through_its_top_bottom_and_saddles() {
    let cloud = cloud(sample(&torus, 5000, 0.0));
    assert_upright_and_tilted(&cloud, &torus, 0.05);
    assert_every_layer(&cloud, &torus, DAffine3::from_rotation_x(PI / 2.0), 0.05);
}

#[test]
fn an_island_lies_within_a_hole() {
    let solid = |point: DVec3| ((point.length() - 12.0).abs() - 2.0).min(ball(6.0)(point));
    let cloud = cloud(sample(&solid, 7000, 0.0));
    assert_every_layer(&cloud, &solid, tilt(), 0.1);
    let mut holes: Vec<usize> = cut(&cloud, &[1.0]).unwrap().0[0]
        .regions
        .iter()
        .map(|region| region.holes.len())
        .collect();
    holes.sort_unstable();
    assert_eq!(holes, [0, 1]);
}

#[test]
fn walls_three_spacings_thick_and_apart_stay_apart() {
    // 2,600 mm² under 10,400 points is a spacing of 0.5 mm.
    let solid = |point: DVec3| ((point.length() - 7.0).abs() - 1.5).abs() - 0.75;
    assert_every_layer(
        &cloud(sample(&solid, 10_400, 0.0)),
        &solid,
        DAffine3::IDENTITY,
        0.2,
    );
}

#[test]
fn flat_faces_fill_their_first_and_last_layers() {
    let solid = |point| block(point, DVec3::new(12.0, 8.0, 3.0));
    let cloud = cloud(sample(&solid, 6000, 0.0));
    assert_upright_and_tilted(&cloud, &solid, 0.4);
    for section in cut(&cloud, &[-2.95, 2.95]).unwrap().0 {
        let [region] = &section.regions[..] else {
            panic!("{} regions", section.regions.len())
        };
        assert!(
            region.holes.is_empty() && (region.area() / 384.0 - 1.0).abs() < 0.02,
            "{}",
            region.area()
        );
    }
}

#[test]
fn noise_is_averaged_and_strays_are_ignored() {
    let (mut points, mut random) = (sample(&torus, 8000, 0.3), Random(3));
    points.extend((0..300).map(|_| random.in_box(DVec3::splat(-25.0), DVec3::splat(50.0))));
    let cloud = cloud(points);
    assert!(
        (cloud.bounds().size() - DVec3::new(28.0, 28.0, 8.0))
            .abs()
            .max_element()
            < 0.4,
        "{:?}",
        cloud.bounds()
    );
    assert_upright_and_tilted(&cloud, &torus, 0.3);
    assert!(cut(&cloud, &[0.0]).unwrap().1[0].contains("stray"));
}

#[test]
fn noise_above_the_spacing_is_averaged_too() {
    assert_every_layer(
        &cloud(sample(&ball(6.0), 30_000, 0.5)),
        &ball(6.0),
        DAffine3::IDENTITY,
        0.3,
    );
}

#[test]
fn a_sparse_limb_is_not_taken_for_strays() {
    let limb = |point: DVec3| point.distance(DVec3::X * point.x.clamp(-8.0, 13.0)) - 2.0;
    let solid = |point: DVec3| ball(7.0)(point + 8.0 * DVec3::X).min(limb(point));
    let mut random = Random(5);
    let mut points = sample(&solid, 14_000, 0.0);
    points.retain(|point| random.share() < (-point.x / 2.0).exp().max(0.06));
    let cloud = cloud(points);
    assert!(cloud.bounds().max.x > 14.0);
    assert_every_layer(&cloud, &solid, DAffine3::from_rotation_y(PI / 2.0), 0.7);
}

#[test]
fn points_along_scan_lines_make_a_surface() {
    let on_line = |line: i32, step: i32| {
        let (latitude, longitude) = (
            PI * (f64::from(line) + 0.5) / 40.0,
            PI * f64::from(step) / 200.0,
        );
        10.0 * (DVec2::from_angle(longitude) * latitude.sin()).extend(latitude.cos())
    };
    let points = (0..40)
        .flat_map(|line| (0..400).map(move |step| on_line(line, step)))
        .collect();
    assert_upright_and_tilted(&cloud(points), &ball(10.0), 0.1);
}

#[test]
fn a_fin_of_no_thickness_stays_on() {
    let fin = (0..20 * 12).map(|cell| {
        DVec3::new(
            0.5 * f64::from(cell % 12) - 3.0,
            0.0,
            7.9 + 0.5 * f64::from(cell / 12),
        )
    });
    let cloud = cloud(
        sample(&ball(8.0), 3200, 0.0)
            .into_iter()
            .chain(fin)
            .collect(),
    );
    let heights: Vec<f64> = (0..40).map(|layer| 9.0 + 0.2 * f64::from(layer)).collect();
    for section in cut(&cloud, &heights).unwrap().0 {
        let area: f64 = section.regions.iter().map(Region::area).sum();
        assert!(
            section.regions.len() == 1 && (1.0..8.0).contains(&area),
            "{area}"
        );
    }
}

#[test]
fn a_section_depends_on_neither_other_heights_nor_unit_nor_mirroring() {
    let cloud = cloud(sample(&torus, 3000, 0.05));
    let alone = cut(&cloud, &[1.0]).unwrap().0.remove(0);
    assert_eq!(alone, cut(&cloud, &[-3.0, 1.0, 3.9]).unwrap().0[1]);
    for scale in [1e-2, -1.0, 1e3] {
        let placed = cloud.transformed(&DAffine3::from_scale(DVec3::splat(scale)));
        let area = cut(&placed, &[scale]).unwrap().0[0].regions[0].area() / (scale * scale);
        assert!(
            (area / alone.regions[0].area() - 1.0).abs() < 0.005,
            "{area} at scale {scale}"
        );
    }
}

#[test]
fn a_files_normals_may_point_inward_or_anywhere() {
    let points = sample(&ball(10.0), 1500, 0.0);
    let inward = points.iter().map(|&point| -point).collect();
    let one_way = points
        .iter()
        .map(|&point| point * point.x.signum())
        .collect();
    for normals in [inward, one_way, vec![DVec3::NAN; points.len()]] {
        let cloud = Cloud::new(points.clone(), Some(normals), &mut Default::default()).unwrap();
        assert!(
            (cut(&cloud, &[6.0]).unwrap().0[0].regions[0].area() / (64.0 * PI) - 1.0).abs() < 0.005
        );
    }
}

#[test]
fn the_sample_teaches_every_step() {
    let text = crate::samples::scan::scan();
    let geometry = crate::import::read(text.as_bytes(), "mug.xyz", None)
        .unwrap()
        .geometry;
    let (recording, mut warnings) = (Recording::default(), Vec::new());
    let cut = Cut {
        trace: recording.trace(),
        ..Cut::new(&[17.0], 0.01)
    };
    let section = crate::section::cut(&geometry, &cut, &mut warnings)
        .unwrap()
        .remove(0);
    assert_eq!(
        (
            section.regions.len(),
            section.regions.iter().flat_map(Region::rings).count()
        ),
        (2, 3)
    );
    assert_eq!(warnings, [""; 0]);
    let steps = recording.into_steps();
    assert_eq!(steps.len(), 7);
    for step in steps {
        let points: usize = step.shapes.iter().map(|shape| shape.points.len()).sum();
        assert!((50..20_000).contains(&points), "{}: {points}", step.title);
    }
}
