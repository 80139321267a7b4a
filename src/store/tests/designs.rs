//! Files that no slicer of the Slic3r family saved.

use glam::DVec2;

use super::*;
use crate::project::VolumeRole;
use crate::project::limits::{MAX_INSTANCES, MAX_OBJECTS};

fn blocks(items: &[String]) -> Opened {
    opened(&[(ROOT, &model(&mesh_object(1, &block()), items))])
}

/// The numbers of volumes and of copies in each object.
fn counts(project: &Project) -> Vec<[usize; 2]> {
    let objects = project.objects.iter();
    objects
        .map(|object| [object.volumes.len(), object.instances.len()])
        .collect()
}

#[test]
fn a_lone_model_is_named_after_its_file_and_lies_in_the_middle() {
    let obj = open(
        include_bytes!("../../../tests/data/box.obj").into(),
        "file.3mf",
    )
    .unwrap();
    for lone in [obj, blocks(&[shifted(1, [33.3, 0.1, -2.0])])] {
        let object = &lone.project.objects[0];
        assert_eq!((lone.origin, lone.notes), (Origin::Model, vec![]));
        assert_eq!((object.name.as_str(), object.sink), ("file.3mf", 0.0));
        assert_eq!(object.instances[0].position, DVec2::ZERO);
    }
}

#[test]
fn items_that_touch_stay_one_object_and_the_others_are_copies() {
    // The first two touch only through the third.
    let places = [
        [0., 0., 0.],
        [40., 0., 0.],
        [20., 0., 5.],
        [0., 20., 0.],
        [40., 20., 0.],
    ];
    let project = blocks(&places.map(|place| shifted(1, place))).project;
    assert_eq!(counts(&project), [[3, 1], [1, 2]]);
    let bounds = placed_bounds(&project);
    assert_bounds(bounds[0], [-30.0, -15.0, 0.0], [30.0, -5.0, 10.0]);
    assert_bounds(bounds[2], [10.0, 5.0, 0.0], [30.0, 15.0, 5.0]);
}

#[test]
fn an_object_that_floats_beside_the_others_is_named() {
    let notes = blocks(&[shifted(1, [0.0, 0.0, 3.0]), shifted(1, [50.0, 0.0, 9.0])]).notes;
    assert_eq!(notes, ["Lowered onto the bed: file.3mf."]);
}

#[test]
fn an_item_that_hovers_over_another_stays_there() {
    let project = blocks(&[shifted(1, [0.0; 3]), shifted(1, [0.0, 0.0, 5.2])]).project;
    assert_eq!(counts(&project), [[2, 1]]);
}

#[test]
fn a_design_beyond_the_limits_is_one_piece_and_a_project_is_refused() {
    let copy = |index: usize| shifted(1, [30.0 * index as f64, 0.0, 0.0]);
    let sized = |index: usize| {
        item(
            1,
            &format!("1 0 0 0 1 0 0 0 {}", index + 1),
            [30.0 * index as f64, 0.0, 0.0],
        )
    };
    let copies: Vec<String> = (0..=MAX_INSTANCES).map(copy).collect();
    let objects: Vec<String> = (0..=MAX_OBJECTS).map(sized).collect();
    for (items, limit) in [(copies, "5000 copies"), (objects, "1000 objects")] {
        let project = blocks(&items).project;
        assert_eq!(counts(&project), [[1, 1]]);
        assert_eq!(
            placed_bounds(&project)[0].size().x,
            30.0 * items.len() as f64 - 10.0
        );
        let text = model(&mesh_object(1, &block()), &items);
        assert_refused(zipped(&[(ROOT, &text), (PRUSA_CONFIG, "<config/>")]), limit);
    }
}

