//! Where PrusaSlicer 2.9 lays its beds. A project does not list them: an object is on whichever it lies in.

use glam::DVec2;

/// From the first bed to the one numbered `bed`, from 0, where each is of `size`.
///
/// The beds fill ever larger squares: first a new column from the front, then a new row from the left.
pub fn offset(bed: usize, size: DVec2) -> DVec2 {
    let side = bed.isqrt();
    let beyond_square = bed - side * side;
    let (column, row) = if beyond_square < side {
        (side, beyond_square)
    } else {
        (beyond_square - side, side)
    };
    let gap = (0.3 * size.length()).min(100.0);
    DVec2::new(column as f64, row as f64) * (size + gap)
}
