//! Each kind of entity is read from a small file, and its solid measured against a closed form.

use std::f64::consts::PI;

use glam::DVec3;

use super::*;
use crate::model::Geometry;
use crate::samples::step::{Id, StepWriter, list};
use crate::section::{Cut, cut};

const ORIGIN: DVec3 = DVec3::ZERO;

pub(super) fn finish(mut file: StepWriter, items: &[Id]) -> String {
    let context = file.millimetres();
    file.product("part", items, context);
    file.finish()
}

pub(super) fn model(text: &str) -> Brep {
    let mut warnings = Vec::new();
    let model = read(text, &mut warnings).unwrap();
    assert_eq!(warnings, [""; 0]);
    model
}

fn refusal(text: &str) -> String {
    read(text, &mut Vec::new()).unwrap_err().to_string()
}

#[track_caller]
fn assert_area(text: &str, z: f64, expected: f64) {
    let mut warnings = Vec::new();
    let sections = cut(
        &Geometry::Brep(model(text)),
        &Cut::new(&[z], 1e-5),
        &mut warnings,
    )
    .unwrap();
    let area: f64 = sections[0].regions.iter().map(|region| region.area()).sum();
    assert!(
        (area / expected - 1.0).abs() < 1e-5 && warnings.is_empty(),
        "{area} for {expected}: {warnings:?}"
    );
}

/// The solid between two level discs, given by radius and height, whose side lies on `surface`.
fn drum(file: &mut StepWriter, surface: Id, ends: [(f64, f64); 2]) -> Id {
    let [(low, bed), (high, lid)] = ends.map(|(radius, z)| {
        let circle = file.upright("CIRCLE", DVec3::Z * z, &format!(",{radius:?}"));
        (
            file.closed_edge(circle, DVec3::new(radius, 0.0, z)),
            file.upright("PLANE", DVec3::Z * z, ""),
        )
    });
    let side = file.face(surface, true, &[&[(low, true)], &[(high, false)]]);
    let faces = [
        side,
        file.face(bed, false, &[&[(low, false)]]),
        file.face(lid, true, &[&[(high, true)]]),
    ];
    file.solid(&faces)
}

fn drum_file(ends: [(f64, f64); 2], surface: impl Fn(&mut StepWriter) -> Id) -> String {
    let mut file = StepWriter::default();
    let surface = surface(&mut file);
    let solid = drum(&mut file, surface, ends);
    finish(file, &[solid])
}

/// A cylinder of radius 5 from 0 to 8.
pub(super) fn can(file: &mut StepWriter) -> Id {
    let side = file.upright("CYLINDRICAL_SURFACE", ORIGIN, ",5.");
    drum(file, side, [(5.0, 0.0), (5.0, 8.0)])
}

fn can_file() -> String {
    let mut file = StepWriter::default();
    let solid = can(&mut file);
    finish(file, &[solid])
}

pub(super) fn line(file: &mut StepWriter, from: DVec3, along: DVec3) -> Id {
    let (from, along) = (file.point(from), vector(file, along));
    file.add(&format!("LINE('',{from},{along})"))
}

fn vector(file: &mut StepWriter, along: DVec3) -> Id {
    let direction = file.direction(along.normalize());
    file.add(&format!("VECTOR('',{direction},{:?})", along.length()))
}

fn revolved(file: &mut StepWriter, profile: Id) -> Id {
    let origin = file.point(ORIGIN);
    let axis = file.add(&format!("AXIS1_PLACEMENT('',{origin},$)"));
    file.add(&format!("SURFACE_OF_REVOLUTION('',{profile},{axis})"))
}

pub(super) fn extruded(file: &mut StepWriter, profile: Id) -> Id {
    let along = vector(file, DVec3::Z * 3.0);
    file.add(&format!(
        "SURFACE_OF_LINEAR_EXTRUSION('',{profile},{along})"
    ))
}

fn offset(file: &mut StepWriter, surface: Id, distance: f64) -> Id {
    file.add(&format!("OFFSET_SURFACE('',{surface},{distance:?},.F.)"))
}

