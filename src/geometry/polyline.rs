//! Measures of open polylines and of rings, which are closed and don't repeat their first point.

use glam::DVec2;

/// Each side of a ring, the closing one last.
pub fn sides(ring: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> + '_ {
    ring.iter()
        .enumerate()
        .map(|(index, &start)| (start, *ring.get(index + 1).unwrap_or(&ring[0])))
}

/// Positive for a counter-clockwise ring.
pub fn signed_area(ring: &[DVec2]) -> f64 {
    let Some(&origin) = ring.first() else {
        return 0.0;
    };
    sides(ring)
        .map(|(a, b)| (a - origin).perp_dot(b - origin))
        .sum::<f64>()
        / 2.0
}

pub fn length(line: &[DVec2]) -> f64 {
    line.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

pub fn perimeter(ring: &[DVec2]) -> f64 {
    sides(ring).map(|(a, b)| a.distance(b)).sum()
}

/// Whether `point` is inside `ring` by the even-odd rule.
pub fn encloses(ring: &[DVec2], point: DVec2) -> bool {
    let crosses = |&(a, b): &(DVec2, DVec2)| {
        (a.y > point.y) != (b.y > point.y) && ((b - a).perp_dot(point - a) > 0.0) == (b.y > a.y)
    };
    sides(ring).filter(crosses).count() % 2 == 1
}

#[inline]
pub fn nearest_on_segment(point: DVec2, a: DVec2, b: DVec2) -> DVec2 {
    let along = b - a;
    a + along
        * ((point - a).dot(along) / along.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

pub fn distance_to_segment(point: DVec2, a: DVec2, b: DVec2) -> f64 {
    point.distance(nearest_on_segment(point, a, b))
}

pub fn distance_to_ring(point: DVec2, ring: &[DVec2]) -> f64 {
    sides(ring)
        .map(|(a, b)| distance_to_segment(point, a, b))
        .fold(f64::INFINITY, f64::min)
}

/// Drops the points that `line` can do without while staying within `tolerance` (Douglas and Peucker, 1973).
pub fn simplify(line: &[DVec2], tolerance: f64) -> Vec<DVec2> {
    let Some(&start) = line.first() else {
        return Vec::new();
    };
    let (mut kept, mut ends) = (
        Vec::with_capacity(line.len() / 4 + 4),
        Vec::with_capacity(32),
    );
    let (mut first, mut last) = (0, line.len() - 1);
    kept.push(start);
    while first < last {
        if let Some(farthest) = farthest_from_chord(&line[first..=last], tolerance) {
            ends.push(last);
            last = first + farthest;
        } else {
            kept.push(line[last]);
            (first, last) = (last, ends.pop().unwrap_or(last));
        }
    }
    kept
}

/// The point that is farthest from the segment between the line's ends, if that is more than `tolerance`.
fn farthest_from_chord(line: &[DVec2], tolerance: f64) -> Option<usize> {
    let [start, inner @ .., end] = line else {
        return None;
    };
    // Each distance is squared and times the chord's length squared, which spares every division and root.
    let (along, reach) = (*end - *start, start.distance_squared(*end));
    let (along, reach, scale) = if reach > 1e-100 {
        (along, reach, reach)
    } else {
        (DVec2::X, 0.0, 1.0)
    };
    let (mut farthest, mut worst) = (0, tolerance * tolerance * scale);
    for (index, &point) in inner.iter().enumerate() {
        let (aside, ahead) = (along.perp_dot(point - *start), along.dot(point - *start));
        let mut off = aside * aside;
        if ahead < 0.0 {
            off += ahead * ahead;
        } else if ahead > reach {
            off += (ahead - reach) * (ahead - reach);
        }
        if off > worst {
            (farthest, worst) = (index + 1, off);
        }
    }
    (farthest > 0).then_some(farthest)
}

/// [`simplify`] for a ring. It starts again at its leftmost point, which is a true corner of its hull.
pub fn simplify_ring(ring: &[DVec2], tolerance: f64) -> Vec<DVec2> {
    let leftmost = |a: usize, b: usize| {
        if (ring[b].x, ring[b].y) < (ring[a].x, ring[a].y) {
            b
        } else {
            a
        }
    };
    let Some(start) = (0..ring.len()).reduce(leftmost) else {
        return Vec::new();
    };
    let mut kept = simplify(&[&ring[start..], &ring[..=start]].concat(), tolerance);
    kept.pop();
    kept
}
