//! Objects of several volumes.

use std::f64::consts::PI;

use glam::DAffine3;

use super::*;
use crate::geometry::{Plane, Region};
use VolumeRole::{Blocker, Enforcer, Modifier, Negative, Part};

fn section_area(object: Object, z: f64) -> f64 {
    let (mut pipeline, project) = (Pipeline::default(), project([object], ""));
    pipeline.run(&project, 0, Progress::default()).unwrap();
    let section = pipeline.detail(z, 0, &project.settings).unwrap().section;
    section.regions.iter().map(Region::area).sum()
}

/// With a radius of 15 mm.
fn ring() -> Object {
    let bytes = include_bytes!("../../../tests/data/ring.step");
    Model::read(bytes, "ring.step").unwrap().object()
}

#[test]
fn a_negative_volume_takes_only_from_the_parts_before_it() {
    let volumes = [
        volume(Part, [0.0; 3], [20.0, 20.0, 2.0], ""),
        volume(Negative, [5.0, 5.0, -1.0], [15.0, 15.0, 3.0], ""),
        volume(Part, [5.0, 5.0, 0.0], [10.0, 10.0, 2.0], ""),
    ];
    let area_of =
        |count: usize| section_area(Object::new("a".into(), volumes[..count].to_vec()), 1.0);
    assert!((area_of(2) - 300.0).abs() < 1e-3 && (area_of(3) - 325.0).abs() < 1e-3);
}

#[test]
fn a_cad_negative_volume_leaves_true_arcs_in_a_mesh() {
    let mut cutter = ring().volumes.remove(0);
    let bounds = cutter.body.geometry.bounds();
    cutter.role = Negative;
    cutter.transform = DAffine3::from_translation(DVec3::Z - bounds.centre());
    let plate = volume(Part, [-20.0, -20.0, 0.0], [20.0, 20.0, 1.0], "");
    let object = Object::new("a".into(), vec![plate, cutter]);
    let text = print(&project([object], "arc_fitting=emit_center skirts=0")).text;
    let radii = text
        .lines()
        .filter(|line| line.starts_with("G2 "))
        .map(|line| {
            let word = |letter| {
                line.split(' ')
                    .find_map(|word| word.strip_prefix(letter)?.parse::<f64>().ok())
            };
            word('I').unwrap().hypot(word('J').unwrap())
        });
    // The outer wall lies half of its 0.45 mm outside the hole.
    assert!(
        radii
            .filter(|radius| (radius - 15.225).abs() < 0.001)
            .count()
            >= 5 * 2
    );
}

#[test]
fn the_two_sides_of_any_cut_add_up_to_the_whole() {
    let whole = ring();
    let bounds = whole.volumes[0].body.geometry.bounds();
    let area = section_area(whole.clone(), 1.0);
    assert!(area < PI * 15.0 * 15.0);
    for normal in [
        DVec3::X,
        DVec3::new(1.0, 2.0, 0.0),
        DVec3::new(1.0, 0.3, 0.4),
    ] {
        let plane = Plane::through(bounds.centre() + DVec3::X * 3.0, normal);
        let halves = [plane, plane.flipped()].map(|plane| {
            let mut half = whole.clone();
            half.volumes[0].cuts.push(plane);
            half.settings = overrides(Holder::Object, "snap_layers_to_faces=never");
            section_area(half, 1.0)
        });
        assert!(halves.iter().all(|&half| half > 0.2 * area), "{halves:?}");
        assert!(
            (halves[0] + halves[1] - area).abs() < 0.01,
            "{halves:?} of {area}"
        );
    }
}

#[test]
fn the_upper_side_of_a_level_cut_stands_on_the_bed() {
    let mut object = block("a", [10.0, 10.0, 5.0], 0.0, "");
    object.volumes[0]
        .cuts
        .push(Plane::through(DVec3::Z * 3.0, -DVec3::Z));
    let printed = print(&project([object], ""));
    assert_eq!(
        printed.heights(|_| true),
        (1..=10).map(|layer| 200 * layer).collect::<Vec<_>>()
    );
    assert_eq!(printed.warnings, [""; 0]);
}

#[test]
fn a_modifier_goes_on_top_of_a_parts_settings_and_adds_no_material() {
    let volumes = vec![
        volume(Part, [0.0; 3], [20.0, 20.0, 4.0], ""),
        volume(Part, [20.0, 0.0, 0.0], [40.0, 20.0, 4.0], "fill_density=0%"),
        volume(
            Modifier,
            [10.0, -5.0, -1.0],
            [30.0, 25.0, 9.0],
            "perimeter_speed=20",
        ),
    ];
    let printed = print(&project([Object::new("a".into(), volumes)], "cooling=0"));
    assert!(printed.length(Role::InternalInfill, |at| at.x < 0.0) > 100.0);
    assert_eq!(printed.length(Role::InternalInfill, |at| at.x > 0.0), 0.0);
    for wall in printed.of(Role::Perimeter).filter(|wall| wall.to.z > 0.3) {
        let middle = wall.from.midpoint(wall.to);
        assert!(middle.y.abs() < 10.0 && middle.z < 4.1);
        if (middle.x.abs() - 10.0).abs() > 1.0 {
            assert_eq!(wall.speed, if middle.x.abs() < 10.0 { 20.0 } else { 50.0 });
        }
    }
}

/// A 30 mm top on a post in its middle.
pub fn table() -> Object {
    let post = volume(Part, [13.0, 13.0, 0.0], [17.0, 17.0, 4.0], "");
    let top = volume(Part, [0.0, 0.0, 4.0], [30.0, 30.0, 5.0], "");
    Object::new("table".into(), vec![post, top])
}

#[test]
fn a_blocker_cancels_the_overhangs_inside_it() {
    let mut object = table();
    object
        .volumes
        .push(volume(Blocker, [-1.0, -1.0, 3.0], [10.0, 31.0, 6.0], ""));
    let printed = print(&project([object], "support_material=1"));
    assert!(printed.length(Role::Support, |at| at.x > 0.0) > 100.0);
    assert_eq!(printed.length(Role::Support, |at| at.x < -8.0), 0.0);
}

#[test]
fn an_enforcer_supports_a_bridge_that_would_get_none() {
    let mut volumes = vec![
        volume(Part, [0.0; 3], [20.0, 10.0, 5.0], ""),
        volume(Negative, [5.0, -1.0, -1.0], [15.0, 11.0, 4.0], ""),
    ];
    let support = |volumes: &[Volume]| {
        let object = Object::new("arch".into(), volumes.to_vec());
        print(&project([object], "support_material=1")).length(Role::Support, |_| true)
    };
    assert_eq!(support(&volumes), 0.0);
    volumes.push(volume(Enforcer, [0.0, 0.0, 3.0], [20.0, 10.0, 5.0], ""));
    assert!(support(&volumes) > 100.0);
}
