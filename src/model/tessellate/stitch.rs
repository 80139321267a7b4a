//! Joins the meshes of faces into one with no cracks.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::face::FaceMesh;
use super::layout::Site;
use super::{Facet, Side, Tessellation};
use crate::model::brep::Brep;
use crate::sort;

#[derive(Default)]
struct Stitcher {
    whole: Tessellation,
    vertices: FxHashMap<Site, u32>,
}

pub fn stitch(brep: &Brep, faces: &[FaceMesh]) -> Tessellation {
    let stops = stops_on_edges(brep, faces);
    let mut stitcher = Stitcher::default();
    let mut waiting = Vec::new();
    for face in faces {
        stitcher
            .whole
            .failed
            .extend((!face.sound).then_some(face.face));
        for (corners, &facet) in face.mesh.triangles.iter().zip(&face.facets) {
            let corners = corners.map(|corner| corner as usize);
            waiting.push((
                corners
                    .map(|corner| stitcher.vertex(face.sites[corner], face.mesh.vertices[corner])),
                facet,
            ));
            while let Some((corners, facet)) = waiting.pop() {
                let Some((index, side, parameter)) = missed_stop(&facet, &stops) else {
                    stitcher.whole.mesh.triangles.push(corners);
                    stitcher.whole.facets.push(facet);
                    continue;
                };
                let position = brep.edges[side.edge].curve.point(parameter);
                let middle = stitcher.vertex(Site::Edge(side.edge, parameter.to_bits()), position);
                waiting.extend(
                    [0, 1].map(|half| {
                        split(corners, facet, (index, side), (middle, parameter), half)
                    }),
                );
            }
        }
    }
    stitcher.whole
}

impl Stitcher {
    fn vertex(&mut self, site: Site, position: DVec3) -> u32 {
        *self.vertices.entry(site).or_insert_with(|| {
            self.whole.mesh.vertices.push(position);
            self.whole.mesh.vertices.len() as u32 - 1
        })
    }
}

/// For each edge, the ascending parameters at which any face has a point.
fn stops_on_edges(brep: &Brep, faces: &[FaceMesh]) -> Vec<Vec<f64>> {
    let mut stops = vec![Vec::new(); brep.edges.len()];
    for side in faces
        .iter()
        .flat_map(|face| &face.facets)
        .flat_map(|facet| facet.sides)
        .flatten()
    {
        stops[side.edge].extend(side.parameters);
    }
    for stops in &mut stops {
        sort::numbers(stops);
        stops.dedup();
    }
    stops
}

/// A side of the triangle that passes over a point of the face across it, and that point's parameter.
fn missed_stop(facet: &Facet, stops: &[Vec<f64>]) -> Option<(usize, Side, f64)> {
    (0..3).find_map(|index| {
        let side @ Side {
            edge,
            parameters: [from, to],
        } = facet.sides[index]?;
        let first = stops[edge].partition_point(|&stop| stop <= from.min(to));
        let missed =
            stops[edge].get(first..stops[edge].partition_point(|&stop| stop < from.max(to)))?;
        Some((index, side, *missed.get(missed.len() / 2)?))
    })
}

/// One `half` of a triangle whose `index`th side gains the vertex `middle`. That replaces one end of the side.
fn split(
    mut corners: [u32; 3],
    mut facet: Facet,
    (index, mut side): (usize, Side),
    (middle, parameter): (u32, f64),
    half: usize,
) -> ([u32; 3], Facet) {
    let ([from, to], replaced) = (side.parameters, (index + half) % 3);
    corners[replaced] = middle;
    facet.at[replaced] =
        facet.at[index].lerp(facet.at[(index + 1) % 3], (parameter - from) / (to - from));
    side.parameters[half] = parameter;
    facet.sides[index] = Some(side);
    facet.sides[(index + 2 - half) % 3] = None;
    (corners, facet)
}