/// A conic in the plane y = 0, which starts out along x and turns upwards.
fn standing(file: &mut StepWriter, kind: &str, centre: DVec3, sizes: &str) -> Id {
    let axes = file.axes(centre, -DVec3::Y, DVec3::X);
    file.add(&format!("{kind}('',{axes},{sizes})"))
}

type Maker = fn(&mut StepWriter) -> Id;

#[test]
fn a_cylinder_is_the_same_however_it_is_made() {
    let cylinders: [(Maker, f64); 7] = [
        (
            |file| file.upright("CYLINDRICAL_SURFACE", ORIGIN, ",5."),
            0.0,
        ),
        (
            |file| file.upright("CYLINDRICAL_SURFACE", ORIGIN, ",7."),
            -2.0,
        ),
        (
            |file| {
                let profile = line(file, DVec3::X * 4.0, DVec3::Z);
                revolved(file, profile)
            },
            1.0,
        ),
        (
            |file| {
                let profile = line(file, DVec3::X * 4.0, -DVec3::Z);
                revolved(file, profile)
            },
            -1.0,
        ),
        (
            |file| {
                let profile = file.upright("CIRCLE", DVec3::Z * 30.0, ",5.");
                extruded(file, profile)
            },
            0.0,
        ),
        (
            |file| {
                let profile = file.upright("ELLIPSE", ORIGIN, ",3.,3.");
                extruded(file, profile)
            },
            2.0,
        ),
        (
            |file| {
                let whole = file.upright("CYLINDRICAL_SURFACE", ORIGIN, ",4.");
                file.add(&format!(
                    "RECTANGULAR_TRIMMED_SURFACE('',{whole},0.,6.3,8.,0.,.T.,.F.)"
                ))
            },
            -1.0,
        ),
    ];
    for (surface, distance) in cylinders {
        let text = drum_file([(5.0, 0.0), (5.0, 8.0)], |file| {
            let surface = surface(file);
            if distance == 0.0 {
                surface
            } else {
                offset(file, surface, distance)
            }
        });
        assert_area(&text, 3.0, 25.0 * PI);
    }
}

#[test]
fn cones_are_read_on_either_sheet_and_from_a_turned_line() {
    let ends = [(2.0, 2.0), (6.0, 6.0)];
    assert_area(
        &drum_file(ends, |file| {
            file.upright("CONICAL_SURFACE", ORIGIN, ",0.,0.785398163397448")
        }),
        3.0,
        9.0 * PI,
    );
    assert_area(
        &drum_file(ends, |file| {
            file.upright("CONICAL_SURFACE", -DVec3::Z, ",1.,-0.785398163397448")
        }),
        3.0,
        9.0 * PI,
    );
    let turned = drum_file(ends, |file| {
        let profile = line(file, DVec3::new(-1.0, 0.0, -1.0), DVec3::new(1.0, 0.0, 1.0));
        revolved(file, profile)
    });
    assert_area(&turned, 3.0, 9.0 * PI);
}

#[test]
fn turned_conics_give_their_quadrics() {
    type Ends = [(f64, f64); 2];
    let cases: [(Maker, Ends, f64); 5] = [
        (
            |file| standing(file, "CIRCLE", ORIGIN, "5."),
            [(4.0, -3.0), (3.0, 4.0)],
            24.0,
        ),
        (
            |file| standing(file, "ELLIPSE", ORIGIN, "5.,10."),
            [(4.0, -6.0), (3.0, 8.0)],
            24.75,
        ),
        (
            |file| standing(file, "HYPERBOLA", ORIGIN, "4.,4."),
            [(5.0, -3.0), (5.0, 3.0)],
            17.0,
        ),
        (
            |file| line(file, DVec3::X * 4.0, DVec3::new(0.0, 1.0, 1.0)),
            [(5.0, -3.0), (5.0, 3.0)],
            17.0,
        ),
        (
            |file| standing(file, "PARABOLA", DVec3::X * 2.0, "0.25"),
            [(6.0, -2.0), (6.0, 2.0)],
            9.0,
        ),
    ];
    for (profile, ends, radius_squared) in cases {
        let text = drum_file(ends, |file| {
            let profile = profile(file);
            revolved(file, profile)
        });
        assert_area(&text, 1.0, radius_squared * PI);
    }
}

