//! 3MF, and the projects that slicers make of it.

use super::*;

const ROOT: &str = "3D/3dmodel.model";

/// A mesh of `copies` prisms, each 10 mm above the last.
fn mesh(copies: u32) -> String {
    let mut xml = String::from("<mesh><vertices>");
    for lift in (0..copies).map(|copy| 10.0 * f64::from(copy)) {
        xml += &lines(prism_vertices(), |[x, y, z]| {
            format!("<vertex x='{x}' y='{y}' z='{}'/>", z + lift)
        });
    }
    xml += "</vertices><triangles>";
    for first in (0..copies).map(|copy| 12 * copy) {
        let triangles = prism()
            .triangles
            .into_iter()
            .map(|triangle| triangle.map(|vertex| first + vertex));
        xml += &lines(triangles, |[a, b, c]| {
            format!("<triangle v1='{a}' v2='{b}' v3='{c}'/>")
        });
    }
    xml + "</triangles></mesh>"
}

fn object(id: u32, content: &str) -> String {
    format!("<object id='{id}'>{content}</object>")
}

fn group(id: u32, components: &[&str]) -> String {
    object(
        id,
        &format!(
            "<components>{}</components>",
            lines(components, |at| format!("<component {at}/>"))
        ),
    )
}

fn model(attributes: &str, objects: &str, items: &[&str]) -> String {
    let items = lines(items, |item| format!("<item {item}/>"));
    format!("<model {attributes}><resources>{objects}</resources><build>{items}</build></model>")
}

fn simple(attributes: &str, items: &[&str]) -> String {
    model(attributes, &object(1, &mesh(1)), items)
}

#[test]
fn the_root_part_is_the_one_that_the_relationship_names() {
    let relationships = "<Relationships><Relationship Target='/a.png' Type='http://x/thumbnail'/>\
                         <Relationship Target='/Else/my%20Part.model' Type='http://x/3dmodel'/></Relationships>";
    let entries = [
        ("_rels/.rels", relationships),
        (ROOT, "<model/>"),
        ("else/my part.model", &simple("", &["objectid='1'"])),
    ];
    assert_prism(zipped(&entries));
    assert_prism(zipped_with(
        SimpleFileOptions::default().large_file(true),
        &entries,
    ));
}

#[test]
fn units_scale_vertices_and_translations_and_mirrors_keep_outside_out() {
    let objects =
        object(1, &mesh(1)) + &group(2, &["objectid='1' transform='-1 0 0 0 1 0 0 0 1 1 0 0'"]);
    let text = model(
        "unit='centimeter'",
        &objects,
        &["objectid='2' transform='0 1 0 -1 0 0 0 0 2 0 0 3'"],
    );
    let imported = open(zipped(&[(ROOT, &text)]));
    assert_eq!(volumes(&imported), [2000.0]);
    assert_eq!(
        imported.geometry.bounds().min,
        DVec3::new(-125.0, -195.0, 30.0)
    );
    assert_eq!(imported.warnings, [""; 0]);
}

#[test]
fn prusaslicer_volumes_are_material_negative_or_left_out() {
    let kinds = [
        "ModelPart",
        "NegativeVolume",
        "ParameterModifier",
        "SupportBlocker",
        "SupportEnforcer",
    ];
    let config = lines(kinds.into_iter().zip((0..).step_by(20)), |(kind, first)| {
        format!(
            "<volume firstid='{first}' lastid='{}'><metadata key='volume_type' value='{kind}'/></volume>",
            first + 19
        )
    });
    let text = model(
        "",
        &object(1, &mesh(5)),
        &["objectid='1'", "objectid='1' printable='0'"],
    );
    let config = format!("<config>{}</config>", object(1, &config));
    let imported = open(zipped(&[
        (ROOT, &text),
        ("Metadata/Slic3r_PE_model.config", &config),
    ]));
    assert_eq!(volumes(&imported), [1.0, -1.0]);
    assert_eq!(imported.geometry.bounds(), prism().bounds());
    assert!(
        imported.warnings[0].contains("1 item marked unprintable")
            && imported.warnings[1].contains("3 helper")
    );
}

#[test]
fn a_model_sunk_into_a_slicers_bed_gets_a_warning() {
    let text = simple("", &["objectid='1' transform='1 0 0 0 1 0 0 0 1 0 0 -2'"]);
    assert_eq!(open(zipped(&[(ROOT, &text)])).warnings, [""; 0]);
    let project = open(zipped(&[
        (ROOT, &text),
        ("Metadata/Slic3r_PE_model.config", "<config/>"),
    ]));
    assert!(project.warnings[0].contains("2.00 mm into the bed"));
}

