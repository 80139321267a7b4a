//! Tells by rays what each shell encloses: a body, a void in another, a part of a body that has gaps, or nothing.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use glam::{DVec2, DVec3};
use rustc_hash::FxHashSet;

use super::intent::{Declared, Intent};
use super::rays::{Scene, Triangle};
use super::shells::Shell;
use crate::model::brep::{Body, Brep};
use crate::model::tessellate::coarse_meshes;
use crate::parallel;

/// How closely the triangles follow the faces, as a share of the model's size.
const CHORD_SHARE: f64 = 5e-4;

/// Points of each shell from which rays start.
const SAMPLES: usize = 16;

/// It has no factor in common with [`SAMPLES`], so steps of this size reach them all.
const SAMPLE_STRIDE: usize = 7;

/// Rays from each point, and how many of them may get out if the point is to count as enclosed. That lets a solid lack
/// a few hundredths of its surface. A box without its lid lets out about five.
const RAYS: usize = 32;
const ESCAPES: usize = 1;

/// An open shell is a sheet unless this many of its samples have an enclosed space on one side.
const ENCLOSED_SAMPLES: usize = SAMPLES / 4;

/// Rounds of dropping sheets, each of which can lay others bare.
const MAX_ROUNDS: usize = 8;

/// A unit vector that is parallel to nothing that a designer would draw.
const ASKEW: DVec3 = DVec3::new(0.36, 0.48, 0.8);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Verdict {
    Pending,
    Solid,
    /// A cavity in the shell with this index.
    Void(usize),
    /// Open, but it encloses a space: with other open shells, or but for its missing faces.
    Wall,
    /// Open, and in or on a solid.
    Covered,
    Sheet,
}

struct Survey {
    shells: Vec<Shell>,
    verdicts: Vec<Verdict>,
    /// For each shell, the solid that the file puts all of its faces in.
    solids: Vec<Option<usize>>,
    intents: Vec<Intent>,
    scene: Scene,
    /// For each shell, triangles spread evenly over its area, and the corners that lie farthest along each axis.
    samples: Vec<(Vec<Triangle>, Vec<DVec3>)>,
    /// Whether each shell has been flipped since its triangles were made.
    flipped: Vec<bool>,
    /// How far the triangles may be from the faces.
    slack: f64,
}

/// Turns the shells outwards and adds them to the model's bodies. Returns the faces that enclose nothing.
pub fn make_bodies(
    brep: &mut Brep,
    mut shells: Vec<Shell>,
    declared: &Declared,
    size: f64,
) -> Vec<usize> {
    let slack = CHORD_SHARE * size;
    let mut triangles: Vec<Vec<Triangle>> = triangulate(brep, &shells, slack);
    let mut by_volume = Vec::new();
    for (index, (shell, triangles)) in shells
        .iter_mut()
        .zip(&mut triangles)
        .enumerate()
        .filter(|it| it.1.0.closed)
    {
        let (volume, area) = measure(triangles);
        if volume < 0.0 {
            shell.flip();
            triangles
                .iter_mut()
                .for_each(|triangle| triangle.corners.reverse());
        }
        shell.closed = volume.abs() > 1e-9 * area * size;
        // The inverted bits of volumes sort from the largest down.
        by_volume.extend(shell.closed.then_some((!volume.abs().to_bits(), index)));
    }
    by_volume.sort_unstable();
    let solids: Vec<Option<usize>> = shells.iter().map(|shell| declared.solid(shell)).collect();
    let intents = declared.intents(brep, &mut shells, &mut triangles);
    let (verdicts, flipped) = (
        vec![Verdict::Pending; shells.len()],
        vec![false; shells.len()],
    );
    let samples = triangles
        .iter()
        .map(|triangles| (spread(triangles), extremes(triangles)))
        .collect();
    let mut survey = Survey {
        shells,
        verdicts,
        solids,
        intents,
        scene: Scene::new(&triangles.concat()),
        samples,
        flipped,
        slack,
    };
    by_volume
        .into_iter()
        .for_each(|(_, shell)| survey.judge_closed(shell));
    survey.judge_open();
    survey.restore_voids();
    survey.add_bodies(brep)
}

pub fn triangulate(brep: &Brep, shells: &[Shell], tolerance: f64) -> Vec<Vec<Triangle>> {
    let faces: Vec<usize> = shells.iter().flat_map(Shell::indices).collect();
    let mut meshes = coarse_meshes(brep, &faces, tolerance).into_iter();
    let mut triangles = vec![Vec::new(); shells.len()];
    for (shell, Shell { faces, .. }) in shells.iter().enumerate() {
        for (&(_, flipped), mesh) in faces.iter().zip(&mut meshes) {
            let turned =
                |&[a, b, c]: &[u32; 3]| mesh.corners(if flipped { [c, b, a] } else { [a, b, c] });
            triangles[shell].extend(
                mesh.triangles
                    .iter()
                    .map(turned)
                    .map(|corners| Triangle { corners, shell }),
            );
        }
    }
    triangles
}