#[test]
fn a_spindle_torus_is_read_as_the_sheet_that_its_face_is_on() {
    for surface in [
        ("TOROIDAL_SURFACE", ",2.,5."),
        ("TOROIDAL_SURFACE", ",-2.,5."),
        ("DEGENERATE_TOROIDAL_SURFACE", ",2.,5.,.F."),
    ] {
        let text = drum_file([(2.0, -3.0), (2.0, 3.0)], |file| {
            file.upright(surface.0, ORIGIN, surface.1)
        });
        // The inner sheet of the formula faces inwards.
        let inwards = text
            .lines()
            .find(|line| line.contains("ADVANCED_FACE"))
            .unwrap();
        let text = if surface.1 == ",2.,5." {
            text.replace(inwards, &inwards.replace(".T.", ".F."))
        } else {
            text
        };
        assert_area(&text, 0.0, 9.0 * PI);
    }
}

#[test]
fn profiles_may_be_trimmed_joined_or_have_implied_knots() {
    let ends = [(2.0, 0.0), (6.0, 4.0)];
    for (kind, z, radius) in [
        ("BEZIER_CURVE", 2.0, 3.0),
        ("QUASI_UNIFORM_CURVE", 2.0, 3.0),
        ("POLYLINE", 3.0, 4.0),
        ("COMPOSITE_CURVE", 3.0, 4.0),
    ] {
        let text = drum_file(ends, |file| {
            let corners = [(2.0, 0.0), (2.0, 2.0), (6.0, 4.0)].map(|(x, z)| DVec3::new(x, 0.0, z));
            let points = corners.map(|corner| file.point(corner));
            let attributes = match kind {
                "POLYLINE" => list(&points),
                "COMPOSITE_CURVE" => {
                    let (first, second) = (
                        line(file, corners[0], DVec3::Z * 4.0),
                        line(file, corners[2], corners[1] - corners[2]),
                    );
                    let first = file.add(&format!(
                        "TRIMMED_CURVE('',{first},(PARAMETER_VALUE(0.)),(PARAMETER_VALUE(0.5)),.T.,.PARAMETER.)"
                    ));
                    let second = file.add(&format!(
                        "TRIMMED_CURVE('',{second},({}),({}),.T.,.CARTESIAN.)",
                        points[2], points[1]
                    ));
                    let segments = [(first, "T"), (second, "F")].map(|(curve, sense)| {
                        file.add(&format!(
                            "COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.{sense}.,{curve})"
                        ))
                    });
                    format!("{},.F.", list(&segments))
                }
                _ => format!("2,{},.UNSPECIFIED.,.F.,.F.", list(&points)),
            };
            let profile = file.add(&format!("{kind}('',{attributes})"));
            revolved(file, profile)
        });
        assert_area(&text, z, radius * radius * PI);
    }
}

#[test]
fn lengths_and_angles_follow_the_units() {
    let mut file = StepWriter::default();
    let side = file.upright("CONICAL_SURFACE", ORIGIN, ",0.,1.");
    let slope = 1f64.to_radians().tan();
    let solid = drum(&mut file, side, [(slope, 1.0), (3.0 * slope, 3.0)]);
    let units = [
        ("LENGTH", ".CENTI.,.METRE.", 2.54),
        ("PLANE_ANGLE", "$,.RADIAN.", 0.017_453_29),
    ]
    .map(|(kind, base, size)| {
        let base = file.add(&format!("({kind}_UNIT()NAMED_UNIT(*)SI_UNIT({base}))"));
        let measure = file.add(&format!(
            "{kind}_MEASURE_WITH_UNIT({kind}_MEASURE({size}),{base})"
        ));
        file.add(&format!(
            "(CONVERSION_BASED_UNIT('',{measure}){kind}_UNIT()NAMED_UNIT(*))"
        ))
    });
    let context = file.context(&units);
    file.product("pin", &[solid], context);
    let sections = cut(
        &Geometry::Brep(model(&file.finish())),
        &Cut::new(&[50.8], 1e-3),
        &mut Vec::new(),
    )
    .unwrap();
    assert!((sections[0].circles[0].radius - 50.8 * slope).abs() < 1e-9);
}

