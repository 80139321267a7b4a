//! Welds the borders that rounding has pulled apart.

use std::collections::BTreeMap;

use super::Repairs;
use super::survey::Survey;
use crate::geometry::Bounds;
use crate::model::mesh::{Mesh, point_tree};

/// How far a vertex may move, as a share of the mesh's size. More would weld parts across a printing clearance.
const REACH_OF_SIZE: f64 = 5e-4;
/// The same as a share of its longest border edge. More would shrink small holes to nothing and drag their rims.
const REACH_OF_EDGE: f64 = 0.05;
/// Vertices that a search looks at. No real corner has more faces, and a crowd would make the search quadratic.
const MOST_NEIGHBOURS: usize = 256;

/// Moves each border vertex onto an earlier one close by, and says whether any moved.
pub fn weld_borders(mesh: &mut Mesh, survey: &Survey, repairs: &mut Repairs) -> bool {
    let place = |vertex: u32| mesh.vertices[vertex as usize];
    let mut longest_edges = BTreeMap::<u32, f64>::new();
    for side in survey
        .irregular_edges()
        .filter(|sides| sides.len() == 1)
        .flatten()
    {
        for vertex in [side.from, side.to] {
            let longest = longest_edges.entry(vertex).or_default();
            *longest = longest.max(place(side.from).distance(place(side.to)));
        }
    }
    if longest_edges.is_empty() {
        return false;
    }
    let size = Bounds::around(
        mesh.triangles
            .as_flattened()
            .iter()
            .map(|&vertex| place(vertex)),
    )
    .size()
    .max_element();
    let reach = |edge: f64| (REACH_OF_EDGE * edge).min(REACH_OF_SIZE * size);
    let border: Vec<(u32, f64)> = longest_edges
        .into_iter()
        .map(|(vertex, edge)| (vertex, reach(edge)))
        .collect();
    let tree = point_tree(border.iter().map(|&(vertex, _)| place(vertex)));

    let mut numbers: Vec<u32> = (0..mesh.vertices.len() as u32).collect();
    let mut welded = 0;
    for &(vertex, reach) in &border {
        if numbers[vertex as usize] != vertex {
            continue;
        }
        for found in tree
            .locate_within_distance(place(vertex).to_array(), reach * reach)
            .take(MOST_NEIGHBOURS)
        {
            let (other, other_reach) = border[found.data as usize];
            if other > vertex
                && numbers[other as usize] == other
                && place(other).distance(place(vertex)) <= other_reach
            {
                numbers[other as usize] = vertex;
                welded += 1;
            }
        }
    }
    mesh.renumber(&numbers);
    repairs.welded_vertices += welded;
    welded > 0
}
