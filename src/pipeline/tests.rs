use std::ops::ControlFlow;
use std::sync::Mutex;

use glam::DVec2;

use super::*;
use crate::model::Geometry;
use crate::model::mesh::Meshes;
use crate::model::mesh::fixtures::{cuboid, inverted, joined};
use crate::{Model, Stage};

/// A box with its lowest corner far from the origin.
fn block(x: f64, y: f64, z: f64) -> Model {
    let corner = |k: u8| {
        format!(
            "v {} {} {}\n",
            500.0 + x * f64::from(k & 1),
            y * f64::from(k >> 1 & 1),
            z * f64::from(k >> 2) - 40.0
        )
    };
    let obj = (0..8).map(corner).collect::<String>()
        + "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 2 4 8 6\nf 4 3 7 8\nf 3 1 5 7\n";
    Model::read(obj.as_bytes(), "block.obj").unwrap()
}

fn run(objects: &[Object], settings: &Settings) -> Result<(Written, Vec<String>), Error> {
    Pipeline::default().run(objects, settings, Progress::default())
}

fn refusal(objects: &[Object]) -> String {
    run(objects, &Settings::default())
        .err()
        .unwrap()
        .to_string()
}

#[test]
fn a_model_is_dropped_and_centred_and_its_base_can_be_cut() {
    let (mut pipeline, settings) = (Pipeline::default(), Settings::default());
    let (written, warnings) = pipeline
        .run(
            &[Object {
                sink: 3.0,
                ..block(10.0, 20.0, 5.0).object()
            }],
            &settings,
            Progress::default(),
        )
        .unwrap();
    assert_eq!((written.reading.layer_z.len(), warnings.len()), (10, 0));
    let outline = &pipeline.detail(1.0, &settings).unwrap().section.regions[0].outer;
    assert!(
        outline.len() == 4
            && outline.iter().all(|&corner| (corner - 110.0)
                .abs()
                .abs_diff_eq(DVec2::new(5.0, 10.0), 1e-6))
    );
    assert_eq!(
        pipeline.detail(2.0, &settings).unwrap().section.touches[0].kind(),
        "planar"
    );
}

#[test]
fn a_hairline_cavity_gets_no_walls_but_a_clearance_stays() {
    for (width, holes) in [(0.01, 0), (0.1, 1)] {
        let cavity = inverted(cuboid([2.0, 5.0, 0.5], [8.0, 5.0 + width, 1.5]));
        let mesh = joined(&[cuboid([0.0; 3], [10.0, 10.0, 2.0]), cavity]);
        let geometry = Geometry::Mesh(Meshes::repaired(mesh, &mut Vec::new())).into();
        let (mut pipeline, settings) = (Pipeline::default(), Settings::default());
        pipeline
            .run(
                &[Object {
                    geometry,
                    ..block(1.0, 1.0, 1.0).object()
                }],
                &settings,
                Progress::default(),
            )
            .unwrap();
        assert_eq!(
            pipeline.detail(1.0, &settings).unwrap().section.regions[0]
                .holes
                .len(),
            holes
        );
    }
}

#[test]
fn what_does_not_fit_is_refused_with_both_sizes() {
    assert!(refusal(&[block(230.0, 10.0, 5.0).object()]).starts_with(
        "block.obj is 230.0 × 10.0 × 5.0 mm, and the printer takes 220 × 220 × 250 mm"
    ));
    let at_edge = Object {
        position: Some(DVec2::new(218.0, 50.0)),
        ..block(10.0, 10.0, 1.0).object()
    };
    assert!(refusal(&[at_edge]).contains("over the edge of the 220 × 220 mm bed"));
    assert!(
        refusal(&[Object {
            sink: 2.0,
            ..block(10.0, 10.0, 1.0).object()
        }])
        .contains("no height")
    );
}

#[test]
fn a_part_on_its_edge_or_corner_is_warned_of() {
    for (rotate, contact) in [
        ([45.0, 0.0, 0.0], "only in a line"),
        ([45.0, 30.0, 0.0], "only in a point"),
    ] {
        let (_, warnings) = run(
            &[block(8.0, 8.0, 8.0)
                .transformed(1.0, rotate)
                .unwrap()
                .object()],
            &Settings::default(),
        )
        .unwrap();
        assert!(warnings[0].contains(contact), "{warnings:?}");
    }
}

#[test]
fn a_change_redoes_only_the_stages_after_it_and_gives_the_same_bytes() {
    let (objects, mut pipeline, mut settings) = (
        [block(10.0, 10.0, 2.0).object()],
        Pipeline::default(),
        Settings::default(),
    );
    let all = [Stage::Sections, Stage::Toolpaths, Stage::Gcode];
    for (key, value, redone) in [
        ("skirts", "1", 0),
        ("temperature", "222", 2),
        ("infill_speed", "33", 2),
        ("perimeters", "3", 1),
        ("layer_height", "0.1", 0),
    ] {
        settings.set(key, value).unwrap();
        let stages = Mutex::new(Vec::new());
        let listener = |stage, _| {
            stages.lock().unwrap().push(stage);
            ControlFlow::Continue(())
        };
        let (written, _) = pipeline
            .run(&objects, &settings, Progress::new(&listener))
            .unwrap();
        let mut stages = stages.into_inner().unwrap();
        stages.dedup();
        assert_eq!(stages, all[redone..], "{key}");
        assert!(
            written.gcode == run(&objects, &settings).unwrap().0.gcode,
            "{key}"
        );
    }
}

#[test]
fn cancelling_any_stage_leaves_the_pipeline_sound() {
    let (objects, mut pipeline, settings) = (
        [block(10.0, 10.0, 2.0).object()],
        Pipeline::default(),
        Settings::default(),
    );
    for last in [Stage::Sections, Stage::Toolpaths, Stage::Gcode] {
        let listener = |stage, _| {
            if stage == last {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        assert!(
            pipeline
                .run(&objects, &settings, Progress::new(&listener))
                .err()
                .unwrap()
                .is_cancelled()
        );
    }
    assert!(
        pipeline
            .run(&objects, &settings, Progress::default())
            .unwrap()
            .0
            .gcode
            == run(&objects, &settings).unwrap().0.gcode
    );
}
