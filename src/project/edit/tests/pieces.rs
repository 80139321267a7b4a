//! Splitting, merging and cutting.

use std::f64::consts::PI;

use glam::DAffine3;

use super::*;
use crate::model::Geometry;
use crate::model::cloud::Cloud;
use crate::model::mesh::fixtures::inverted;
use crate::model::smooth::smooth;
use crate::project::fixtures::{object_of, prism};
use crate::project::{Id, ProjectError, Volume};
use crate::samples::primitives::Primitive;
use crate::samples::step::StepWriter;
use crate::samples::touches::cylinder;
use crate::store;

fn split(desk: &mut Desk, into: &str) -> Vec<String> {
    desk.edit(json!({"type": "split", "object": desk.project.objects[0].id, "into": into}))
}

fn merge_all(desk: &mut Desk) -> Vec<String> {
    let copies: Vec<Id> = desk.project.instances().map(|copy| copy.id).collect();
    desk.edit(json!({"type": "merge", "copies": copies}))
}

fn opened(text: String) -> Desk {
    Desk::new(
        store::open(text.into_bytes(), "file")
            .unwrap()
            .project
            .objects,
        "",
    )
}

fn sizes(desk: &mut Desk) -> Vec<[f64; 3]> {
    desk.copies().iter().map(|copy| copy.size).collect()
}

#[test]
fn a_cavity_stays_with_the_shell_around_it_in_a_mesh_and_in_patches() {
    let shells = [
        inverted(cuboid([2.0; 3], [8.0; 3])),
        // Its box holds the cavity too, but it does not.
        prism(
            &[
                [-2.0, -2.0],
                [9.0, -2.0],
                [9.0, -1.9],
                [-1.9, -1.9],
                [-1.9, 9.0],
                [-2.0, 9.0],
            ]
            .map(DVec2::from),
            9.0,
        ),
        cuboid([4.0; 3], [6.0; 3]),
        cuboid([0.0; 3], [10.0; 3]),
    ];
    let mesh = mesh_object("nest", joined(&shells));
    let Geometry::Mesh(meshes) = &*mesh.volumes[0].body.geometry else {
        unreachable!()
    };
    let patches = object_of("nest", Geometry::Steiner(smooth(meshes, 0.5).steiner));
    for object in [mesh, patches] {
        let mut desk = Desk::new([object], "");
        split(&mut desk, "objects");
        assert_eq!(desk.project.objects.len(), 3);
        for (object, expected) in desk
            .project
            .objects
            .iter()
            .zip([9.0 * 2.19, 8.0, 1000.0 - 216.0])
        {
            let volume = desk.shapes.unplaced(&object.volumes[0]).mesh().volume();
            assert!((volume - expected).abs() < 1e-6, "{volume}");
        }
        assert!(split(&mut desk, "objects")[0].starts_with("nest 1 is all one piece"));
    }
}

#[test]
fn cad_splits_into_bodies_with_the_names_of_the_file() {
    let mut file = StepWriter::default();
    let context = file.millimetres();
    for (name, places) in [("Pin", &[0.0, 20.0][..]), ("Long pin", &[40.0])] {
        let mut solids = Vec::new();
        for &x in places {
            solids.push(cylinder(
                &mut file,
                [DVec3::X * x, DVec3::Z],
                5.0 + x,
                &[3.0],
            ));
        }
        file.product(name, &solids, context);
    }
    let mut desk = opened(file.finish());
    let whole = desk.boxes()[0];
    split(&mut desk, "objects");
    let view = desk.view();
    let names: Vec<&str> = view.objects.iter().map(|object| &*object.name).collect();
    assert_eq!(names, ["Pin 1", "Pin 2", "Long pin"]);
    assert!(
        view.objects
            .iter()
            .all(|object| object.volumes[0].kind == "brep")
    );
    assert_same_boxes(
        &[desk.boxes().into_iter().fold(Bounds::EMPTY, Bounds::union)],
        &[whole],
    );
}

