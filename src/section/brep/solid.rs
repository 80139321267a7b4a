//! Cuts one body: each face gives pieces, which are chained into rings by the crossings that they share.

use glam::DVec2;

use super::edges::Profile;
use super::face::Sheet;
use super::levels::{CriticalHeights, Level, Scale};
use super::openings::Openings;
use super::trim::Piece;
use crate::geometry::Arc;
use crate::geometry::polygon::Fill;
use crate::geometry::polyline::signed_area;
use crate::section::mesh::Rings;
use crate::sort;

/// The most that a plane is moved to get clear of a gap in the file: a quarter of a usual layer. If that is not
/// enough, the grid method is the better guess.
const MAX_NUDGE_MM: f64 = 0.05;

/// Each try moves the plane this many times as far as the last.
const NUDGE_GROWTH: f64 = 4.0;

/// A section is spoilt by a crack if its area is out of line with those on both sides by this share. Much less, and
/// the crest of a curved wall would count.
const CRACK_AREA_SHARE: f64 = 0.01;

/// The section of one body.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// The height at which it was really taken.
    pub z: f64,
    pub rings: Rings,
    /// Which side of the rings is material.
    pub fill: Fill,
    pub circles: Vec<Arc>,
    /// The widest gap that was closed with a straight line, if it is wider than a seam.
    pub gap: Option<f64>,
}

impl Outline {
    /// For rings that don't cross, with the material on their left.
    fn area(&self) -> f64 {
        self.rings.iter().map(|ring| signed_area(ring)).sum()
    }
}

/// The index of a face whose section could not be made out.
#[derive(Clone, Copy, Debug)]
pub struct Unclear(pub usize);

/// A body made ready to be cut.
pub struct Solid<'a> {
    pub sheets: Vec<Sheet<'a>>,
    /// Of all the model's edges.
    pub profiles: &'a [Profile],
    pub critical: CriticalHeights,
    pub scale: Scale,
    /// Whether it has no voids, and its faces agree on which side is outside.
    pub is_one_shell: bool,
    /// None if it is closed.
    pub openings: Option<Openings>,
}

impl Solid<'_> {
    /// The outline at each of `levels`, which ascend. Where one cannot be made out, a plane that is no farther off
    /// than the file is inexact stands in, on the side `towards` (1 or -1) if it can.
    pub fn cut(&self, levels: &[Level], towards: f64) -> Vec<Result<Outline, Unclear>> {
        let mut outlines = self.cut_exactly(levels);
        for (outline, &level) in outlines.iter_mut().zip(levels) {
            if let Err(Unclear(face)) = *outline {
                *outline = self.nudged(level, towards).ok_or(Unclear(face));
            }
            if let Ok(found) = outline
                && let Some(beside) = self.beside_crack(found, level)
            {
                *found = beside;
            }
        }
        outlines
    }

    /// The outline just outside a level crack between faces, if the one `found` lies in it and shows that.
    fn beside_crack(&self, found: &Outline, level: Level) -> Option<Outline> {
        let [low, high] = self.openings.as_ref()?.crack_around(found.z)?;
        let sides = [low - self.scale.snap, high + self.scale.snap].map(|z| Level { z, ..level });
        let mut outlines = self.cut_exactly(&sides).into_iter();
        let (below, above) = (outlines.next()?.ok()?, outlines.next()?.ok()?);
        if found.rings.is_empty() && !above.rings.is_empty() && below.rings.is_empty() {
            return Some(above);
        }
        let least = below.area().min(above.area()) * (1.0 - CRACK_AREA_SHARE);
        let most = below.area().max(above.area()) * (1.0 + CRACK_AREA_SHARE);
        // More material is a hole's crack, unless it is a thin flange whose missing rim has just been bridged.
        let has_lost_a_hole = found.area() > most && found.gap.is_none();
        if found.area() >= least && !has_lost_a_hole {
            None
        } else if found.z - low < high - found.z {
            Some(below)
        } else {
            Some(above)
        }
    }

    fn nudged(&self, level: Level, towards: f64) -> Option<Outline> {
        let near = self
            .sheets
            .iter()
            .filter(|sheet| (sheet.heights[0]..=sheet.heights[1]).contains(&level.z));
        let gap = near.map(Sheet::gap).fold(0.0, f64::max);
        let limit = (level.tolerance + 4.0 * gap).min(MAX_NUDGE_MM.max(level.tolerance));
        let nudges = std::iter::successors(Some(16.0 * self.scale.lift), |nudge| {
            Some(nudge * NUDGE_GROWTH)
        });
        let nudges = nudges
            .take_while(|&nudge| nudge > 0.0 && nudge < limit)
            .chain([limit]);
        // A plane that sits just clear of a level face must not go back through it.
        let sides = if self.critical.around(level.z).is_some() {
            &[towards][..]
        } else {
            &[towards, -towards]
        };
        let mut heights =
            nudges.flat_map(|nudge| sides.iter().map(move |side| level.z + side * nudge));
        heights.find_map(|z| self.cut_exactly(&[Level { z, ..level }]).pop()?.ok())
    }

    fn cut_exactly(&self, levels: &[Level]) -> Vec<Result<Outline, Unclear>> {
        let mut layers: Vec<Result<Vec<Piece>, Unclear>> = vec![Ok(Vec::new()); levels.len()];
        for sheet in &self.sheets {
            sheet.cut(
                self.profiles,
                levels,
                self.scale,
                &mut |level, pieces| match (&mut layers[level], pieces) {
                    (Ok(layer), Some(pieces)) => layer.extend(pieces),
                    (layer @ Ok(_), None) => *layer = Err(Unclear(sheet.index)),
                    (Err(_), _) => {}
                },
            );
        }
        layers
            .into_iter()
            .zip(levels)
            .map(|(pieces, &level)| {
                Ok(match &self.openings {
                    Some(openings) => openings.close(pieces?, level),
                    None => chain(pieces?, level.z, self.is_one_shell),
                })
            })
            .collect()
    }
}