#[test]
fn voids_shell_models_and_doubled_faces_are_read() {
    let mut file = StepWriter::default();
    let shells = [5.0, 3.0].map(|radius| {
        let sphere = file.upright("SPHERICAL_SURFACE", ORIGIN, &format!(",{radius:?}"));
        let face = file.face(sphere, true, &[]);
        file.add(&format!("CLOSED_SHELL('',({face},{face}))"))
    });
    let void = file.add(&format!("ORIENTED_CLOSED_SHELL('',*,{},.F.)", shells[1]));
    let solid = file.add(&format!("BREP_WITH_VOIDS('',{},({void}))", shells[0]));
    assert_area(&finish(file, &[solid]), 1.0, 16.0 * PI);

    let shell_model = can_file().replace(
        "MANIFOLD_SOLID_BREP('',#",
        "SHELL_BASED_SURFACE_MODEL('',(#",
    );
    let line = shell_model
        .lines()
        .find(|line| line.contains("SHELL_BASED"))
        .unwrap();
    assert_area(
        &shell_model.replace(line, &line.replace(");", "));")),
        1.0,
        25.0 * PI,
    );
}

const TETRAHEDRON: [DVec3; 4] = [
    ORIGIN,
    DVec3::new(4.0, 0.0, 0.0),
    DVec3::new(0.0, 4.0, 0.0),
    DVec3::new(0.0, 0.0, 4.0),
];

#[test]
fn faceted_and_tessellated_solids_are_read() {
    let mut file = StepWriter::default();
    let points = TETRAHEDRON.map(|corner| file.point(corner));
    let faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]].map(|corners| {
        let path = file.add(&format!(
            "POLY_LOOP('',{})",
            list(&corners.map(|corner| points[corner]))
        ));
        let bound = file.add(&format!("FACE_OUTER_BOUND('',{path},.T.)"));
        file.add(&format!("FACE('',({bound}))"))
    });
    let solid = file.solid(&faces);
    assert_area(
        &finish(file, &[solid]).replace("MANIFOLD_SOLID_BREP", "FACETED_BREP"),
        1.0,
        4.5,
    );

    let mut file = StepWriter::default();
    let points = file.add("COORDINATES_LIST('',4,((0.,0.,0.),(4.,0.,0.),(0.,4.,0.),(0.,0.,4.)))");
    let base = file.add(&format!(
        "TRIANGULATED_FACE('',{points},3,(),$,(3,2,1),((1,2,3)))"
    ));
    let sides = file.add(&format!(
        "COMPLEX_TRIANGULATED_FACE('',{points},4,(),$,(),((1,2,4,3)),((4,3,1)))"
    ));
    let solid = file.add(&format!("TESSELLATED_SOLID('',({base},{sides}),$)"));
    let text = finish(file, &[solid]);
    assert_area(&text, 1.0, 4.5);
    assert!(
        refusal(&text.replace("(4,3,1)", "(4,3,5)"))
            .contains("#3 (COMPLEX_TRIANGULATED_FACE) on line 10")
    );
}

#[test]
fn surfaces_that_carry_their_own_bounds_are_sewn() {
    let mut file = StepWriter::default();
    let side = file.upright("CYLINDRICAL_SURFACE", ORIGIN, ",5.");
    let mut surfaces = vec![file.add(&format!(
        "RECTANGULAR_TRIMMED_SURFACE('',{side},0.,{:?},0.,8.,.T.,.T.)",
        2.0 * PI
    ))];
    for z in [0.0, 8.0] {
        let (plane, circle) = (
            file.upright("PLANE", DVec3::Z * z, ""),
            file.upright("CIRCLE", DVec3::Z * z, ",5."),
        );
        let segment = file.add(&format!(
            "COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,{circle})"
        ));
        let boundary = file.add(&format!("OUTER_BOUNDARY_CURVE('',({segment}),.F.)"));
        surfaces.push(file.add(&format!(
            "CURVE_BOUNDED_SURFACE('',{plane},({boundary}),.F.)"
        )));
    }
    let set = file.add(&format!("GEOMETRIC_SET('',{})", list(&surfaces)));
    assert_area(&finish(file, &[set]), 1.0, 25.0 * PI);
}