#[test]
fn curas_helpers_join_the_objects_that_they_reach() {
    let with = |id, pairs: &[(&str, &str)]| {
        let entries = pairs
            .iter()
            .map(|(key, value)| format!("<metadata name='cura:{key}'>{value}</metadata>"));
        mesh_object(id, &block()).replace("<mesh>", &(entries.collect::<String>() + "<mesh>"))
    };
    let objects = [
        with(1, &[("support_enable", "True"), ("extruder_nr", "0")]),
        with(2, &[("anti_overhang_mesh", "True")]),
        with(
            3,
            &[
                ("infill_mesh", "True"),
                ("infill_sparse_density", "80"),
                ("wall_line_count", "0"),
            ],
        ),
        with(4, &[("support_mesh", "True")]),
    ];
    let items = [(1, 0.0), (1, 50.0), (2, 5.0), (3, 55.0), (4, 0.0)]
        .map(|(id, x)| shifted(id, [x, 0.0, 0.0]));
    let Opened { project, notes, .. } = opened(&[(ROOT, &model(&objects.concat(), &items))]);
    assert_eq!(counts(&project), [[2, 1], [2, 1]]);
    assert_eq!(spelled(&project.objects[0].settings), "support_material=1");
    assert_eq!(project.objects[0].volumes[1].role, VolumeRole::Blocker);
    let modifier = &project.objects[1].volumes[1];
    assert_eq!(
        (modifier.role, spelled(&modifier.settings).as_str()),
        (VolumeRole::Modifier, "fill_density=80%")
    );
    assert!(
        notes.len() == 1 && notes[0].contains("1 helper volume"),
        "{notes:?}"
    );
}

#[test]
fn what_is_in_an_unknown_namespace_is_ignored() {
    let items = [
        "<v:item objectid='1'/><v:exploded><item objectid='1'/></v:exploded>".into(),
        "<item xmlns='urn:other' objectid='1'/>".into(),
        "<item v:transform='2 0 0 0 2 0 0 0 2 0 0 0' objectid='1'/>".into(),
    ];
    let text = model(&mesh_object(1, &block()), &items)
        .replace("<model", "<model xmlns='urn:core' xmlns:v='urn:vendor'");
    let project = opened(&[(ROOT, &text)]).project;
    assert_eq!(counts(&project), [[1, 1]]);
    assert_eq!(placed_bounds(&project)[0].size(), block().bounds().size());
}

#[test]
fn a_part_that_is_scaled_to_nothing_is_left_out() {
    let flat = item(1, "1 0 0 0 1 0 0 0 0", [50.0, 0.0, 0.0]);
    let both = blocks(&[shifted(1, [0.0; 3]), flat.clone()]);
    assert_eq!(counts(&both.project), [[1, 1]]);
    assert!(both.notes[0].contains("1 part that the file scales to nothing"));
    assert_refused(
        zipped(&[(ROOT, &model(&mesh_object(1, &block()), &[flat]))]),
        "to nothing",
    );
}

#[test]
fn an_amf_file_from_slic3r_keeps_its_names_roles_and_settings() {
    let mesh = block();
    let vertices = mesh.vertices.iter().map(|at| {
        format!(
            "<vertex><coordinates><x>{}</x><y>{}</y><z>{}</z></coordinates></vertex>",
            at.x,
            at.y,
            at.z - 2.0
        )
    });
    let triangles = mesh
        .triangles
        .iter()
        .map(|[a, b, c]| format!("<triangle><v1>{a}</v1><v2>{b}</v2><v3>{c}</v3></triangle>"));
    let (vertices, triangles): (String, String) = (vertices.collect(), triangles.collect());
    let text = format!(
        "<amf unit='millimeter'><object id='0'><metadata type='name'>Nut &amp; bolt</metadata>\
         <metadata type='slic3r.perimeters'>5</metadata><mesh><vertices>{vertices}</vertices><volume>{triangles}</volume>\
         <volume><metadata type='slic3r.modifier'>1</metadata>{triangles}</volume></mesh></object></amf>"
    );
    let object = open(text.into(), "a.amf")
        .unwrap()
        .project
        .objects
        .remove(0);
    assert_eq!((object.name.as_str(), object.sink), ("Nut & bolt", 0.0));
    assert_eq!(spelled(&object.settings), "perimeters=5");
    assert_eq!(object.volumes[1].role, VolumeRole::Modifier);
}
