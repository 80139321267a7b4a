//! Lays objects out side by side around the middle of the bed.

use glam::DVec2;

use super::PlateError;
use crate::settings::Bed;
use crate::sort;

/// PrusaSlicer's distance between objects: room for two modest brims.
const GAP_MM: f64 = 6.0;
/// How many widths of row are tried.
const TRIES: u32 = 32;

/// The place for the middle of each footprint.
pub fn arrange(sizes: &[DVec2], bed: &Bed) -> Result<Vec<DVec2>, PlateError> {
    let room = bed.extent().1 - bed.extent().0;
    let layouts = (1..=TRIES).map(|step| rows(sizes, room.x * f64::from(step) / f64::from(TRIES)));
    let crowding = |(_, size): &(Vec<DVec2>, DVec2)| (*size / room).max_element();
    let (places, size) = layouts
        .min_by(|a, b| crowding(a).total_cmp(&crowding(b)))
        .unwrap_or_default();
    if sizes.len() > 1 && size.cmpgt(room).any() {
        return Err(PlateError::Crowded {
            count: sizes.len(),
            needed: size,
            room,
        });
    }
    Ok(places
        .into_iter()
        .map(|place| place - size / 2.0 + bed.centre())
        .collect())
}

/// Fills rows of at most `width`, deepest objects first. Returns the places from the layout's corner, and its size.
fn rows(sizes: &[DVec2], width: f64) -> (Vec<DVec2>, DVec2) {
    let mut order: Vec<usize> = (0..sizes.len()).collect();
    sort::by(&mut order, |&a, &b| sizes[b].y.total_cmp(&sizes[a].y));
    let (mut places, mut corner, mut extent) =
        (vec![DVec2::ZERO; sizes.len()], DVec2::ZERO, DVec2::ZERO);
    for index in order {
        if corner.x > 0.0 && corner.x + sizes[index].x > width {
            corner = DVec2::new(0.0, extent.y + GAP_MM);
        }
        places[index] = corner + sizes[index] / 2.0;
        extent = extent.max(corner + sizes[index]);
        corner.x += sizes[index].x + GAP_MM;
    }
    (places, extent)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::MachineSettings;

    #[test]
    fn objects_keep_their_gap_and_stay_on_the_bed() {
        let bed = MachineSettings::default().bed_shape;
        let sizes: Vec<_> = (1..=12)
            .map(|n| DVec2::new(f64::from(n * 17 % 45 + 5), f64::from(n * 29 % 40 + 5)))
            .collect();
        let places = arrange(&sizes, &bed).unwrap();
        for a in 0..sizes.len() {
            assert!(
                bed.clearance(places[a] - sizes[a] / 2.0) >= 0.0
                    && bed.clearance(places[a] + sizes[a] / 2.0) >= 0.0
            );
            for b in 0..a {
                assert!(
                    ((places[a] - places[b]).abs() - (sizes[a] + sizes[b]) / 2.0).max_element()
                        >= GAP_MM - 1e-9
                );
            }
        }
        assert_eq!(arrange(&sizes[..1], &bed).unwrap(), [bed.centre()]);
        assert!(arrange(&[DVec2::splat(120.0); 2], &bed).is_err());
    }
}
