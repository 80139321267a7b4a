//! Input past each stated limit is refused by name, by a process that has only 1 GB of address space.

#![cfg(target_os = "linux")]

use std::io::{Cursor, Write};
use std::process::Command;

use tempfile::NamedTempFile;

const TETRAHEDRON: &str =
    "v 0 0 0\nv 9 0 0\nv 0 9 0\nv 0 0 9\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";

fn file(bytes: impl AsRef<[u8]>) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(bytes.as_ref()).unwrap();
    file
}

#[track_caller]
fn assert_refused(file: &NamedTempFile, command: &str, limit: &str) {
    let folder = tempfile::tempdir().unwrap();
    let output = Command::new("sh")
        .args([
            "-c",
            r#"ulimit -v 1000000 && exec "$@""#,
            "sh",
            env!("CARGO_BIN_EXE_lamella"),
        ])
        .args(command.split(' '))
        .arg(file.path())
        .current_dir(&folder)
        // Each thread reserves address space, so many cores alone would use up the cap.
        .env("RAYON_NUM_THREADS", "2")
        .output()
        .unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(1) && message.contains(limit),
        "{}: {message}",
        output.status
    );
}

fn package(model: &str) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("3D/3dmodel.model", zip::write::SimpleFileOptions::default())
        .unwrap();
    zip.write_all(model.as_bytes()).unwrap();
    zip.finish().unwrap().into_inner()
}

/// A 3MF file in which each of `levels` objects places the one before it `copies` times, down to one triangle.
fn components(levels: usize, copies: usize) -> NamedTempFile {
    let group = |id: usize| {
        let components = format!("<component objectid='{}'/>", id - 1).repeat(copies);
        format!("<object id='{id}'><components>{components}</components></object>")
    };
    file(package(&format!(
        "<model><resources><object id='0'><mesh><vertices>\
         <vertex x='0' y='0' z='0'/><vertex x='1' y='0' z='0'/><vertex x='0' y='1' z='1'/></vertices>\
         <triangles><triangle v1='0' v2='1' v3='2'/></triangles></mesh></object>{}</resources>\
         <build><item objectid='{levels}'/></build></model>",
        (1..=levels).map(group).collect::<String>()
    )))
}

/// A package of 10 MB whose directory gives another `size` for it.
fn misdeclared(size: u32) -> NamedTempFile {
    let mut bytes = package(&" ".repeat(10_000_000));
    let directory = bytes
        .windows(4)
        .rposition(|signature| signature == b"PK\x01\x02")
        .unwrap();
    bytes[directory + 24..][..4].copy_from_slice(&size.to_le_bytes());
    file(bytes)
}

#[test]
fn more_than_1_gib_of_input() {
    let sparse = file("solid");
    sparse.as_file().set_len((1 << 30) + 1).unwrap();
    assert_refused(&sparse, "info", "1 GiB");
}

#[test]
fn more_than_1_gib_after_unzipping() {
    assert_refused(&misdeclared((1 << 30) + 1), "info", "1 GiB");
    assert_refused(&misdeclared(100), "info", "cannot be unzipped");
    let mut mebibyte = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    mebibyte.write_all(&vec![b' '; 1 << 20]).unwrap();
    assert_refused(
        &file(mebibyte.finish().unwrap().repeat(1025)),
        "info",
        "1 GiB",
    );
}

#[test]
fn more_than_20_million_triangles_or_points() {
    let stl = [&[0; 80][..], &20_000_001u32.to_le_bytes(), &[0x41; 160]].concat();
    let ply = "ply\nformat ascii 1.0\nelement vertex 20000001\nproperty float x\nend_header\n";
    let pcd = "VERSION .7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH 20000001\nHEIGHT 1\nPOINTS 20000001\nDATA binary\n";
    let obj = format!("{TETRAHEDRON}f{}\n", " 1 2 3 4".repeat(5_000_000));
    for bytes in [stl, ply.into(), pcd.into(), obj.into()] {
        assert_refused(&file(bytes), "info", "20 million");
    }
}

#[test]
fn too_much_after_instancing() {
    assert_refused(&components(9, 10), "info", "20 million");
    assert_refused(&components(7, 10), "info", "1 million parts");
}

#[test]
fn nesting_deeper_than_64() {
    for file in [
        components(10_000, 1),
        file(format!("<amf>{}", "<a>".repeat(100_000))),
    ] {
        assert_refused(&file, "info", "limit of 64");
    }
    let brackets = "(".repeat(100_000) + &")".repeat(100_000);
    assert_refused(
        &file(include_str!("fuzz/seeds/step/sphere.step").replace("#23,10.", &brackets)),
        "info",
        "#22",
    );
}

#[test]
fn more_than_20_000_layers() {
    assert_refused(
        &file(TETRAHEDRON),
        "section --json --layer-height 0.0001",
        "20,000",
    );
    let tall = "slice -o out.gcode --set max_print_height=2000 --set layer_height=0.05";
    assert_refused(
        &file(TETRAHEDRON.replace("v 0 0 9", "v 0 0 1500")),
        tall,
        "layers, and the limit is 20",
    );
}

#[test]
fn a_tolerance_or_scale_that_needs_unbounded_work() {
    let cylinder = file(include_bytes!("fuzz/seeds/nurqs/cylinder.nurqs"));
    assert_refused(
        &cylinder,
        "section --json --z=1 --tolerance 1e-15",
        "tolerance",
    );
    assert_refused(&cylinder, "section --json --z=1 --scale 1e300", "scale");
}