#[test]
fn a_scan_splits_into_its_things() {
    let ball = |centre: DVec3, radius: f64| {
        (0..1500).map(move |step| {
            let z = (f64::from(step) + 0.5) / 750.0 - 1.0;
            let around = DVec2::from_angle(f64::from(step) * PI * (3.0 - 5f64.sqrt()));
            centre + radius * (around * (1.0 - z * z).sqrt()).extend(z)
        })
    };
    let points = ball(DVec3::X * 30.0, 8.0)
        .chain(ball(DVec3::ZERO, 10.0))
        .chain(ball(DVec3::ZERO, 5.0));
    let cloud = Cloud::new(points.collect(), None, &mut Default::default()).unwrap();
    let mut desk = Desk::new([object_of("scan", Geometry::Cloud(cloud))], "");
    split(&mut desk, "objects");
    let heights: Vec<f64> = sizes(&mut desk)
        .iter()
        .map(|size| size[2].round())
        .collect();
    assert_eq!(heights, [16.0, 20.0]);
}

#[test]
fn pieces_keep_their_settings_and_merge_into_the_same_object() {
    let mut object = stack();
    object.sink = 1.0;
    let extra = |role, min, max| Volume {
        role,
        ..mesh_object("extra", cuboid(min, max)).volumes.remove(0)
    };
    object.volumes.push(extra(
        VolumeRole::Negative,
        [3.0, 3.0, -1.0],
        [4.0, 4.0, 13.0],
    ));
    object.volumes.push(extra(
        VolumeRole::Modifier,
        [0.0, 0.0, 10.0],
        [9.0, 9.0, 30.0],
    ));
    let mut desk = Desk::new([object], "");
    let id = desk.project.objects[0].id;
    desk.edit(json!({"type": "batch", "edits": [
        {"type": "setSettings", "id": id, "settings": {"perimeters": "4"}},
        {"type": "setRanges", "object": id, "ranges": [{"bottom": 8, "top": 16, "settings": {"fill_density": "50%"}}]},
        {"type": "setLayerProfile", "object": id, "profile": [[0, 0.1], [19, 0.29]]},
    ]}));
    let whole = desk.boxes();
    split(&mut desk, "parts");
    let (parted, before) = (desk.boxes(), desk.project.objects[0].clone());
    assert_same_boxes(&[parted[0].union(parted[1]).union(parted[2])], &whole[..1]);

    split(&mut desk, "objects");
    let view = desk.view();
    let roles = |index: usize| {
        view.objects[index]
            .volumes
            .iter()
            .map(|volume| volume.role)
            .collect::<Vec<_>>()
    };
    assert_eq!(roles(0), [VolumeRole::Part, VolumeRole::Negative]);
    assert_eq!(roles(2), [VolumeRole::Part, VolumeRole::Modifier]);
    let top = &view.objects[2];
    assert_eq!(
        (top.sink, top.ranges[0].bottom, top.ranges[0].top),
        (0.0, 0.0, 2.0)
    );
    assert!(top.settings["perimeters"] == "4" && (top.layer_profile[0][1] - 0.24).abs() < 1e-6);

    assert!(merge_all(&mut desk).is_empty());
    // The negative volume comes back ahead of the one part that it never met.
    assert_same_boxes(&desk.boxes(), &[0, 1, 3, 2, 4].map(|index| parted[index]));
    let after = &desk.project.objects[0];
    assert_eq!(
        (&after.name, &after.settings, &after.ranges),
        (&before.name, &before.settings, &before.ranges)
    );
    assert!(
        after
            .volumes
            .iter()
            .all(|volume| volume.transform == DAffine3::IDENTITY)
    );
    assert!(
        after
            .layer_profile
            .iter()
            .all(|point| (point.layer_height - 0.1 - 0.01 * point.z).abs() < 1e-6)
    );
}

#[test]
fn other_objects_merge_as_they_stand_and_keep_their_own_infill() {
    // Both files have their middle at the same X and Y, which must not be taken for a split.
    let objects = [([-5.0; 3], [5.0; 3]), ([-9.0, -2.0, 3.0], [9.0, 2.0, 4.0])];
    let objects = objects.map(|(min, max)| mesh_object("block", cuboid(min, max)));
    let mut desk = Desk::new(objects.into_iter().chain([stack()]), "");
    let settings = json!({"fill_density": "40%", "layer_height": "0.1"});
    desk.edit(
        json!({"type": "setSettings", "id": desk.project.objects[2].id, "settings": settings}),
    );
    let before = desk.boxes();
    assert!(merge_all(&mut desk)[0].ends_with("had them: layer_height."));
    assert_same_boxes(&desk.boxes(), &before);
    let volumes = &desk.project.objects[0].volumes;
    let densities: Vec<_> = volumes
        .iter()
        .map(|volume| volume.settings.get("fill_density"))
        .collect();
    assert_eq!(densities, [None, None, Some("40%")]);
}

