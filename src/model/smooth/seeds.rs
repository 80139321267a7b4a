//! Guesses at the primitive that a facet belongs to, each fitted to a few facets around it.

use glam::DVec3;

use super::facets::{Facets, Hinge};
use super::fit;
use super::primitive::Primitive;

/// Three steps of a curve. Any two steps lie on some circle, so fewer prove nothing.
pub const LEAST_EVIDENCE: usize = 6;

/// Five steps of a curve, which are no longer a coincidence of chamfers.
pub const AMPLE_EVIDENCE: usize = 10;

/// Meshers divide a curve evenly, or nearly. A polygon this many times wider than its neighbour is a flat of its own,
/// such as that of a D-shaft; a lower limit would split circles that were meshed in two arcs.
pub const UNEVEN: f64 = 1.9;

/// A step of a curve has four sides, so only this many of a facet's longest hinges are followed.
pub const STEP_SIDES: usize = 4;

/// Matching a border's sides end to end is quadratic, and a rim shows within far fewer than this.
const MOST_RIM_SIDES: usize = 64;

/// A few connected facets, and the vertices of theirs that a primitive must fit.
pub struct Seed {
    pub facets: Vec<usize>,
    pub points: Vec<DVec3>,
    /// The largest sag known among hinges on the same surface, besides those between its own facets.
    pub sag: f64,
}

/// Facets in a row, and the hinges between them.
struct Strip {
    facets: Vec<usize>,
    hinges: Vec<Hinge>,
}

/// Picks seeds among the facets that no primitive has claimed.
pub struct Seeds<'a> {
    pub facets: &'a Facets<'a>,
    pub claimed: &'a [Option<u32>],
}

impl Seeds<'_> {
    /// Rows of facets from `start` that might run around a cylinder or a cone.
    pub fn strips(&self, start: usize) -> Vec<Seed> {
        let firsts = || self.open_hinges(start).take(STEP_SIDES);
        let walks = firsts()
            .map(|first| (first, true))
            .chain(firsts().take(1).map(|first| (first, false)));
        let mut seeds: Vec<Seed> = Vec::new();
        for (first, straight_on) in walks {
            let mut strip = Strip {
                facets: vec![start, first.other],
                hinges: vec![*first],
            };
            if !self.extend(&mut strip, straight_on, LEAST_EVIDENCE)
                || seeds.iter().any(|s| s.facets == strip.facets)
            {
                continue;
            }
            seeds.push(self.seed(strip.facets.clone()));
            // Where one faceted solid was cut by another, only the hinges are still on the true surface.
            let trimmed = strip
                .facets
                .iter()
                .any(|&facet| self.facets.vertices(facet).len() > STEP_SIDES);
            if trimmed && self.extend(&mut strip, straight_on, AMPLE_EVIDENCE) {
                let points = strip
                    .hinges
                    .iter()
                    .flat_map(|hinge| hinge.ends)
                    .map(|end| self.facets.point(end));
                seeds.push(Seed {
                    points: points.collect(),
                    facets: strip.facets,
                    sag: 0.0,
                });
            }
        }
        seeds
    }

    /// The facets nearest to `start`, which might lie on a sphere.
    pub fn blob(&self, start: usize) -> Option<Seed> {
        let (mut members, mut visited) = (vec![start], 0);
        while self.evidence(&members) < LEAST_EVIDENCE {
            for hinge in self.open_hinges(*members.get(visited)?).take(STEP_SIDES) {
                if !members.contains(&hinge.other) {
                    members.push(hinge.other);
                }
            }
            visited += 1;
        }
        Some(self.seed(members))
    }

    pub fn seed(&self, facets: Vec<usize>) -> Seed {
        let mut vertices: Vec<u32> = facets
            .iter()
            .flat_map(|&facet| self.facets.vertices(facet))
            .copied()
            .collect();
        vertices.sort_unstable();
        vertices.dedup();
        Seed {
            points: vertices
                .into_iter()
                .map(|vertex| self.facets.point(vertex))
                .collect(),
            facets,
            sag: 0.0,
        }
    }

    /// Cones through a strip, from three guesses at the axis: of a cylinder, of a cone, and of the strip's rim.
    pub fn cones<'s>(&'s self, strip: &'s Seed) -> impl Iterator<Item = Primitive> + 's {
        let normal = |index: usize| self.facets.all[strip.facets[index]].normal;
        let last = strip.facets.len() - 1;
        let (first, middle, end) = (normal(0), normal(last / 2), normal(last));
        let guesses = [
            self.rim_normal(strip),
            (middle - first).cross(end - first),
            first.cross(end),
        ];
        guesses
            .into_iter()
            .filter_map(|direction| fit::cone(&strip.points, direction))
    }

    /// The normal of the plane in which the strip's border turns most gently without running straight.
    fn rim_normal(&self, strip: &Seed) -> DVec3 {
        let facets = self.facets;
        let is_border = |&side: &usize| {
            facets
                .twin(side)
                .is_none_or(|twin| !strip.facets.contains(&facets.of_side(twin)))
        };
        let sides = strip
            .facets
            .iter()
            .flat_map(|&facet| facets.sides(facet))
            .filter(is_border);
        let border: Vec<[u32; 2]> = sides
            .take(MOST_RIM_SIDES)
            .map(|side| facets.ends(side))
            .collect();
        let turns = border.iter().filter_map(|&[a, b]| {
            let [a, b, c] = [a, b, border.iter().find(|next| next[0] == b)?[1]]
                .map(|vertex| facets.point(vertex));
            let (before, after) = ((b - a).normalize_or_zero(), (c - b).normalize_or_zero());
            let turns_clearly = before.cross(after).length() * a.distance(b).min(b.distance(c))
                > facets.coarse_noise();
            turns_clearly.then(|| (before.dot(after), before.cross(after)))
        });
        turns
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(DVec3::ZERO, |(_, normal)| normal)
    }

    pub fn open_hinges(&self, facet: usize) -> impl Iterator<Item = &Hinge> {
        self.facets.hinges(facet).iter().filter(move |hinge| {
            let wider = if hinge.widths[0] > hinge.widths[1] {
                facet
            } else {
                hinge.other
            };
            self.claimed[hinge.other].is_none()
                && (hinge.unevenness() <= UNEVEN || !self.facets.all[wider].is_polygon())
        })
    }

    fn evidence(&self, facets: &[usize]) -> usize {
        facets
            .iter()
            .map(|&facet| self.facets.all[facet].evidence())
            .sum()
    }

    /// Walks on until the strip has enough evidence: over the longest hinge, or the one least tied to the last two.
    fn extend(&self, strip: &mut Strip, straight_on: bool, evidence: usize) -> bool {
        while self.evidence(&strip.facets) < evidence {
            let behind = || {
                strip
                    .hinges
                    .iter()
                    .rev()
                    .take(2)
                    .flat_map(|hinge| hinge.ends)
            };
            let ties = |hinge: &&Hinge| {
                behind()
                    .filter(|end| straight_on && hinge.ends.contains(end))
                    .count()
            };
            let onward = self.open_hinges(strip.facets[strip.hinges.len()]);
            let Some(&hinge) = onward
                .filter(|hinge| !strip.facets.contains(&hinge.other))
                .min_by_key(ties)
            else {
                return false;
            };
            strip.facets.push(hinge.other);
            strip.hinges.push(hinge);
        }
        true
    }
}