#[test]
fn an_untrimmed_open_surface_is_no_solid() {
    let mut file = StepWriter::default();
    let side = file.upright("CYLINDRICAL_SURFACE", ORIGIN, ",5.");
    let trough = file.add(&format!(
        "RECTANGULAR_TRIMMED_SURFACE('',{side},0.,4.,0.,8.,.T.,.T.)"
    ));
    let set = file.add(&format!("GEOMETRIC_SET('',({trough}))"));
    let refusal = super::read(&finish(file, &[set]), &mut Vec::new()).unwrap_err();
    assert!(refusal.to_string().contains("no thickness"), "{refusal}");
}

/// `levels` assemblies, each of which holds the one before at each of `places`.
fn nested(levels: usize, places: &[DVec3], swapped: bool) -> String {
    let mut file = StepWriter::default();
    let (solid, context, home) = (
        can(&mut file),
        file.millimetres(),
        file.axes(ORIGIN, DVec3::Z, DVec3::X),
    );
    let mut inner = file.product("can", &[solid, home], context);
    for _ in 0..levels {
        let targets: Vec<Id> = places
            .iter()
            .map(|&place| file.axes(place, DVec3::Z, DVec3::Y))
            .collect();
        let outer = file.product("assembly", &targets, context);
        for target in targets {
            let [(first, from), (second, to)] = if swapped {
                [(outer[1], target), (inner[1], home)]
            } else {
                [(inner[1], home), (outer[1], target)]
            };
            let how = file.add(&format!("ITEM_DEFINED_TRANSFORMATION('','',{from},{to})"));
            let link = file.add(&format!(
                "(REPRESENTATION_RELATIONSHIP('','',{first},{second})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({how})SHAPE_REPRESENTATION_RELATIONSHIP())"
            ));
            let usage = file.add(&format!(
                "NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{},{},$)",
                outer[0], inner[0]
            ));
            let shape = file.add(&format!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
            file.add(&format!(
                "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({link},{shape})"
            ));
        }
        inner = outer;
    }
    file.finish()
}

#[test]
fn nested_assemblies_compose_their_placements() {
    for swapped in [false, true] {
        let assembly = model(&nested(2, &[DVec3::X * 20.0, DVec3::Z * 10.0], swapped));
        let bounds = assembly.bounds();
        assert_eq!(assembly.bodies.len(), 4);
        assert!(
            bounds.min.distance(DVec3::new(-5.0, -5.0, 0.0))
                + bounds.max.distance(DVec3::new(25.0, 25.0, 28.0))
                < 1e-9
        );
    }
}

#[test]
fn mapped_items_may_scale_and_mirror() {
    let mut file = StepWriter::default();
    let (solid, context, home) = (
        can(&mut file),
        file.millimetres(),
        file.axes(ORIGIN, DVec3::Z, DVec3::X),
    );
    let part = file.add(&format!("SHAPE_REPRESENTATION('',({solid}),{context})"));
    let (map, origin) = (
        file.add(&format!("REPRESENTATION_MAP({home},{part})")),
        file.point(DVec3::Z * 100.0),
    );
    let mirrored = file.direction(-DVec3::Y);
    let target = file.add(&format!(
        "CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,{mirrored},{origin},2.,$)"
    ));
    let item = file.add(&format!("MAPPED_ITEM('',{map},{target})"));
    let text = finish(file, &[item]);
    assert_eq!(model(&text).bodies.len(), 1);
    assert_area(&text, 115.0, 100.0 * PI);
    assert!(
        refusal(&text.replace(&format!("('',({solid}),"), &format!("('',({item}),")))
            .contains("circular")
    );
    for scale in ["1.E99", "1.E-29"] {
        assert!(
            refusal(&text.replace(",2.,$)", &format!(",{scale},$)"))).contains("impossible size")
        );
    }
}

#[test]
fn assemblies_that_multiply_or_nest_without_end_are_refused() {
    assert!(
        refusal(&nested(40, &[DVec3::X, DVec3::Y], false)).contains("more than 20000000 elements")
    );
    assert!(refusal(&nested(70, &[DVec3::X], false)).contains("more than 64 deep"));
    let brackets = format!("PLANE({}", "(".repeat(100_000));
    assert!(refusal(&can_file().replace("PLANE(", &brackets)).contains("not well formed"));
}

#[test]
fn case_spacing_comments_and_line_ends_do_not_matter() {
    let text = can_file();
    let wrapped: Vec<String> = text
        .replace('\n', "")
        .as_bytes()
        .chunks(37)
        .map(|line| String::from_utf8_lossy(line).into())
        .collect();
    let variants = [
        text.to_lowercase(),
        text.replace('\n', "\r"),
        wrapped.join("\r\n"),
        text.replace(',', " ,\t/* #1=X('; */ ").replace('=', " = "),
        text.replace("PLANE(''", "PLANE('Bob's (1); it''s #2 = ünï'"),
        format!("\n /* exported */\n{text}\u{1a}"),
        text.replace(
            "ENDSEC;\nEND",
            "#900=STYLED_ITEM('',(#901),#999);\nENDSEC;\nEND",
        ),
    ];
    for variant in variants {
        assert!(recognises(&variant));
        assert_eq!(model(&variant).edges, model(&text).edges);
    }
}

#[test]
fn faults_name_the_entity_and_its_line() {
    let text = can_file();
    let cases = [
        (
            text[..text.find("#7=").unwrap() + 9].to_owned(),
            "truncated: it ends at entity #7 on line 14",
        ),
        (
            text[..text.find("#7=").unwrap()].to_owned(),
            "truncated: it ends at entity #6 on line 13",
        ),
        (
            text.replace("('',#4,5.)", "('',#404,5.)"),
            "#5 (CYLINDRICAL_SURFACE) on line 12 refers to #404",
        ),
        (
            text.replace("CYLINDRICAL_SURFACE('',#4,", "OFFSET_SURFACE('',#5,"),
            "#5 (OFFSET_SURFACE) on line 12 is in a circular",
        ),
        (
            text.replace("CYLINDRICAL", "DUPIN_CYCLIDE"),
            "#5 (DUPIN_CYCLIDE_SURFACE) on line 12 is unsupported as a surface",
        ),
        (
            text.replace("('',#4,5.)", "('',#4,-5.)"),
            "#5 (CYLINDRICAL_SURFACE) on line 12 lacks a positive number",
        ),
        (
            text.replace("('',#4,5.)", "('',#4,5 0.)"),
            "#5 (CYLINDRICAL_SURFACE) on line 12 is not well formed",
        ),
        (
            text.replace("('',#4,5.);", "('',#4,5.)"),
            "#5 (CYLINDRICAL_SURFACE) on line 12 is not well formed",
        ),
        (
            text.replace("#6=", "#5="),
            "#5 (CARTESIAN_POINT) on line 13 has the same number as the one on line 12",
        ),
        (
            text.replace("MANIFOLD_SOLID_BREP", "CSG_SOLID"),
            "is unsupported as a solid",
        ),
        (
            text.replace("MANIFOLD_SOLID_BREP", "GEOMETRIC_CURVE_SET"),
            "holds no solid or surface",
        ),
    ];
    for (text, expected) in cases {
        assert!(
            refusal(&text).contains(expected),
            "{} lacks {expected}",
            refusal(&text)
        );
    }
}

#[test]
fn the_sample_has_a_trimmed_spline_face() {
    let text = crate::samples::dune::dune();
    assert_area(&text, 1.0, (24.0 * 24.0 - 25.0) * PI);
    let summits = cut(
        &Geometry::Brep(model(&text)),
        &Cut::new(&[13.5], 0.01),
        &mut Vec::new(),
    )
    .unwrap();
    assert!(summits[0].regions.len() > 1);
}
