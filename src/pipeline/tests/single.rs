//! One object of one part.

use super::*;
use crate::model::mesh::fixtures::{inverted, joined};
use crate::project::{HeightRange, ProfilePoint};

#[test]
fn a_model_is_dropped_and_centred_and_its_base_can_be_cut() {
    let far_away = volume(
        VolumeRole::Part,
        [500.0, 0.0, -40.0],
        [510.0, 20.0, -35.0],
        "",
    );
    let mut object = Object::new("block".into(), vec![far_away]);
    object.sink = 3.0;
    let (mut pipeline, project) = (Pipeline::default(), project([object], ""));
    let (written, warnings) = pipeline.run(&project, 0, Progress::default()).unwrap();
    assert_eq!((written.reading.layer_z.len(), warnings.len()), (10, 0));

    let section_at = |z| pipeline.detail(z, 0, &project.settings).unwrap().section;
    let outline = &section_at(1.0).regions[0].outer;
    assert_eq!(outline.len(), 4);
    for corner in outline {
        assert!(
            (corner - 110.0)
                .abs()
                .abs_diff_eq(DVec2::new(5.0, 10.0), 1e-6)
        );
    }
    assert_eq!(section_at(2.0).touches[0].kind(), "planar");
}

#[test]
fn a_hairline_cavity_gets_no_walls_but_a_clearance_stays() {
    for (width, holes) in [(0.01, 0), (0.1, 1)] {
        let cavity = inverted(cuboid([2.0, 5.0, 0.5], [8.0, 5.0 + width, 1.5]));
        let mesh = joined(&[cuboid([0.0; 3], [10.0, 10.0, 2.0]), cavity]);
        let geometry = Geometry::Mesh(Meshes::repaired(mesh, &mut Default::default()));
        let (mut pipeline, project) =
            (Pipeline::default(), project([object_of("a", geometry)], ""));
        pipeline.run(&project, 0, Progress::default()).unwrap();
        let section = pipeline.detail(1.0, 0, &project.settings).unwrap().section;
        assert_eq!(section.regions[0].holes.len(), holes);
    }
}

#[test]
fn what_does_not_fit_is_refused_with_both_sizes() {
    let too_long = project([block("a", [230.0, 10.0, 5.0], 0.0, "")], "");
    assert!(
        refusal(&too_long)
            .starts_with("a is 230.0 × 10.0 × 5.0 mm, and the printer takes 220 × 220 × 250 mm")
    );
    let at_edge = project([block("a", [10.0, 10.0, 1.0], 108.0, "")], "");
    assert!(refusal(&at_edge).contains("over the edge of the 220 × 220 mm bed"));
    let mut sunk = block("a", [10.0, 10.0, 1.0], 0.0, "");
    sunk.sink = 2.0;
    assert!(refusal(&project([sunk], "")).contains("no height"));
}

#[test]
fn a_skirt_is_cut_off_where_its_object_stands_at_the_edge() {
    let printed = print(&project([block("a", [10.0, 10.0, 1.0], 104.0, "")], ""));
    assert!(printed.warnings[0].contains("skirt does not fit"));
    let skirt = printed.length(Role::SkirtBrim, |_| true);
    assert!((35.0..50.0).contains(&skirt), "{skirt}");
}

#[test]
fn a_part_on_its_edge_or_corner_is_warned_of() {
    for (rotate, contact) in [
        ([45.0, 0.0, 0.0], "only in a line"),
        ([45.0, 30.0, 0.0], "only in a point"),
    ] {
        let mut object = block("a", [8.0; 3], 0.0, "");
        object.pose.rotate = rotate;
        let warnings = print(&project([object], "")).warnings;
        assert!(warnings[0].contains(contact), "{warnings:?}");
    }
}

#[test]
fn a_range_has_its_own_layers_and_settings_and_the_lower_of_two_keeps_its_span() {
    let mut object = block("a", [10.0, 10.0, 4.0], 0.0, "");
    for (bottom, top, changes) in [
        (1.5, 2.9, "layer_height=0.3"),
        (1.0, 2.0, "layer_height=0.25 perimeters=1"),
    ] {
        let settings = overrides(Holder::Range, changes);
        object.ranges.push(HeightRange {
            bottom,
            top,
            settings,
        });
    }
    let printed = print(&project([object], ""));
    let expected = [1000, 1250, 1500, 1750, 2000, 2300, 2600, 2900, 3100];
    assert_eq!(printed.heights(|at| (0.9..3.2).contains(&at.z)), expected);
    assert_eq!(
        printed.length(Role::Perimeter, |at| (1.1..2.1).contains(&at.z)),
        0.0
    );
    assert!(printed.length(Role::Perimeter, |at| (2.1..2.4).contains(&at.z)) > 30.0);
}

#[test]
fn layers_follow_the_profile() {
    let mut object = block("a", [5.0, 5.0, 10.0], 0.0, "");
    object.layer_profile = [(0.0, 0.3), (10.0, 0.1)]
        .map(|(z, layer_height)| ProfilePoint { z, layer_height })
        .into();
    let heights = print(&project([object], "")).heights(|_| true);
    assert_eq!(heights[0], 200);
    for pair in heights.windows(2) {
        let wanted = 300.0 - 0.02 * (pair[0] + pair[1]) as f64 / 2.0;
        assert!(
            ((pair[1] - pair[0]) as f64 - wanted).abs() < 2.0,
            "{pair:?}"
        );
    }
}