/// Joins pieces end to end. A closed body uses each edge an even number of times, so every crossing ends an even
/// number of pieces.
///
/// Files get directions wrong, above all those of voids, so nesting decides what is material. Only where one shell
/// runs one way throughout do the directions count, so that a coil or thread that runs into itself stays solid.
fn chain(mut pieces: Vec<Piece>, z: f64, is_one_shell: bool) -> Outline {
    let circles = pieces.iter().filter_map(|piece| piece.arc).collect();
    // End `2 * i` is the start of piece `i`, and the next number its other end.
    let ends = pieces
        .iter()
        .enumerate()
        .filter_map(|(index, piece)| Some((index, piece.ends?)));
    let mut ends: Vec<_> = ends
        .flat_map(|(index, [from, to])| [(from, 2 * index), (to, 2 * index + 1)])
        .collect();
    sort::ascending(&mut ends);
    let mut partners = vec![None; 2 * pieces.len()];
    for pair in ends.chunks_exact(2) {
        (partners[pair[0].1], partners[pair[1].1]) = (Some(pair[1].1), Some(pair[0].1));
    }
    let head_to_tail = ends
        .chunks_exact(2)
        .all(|pair| pair[0].1 % 2 != pair[1].1 % 2);
    let is_directed = is_one_shell && head_to_tail && pieces.iter().all(|piece| piece.is_directed);
    let mut rings = Rings::new();
    for first in 0..pieces.len() {
        let mut ring: Vec<DVec2> = std::mem::take(&mut pieces[first].points);
        let mut next = partners[2 * first + 1].filter(|_| !ring.is_empty());
        while let Some(end) = next {
            let mut points = std::mem::take(&mut pieces[end / 2].points);
            if end % 2 == 1 {
                points.reverse();
            }
            next = partners[end ^ 1].filter(|_| !points.is_empty());
            ring.pop();
            ring.extend(points);
        }
        rings.extend((!ring.is_empty()).then_some(ring));
    }
    Outline {
        z,
        rings,
        circles,
        gap: None,
        fill: if is_directed {
            Fill::NonZero
        } else {
            Fill::EvenOdd
        },
    }
}