#[test]
fn a_peg_merged_into_a_drilled_hole_is_not_drilled_away() {
    let mut desk = Desk::new(
        [block("peg", [4.0; 3]), block("plate", [40.0, 40.0, 5.0])],
        "",
    );
    let object = desk.project.objects[1].id;
    desk.edit(
        json!({"type": "addPrimitive", "object": object, "primitive": "box", "role": "negative"}),
    );
    merge_all(&mut desk);
    let names: Vec<&str> = desk.project.objects[0]
        .volumes
        .iter()
        .map(|volume| &*volume.name)
        .collect();
    assert_eq!(names, ["plate", "Box", "peg"]);
}

fn cut(desk: &mut Desk, z: f64, normal: [f64; 3], lays: bool) -> Result<Vec<String>, ProjectError> {
    desk.try_edit(json!({
        "type": "cut", "copy": desk.project.objects[0].instances[0].id, "point": [110, 110, z], "normal": normal,
        "layUpperOnCut": lays, "layLowerOnCut": lays,
    }))
}

#[test]
fn a_level_cut_leaves_the_lower_half_in_place_and_drops_the_upper_beside_it() {
    let mut desk = Desk::new([block("cube", [10.0; 3])], "");
    for z in [-1.0, 0.0, 10.0, 11.0] {
        let refusal = cut(&mut desk, z, [0.0, 0.0, 1.0], false).unwrap_err();
        assert!(refusal.to_string().contains("does not pass through cube"));
    }
    cut(&mut desk, 4.0, [0.0, 0.0, 1.0], false).unwrap();
    assert_eq!(sizes(&mut desk), [[10.0, 10.0, 4.0], [10.0, 10.0, 6.0]]);
    let copies = desk.copies();
    assert!(copies[0].position == [0.0; 2] && copies[0].overlaps.is_empty());
}

#[test]
fn a_ball_cut_aslant_gives_two_domes_that_print_on_their_flat_sides() {
    let mut desk = opened(Primitive::Sphere.to_step());
    desk.project.objects[0].instances[0].turn = 25.0;
    desk.project.objects[0].pose.rotate = [10.0, 20.0, 0.0];
    cut(&mut desk, 5.0, [1.0, 2.0, 3.0], true).unwrap();
    for size in sizes(&mut desk) {
        assert!(
            DVec3::from(size).abs_diff_eq(DVec3::new(10.0, 10.0, 5.0), 0.01),
            "{size:?}"
        );
    }
    for half in &desk.project.objects {
        let dome = desk.shapes.unplaced(&half.volumes[0]);
        let corners = dome
            .mesh()
            .triangles
            .iter()
            .map(|&triangle| dome.mesh().corners(triangle));
        let area: f64 = corners
            .map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0)
            .sum();
        assert!((area / (3.0 * PI * 25.0) - 1.0).abs() < 0.01, "{area}");
    }
    let mut pipeline = Pipeline::default();
    let (_, warnings) = pipeline.run(&desk.project, 0, Progress::default()).unwrap();
    assert_eq!(warnings, [""; 0]);
}

#[test]
fn what_the_sink_cut_away_stays_away_when_a_half_is_turned_over() {
    let mut cube = block("cube", [10.0; 3]);
    cube.sink = 3.0;
    let mut desk = Desk::new([cube], "");
    cut(&mut desk, 2.0, [0.0, 0.0, 1.0], true).unwrap();
    assert_eq!(sizes(&mut desk), [[10.0, 10.0, 2.0], [10.0, 10.0, 5.0]]);
    assert_eq!(desk.project.objects[0].pose.rotate, [180.0, 0.0, 0.0]);
}
