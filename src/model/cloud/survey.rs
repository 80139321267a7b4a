//! What holds for a cloud in any pose: its noise, its strays, and a disc facing outward for each point.

use glam::DVec3;

use super::charges::Charges;
use super::clusters::{Clusters, Enclosure};
use super::sheets::Fitting;
use super::surfel::{self, NEIGHBOURS, Neighbours, Surfel, quantile};
use super::thin::{Thinned, thin};
use super::{orient, slender, strays};
use crate::geometry::tree::Tree;

#[derive(Debug)]
pub struct Survey {
    pub surfels: Vec<Surfel>,
    /// The standard deviation of the surfels' points about their surface.
    pub noise: f64,
    /// The median.
    pub spacing: f64,
    pub strays: usize,
    pub charges: Charges,
}

impl Survey {
    /// None if too few points lie on a surface.
    pub fn of(points: &[DVec3], normals: Option<&[DVec3]>) -> Option<Self> {
        if points.len() <= NEIGHBOURS {
            return None;
        }
        let Thinned {
            tree,
            mut sources,
            noise,
        } = thin(points);
        let (mut surfels, mut neighbours) = surfel::fit_all(&tree, noise);

        let on_surface = strays::on_surface(&surfels, &neighbours, noise);
        let kept: Vec<usize> = (0..tree.len()).filter(|&slot| on_surface[slot]).collect();
        let strays = tree.len() - kept.len();
        if kept.len() <= NEIGHBOURS.max(strays / 2) {
            return None;
        }
        if strays > 0 {
            let tree = Tree::new(kept.iter().map(|&slot| tree.point(slot)));
            sources = (0..tree.len())
                .map(|slot| sources[kept[tree.index(slot)]])
                .collect();
            (surfels, neighbours) = surfel::fit_all(&tree, noise);
        }

        orient::orient(&mut surfels, &neighbours, noise);
        surfel::measure_areas(&mut surfels, &neighbours);
        if let Some(normals) = normals {
            let given = with_normals(
                &surfels,
                &neighbours,
                sources.iter().map(|&source| normals[source]),
            );
            if misfit(&given) <= misfit(&surfels) {
                surfels = given;
            }
        }
        let clusters = Clusters::new(&surfels);
        let charges = Charges::fit(&surfels, &|point| clusters.winding(&surfels, point));
        let slender = slender::find(
            &surfels,
            &neighbours,
            Fitting::of(&surfels, noise).roughness,
            &|point| clusters.winding(&surfels, point) + charges.at(point),
        );
        surfels
            .iter_mut()
            .zip(slender)
            .for_each(|(surfel, is_slender)| surfel.is_slender = is_slender);
        let spacing = quantile(surfels.iter().map(|surfel| surfel.spacing).collect(), 0.5);
        Some(Self {
            surfels,
            noise,
            spacing,
            strays,
            charges,
        })
    }
}

/// How far the winding number on the surface is from the half that right normals give a closed object.
fn misfit(surfels: &[Surfel]) -> f64 {
    let Enclosure { openness, disorder } = Clusters::new(surfels).enclosure(surfels);
    openness.abs() / 2.0 + disorder
}

/// The surfels with a file's normals, all turned over if most point inward.
fn with_normals(
    surfels: &[Surfel],
    neighbours: &[Neighbours],
    normals: impl Iterator<Item = DVec3>,
) -> Vec<Surfel> {
    let normals: Vec<Option<DVec3>> = normals.map(DVec3::try_normalize).collect();
    let agreement: f64 = surfels
        .iter()
        .zip(&normals)
        .filter_map(|(surfel, normal)| Some(surfel.normal.dot((*normal)?)))
        .sum();
    let mut given = surfels.to_vec();
    for (surfel, normal) in given.iter_mut().zip(normals) {
        surfel.normal = normal.map_or(surfel.normal, |normal| normal * agreement.signum());
    }
    surfel::measure_areas(&mut given, neighbours);
    given
}
