//! Which columns of a table hold the point, and which its normal.

use glam::DVec3;

/// The indices of three columns.
pub type Triple = [usize; 3];

/// How far from 1 the length of a normal may be. Tighter misses normals with two decimals; looser takes colours.
const UNIT_SLACK: f64 = 0.02;

/// The columns that a header names x, y and z, as in `X`, `//X`, `x (mm)`, `pos_x` or `Points:0`.
pub fn named(header: &[&str]) -> Option<Triple> {
    let find = |spellings: [&str; 4]| {
        let is_axis = |name: &&str| {
            let name = name.to_lowercase();
            let words = || {
                name.split(|letter: char| !letter.is_alphanumeric())
                    .filter(|word| !word.is_empty())
            };
            let of_normal = words().any(|word| word == "n" || word.starts_with("norm"));
            let [letter, digit, short, long] = spellings;
            let numbered = name.starts_with("points") && words().any(|word| word == digit);
            !of_normal && (numbered || words().any(|word| [letter, short, long].contains(&word)))
        };
        header.iter().position(is_axis)
    };
    let x = find(["x", "0", "px", "easting"])?;
    let y = find(["y", "1", "py", "northing"])?;
    let z = find(["z", "2", "pz", "elevation"])?;
    (x != y && y != z && x != z).then_some([x, y, z])
}

/// The first three columns of numbers in `rows`, after any that labels or counts the points.
pub fn guessed(rows: &[Vec<Option<f64>>]) -> Option<Triple> {
    let first =
        (0..rows.first()?.len()).find(|&column| mostly(rows, |row| cell(row, column).is_some()))?;
    let starts_triple = |column: usize| {
        mostly(rows, |row| {
            vector(row, [column, column + 1, column + 2]).is_some()
        })
    };
    let counts_up = |pair: &[Vec<Option<f64>>]| match (cell(&pair[0], first), cell(&pair[1], first))
    {
        (Some(this), Some(next)) => this.fract() == 0.0 && next == this + 1.0,
        _ => false,
    };
    // The x of a raster counts up too, but it starts again with each scan line, and its y stands still.
    let steps = |pair: &[Vec<Option<f64>>]| cell(&pair[0], first + 1) != cell(&pair[1], first + 1);
    let is_index =
        rows.windows(2).all(counts_up) && rows.windows(2).any(steps) && starts_triple(first + 1);
    let x = first + usize::from(is_index);
    starts_triple(x).then_some([x, x + 1, x + 2])
}

/// The first three columns after the `point` that hold unit vectors.
pub fn normal(rows: &[Vec<Option<f64>>], point: Triple) -> Option<Triple> {
    let is_unit = |vector: DVec3| (vector.length() - 1.0).abs() < UNIT_SLACK;
    (point.into_iter().max()? + 1..rows.first()?.len())
        .map(|column| [column, column + 1, column + 2])
        .find(|&triple| mostly(rows, |row| vector(row, triple).is_some_and(is_unit)))
}

fn mostly(rows: &[Vec<Option<f64>>], holds: impl Fn(&[Option<f64>]) -> bool) -> bool {
    2 * rows.iter().filter(|row| holds(row)).count() > rows.len()
}

fn cell(row: &[Option<f64>], column: usize) -> Option<f64> {
    *row.get(column)?
}

fn vector(row: &[Option<f64>], [x, y, z]: Triple) -> Option<DVec3> {
    Some(DVec3::new(cell(row, x)?, cell(row, y)?, cell(row, z)?))
}
