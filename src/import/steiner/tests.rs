use glam::DVec3;

use super::*;
use crate::export::nurqs::write;
use crate::model::steiner::shapes::{ball, cylinder};
use crate::model::steiner::{Bend, Patch};

fn patches_of(text: &str) -> (Vec<Patch>, Vec<String>) {
    assert!(recognises(text));
    let mut notes = Notes::default();
    (
        read(text, &mut notes).unwrap().bodies.remove(0).patches,
        [notes.warnings, notes.details].concat(),
    )
}

fn refusal(text: &str) -> String {
    read(text, &mut Notes::default()).unwrap_err().to_string()
}

fn one_patch(weights: &str) -> String {
    format!(
        r#"{{"patches": [[0,0,0, 2,0,0, 0,2,0, 1,0,3, 0,1,4, 1,1,5, {weights}]], "version": 1, "format": "nurqs"}}"#
    )
}

#[test]
fn numbers_follow_equation_1_of_the_patent() {
    let patch = patches_of(&one_patch("2, 3, 4")).0[0];
    let (s, t) = (0.2, 0.3);
    let (w10, w01, w11, z10, z01, z11) = (2.0, 3.0, 4.0, 3.0, 4.0, 5.0);
    let quadratic = |ends: f64, p10: f64, p01: f64, p11: f64| {
        let (a20, a02, a11) = (
            2.0 * (ends - p10),
            2.0 * (ends - p01),
            2.0 * (ends + p11 - p01 - p10),
        );
        a20 * s * s
            + a02 * t * t
            + a11 * s * t
            + 2.0 * (p10 - ends) * s
            + 2.0 * (p01 - ends) * t
            + ends
    };
    let z = quadratic(0.0, w10 * z10, w01 * z01, w11 * z11) / quadratic(1.0, w10, w01, w11);
    assert!((patch.at(DVec3::new(1.0 - s - t, s, t)).z - z).abs() < 1e-12);
}

#[test]
fn written_patches_are_read_back() {
    let model = cylinder(10.0, 18.0);
    assert_eq!(
        patches_of(&write(&model)),
        (model.bodies[0].patches.clone(), vec![])
    );
}

