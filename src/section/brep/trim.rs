//! Trims a surface's branches to its face, by the crossings of the face's edges.
//!
//! Along a branch, crossings must take turns to enter and leave the face. Where they don't, the plane passes through
//! a gap in the file, and the cut is given up rather than guessed.

use glam::DVec2;

use super::branch::{Branch, closed_form};
use super::edges::{Crossing, CrossingId, Profile};
use super::face::Sheet;
use super::levels::{Level, Scale, within};
use crate::geometry::Arc;
use crate::sort;

/// Two crossings are surely in the order found if they are this many times as far apart as they are from the branch.
const SURE_ORDER: f64 = 3.0;

/// Edges that are off their surface by less than this share of the tolerance leave all of it to the chords.
const EXACT_SHARE: f64 = 0.01;

/// The longest step from a crossing to a plane. A longer one means a plane so nearly level that its line says less
/// than its edges do, and may lie outside the face.
pub const MAX_PLANE_STEP_MM: f64 = 0.05;

/// A stretch of an outline that lies on one face.
#[derive(Clone, Debug)]
pub struct Piece {
    /// The crossings at its first and last point. A closed loop has none, and doesn't repeat its first point.
    pub ends: Option<[CrossingId; 2]>,
    pub points: Vec<DVec2>,
    pub arc: Option<Arc>,
    /// Whether the face's loops agree that the body is on its left.
    pub is_directed: bool,
}

/// A crossing as one face sees it.
#[derive(Clone, Copy, Debug)]
struct Mark {
    crossing: Crossing,
    /// Whether the loop goes down through the plane, so that the outline starts on the face here.
    starts: bool,
    /// Whether a branch should enter the face here.
    enters: bool,
    branch: usize,
    place: f64,
    /// How far it is from that place.
    miss: f64,
}

impl Sheet<'_> {
    /// Calls `found` with the index of each level that the face may reach and its pieces there, or none if they
    /// cannot be made out.
    pub fn cut(
        &self,
        profiles: &[Profile],
        levels: &[Level],
        scale: Scale,
        found: &mut dyn FnMut(usize, Option<Vec<Piece>>),
    ) {
        let met = within(levels, self.heights);
        if met.is_empty() {
            return;
        }
        let asked = levels;
        let levels: Vec<Level> = asked[met.clone()]
            .iter()
            .map(|&level| self.own_level(level))
            .collect();
        let levels = &levels[..];
        let mut marks: Vec<Vec<Mark>> = vec![Vec::new(); levels.len()];
        for (index, coedges) in self.face.loops.iter().enumerate() {
            let left = self.lies_left_of(index);
            for coedge in coedges {
                profiles[coedge.edge].cut(
                    self.brep,
                    coedge.edge,
                    levels,
                    scale,
                    &mut |level, crossing| {
                        let starts = crossing.rising != coedge.forward;
                        marks[level].push(Mark {
                            crossing,
                            starts,
                            enters: starts == left,
                            branch: 0,
                            place: 0.0,
                            miss: f64::INFINITY,
                        });
                    },
                );
            }
        }
        let mut traced = self
            .net
            .as_ref()
            .map(|net| net.cut(levels, scale, None).into_iter());
        for ((index, &level), marks) in met.zip(levels).zip(marks) {
            let branches = match &mut traced {
                Some(traced) => traced.next().flatten(),
                None => Some(closed_form(&self.face.surface, level.z)),
            };
            found(
                index,
                branches.and_then(|branches| {
                    Trimmer {
                        sheet: self,
                        level,
                        asked: asked[index].tolerance,
                        scale,
                    }
                    .trim(&branches, marks)
                }),
            );
        }
    }

    /// A crossing may be a tolerance from the chords, and those a tolerance from the surface. Where the edges are off
    /// the surface the two add up, so each gets half.
    fn own_level(&self, level: Level) -> Level {
        if self.gap() > EXACT_SHARE * level.tolerance {
            Level {
                tolerance: level.tolerance / 2.0,
                ..level
            }
        } else {
            level
        }
    }
}

struct Trimmer<'a> {
    sheet: &'a Sheet<'a>,
    level: Level,
    /// The tolerance of the whole cut, of which `level` may have only a share.
    asked: f64,
    scale: Scale,
}

