//! Scans with openings, and points that are no scan at all.

use std::f64::consts::PI;

use super::*;

/// A ball of radius 12 without the points that `is_missed`.
fn ball_without(is_missed: impl Fn(DVec3) -> bool) -> Cloud {
    cloud(
        sample(&ball(12.0), 6000, 0.03)
            .into_iter()
            .filter(|&point| !is_missed(point))
            .collect(),
    )
}

fn assert_refused(cloud: &Cloud) {
    let error = cut(cloud, &[0.0]).unwrap_err().to_string();
    assert!(error.contains("encloses nothing"), "{error}");
}

#[test]
fn a_scan_without_its_underside_is_right_above_the_rim() {
    for rim in [-8.0, 0.0, 6.0] {
        let cloud = ball_without(|point| point.z < rim + 0.5 * point.x.sin());
        let heights: Vec<f64> = (0..)
            .map(|layer| rim + 1.0 + 0.4 * f64::from(layer))
            .take_while(|&z| z < 11.5)
            .collect();
        for (section, z) in cut(&cloud, &heights).unwrap().0.iter().zip(heights) {
            let area: f64 = section.regions.iter().map(Region::area).sum();
            assert!(
                (area - PI * (144.0 - z * z)).abs() < 2.0,
                "{area} at {z} with the rim at {rim}"
            );
        }
    }
}

#[test]
fn an_opening_in_the_side_is_capped_and_reported() {
    let cloud = ball_without(|point| point.x > 10.0);
    assert_every_layer(&cloud, &ball(12.0), DAffine3::IDENTITY, 1.0);
    assert!(
        cut(&cloud, &[0.0])
            .unwrap()
            .1
            .iter()
            .any(|warning| warning.contains("openings at z = 0.00"))
    );
}

#[test]
fn one_side_of_an_object_encloses_nothing() {
    assert_refused(&ball_without(|point| point.x < 0.0));
}

#[test]
fn a_sheet_encloses_nothing_in_any_pose() {
    let sheet = cloud(
        (0..900)
            .map(|cell| DVec3::new(f64::from(cell % 30), f64::from(cell / 30), 0.0))
            .collect(),
    );
    assert_refused(&sheet);
    assert_refused(&sheet.transformed(&tilt()));
}

#[test]
fn points_on_no_surface_enclose_nothing() {
    let mut random = Random(9);
    assert_refused(&cloud(vec![DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z]));
    assert_refused(&cloud(
        (0..500).map(|step| DVec3::splat(step.into())).collect(),
    ));
    assert_refused(&cloud(
        (0..3000)
            .map(|_| random.in_box(DVec3::ZERO, DVec3::splat(20.0)))
            .collect(),
    ));
}
