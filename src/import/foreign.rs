//! Names what a file that holds no readable model really is, and says what to do instead.

/// A file that is not a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Foreign {
    #[error("the file is empty. Download or export it again")]
    Empty,
    #[error("the file is empty but for zeros, as an unfinished download or copy is. Get it again")]
    Zeros,
    #[error(
        "this is a saved web page (HTML), not a model. Use the site's download button or its raw file link"
    )]
    WebPage,
    #[error(
        "this is {0}, a placeholder for a download and not the model. Download the file itself"
    )]
    Placeholder(&'static str),
    #[error("this is a native {0} file. Export it from there as STEP or 3MF")]
    Native(&'static str),
    #[error(
        "this is {0}, a format that Lamella does not read. Convert it to STEP, 3MF, STL, OBJ or PLY"
    )]
    OtherFormat(&'static str),
    #[error("this is a {0} archive. Unpack it and open the model inside")]
    Archive(&'static str),
    #[error("this is G-code, which is already sliced. Open the model that it was made from")]
    Gcode,
    #[error("this is {0}, not a 3D model")]
    NoModel(&'static str),
    #[error(
        "the format is not one that Lamella reads: STL, OBJ, 3MF, AMF, PLY, STEP, IGES, .nurqs, Gmsh or points"
    )]
    Unknown,
}

use Foreign::{Archive, Gcode, Native, NoModel, OtherFormat, Placeholder};

const SIGNATURES: &[(&[u8], Foreign)] = &[
    (b"version https://git-lfs", Placeholder("a Git LFS pointer")),
    (b"/annex/objects/", Placeholder("a git-annex pointer")),
    (
        b"\x00\x05\x16\x07",
        Placeholder("a macOS \"._\" companion file"),
    ),
    (b"bplist00", Placeholder("an iCloud stub or a macOS link")),
    (b"L\0\0\0\x01\x14\x02\0", Placeholder("a Windows shortcut")),
    (b"[InternetShortcut]", Placeholder("a web link")),
    (b"BLENDER", Native("Blender")),
    (b"3D Geometry File Format", Native("Rhino")),
    (b"\xFF\xFE\xFF\x0ES\0k\0e\0t\0c\0h", Native("SketchUp")),
    (b"V5_CFV2", Native("CATIA")),
    (b"#UGC:", Native("Creo")),
    (b"SPLMSSTR", Native("Siemens NX")),
    (b"AC10", Native("AutoCAD")),
    (b"**ABCDEFGHIJKLMNOPQRSTUVWXYZ", OtherFormat("Parasolid")),
    (b"ACIS BinaryFile", OtherFormat("ACIS")),
    (b"DBRep_DrawableShape", OtherFormat("an OpenCASCADE BREP")),
    (b"Kaydara FBX", OtherFormat("FBX")),
    (b"; FBX", OtherFormat("FBX")),
    (b"glTF", OtherFormat("glTF")),
    (b"PXR-USDC", OtherFormat("USD")),
    (b"ASTM-E57", OtherFormat("an E57 scan")),
    (b"LASF", OtherFormat("a LAS or LAZ scan")),
    (b"Rar!\x1A", Archive("RAR")),
    (b"7z\xBC\xAF", Archive("7-Zip")),
    (b"\xFD7zXZ", Archive("xz")),
    (b"BZh9", Archive("bzip2")),
    (b"GCDE", Gcode),
    (b"%PDF", NoModel("a PDF document")),
    (b"\x89PNG", NoModel("a PNG image")),
    (b"\xFF\xD8\xFF", NoModel("a JPEG image")),
    (b"GIF8", NoModel("a GIF image")),
    (b"\x7FELF", NoModel("a program")),
    (b"MZ\x90\0", NoModel("a program")),
];

/// The starts of first lines.
const TEXT_SIGNATURES: &[(&str, Foreign)] = &[
    ("#usda", OtherFormat("USD")),
    ("#VRML", OtherFormat("VRML")),
    ("#Inventor", OtherFormat("Open Inventor")),
    ("# vtk DataFile", OtherFormat("VTK")),
    ("MeshVersionFormatted", OtherFormat("a Medit mesh")),
];

/// Words that give away a document that starts with `<` or `{`, in lower case.
const MARKUP: &[(&str, Foreign)] = &[
    ("<!doctype html", Foreign::WebPage),
    ("<html", Foreign::WebPage),
    ("<head", Foreign::WebPage),
    ("<body", Foreign::WebPage),
    ("<error", Placeholder("a server's error message")),
    ("<svg", NoModel("an SVG drawing")),
    ("<collada", OtherFormat("COLLADA")),
    ("<x3d", OtherFormat("X3D")),
    ("\"asset\"", OtherFormat("glTF")),
    ("\"error\"", Placeholder("a server's error message")),
];