impl Trimmer<'_> {
    fn trim(&self, branches: &[Branch], mut marks: Vec<Mark>) -> Option<Vec<Piece>> {
        marks.iter_mut().for_each(|mark| self.place(branches, mark));
        let strays = marks.extract_if(.., |mark| {
            !branches
                .get(mark.branch)
                .is_some_and(|branch| self.reaches(branch, mark))
        });
        let mut pieces = self.bridge(strays.collect())?;
        sort::by(&mut marks, |a, b| {
            a.branch
                .cmp(&b.branch)
                .then(a.place.total_cmp(&b.place))
                .then(a.crossing.id.cmp(&b.crossing.id))
        });
        let mut rest = &marks[..];
        for (index, branch) in branches.iter().enumerate() {
            let own;
            (own, rest) = rest.split_at(rest.partition_point(|mark| mark.branch == index));
            let count = pieces.len();
            self.trim_branch(branch, own, &mut pieces)?;
            // A loop that is kept whole though it brushes a crossing may have lost that crossing to its twin.
            let brushes = |mark: &Mark| {
                nearest(std::slice::from_ref(branch), mark.crossing.point, None).2
                    <= mark.miss + self.slack()
            };
            if own.is_empty() && pieces.len() > count && marks.iter().any(brushes) {
                return None;
            }
        }
        (!pieces.is_empty() || !self.is_straddled()).then_some(pieces)
    }

    /// Puts a mark on the nearest branch. Along a ridge two run against each other, closer than their chords can tell
    /// apart, and the surface's normal says which is which.
    fn place(&self, branches: &[Branch], mark: &mut Mark) {
        let Sheet {
            face,
            net,
            projector,
            ..
        } = self.sheet;
        let point = mark.crossing.point;
        let mut found = nearest(branches, point, None);
        if let (Some(branch), Some(_)) = (branches.get(found.0), net) {
            let heading = branch.heading(found.1);
            let twin = nearest(branches, point, Some(-heading));
            let true_heading = || {
                face.surface
                    .normal(projector.closest(point.extend(self.level.z)))
                    .truncate()
                    .perp()
            };
            if twin.2 <= found.2 + 2.0 * self.level.tolerance && true_heading().dot(heading) < 0.0 {
                found = twin;
            }
        }
        (mark.branch, mark.place, mark.miss) = found;
    }

    /// Whether the way from a crossing to its branch stays on the surface. On a shallow slope, an edge that is a hair
    /// off its surface crosses the plane a long way from it.
    fn reaches(&self, branch: &Branch, mark: &Mark) -> bool {
        let off_surface = |point: DVec2| self.sheet.projector.distance(point.extend(self.level.z));
        let halfway = mark.crossing.point.midpoint(branch.point(mark.place));
        self.sheet.is_plane()
            || mark.miss <= self.slack()
            || off_surface(halfway) <= self.slack().max(off_surface(mark.crossing.point))
    }

    /// How far from the surface an outline may pass without saying anything that the file does not.
    fn slack(&self) -> f64 {
        2.0 * self.asked + 4.0 * self.sheet.gap() + self.scale.snap
    }

    /// Joins crossings that no branch comes to, in close pairs: there an edge pokes through the plane and the surface
    /// stops just short of it.
    fn bridge(&self, mut strays: Vec<Mark>) -> Option<Vec<Piece>> {
        let mut pieces = Vec::new();
        while let Some(mark) = strays.pop() {
            let is_close =
                |other: &Mark| other.crossing.point.distance(mark.crossing.point) <= self.slack();
            let other = strays.swap_remove(
                strays
                    .iter()
                    .position(|other| other.starts != mark.starts && is_close(other))?,
            );
            let ends = if mark.starts {
                [mark.crossing, other.crossing]
            } else {
                [other.crossing, mark.crossing]
            };
            let points = ends.map(|end| end.point).to_vec();
            pieces.push(Piece {
                ends: Some(ends.map(|end| end.id)),
                points,
                arc: None,
                is_directed: true,
            });
        }
        Some(pieces)
    }

    /// Whether the face has vertices on both sides of the plane.
    fn is_straddled(&self) -> bool {
        let Sheet { brep, face, .. } = self.sheet;
        let mut sides = face
            .coedges()
            .map(|coedge| brep.vertices[brep.edges[coedge.edge].ends[0]].z > self.level.z);
        sides
            .next()
            .is_some_and(|first| sides.any(|side| side != first))
    }

    fn trim_branch(&self, branch: &Branch, all: &[Mark], pieces: &mut Vec<Piece>) -> Option<()> {
        // A seam is crossed twice at one place, and the face goes on beyond it.
        let passes = || all.chunk_by(|a, b| a.crossing.id == b.crossing.id);
        let marks: Vec<Mark> = passes()
            .filter(|pass| pass.len() % 2 == 1)
            .map(|pass| pass[0])
            .collect();
        let (count, has_seam) = (marks.len(), marks.len() < all.len());
        if count == 0 {
            match branch.period().map(|period| [0.0, period]) {
                Some(all_round) if has_seam || self.sheet.holds(branch, all_round, self.level) => {
                    pieces.push(self.piece(branch, all_round, None));
                }
                _ if has_seam => return None,
                _ => {}
            }
            return Some(());
        }
        let first = self
            .first_entry(branch, &marks)
            .filter(|_| count % 2 == 0)?;
        for entry in (first..count).step_by(2) {
            pieces.push(self.piece(
                branch,
                stretch(branch, &marks, entry),
                Some([marks[entry], marks[(entry + 1) % count]]),
            ));
        }
        Some(())
    }

    /// Whether the branch first enters the face at mark 0 or at mark 1.
    fn first_entry(&self, branch: &Branch, marks: &[Mark]) -> Option<usize> {
        if self.sheet.is_plane() {
            return Some(0);
        }
        let count = marks.len();
        let apart = |a: &Mark, b: &Mark| {
            a.crossing.point.distance(b.crossing.point)
                > SURE_ORDER * (a.miss + b.miss) + self.scale.snap
        };
        let is_sure = |&index: &usize| {
            [count - 1, 1]
                .iter()
                .all(|step| apart(&marks[index], &marks[(index + step) % count]))
        };
        let mut votes = (0..count)
            .filter(is_sure)
            .map(|index| (index + usize::from(!marks[index].enters)) % 2);
        let first = match branch.period() {
            None => 0,
            Some(_) => votes.next().unwrap_or_else(|| {
                let length = |index: usize| {
                    let [from, to] = stretch(branch, marks, index);
                    to - from
                };
                let longest = (0..count)
                    .max_by(|&a, &b| length(a).total_cmp(&length(b)))
                    .unwrap_or(0);
                (longest
                    + usize::from(!self.sheet.holds(
                        branch,
                        stretch(branch, marks, longest),
                        self.level,
                    )))
                    % 2
            }),
        };
        votes.all(|vote| vote == first).then_some(first)
    }

    /// The piece between two places, running with the body on its left.
    fn piece(&self, branch: &Branch, places: [f64; 2], marks: Option<[Mark; 2]>) -> Piece {
        let ends = marks.map_or([branch.point(places[0]); 2], |marks| {
            marks.map(|mark| mark.crossing.point)
        });
        let mut points = vec![ends[0]];
        // Where a crossing is well off its branch, the outline first steps across to it.
        let longest_step = if self.sheet.is_plane() {
            MAX_PLANE_STEP_MM
        } else {
            f64::INFINITY
        };
        let foot = |end: usize| {
            let miss = marks?[end].miss;
            (self.level.tolerance < miss && miss <= longest_step).then(|| branch.point(places[end]))
        };
        points.extend(foot(0));
        points.extend(branch.between(places, self.level, self.scale));
        points.extend(foot(1));
        points.push(ends[1]);
        let mut arc = branch.arc(places, &points, self.sheet.size);
        let mut ends = marks.map(|marks| marks.map(|mark| mark.crossing.id));
        if ends.is_none() {
            points.pop();
        }
        let left = self.sheet.lies_left_of(0);
        let loops_agree =
            || (1..self.sheet.face.loops.len()).all(|index| self.sheet.lies_left_of(index) == left);
        let is_directed = marks.map_or_else(loops_agree, |[from, to]| from.starts != to.starts);
        if !marks.map_or(left, |[from, _]| from.starts) {
            points.reverse();
            ends = ends.map(|[from, to]| [to, from]);
            arc = arc.map(|arc| Arc {
                start: arc.start + arc.sweep,
                sweep: -arc.sweep,
                ..arc
            });
        }
        Piece {
            ends,
            points,
            arc,
            is_directed,
        }
    }
}

/// The index of the branch that comes nearest to `point`, the place on it, and the distance.
fn nearest(branches: &[Branch], point: DVec2, heading: Option<DVec2>) -> (usize, f64, f64) {
    let on = |(index, branch): (usize, &Branch)| {
        let place = branch.locate(point, heading);
        (index, place, branch.point(place).distance(point))
    };
    branches
        .iter()
        .enumerate()
        .map(on)
        .min_by(|a, b| a.2.total_cmp(&b.2))
        .unwrap_or((0, 0.0, f64::INFINITY))
}

/// The places of mark `index` and of the next one along the branch.
fn stretch(branch: &Branch, marks: &[Mark], index: usize) -> [f64; 2] {
    let wrapped = || marks[0].place + branch.period().unwrap_or_default();
    [
        marks[index].place,
        marks.get(index + 1).map_or_else(wrapped, |next| next.place),
    ]
}
