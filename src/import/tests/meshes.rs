//! STL, OBJ, PLY and AMF.

use super::*;

fn text_stl() -> String {
    let mesh = prism();
    let facets = lines(&mesh.triangles, |&triangle| {
        let corners = lines(mesh.corners(triangle), |DVec3 { x, y, z }| {
            format!("  vertex {x:.2} {y:.2} {z:.2}")
        });
        format!("facet normal 0 0 0\n outer loop\n{corners} endloop\nendfacet")
    });
    format!("solid a vertex 1 2 3\n{facets}endsolid a vertex\n")
}

fn binary_stl(count: u32, scale: f32) -> Vec<u8> {
    let (mesh, mut bytes) = (prism(), format!("{:80}", "solid but binary").into_bytes());
    bytes.extend(count.to_le_bytes());
    for &triangle in &mesh.triangles {
        let corners = mesh
            .corners(triangle)
            .into_iter()
            .flat_map(|corner| (scale * corner.as_vec3()).to_array());
        bytes.extend(
            [0.0; 3]
                .into_iter()
                .chain(corners)
                .flat_map(f32::to_le_bytes)
                .chain([0, 0]),
        );
    }
    bytes
}

fn numbers(face: &[u32], number: impl Fn(u32) -> String) -> String {
    face.iter()
        .map(|&vertex| number(vertex))
        .collect::<Vec<_>>()
        .join(" ")
}

fn obj(vertex_tail: &str, corner: impl Fn(u32) -> String) -> String {
    lines(prism_vertices(), |[x, y, z]| {
        format!("v {x} {y} {z}{vertex_tail}")
    }) + &lines(prism_faces(), |face| {
        format!("f {}", numbers(&face, &corner))
    })
}

fn plain_obj() -> String {
    obj("", |vertex| (vertex + 1).to_string())
}

fn ply_header(format: &str) -> String {
    format!(
        "ply\nformat {format} 1.0\ncomment no end_header yet\nelement vertex 12\nproperty short heat\n\
         property float x\nproperty float y\nproperty double z\n\
         element face 8\nproperty list uchar int vertex_indices\nproperty uchar red\nend_header\n"
    )
}

fn text_ply() -> String {
    ply_header("ascii")
        + &lines(prism_vertices(), |[x, y, z]| format!("-7 {x} {y} {z}"))
        + &lines(prism_faces(), |face| {
            format!(
                "{} {} 255",
                face.len(),
                numbers(&face, |vertex| vertex.to_string())
            )
        })
}

fn binary_ply(is_big_endian: bool) -> Vec<u8> {
    let mut bytes = ply_header(if is_big_endian {
        "binary_big_endian"
    } else {
        "binary_little_endian"
    })
    .into_bytes();
    let mut put = |little: &[u8]| {
        if is_big_endian {
            bytes.extend(little.iter().rev())
        } else {
            bytes.extend(little)
        }
    };
    for [x, y, z] in prism_vertices() {
        put(&0x0A0Ai16.to_le_bytes());
        put(&(x as f32).to_le_bytes());
        put(&(y as f32).to_le_bytes());
        put(&z.to_le_bytes());
    }
    for face in prism_faces() {
        put(&[face.len() as u8]);
        face.iter().for_each(|vertex| put(&vertex.to_le_bytes()));
        put(&[255]);
    }
    bytes
}

fn amf(attributes: &str, more: &str) -> String {
    let vertices = lines(prism_vertices(), |[x, y, z]| {
        format!("<vertex><coordinates><x>{x}</x><y> {y} </y><z>{z}</z></coordinates></vertex>")
    });
    let triangles = lines(prism().triangles, |[a, b, c]| {
        format!("<triangle><v1>{a}</v1><v2>{b}</v2><v3>{c}</v3></triangle>")
    });
    format!(
        "<?xml version='1.0'?>\n<amf {attributes}><object id='0'><mesh><vertices>{vertices}</vertices>\
         <volume>{triangles}</volume></mesh></object>{more}</amf>"
    )
}

#[test]
fn every_way_of_saving_text_gives_the_same_mesh() {
    for text in [text_stl(), plain_obj(), text_ply()] {
        let utf16: Vec<u8> = format!("\u{FEFF}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        let respelled = [
            ("\n", "\r\n"),
            ("\n", "\r"),
            ("\n", " \n\n\t"),
            (" ", " \t"),
            (" ", "\u{A0}"),
            (".", ","),
        ];
        let variants = respelled.map(|(from, to)| text.replace(from, to).into_bytes());
        for bytes in
            variants
                .into_iter()
                .chain([text.to_uppercase().into(), text.trim_end().into(), utf16])
        {
            assert_eq!(assert_prism(bytes), [""; 0]);
        }
    }
}

#[test]
fn text_stl_may_have_several_solids_no_end_or_a_single_line() {
    assert_prism(text_stl().replacen("endfacet\n", "endfacet\nendsolid\nsolid b\n", 3));
    assert_prism(text_stl().replace("endsolid a vertex\n", ""));
    assert_prism(
        text_stl()
            .replace("a vertex 1 2 3", "a")
            .replace("a vertex", "a")
            .replace('\n', " "),
    );
}