#[test]
fn curas_blockers_are_not_material() {
    let setting = |value| {
        format!(
            "<metadatagroup><metadata name='cura:anti_overhang_mesh'>{value}</metadata></metadatagroup>"
        )
    };
    let part = object(
        1,
        &format!(
            "{}{}<components><component objectid='2'/></components>",
            mesh(1),
            setting("False")
        ),
    );
    let objects = part + &object(2, &(mesh(2) + &setting("True")));
    assert_prism(zipped(&[(ROOT, &model("", &objects, &["objectid='1'"]))]));
    assert_refused(
        zipped(&[(ROOT, &model("", &objects, &["objectid='2'"]))]),
        "nothing here is to be printed",
    );
}

#[test]
fn bambu_studios_parts_have_roles_and_its_plates_come_one_at_a_time() {
    let component = "p:path='/3D/Objects/a.model' objectid='1'";
    let objects = group(1, &[component; 3]) + &group(2, &[component]);
    let root = model(
        "",
        &objects,
        &[
            "objectid='1'",
            "objectid='2'",
            "objectid='2' transform='2 0 0 0 1 0 0 0 1 0 0 0'",
        ],
    );
    let plate = |name: &str, instances: &[(u32, u32)]| {
        let instances = lines(instances, |(object, copy)| {
            format!(
                "<model_instance><metadata key='object_id' value='{object}'/>\
                 <metadata key='instance_id' value='{copy}'/></model_instance>"
            )
        });
        format!("<plate><metadata key='plater_name' value='{name}'/>{instances}</plate>")
    };
    let parts = lines(["normal_part", "negative_part", "modifier_part"], |kind| {
        format!("<part id='1' subtype='{kind}'/>")
    });
    let plates = [
        plate("", &[(1, 0), (2, 0)]),
        plate("Empty", &[]),
        plate("&lt;b&gt;&#10;Lid", &[(2, 1)]),
    ]
    .concat();
    let config = format!("<config>{}{plates}</config>", object(1, &parts));
    let bytes = zipped(&[
        (ROOT, &root),
        ("3D/Objects/a.model", &simple("", &[])),
        ("Metadata/model_settings.config", &config),
    ]);

    let plate = |plate| read(&bytes, "", plate);
    let warnings = plate(Some(1)).unwrap().warnings.concat();
    assert!(
        warnings.contains("2 plates. This is only \"<b> Lid\""),
        "{warnings}"
    );
    assert_eq!(volumes(&plate(None).unwrap()), [1.0, -1.0, 1.0, 2.0]);
    assert_eq!(volumes(&plate(Some(0)).unwrap()), [1.0, -1.0, 1.0]);
    assert_eq!(volumes(&plate(Some(1)).unwrap()), [2.0]);
    assert_eq!(
        plate(Some(2)).unwrap_err().to_string(),
        "there is no plate 3: the file has 2"
    );
}

#[test]
fn components_may_nest_64_deep_and_no_deeper() {
    let nested = |depth: u32| {
        let groups = lines(2..=depth, |id| {
            group(id, &[&format!("objectid='{}'", id - 1)])
        });
        zipped(&[(
            ROOT,
            &model(
                "",
                &(object(1, &mesh(1)) + &groups),
                &[&format!("objectid='{depth}'")],
            ),
        )])
    };
    assert_prism(nested(64));
    assert_refused(nested(65), "limit of 64");
}

#[test]
fn a_broken_package_is_refused_by_its_fault() {
    let item = ["objectid='1'"];
    let lattice = "xmlns:b='http://schemas.microsoft.com/3dmanufacturing/beamlattice/2017/02' requiredextensions='b'";
    for (text, cause) in [
        (simple(lattice, &item), "beamlattice"),
        (simple("unit='cubit'", &item), "\"cubit\" is not a unit"),
        (simple("", &["objectid='9'"]), "object 9"),
        (
            simple("", &["objectid='1' p:path='/gone.model'"]),
            "gone.model",
        ),
        (
            simple("", &["objectid='1' transform='1 0 0'"]),
            "12 numbers",
        ),
        (
            simple(
                "",
                &["objectid='1' transform='1e300 0 0 0 1 0 0 0 1 0 0 0'"],
            ),
            "impossible distance",
        ),
        (simple("", &item).replace("v3='7'", "v3='99'"), "vertex 99"),
        (model("", &group(1, &item), &item), "cycle"),
    ] {
        assert_refused(zipped(&[(ROOT, &text)]), cause);
    }
    assert_refused(&zipped(&[(ROOT, &simple("", &item))])[..200], "truncated");
    assert_refused(
        zipped(&[
            (ROOT, &model("", "", &[])),
            ("Metadata/plate_1.gcode", "G28"),
        ]),
        "sliced G-code",
    );
}