/// The signed volume and the area.
pub fn measure(triangles: &[Triangle]) -> (f64, f64) {
    let centre =
        triangles.iter().map(Triangle::inner_point).sum::<DVec3>() / triangles.len() as f64;
    let volume = triangles
        .iter()
        .map(|triangle| (triangle.corners[0] - centre).dot(triangle.normal()) / 6.0)
        .sum();
    (
        volume,
        triangles
            .iter()
            .map(|triangle| triangle.normal().length() / 2.0)
            .sum(),
    )
}

/// [`SAMPLES`] specks at even steps of the area, each within a triangle and facing as it does.
fn spread(triangles: &[Triangle]) -> Vec<Triangle> {
    let step = 2.0 * measure(triangles).1 / SAMPLES as f64;
    let (mut specks, mut covered) = (Vec::new(), 0.0);
    for triangle in triangles {
        covered += triangle.normal().length();
        while specks.len() < SAMPLES && (specks.len() as f64 + 0.5) * step < covered {
            let [a, b, c] = triangle.corners;
            let [along, across] =
                [0.754_877_7, 0.569_840_3].map(|it| (0.5 + it * specks.len() as f64).fract());
            let point = a.lerp(b.lerp(c, across), along.sqrt());
            specks.push(Triangle {
                corners: triangle.corners.map(|corner| point.lerp(corner, 0.05)),
                ..*triangle
            });
        }
    }
    specks
}

fn extremes(triangles: &[Triangle]) -> Vec<DVec3> {
    let corners = || triangles.iter().flat_map(|triangle| triangle.corners);
    let farthest = |way: DVec3| corners().max_by(|a, b| a.dot(way).total_cmp(&b.dot(way)));
    DVec3::AXES
        .into_iter()
        .flat_map(|axis| [axis, -axis])
        .filter_map(farthest)
        .collect()
}

impl Survey {
    fn flip(&mut self, shell: usize) {
        self.shells[shell].flip();
        self.flipped[shell] ^= true;
    }

    /// The solid, of those judged so far, whose material holds `point`.
    fn solid_at(&self, point: DVec3) -> Option<usize> {
        let mut windings: Vec<(usize, i32)> = Vec::new();
        for hit in self.scene.hits(point, ASKEW) {
            let solid = match self.verdicts[hit.shell] {
                Verdict::Solid => hit.shell,
                Verdict::Void(solid) => solid,
                _ => continue,
            };
            let turn = if hit.leaves != self.flipped[hit.shell] {
                1
            } else {
                -1
            };
            match windings.iter_mut().find(|winding| winding.0 == solid) {
                Some(winding) => winding.1 += turn,
                None => windings.push((solid, turn)),
            }
        }
        windings
            .into_iter()
            .filter(|winding| winding.1 > 0)
            .map(|winding| winding.0)
            .min()
    }

    /// A closed shell that lies wholly in another's material is a void, unless the file has both facing outwards.
    fn judge_closed(&mut self, shell: usize) {
        let (specks, extremes) = &self.samples[shell];
        let around = specks
            .iter()
            .map(|speck| speck.inner_point() + speck.normal().normalize_or_zero() * self.slack);
        let mut solids = around
            .chain(extremes.iter().copied())
            .map(|point| self.solid_at(point));
        let container = solids
            .next()
            .flatten()
            .filter(|&first| solids.all(|solid| solid == Some(first)));
        let is_overlap =
            |solid: &usize| self.shells[*solid].is_as_read() && self.shells[shell].is_as_read();
        self.verdicts[shell] = container
            .filter(|solid| !is_overlap(solid))
            .map_or(Verdict::Solid, Verdict::Void);
        if self.verdicts[shell] != Verdict::Solid {
            self.flip(shell);
        }
    }

    fn judge_open(&mut self) {
        let mut walls: Vec<usize> = (0..self.shells.len())
            .filter(|&shell| !self.shells[shell].closed)
            .collect();
        for &shell in &walls {
            let in_solid = |speck: &Triangle| {
                let beside = speck.normal().normalize_or_zero() * 2.0 * self.slack;
                [beside, -beside]
                    .iter()
                    .any(|&offset| self.solid_at(speck.inner_point() + offset).is_some())
            };
            let specks = &self.samples[shell].0;
            self.verdicts[shell] = if !specks.is_empty() && specks.iter().all(in_solid) {
                Verdict::Covered
            } else {
                Verdict::Wall
            };
        }
        for _ in 0..MAX_ROUNDS {
            walls.retain(|&shell| {
                self.verdicts[shell] == Verdict::Wall && self.intents[shell] != Intent::OutwardWall
            });
            let ballots: Vec<Vec<i32>> =
                parallel::map(walls.len(), &|index| self.ballot(walls[index]));
            let mut has_dropped = false;
            for (&shell, votes) in walls.iter().zip(&ballots) {
                if votes.len() >= ENCLOSED_SAMPLES {
                    if (votes.iter().sum::<i32>() < 0) != self.flipped[shell] {
                        self.flip(shell);
                    }
                } else if self.intents[shell] == Intent::Unknown {
                    self.verdicts[shell] = Verdict::Sheet;
                    has_dropped = true;
                }
            }
            if !has_dropped {
                break;
            }
        }
    }