#[test]
fn binary_stl_is_read_whatever_its_count_says() {
    assert_eq!(assert_prism(binary_stl(20, 1.0)), [""; 0]);
    assert_eq!(
        assert_prism([binary_stl(20, 1.0), vec![0; 428]].concat()),
        [""; 0]
    );
    for count in [0, 7, 21, u32::MAX] {
        assert!(assert_prism(binary_stl(count, 1.0))[0].contains("holds 20"));
    }
}

#[test]
fn a_file_cut_short_is_refused_as_truncated() {
    for bytes in [
        binary_stl(20, 1.0),
        text_stl().into(),
        text_ply().into(),
        binary_ply(false),
        amf("", "").into(),
    ] {
        for length in (bytes.len() / 2..bytes.len() - 40).step_by(7) {
            assert_refused(&bytes[..length], "truncated");
        }
    }
    assert_refused(plain_obj() + "f 1 2 3 -", "truncated");
    assert_refused(plain_obj().split("\nf 7").next().unwrap(), "truncated");
    assert_refused(
        [&binary_stl(20, 1.0)[..584], &[0; 500]].concat(),
        "truncated",
    );
    assert_refused(&binary_stl(20, 1.0)[..120], "truncated");
}

#[test]
fn a_bad_number_is_named_with_its_line() {
    assert_refused(
        text_stl().replacen("12.50", "12.5O", 1),
        "expected a coordinate, found \"12.5O\"",
    );
    assert_refused(
        plain_obj().replace("v 6.5 4.5 0", "v 6.5 4.5"),
        "line 2: expected a coordinate, found nothing",
    );
    assert_refused(plain_obj() + "f 1 2 13\n", "vertex 13, but there are 12");
    assert_refused(plain_obj() + "f 0 1 2\n", "vertex 0");
    assert_refused(
        text_ply().replace("face 8", "face 6"),
        "more data than its header",
    );
}

#[test]
fn obj_takes_negative_indices_extra_columns_and_continued_lines() {
    assert_prism(obj(" 1.0 0.5 0.5 # red", |vertex| {
        format!("{}/1/1", i64::from(vertex) - 12)
    }));
    assert_prism(format!(
        "# from C:\\\nmtllib a.mtl\nvt 0 0\n{}",
        obj("", |vertex| format!("{}//1 \\\n", vertex + 1))
    ));
    assert_prism("# A long licence.\n".repeat(2000) + &plain_obj());
}

#[test]
fn binary_ply_is_read_in_either_byte_order() {
    assert_prism(binary_ply(false));
    assert_prism(binary_ply(true));
}

#[test]
fn ply_strips_keep_facing_one_way() {
    let ply = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
               element tristrips 1\nproperty list int int vertex_indices\nend_header\n\
               0 0 0\n44 0 0\n0 12 0\n0 0 8\n9 0 2 1 3 0 -1 0 3 2\n";
    let imported = open(ply);
    assert_eq!(
        (volumes(&imported), imported.warnings),
        (vec![1.0], Vec::new())
    );
}

#[test]
fn vertices_without_faces_are_a_cloud() {
    let points = lines(0..500, |at| {
        format!("{} {} {}", at % 10, at / 10 % 10, at / 100)
    });
    let header = "ply\nformat ascii 1.0\nelement vertex 500\nproperty int x\nproperty int y\nproperty int z\nend_header\n";
    for text in [
        format!("{header}{points}"),
        lines(points.lines(), |point| format!("v {point}")),
    ] {
        let imported = open(text);
        assert!(matches!(imported.geometry, Geometry::Cloud(cloud) if cloud.points().len() == 500));
        assert_eq!(imported.rescale.map(|rescale| rescale.factor), Some(10.0));
    }
}

#[test]
fn amf_is_read_zipped_or_not_with_its_unit_and_constellations() {
    assert_prism(amf("", ""));
    assert_prism(zipped(&[("part.amf", &amf("unit='millimeter'", ""))]));
    let copies = "<constellation id='1'><instance objectid='0'/>\
                  <instance objectid='0'><deltax>-1</deltax><rz>90</rz></instance></constellation>";
    let imported = open(amf("unit='inch'", copies));
    assert_eq!(volumes(&imported), [16_387.064; 2]);
    assert!(
        imported
            .geometry
            .bounds()
            .min
            .abs_diff_eq(25.4 * DVec3::new(-13.5, 0.5, 0.0), 1e-9)
    );
}

#[test]
fn a_download_with_one_model_is_unpacked() {
    assert_prism(zipped(&[
        ("README.txt", "Hello"),
        ("files/part.STL", &text_stl()),
        ("__MACOSX/._part.STL", ""),
    ]));
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(plain_obj().as_bytes()).unwrap();
    assert_prism(gzip.finish().unwrap());
    assert_refused(zipped(&[("a.stl", ""), ("b.obj", "")]), "2 model files");
}

#[test]
fn a_likely_unit_is_offered_and_never_applied() {
    for (scale, factor) in [
        (1.0, None),
        (1.0 / 25.4, Some(25.4)),
        (0.001, Some(1000.0)),
        (1000.0, Some(0.001)),
    ] {
        let imported = open(binary_stl(20, scale));
        assert_eq!(imported.rescale.map(|rescale| rescale.factor), factor);
        assert_eq!(imported.warnings.len(), usize::from(factor.is_some()));
        assert_eq!(imported.geometry.bounds().max.x, f64::from(20.5 * scale));
    }
    assert_eq!(open(amf("unit='micron'", "")).rescale, None);
}
