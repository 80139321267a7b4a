//! Covers the holes in a surface.

use rustc_hash::FxHashMap;

use super::Repairs;
use super::shells::Shells;
use super::survey::Side;
use crate::model::mesh::Mesh;

/// A hole is flat if it leaves its plane by less than this share of its length, and a crack if it is this narrow.
/// Much less, and the rounding of f32 would count as a shape.
const NEGLIGIBLE: f64 = 1e-4;
/// Where curved covers are this large beside their shell, they would only fold it flat. It is left open instead, for
/// each layer to join with its neighbours. Lower, and shallow bowls stay open; higher, and gently curved faces fold.
const SHEET_COVER_SHARE: f64 = 0.8;
/// Sides compared at one vertex. No real corner has more holes, and a crowd would make the choice quadratic.
const MOST_TURNS: usize = 16;

/// The triangles over one hole.
struct Cover {
    shell: usize,
    triangles: Vec<[u32; 3]>,
    area: f64,
    is_flat: bool,
    is_crack: bool,
}

/// Covers each ring of the `border`, but for shells that are mere sheets.
pub fn fill(mesh: &mut Mesh, border: Vec<Side>, shells: &mut Shells, repairs: &mut Repairs) {
    if border.is_empty() {
        return;
    }
    let rings = rings(mesh, border);
    let covers: Vec<Cover> = rings
        .iter()
        .map(|(ring, beside)| cover(mesh, ring, shells.of(*beside)))
        .collect();

    let (mut own_areas, mut covered) =
        (vec![0.0; shells.count()], vec![(0.0, true); shells.count()]);
    for (triangle, number) in mesh.triangles.iter().zip(0..) {
        own_areas[shells.of(number)] += mesh.area_vector(triangle).length();
    }
    for cover in &covers {
        let (area, all_flat) = covered[cover.shell];
        covered[cover.shell] = (area + cover.area, all_flat && cover.is_flat);
    }
    for (shell, (own, (area, all_flat))) in own_areas.into_iter().zip(covered).enumerate() {
        shells.is_sheet[shell] = area
            > own
                * if all_flat {
                    1.0 - NEGLIGIBLE
                } else {
                    SHEET_COVER_SHARE
                };
        // A bowl with a flat lid has less lid than bowl, but a wall with two lids may well have more.
        shells.is_sheet[shell] &= !all_flat || area < own * (1.0 + NEGLIGIBLE);
        repairs.sheets += usize::from(shells.is_sheet[shell]);
    }
    for cover in covers {
        if !shells.is_sheet[cover.shell] {
            *if cover.is_crack {
                &mut repairs.cracks
            } else {
                &mut repairs.holes
            } += 1;
            shells.grow(cover.shell, cover.triangles.len());
            mesh.triangles.extend(cover.triangles);
        }
    }
}

/// Each hole's vertices, in the order that its cover runs, and a triangle beside it.
fn rings(mesh: &Mesh, border: Vec<Side>) -> Vec<(Vec<u32>, u32)> {
    let place = |vertex: u32| mesh.vertices[vertex as usize];
    let mut arriving = FxHashMap::<u32, Vec<u32>>::default();
    border
        .iter()
        .for_each(|side| arriving.entry(side.to).or_default().push(side.from));

    let (mut rings, mut path, mut positions) =
        (Vec::new(), Vec::<u32>::new(), FxHashMap::default());
    for side in border {
        let mut here = side.to;
        loop {
            // A path that comes back to itself has gone around one hole.
            if let Some(&position) = positions.get(&here) {
                let ring = path.split_off(position);
                ring.iter().for_each(|vertex| _ = positions.remove(vertex));
                rings.push((ring, side.triangle));
            }
            // Where holes meet, the sharpest turn back stays along the same crack.
            let back = path
                .last()
                .map(|&before| place(before) - place(here))
                .unwrap_or_default();
            let Some(choices) = arriving.get_mut(&here) else {
                break;
            };
            let sharpness = |at: usize| {
                (place(choices[at]) - place(here))
                    .normalize_or_zero()
                    .dot(back)
            };
            let turns = 0..choices.len().min(MOST_TURNS);
            let Some(turn) = turns.max_by(|&a, &b| sharpness(a).total_cmp(&sharpness(b))) else {
                break;
            };
            positions.insert(here, path.len());
            path.push(here);
            here = choices.swap_remove(turn);
        }
    }
    rings
}

fn cover(mesh: &mut Mesh, ring: &[u32], shell: usize) -> Cover {
    let points = || ring.iter().map(|&vertex| mesh.vertices[vertex as usize]);
    let length: f64 = points()
        .zip(points().cycle().skip(1))
        .map(|(a, b)| a.distance(b))
        .sum();
    let normal = mesh.area_vector(ring).normalize_or_zero();
    let heights = || points().map(|point| point.dot(normal));
    let depth = heights().fold(f64::MIN, f64::max) - heights().fold(f64::MAX, f64::min);
    let is_flat = normal.length_squared() > 0.0 && depth <= NEGLIGIBLE * length;

    let first = mesh.triangles.len();
    if is_flat {
        mesh.add_face(ring);
    } else {
        mesh.span(ring);
    }
    let triangles = mesh.triangles.split_off(first);
    let area: f64 = triangles
        .iter()
        .map(|triangle| mesh.area_vector(triangle).length())
        .sum();
    let is_crack = area <= NEGLIGIBLE * length * length;
    Cover {
        shell,
        triangles,
        area,
        is_flat: is_flat || is_crack,
        is_crack,
    }
}