/// For formats that are encrypted or share their container with others, so that only the name tells.
const ENDINGS: &[(&str, Foreign)] = &[
    ("sldprt sldasm slddrw", Native("SolidWorks")),
    ("ipt iam", Native("Inventor")),
    ("f3d f3z", Native("Fusion")),
    ("fcstd", Native("FreeCAD")),
    ("catpart catproduct", Native("CATIA")),
    ("par psm", Native("Solid Edge")),
    ("prt asm", Native("NX, Creo or Solid Edge")),
    ("blend", Native("Blender")),
    ("skp", Native("SketchUp")),
    ("max 3ds", Native("3ds Max")),
    ("scad", Native("OpenSCAD")),
    ("shapr", Native("Shapr3D")),
    ("sat sab", OtherFormat("ACIS")),
    ("jt", OtherFormat("JT")),
    ("dxf", OtherFormat("a DXF drawing")),
    ("usdz", OtherFormat("USD")),
    (
        "mtl",
        NoModel("the list of materials that goes with an OBJ file"),
    ),
    (
        "crdownload part download icloud",
        Placeholder("an unfinished transfer"),
    ),
];

/// Entries that give away the program behind a ZIP file.
const ENTRIES: &[(&str, Foreign)] = &[
    ("Document.xml", Native("FreeCAD")),
    ("Manifest.dat", Native("Fusion")),
    ("xl/workbook.xml", NoModel("a spreadsheet")),
    ("word/document.xml", NoModel("a Word document")),
];

/// What the start of the file proves it to be.
pub fn by_content(bytes: &[u8], head: &str) -> Option<Foreign> {
    if let Some((_, kind)) = SIGNATURES
        .iter()
        .find(|(signature, _)| bytes.starts_with(signature))
    {
        return Some(*kind);
    }
    if let Some(kind) = by_first_line(head) {
        return Some(kind);
    }
    let head = head.trim().to_ascii_lowercase();
    if !bytes.is_empty() && bytes.iter().all(|&byte| byte == 0) {
        Some(Foreign::Zeros)
    } else if head.is_empty() && bytes.iter().all(|byte| !byte.is_ascii_graphic()) {
        Some(Foreign::Empty)
    } else if head.starts_with(['<', '{']) {
        MARKUP
            .iter()
            .find(|(word, _)| head.contains(word))
            .map(|(_, kind)| *kind)
    } else {
        None
    }
}

/// The formats of text whose rows of numbers would pass for points, whatever their encoding and comments.
fn by_first_line(head: &str) -> Option<Foreign> {
    for line in head.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let first_word = line.split_whitespace().next()?;
        if ["OFF", "COFF", "NOFF", "CNOFF", "STOFF"].contains(&first_word) {
            return Some(OtherFormat("an OFF mesh"));
        }
        if let Some((_, kind)) = TEXT_SIGNATURES
            .iter()
            .find(|(start, _)| line.starts_with(start))
        {
            return Some(*kind);
        }
        if !line.starts_with('#') && !line.starts_with("//") {
            break;
        }
    }
    None
}

/// What a file that no reader knows is likely to be.
pub fn by_likeness(bytes: &[u8], head: &str, name: &str) -> Foreign {
    let head = head.trim().to_ascii_lowercase();
    let is_move = |line: &str| {
        ["g0 ", "g1 ", "g28", "m104 ", ";flavor:"]
            .iter()
            .any(|start| line.starts_with(start))
    };
    let is_refusal = head.len() < 200
        && ["not found", "denied", "forbidden"]
            .iter()
            .any(|words| head.contains(words));
    match by_ending(name) {
        Some(kind) => kind,
        None if bytes.starts_with(b"\xD0\xCF\x11\xE0") => {
            Native("SolidWorks, Inventor or Solid Edge")
        }
        None if bytes.get(257..262) == Some(b"ustar") => Archive("tar"),
        None if head.lines().any(is_move) || head.starts_with("; generated by") => Gcode,
        None if is_refusal => Placeholder("a server's error message"),
        None => Foreign::Unknown,
    }
}

/// What a ZIP file with these entries is, if it is more than a folder of files.
pub fn by_entries(entries: &[String], name: &str) -> Option<Foreign> {
    let known = ENTRIES
        .iter()
        .find(|(entry, _)| entries.iter().any(|name| name == entry));
    known
        .map(|(_, kind)| *kind)
        .or_else(|| by_ending(name).filter(|kind| !matches!(kind, Placeholder(_))))
}

fn by_ending(name: &str) -> Option<Foreign> {
    ENDINGS
        .iter()
        .find(|(endings, _)| has_ending_among(name, endings))
        .map(|(_, kind)| *kind)
}

/// `endings` has spaces between them and no dots.
pub fn has_ending_among(name: &str, endings: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, found)| {
        endings
            .split(' ')
            .any(|ending| ending.eq_ignore_ascii_case(found))
    })
}
