//! Finds the stretches of a path that follow a true circle of the section, and puts them back on it.

use std::ops::RangeInclusive;

use glam::DVec2;

use super::piece::{MAX_SWEEP, Piece, angle};
use crate::geometry::Arc;
use crate::geometry::polygon::Extent;
use crate::geometry::polyline::distance_to_segment;

/// The circles that a path may follow.
#[derive(Clone, Copy, Default)]
pub struct TrueCircles<'a> {
    pub circles: &'a [Arc],
    /// How far the path lies to either side of them.
    pub offset: f64,
}

/// Some of a path's points, and the arcs that replace them.
pub struct Stretch {
    pub points: RangeInclusive<usize>,
    pub pieces: Vec<Piece>,
}

#[derive(Clone, Copy)]
struct Circle {
    centre: DVec2,
    radius: f64,
}

impl Circle {
    fn nearest(&self, point: DVec2) -> DVec2 {
        self.centre + (point - self.centre).normalize_or_zero() * self.radius
    }

    /// How many sides from the start of `line` stay within `band` of the circle and go one way round, and how far.
    fn follow(&self, line: &[DVec2], band: f64) -> (usize, f64) {
        let (mut sides, mut sweep) = (0, 0.0);
        let on_circle = |point: DVec2| (point.distance(self.centre) - self.radius).abs() <= band;
        for pair in line.windows(2) {
            let (a, b) = (pair[0], pair[1]);
            if !(on_circle(a)
                && on_circle(b)
                && distance_to_segment(self.centre, a, b) >= self.radius - band)
            {
                break;
            }
            let step = angle(a - self.centre, b - self.centre);
            if step * sweep < 0.0 {
                break;
            }
            (sides, sweep) = (sides + 1, sweep + step);
        }
        (sides, sweep)
    }
}

impl TrueCircles<'_> {
    /// The stretches of `line` within `band` of a circle, in order. Each starts where the one before ends, or later.
    pub fn stretches(&self, line: &[DVec2], band: f64) -> Vec<Stretch> {
        let near = self.near(line, band);
        let (mut found, mut at) = (Vec::<Stretch>::new(), 0);
        while !near.is_empty() && at + 2 < line.len() {
            let followed = near
                .iter()
                .map(|circle| (circle, circle.follow(&line[at..], band)));
            let best = followed.max_by_key(|(_, (sides, _))| *sides);
            // Anything that crosses or grazes a circle follows it for a while, but doesn't bend with it.
            let bends = |&(circle, (sides, sweep)): &(&Circle, (usize, f64))| {
                sides >= 2 && circle.radius * (1.0 - (sweep / 2.0).clamp(-3.0, 3.0).cos()) > band
            };
            let Some((circle, (sides, sweep))) = best.filter(bends) else {
                at += 1;
                continue;
            };
            let joined = found
                .last()
                .filter(|last| *last.points.end() == at)
                .and_then(|last| last.pieces.last());
            let first = joined.map_or(circle.nearest(line[at]), |piece| piece.end);
            let arc = Arc {
                centre: circle.centre,
                radius: circle.radius,
                start: (line[at] - circle.centre).to_angle(),
                sweep,
            };
            let count = (sweep.abs() / MAX_SWEEP).ceil();
            let joint = |index: usize| {
                if index == 0 {
                    first
                } else {
                    arc.at(index as f64 / count)
                }
            };
            let pieces = (0..count as usize)
                .map(|index| Piece::turning(joint(index), joint(index + 1), sweep / count));
            found.push(Stretch {
                points: at..=at + sides,
                pieces: pieces.collect(),
            });
            at += sides;
        }
        found
    }

    /// The offset circles that reach into the box around `line`.
    fn near(&self, line: &[DVec2], band: f64) -> Vec<Circle> {
        if self.circles.is_empty() {
            return Vec::new();
        }
        let Extent { min, max } = Extent::around(line);
        let reaches = |circle: &Circle| {
            let nearest = circle.centre.distance(circle.centre.clamp(min, max));
            let farthest = (circle.centre - min)
                .abs()
                .max((circle.centre - max).abs())
                .length();
            circle.radius > band && (nearest - band..=farthest + band).contains(&circle.radius)
        };
        let sides = |arc: &Arc| {
            [self.offset, -self.offset].map(|offset| Circle {
                centre: arc.centre,
                radius: arc.radius + offset,
            })
        };
        self.circles
            .iter()
            .flat_map(sides)
            .filter(reaches)
            .collect()
    }
}