#[test]
fn comments_are_passed_over_and_other_text_is_refused() {
    let text = write(&cylinder(10.0, 18.0));
    let commented = [
        format!("// a \"knob\n{text}"),
        format!("# knob\n/* {{ of\n1 2 3 */ {text} // end"),
        text.replace("\n[", " # next\n["),
        text.replacen('{', r##"{"from": "a//b/*c\"#d", "##, 1),
    ];
    for variant in commented {
        assert_eq!(patches_of(&variant), patches_of(&text));
    }
    let titled = format!("/*\n*/\nKnob\n{text}");
    assert!(recognises(&titled) && refusal(&titled).contains("line 3"));
}

#[test]
fn only_weights_that_reach_zero_are_refused() {
    // The last is positive on every side, and vanishes only inside.
    for weights in [
        "-1, 1, 1",
        "1, -2.5, 1",
        "-0.5, -0.5, -0.5",
        "-0.6, -0.6, -0.6",
    ] {
        assert!(
            refusal(&one_patch(weights)).contains("weights of patch 1 make its denominator vanish"),
            "{weights}"
        );
    }
    for weights in ["0, 1, 1", "-0.9, 1, 1", "-0.4, -0.4, -0.4"] {
        assert_eq!(patches_of(&one_patch(weights)).0.len(), 1);
    }
}

#[test]
fn bad_nurqs_files_say_what_is_wrong() {
    assert!(
        refusal(r#"{"format": "nurqs", "version": 2, "patches": {}}"#)
            .contains("version 2, which is newer")
    );
    assert!(refusal(r#"{"format": "nurqs", "version": 1, "patches": []}"#).contains("no patches"));
    assert!(refusal(&one_patch("1, 1")).contains("21 numbers, and one has 20"));
    assert!(refusal(&one_patch("1, 1, 1")[..50]).contains("cut short"));
    assert!(
        refusal(&one_patch("1, 1, 1").replace("2,0,0", "2e300,0,0")).contains("impossibly large")
    );
}

#[test]
fn rounding_and_turned_patches_are_mended() {
    let mut model = ball(10.0);
    let patches = &mut model.bodies[0].patches;
    patches[1].corners[0].x += 1e-9;
    patches[2].bends[0].weight += 1e-12;
    patches[3] = patches[3].reversed();
    let (patches, warnings) = patches_of(&write(&model));
    assert_eq!(mend::open_sides(&patches), 0);
    assert_eq!(warnings, ["Turned 1 curved triangle that faced inwards."]);
}

#[test]
fn open_surface_is_reported() {
    assert_eq!(
        patches_of(&one_patch("1, 1, 1")).1,
        ["The surface is not watertight: 3 patch sides without a neighbour."]
    );
}

/// A tetrahedron with one bowed edge, from node 1 to node 2. Its first triangle faces inwards.
const NODES: [&str; 10] = [
    "0 0 0",
    "2 0 0",
    "0 2 0",
    "0 0 2",
    "1 -0.25 0",
    "1 1 0",
    "0 1 0",
    "0 0 1",
    "1 0 1",
    "0 1 1",
];
const TRIANGLES: [&str; 4] = ["1 2 3 5 6 7", "1 2 4 5 9 8", "2 3 4 6 10 9", "3 1 4 7 8 10"];

fn numbered(lines: &[&str], prefix: &str) -> String {
    lines
        .iter()
        .zip(1..)
        .map(|(line, tag)| format!("{tag} {prefix}{line}\n"))
        .collect()
}

fn version_2() -> String {
    let (nodes, triangles) = (numbered(&NODES, ""), numbered(&TRIANGLES, "9 2 0 1 "));
    format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n10\n{nodes}$EndNodes\n\
         $Elements\n6\n{triangles}5 8 2 0 1 1 2 5\n6 9 2 7 1 {}\n$EndElements\n",
        TRIANGLES[0]
    )
}

fn version_4() -> String {
    let (tags, nodes) = (numbered(&[""; 10], ""), NODES.join(" 0.5 0.5\r\n"));
    format!(
        "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 10 1 10\n2 1 1 10\n{tags}{nodes} 0.5 0.5\n$EndNodes\n\
         $Elements\n2 5 1 5\n0 1 15 1\n9 1\n2 1 9 4\n{}$EndElements\n",
        numbered(&TRIANGLES, "")
    )
}

#[test]
fn both_gmsh_versions_give_outward_patches_through_their_nodes() {
    let (patches, warnings) = patches_of(&version_2());
    assert_eq!((patches.len(), warnings.len()), (4, 0));
    assert_eq!(
        patches[1].bends[0],
        Bend {
            control: DVec3::new(1.0, -0.5, 0.0),
            weight: 1.0
        }
    );
    assert_eq!(
        patches[0].corners,
        [DVec3::ZERO, 2.0 * DVec3::Y, 2.0 * DVec3::X]
    );
    assert_eq!(patches_of(&version_4()), (patches, warnings));
}

#[test]
fn bad_gmsh_files_say_what_is_wrong() {
    assert!(refusal(&version_4().replace("4.1 0", "4.1 1")).contains("binary"));
    assert!(refusal(&version_4().replace("4.1 0", "4 0")).contains("version 4;"));
    assert!(refusal(&version_4().replace("2 1 9 4", "2 1 10 4")).contains("type 10"));
    assert!(refusal(&version_4().replace("2 1 9 4", "3 1 11 4")).contains("no triangles"));
    assert!(refusal(&version_2().replace("7 8 10", "7 8 11")).contains("node 11"));
    assert!(refusal(&version_2().replace("$Elements\n6", "$Elements\n3")).contains("damaged"));
    for text in [version_2(), version_4()] {
        assert!((0..text.len() - 2).all(|end| read(&text[..end], &mut Notes::default()).is_err()));
    }
}
