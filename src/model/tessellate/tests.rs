use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use super::{display_mesh, watertight};
use crate::model::brep::Brep;
use crate::model::brep::fixtures::{Build, Shape};
use crate::model::mesh::fixtures::volume;

fn every_solid() -> impl Iterator<Item = (Shape, Brep)> {
    let builds = [Build::Seamless, Build::Seamed, Build::Halves]
        .into_iter()
        .flat_map(|it| [(it, false), (it, true)]);
    builds.flat_map(|(build, as_spline)| {
        Shape::ALL.map(|shape| (shape, shape.build(build, as_spline)))
    })
}

#[test]
fn triangles_stay_near_the_surface() {
    for ((shape, solid), tolerance) in every_solid().zip([0.1, 0.02].into_iter().cycle()) {
        let mesh = display_mesh(&solid, tolerance);
        let middles = mesh
            .triangles
            .iter()
            .map(|&triangle| mesh.corners(triangle).iter().sum::<DVec3>() / 3.0);
        let worst = middles
            .map(|middle| shape.distance(middle).abs())
            .fold(0.0, f64::max);
        assert!(
            !mesh.triangles.is_empty() && worst <= 1.5 * tolerance,
            "{shape:?} is {worst} off at {tolerance}"
        );
    }
}

#[test]
fn every_side_has_its_opposite_even_under_a_mirror() {
    for (shape, solid) in every_solid() {
        let whole = watertight(
            &solid.transformed(&DAffine3::from_scale(DVec3::new(-1.0, 1.0, 1.0))),
            0.2,
        );
        let mut balances: FxHashMap<[u32; 2], i32> = FxHashMap::default();
        for [from, to] in whole
            .mesh
            .triangles
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
        {
            *balances.entry([from.min(to), from.max(to)]).or_default() +=
                if from < to { 1 } else { -1 };
        }
        assert!(
            whole.failed.is_empty() && balances.values().all(|&balance| balance == 0),
            "{shape:?} leaks"
        );
        assert!(volume(&whole.mesh) > 0.0, "{shape:?} is inside out");
    }
}

#[test]
fn facets_know_where_their_corners_lie() {
    for (shape, solid) in every_solid() {
        let whole = watertight(&solid, 0.3);
        for (&triangle, facet) in whole.mesh.triangles.iter().zip(&whole.facets) {
            let corners = whole.mesh.corners(triangle);
            for (index, corner) in corners.into_iter().enumerate() {
                assert!(
                    solid.faces[facet.face]
                        .surface
                        .point(facet.at[index])
                        .distance(corner)
                        < 0.1,
                    "{shape:?}"
                );
                let Some(side) = facet.sides[index] else {
                    continue;
                };
                let ends = side
                    .parameters
                    .map(|t| solid.edges[side.edge].curve.point(t));
                assert!(
                    ends[0].distance(corner) + ends[1].distance(corners[(index + 1) % 3]) < 1e-6,
                    "{shape:?}"
                );
            }
        }
    }
}