    /// Votes from the samples that border an enclosed space, until they agree: positive if the material is behind.
    fn ballot(&self, shell: usize) -> Vec<i32> {
        let vote = |speck: &Triangle| {
            let normal = speck.normal().try_normalize()?;
            match [-normal, normal].map(|side| self.enclosed_walls(speck, side)) {
                [None, None] => None,
                [Some(_), None] => Some(2),
                [None, Some(_)] => Some(-2),
                // Between material and a void, the material has an odd number of walls between it and the outside.
                [Some(behind), Some(ahead)] => Some((behind % 2) as i32 - (ahead % 2) as i32),
            }
        };
        let specks = &self.samples[shell].0;
        let mut votes = Vec::new();
        // Each step goes to a far part of the shell, so that the first few votes stand for all of it.
        for speck in (0..SAMPLES).filter_map(|step| specks.get(step * SAMPLE_STRIDE % SAMPLES)) {
            votes.extend(vote(speck));
            if votes.iter().sum::<i32>().unsigned_abs() as usize >= 2 * ENCLOSED_SAMPLES {
                break;
            }
        }
        votes
    }

    /// How many walls lie on one `side` of a speck, if the space up to the first of them is enclosed.
    /// Solids don't count: a sheet that lies between two of them is still a sheet.
    fn enclosed_walls(&self, speck: &Triangle, side: DVec3) -> Option<usize> {
        let hits = |origin: DVec3, direction: DVec3| {
            self.scene
                .hits(origin, direction)
                .filter(|hit| self.verdicts[hit.shell] == Verdict::Wall)
        };
        let start = speck.inner_point() + side * self.slack;
        let distances: Vec<f64> = hits(start, side).map(|hit| hit.distance).collect();
        let middle = start + side * distances.iter().copied().reduce(f64::min)? / 2.0;
        let mut escapes = (0..RAYS).filter(|&ray| hits(middle, direction(ray)).next().is_none());
        // Few rays leave a long tube, but one can see right through it along the sides of its triangles.
        let [a, b, c] = speck.corners;
        let is_clear = |way: DVec3| {
            [way, -way]
                .iter()
                .all(|&way| hits(middle, way).next().is_none())
        };
        let is_tube = [b - a, c - b, a - c]
            .into_iter()
            .filter_map(DVec3::try_normalize)
            .any(is_clear);
        (!is_tube && escapes.nth(ESCAPES).is_none()).then_some(distances.len())
    }

    /// Gives the open solids back their cavities: those of their closed shells that the file has facing inwards.
    fn restore_voids(&mut self) {
        let walls = (0..self.shells.len()).filter(|&shell| self.verdicts[shell] == Verdict::Wall);
        let open_solids: FxHashSet<usize> = walls.filter_map(|shell| self.solids[shell]).collect();
        for shell in 0..self.shells.len() {
            let is_in_open_solid =
                self.solids[shell].is_some_and(|solid| open_solids.contains(&solid));
            let faced_inwards = self.shells[shell].faces.iter().all(|&(_, flipped)| flipped);
            if self.verdicts[shell] == Verdict::Solid && is_in_open_solid && faced_inwards {
                self.flip(shell);
                self.verdicts[shell] = Verdict::Wall;
            }
        }
    }

    fn add_bodies(self, brep: &mut Brep) -> Vec<usize> {
        let mut bodies = vec![Vec::new(); self.shells.len()];
        // The walls of each declared solid, and in one heap all the others.
        let mut walls: BTreeMap<Option<usize>, Vec<usize>> = BTreeMap::new();
        let mut sheets = Vec::new();
        for (index, (shell, verdict)) in self.shells.iter().zip(self.verdicts).enumerate() {
            shell
                .faces
                .iter()
                .filter(|(_, flipped)| *flipped)
                .for_each(|&(face, _)| brep.faces[face].flip());
            match verdict {
                Verdict::Solid => bodies[index].extend(shell.indices()),
                Verdict::Void(solid) => bodies[solid].extend(shell.indices()),
                Verdict::Wall => walls
                    .entry(self.solids[index])
                    .or_default()
                    .extend(shell.indices()),
                Verdict::Sheet => sheets.extend(shell.indices()),
                Verdict::Covered | Verdict::Pending => {}
            }
        }
        for (faces, solid) in bodies.into_iter().zip(self.solids) {
            if !faces.is_empty() {
                brep.bodies.push(Body {
                    closed: brep.is_closed(&faces),
                    faces,
                    declared_solid: solid.is_some(),
                });
            }
        }
        for (solid, faces) in walls {
            brep.bodies.push(Body {
                faces,
                closed: false,
                declared_solid: solid.is_some(),
            });
        }
        sheets
    }
}

/// One of [`RAYS`] directions spread evenly over the sphere, on a Fibonacci spiral.
fn direction(ray: usize) -> DVec3 {
    let z = (2 * ray + 1) as f64 / RAYS as f64 - 1.0;
    (DVec2::from_angle(1.0 + ray as f64 * PI * (3.0 - 5.0_f64.sqrt())) * (1.0 - z * z).sqrt())
        .extend(z)
}
