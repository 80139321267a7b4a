use glam::DVec3;

use super::*;

const POINTS: [DVec3; 3] = [
    DVec3::new(1.5, -2.25, 3.0),
    DVec3::new(1004.5, 5.0, 0.125),
    DVec3::new(-7.0, 8.5, 9.75),
];

fn load(bytes: &[u8]) -> Result<(Vec<DVec3>, Vec<String>), PointsError> {
    let (text, mut notes) = (String::from_utf8_lossy(bytes), Notes::default());
    assert!(recognises(&text, true), "{text}");
    Ok((
        read(bytes, &text, &mut notes)?.points().to_vec(),
        [notes.warnings, notes.details].concat(),
    ))
}

#[test]
fn every_way_to_write_a_table_gives_the_same_points() {
    for text in [
        "1.5 -2.25 3\n1004.5 5 0.125\n-7 8.5 9.75",
        "  1.5\t-2.25   3 \r\n\r\n1.0045D+03 +5 1.25e-1\r\n-7 8.5 9.75 # last\r\n",
        "1.5, -2.25, 3\n1004.5, 5, .125\n-7, 8.5, 9.75\n,,\n",
        "1,5;-2,25;3\n1.004,5;5;0,125\n-7;8,5;9,75",
        "1,5 -2,25 3\n1004,5 5 0,125\n-7 8,5 9,75",
        "1,5\t-2,25\t3\n1 004,5\t5\t0,125\n-7\t8,5\t9,75",
        "\"1,5\",\"-2,25\",3\n\"1004,5\",5,\"0,125\"\n-7,\"8,5\",\"9,75\"",
        "1.5|-2.25|3\n1,004.5|5|0.125\n-7|8.5|9.75",
        "2\n1.5 -2.25 3 -900 1 2 3\n1004.5 5 0.125 -900 1 2 3\n1\n-7 8.5 9.75 -900 1 2 3",
        "Scan of 3 5 2024\n# columns are x y z\n1.5 -2.25 3\n1004.5 5 0.125\n-7 8.5 9.75",
        "//Z,Intensity,X,Y\n3,9,1.5,-2.25\n0.125,9,1004.5,5\n9.75,9,-7,8.5",
        "name;normal x;X (mm);Y (mm);Z (mm)\na;1;1.5;-2.25;3\nb;1;1004.5;5;0.125\nc;1;-7;8.5;9.75",
        "1 1.5 -2.25 3\n2 1004.5 5 0.125\n3 -7 8.5 9.75",
        "P1,1.5,-2.25,3\nP7,1004.5,5,0.125\nP9,-7,8.5,9.75",
    ] {
        assert_eq!(
            load(text.as_bytes()).unwrap(),
            (POINTS.to_vec(), Vec::new()),
            "{text}"
        );
    }
}

#[test]
fn normals_are_told_from_colours() {
    let text = "0 0 0 255 0 9 0 0.6 0.8\n1 0 0 3 70 9 1 0 0";
    assert_eq!(
        table::read(text, &mut Vec::new()).unwrap().1,
        Some(vec![DVec3::new(0.0, 0.6, 0.8), DVec3::X])
    );
    assert_eq!(
        table::read("0 0 0 255 0 9\n1 0 0 3 70 9", &mut Vec::new())
            .unwrap()
            .1,
        None
    );
}

#[test]
fn what_is_dropped_is_counted() {
    let (points, warnings) =
        load(b"9\n0 0 1\nnan 0 0\n1 2\n-0 0 1\n0 0 1\n3.4e38 0 0\n4 5 6").unwrap();
    assert_eq!(points, [DVec3::Z, DVec3::new(4.0, 5.0, 6.0)]);
    assert_eq!(
        warnings,
        [
            "Dropped line 4, which holds no valid point.",
            "The file announces 9 points and holds 6: it may be cut short.",
            "Dropped 2 invalid points.",
            "Dropped 2 duplicate points."
        ]
    );
}

#[test]
fn a_broken_first_row_is_not_taken_for_a_header() {
    let (points, warnings) = load(b"x,y,z\nn/a,2,3\n4,5,6\n7,8,9").unwrap();
    assert_eq!((points.len(), &warnings[0][..14]), (2, "Dropped line 2"));
    assert!(matches!(load(b"x,y,z\n"), Err(PointsError::NoRows)));
}

#[test]
fn ambiguous_numbers_are_refused() {
    assert!(matches!(
        load(b"x,y,z\n1,5,2,25,3,5\n4,5,5,5,6,5"),
        Err(PointsError::AmbiguousCommas { line: 2 })
    ));
    assert!(matches!(
        load(b"1,5,2,25,3,5\n4,5,5,05,6,5"),
        Err(PointsError::AmbiguousCommas { line: 2 })
    ));
    assert!(matches!(
        load(b"1.5;2;3\n2.5;2;3\n1,234;2;3"),
        Err(PointsError::MixedMarks { line: 3 })
    ));
}

#[test]
fn other_text_is_not_taken_for_points() {
    for text in [
        "",
        "v 1 2 3\nv 4 5 6\nv 7 8 9\nf 1 2 3",
        "1 2\n3 4",
        "G1 X1 Y2 Z3",
        "1 2 3\nare\nthe\nnumbers",
    ] {
        assert!(!recognises(text, true), "{text}");
    }
}

fn pcd(encoding: &str, body: &[u8]) -> Vec<u8> {
    let fields = "FIELDS label x y z\nSIZE 1 4 8 4\nTYPE U F F F\nCOUNT 2 1 1 1";
    [
        format!("# .PCD\nVERSION 0.7\n{fields}\nWIDTH 3\nHEIGHT 1\nPOINTS 3\nDATA {encoding}\n")
            .as_bytes(),
        body,
    ]
    .concat()
}

fn pcd_files() -> [Vec<u8>; 3] {
    let values = POINTS.map(|p| {
        [
            vec![7, 7],
            (p.x as f32).to_le_bytes().to_vec(),
            p.y.to_le_bytes().to_vec(),
            (p.z as f32).to_le_bytes().to_vec(),
        ]
    });
    let by_field: Vec<u8> = (0..4)
        .flat_map(|field| values.iter().flat_map(move |point| point[field].clone()))
        .collect();
    let packed = lzf::compress(&by_field).unwrap();
    let sizes = [packed.len(), by_field.len()]
        .map(|size| (size as u32).to_le_bytes())
        .concat();
    [
        pcd(
            "ascii",
            b"7 7 1.5 -2.25 3\n7 7 1004.5 5 0.125\n7 7 -7 8.5 9.75\n",
        ),
        pcd("binary", &values.concat().concat()),
        pcd("binary_compressed", &[sizes, packed].concat()),
    ]
}

#[test]
fn pcd_reads_in_all_three_encodings() {
    for file in pcd_files() {
        assert_eq!(load(&file).unwrap(), (POINTS.to_vec(), Vec::new()));
    }
}

#[test]
fn a_pcd_that_is_cut_short_says_so() {
    for file in pcd_files() {
        let error = load(&file[..file.len() - 17]).unwrap_err();
        assert!(error.to_string().contains("cut short"), "{error}");
    }
}

#[test]
fn a_pcd_cannot_claim_memory_that_its_bytes_do_not_back() {
    let huge = pcd("binary_compressed", &[1, 0, 0, 0, 0, 0, 0, 0x30, 0]);
    assert!(matches!(load(&huge), Err(PointsError::PcdDamaged)));
    assert!(matches!(
        load(b"FIELDS x y z\nPOINTS 4000000000\nDATA binary\n"),
        Err(PointsError::Limit(_))
    ));
}
