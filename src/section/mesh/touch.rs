//! Finds where a mesh meets a plane without crossing it: at level faces, along ridges and at tips.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Rings;
use super::sweep::{Met, Plane};
use crate::geometry::polygon::{Fill, merge};
use crate::geometry::polyline::signed_area;
use crate::model::mesh::{Mesh, Meshes};
use crate::section::Touch;
use crate::section::ridges::{ABOVE, BELOW, IN_PLANE, Sides, is_one_sided, line_or_curve, walk};

pub fn find(model: &Meshes, met: &[Met], plane: Plane, seal: f64) -> Vec<Touch> {
    let (mut flats, mut touches) = (Rings::new(), Vec::new());
    for met in met.chunk_by(|a, b| a.volume == b.volume) {
        let volume = &model.volumes[met[0].volume as usize];
        if !volume.negative {
            find_in_mesh(&volume.mesh, met, plane, seal, &mut flats, &mut touches);
        }
    }
    merge(&flats, Fill::NonZero, seal)
        .into_iter()
        .map(Touch::Planar)
        .chain(touches)
        .collect()
}

fn find_in_mesh(
    mesh: &Mesh,
    met: &[Met],
    plane: Plane,
    seal: f64,
    flats: &mut Rings,
    touches: &mut Vec<Touch>,
) {
    let place = |vertex: u32| mesh.vertices[vertex as usize].truncate();
    let side = |vertex: u32| match mesh.vertices[vertex as usize] {
        point if plane.is_under(point) => ABOVE,
        point if plane.is_over(point) => BELOW,
        _ => IN_PLANE,
    };
    let (mut vertices, mut edges) = (
        BTreeMap::<u32, Sides>::new(),
        BTreeMap::<(u32, u32), Sides>::new(),
    );
    let (mut on_flats, mut facing) = (FxHashSet::default(), [Rings::new(), Rings::new()]);
    for triangle @ [a, b, c] in met.iter().map(|met| mesh.triangles[met.triangle as usize]) {
        for [a, b, c] in [[a, b, c], [b, c, a], [c, a, b]]
            .into_iter()
            .filter(|&[a, ..]| side(a) == IN_PLANE)
        {
            *vertices.entry(a).or_default() |= side(b) | side(c);
            if side(b) == IN_PLANE {
                *edges.entry((a.min(b), a.max(b))).or_default() |= side(c);
            }
        }
        if triangle.map(side) == [IN_PLANE; 3] {
            let ring = triangle.map(place).to_vec();
            let area = signed_area(&ring);
            // A sliver that closes a crack along a ridge is no face.
            on_flats.extend(triangle.into_iter().filter(|_| area.abs() > seal * seal));
            facing[usize::from(area > 0.0)].push(ring);
        }
    }
    let [mut down, up] = facing;
    down.iter_mut().for_each(|ring| ring.reverse());
    flats.extend(down.into_iter().chain(up));

    let mut ridges = BTreeMap::<u32, Vec<u32>>::new();
    for ((a, b), _) in edges.into_iter().filter(|&(_, sides)| is_one_sided(sides)) {
        ridges.entry(a).or_default().push(b);
        ridges.entry(b).or_default().push(a);
    }
    let loose_ends = ridges
        .iter()
        .filter(|(_, neighbours)| neighbours.len() == 1)
        .map(|(&vertex, _)| vertex);
    for start in loose_ends.chain(ridges.keys().copied()).collect::<Vec<_>>() {
        let path = walk(&mut ridges, start);
        // A ridge that runs into a level face is part of that touch.
        if path.len() > 1 && !path.iter().any(|vertex| on_flats.contains(vertex)) {
            touches.push(line_or_curve(path.into_iter().map(place).collect(), seal));
        }
    }
    let tips = vertices
        .into_iter()
        .filter(|&(_, sides)| is_one_sided(sides));
    touches.extend(tips.map(|(vertex, _)| Touch::Point(place(vertex))));
}
