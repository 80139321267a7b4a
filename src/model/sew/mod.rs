//! Makes bodies of loose faces: joins their edges, turns them outwards, and leaves out what encloses nothing.

mod doubles;
mod enclosure;
#[cfg(test)]
pub mod fixtures;
mod intent;
mod rays;
mod rims;
mod seams;
mod shells;
mod sides;
#[cfg(test)]
mod tests;
mod voids;

use glam::DVec3;

use self::intent::Declared;
use self::seams::Seams;
use super::brep::{Body, Brep, Use, by_edge};
use super::mesh::counted;

/// Edges this near are one edge. CAD kernels leave up to about this much; sewing across more would move outlines
/// visibly.
const SEWN_GAP_MM: f64 = 0.02;

/// Edges this near still belong together, and a section closes the gap without remark. It is about half a line
/// of plastic. Much more, and it would pair edges across thin walls.
const SEAM_GAP_MM: f64 = 0.25;

/// None of a model's surfaces encloses any space.
#[derive(Debug, thiserror::Error)]
#[error(
    "the model has no thickness: its surfaces (face {face} among them) are open and enclose nothing; \
     thicken them or close them into a solid in the CAD program"
)]
pub struct NoThickness {
    face: String,
}

/// What tells which side of its loops a face is on, where the surface is closed and so allows both.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hint {
    /// The loops run the right way.
    Senses,
    /// The face is inside its first loop, in the surface's parameters.
    FirstLoop,
    /// The face holds this point.
    Point(DVec3),
}

/// The widest gap that counts as a seam between the faces of a body with this diagonal.
pub fn seam_gap(size: f64) -> f64 {
    SEAM_GAP_MM.max(size / 1000.0).min(size / 50.0)
}

/// Sews the bodies that are not closed. Those that still have gaps stay open.
/// Closed bodies only have their voids turned the right way.
pub fn sew(brep: Brep, warnings: &mut Vec<String>) -> Result<Brep, NoThickness> {
    let hints = vec![Hint::Senses; brep.faces.len()];
    sew_hinted(brep, &hints, warnings)
}

/// [`sew`] for loops that may run either way. There is one hint for each face.
pub fn sew_hinted(
    mut brep: Brep,
    hints: &[Hint],
    warnings: &mut Vec<String>,
) -> Result<Brep, NoThickness> {
    voids::turn_inwards(&mut brep);
    // Where a file tells solids from surfaces, its surfaces are seldom solids with a face missing.
    let has_solids = brep.bodies.iter().any(|body| body.declared_solid);
    let mut groups: Vec<Body> = brep.bodies.extract_if(.., |body| !body.closed).collect();
    let Some(&first) = groups.iter().find_map(|group| group.faces.first()) else {
        return Ok(brep);
    };
    let size = brep.size_of(
        &groups
            .iter()
            .flat_map(|group| group.faces.clone())
            .collect::<Vec<_>>(),
    );
    let tolerance = SEWN_GAP_MM.max(size / 50_000.0).min(size / 1000.0);

    let mut group_of = vec![0; brep.faces.len()];
    for (index, group) in groups.iter().enumerate() {
        group.faces.iter().for_each(|&face| group_of[face] = index);
    }

    // Each group is sewn by itself first, so that bodies that touch stay apart.
    let mut seams = Seams::new(&mut brep, hints);
    groups
        .iter_mut()
        .for_each(|group| seams.join(&mut group.faces, tolerance));
    let mut faces: Vec<usize> = groups
        .iter()
        .flat_map(|group| &group.faces)
        .copied()
        .collect();
    seams.join(&mut faces, tolerance);
    for &face in &faces {
        sides::settle(&mut brep, face, hints[face]);
    }
    let mut rebuilt = Vec::new();
    for (group, free) in free_uses(&brep, &faces, &group_of, groups.len())
        .iter()
        .enumerate()
    {
        if (groups[group].declared_solid || !has_solids)
            && let Some(face) = rims::rebuild_wall(&mut brep, free)
        {
            rebuilt.push(face);
            group_of.push(group);
        }
    }
    faces.extend(&rebuilt);

    // A copy that is sewn across wider gaps tells which faces belong together, and which way round.
    let mut tacked = brep.clone();
    Seams::new(&mut tacked, &vec![Hint::Senses; brep.faces.len()]).join(&mut faces, seam_gap(size));
    let shells = shells::find(&tacked, &faces);
    let solid_of: Vec<Option<usize>> = group_of
        .into_iter()
        .map(|group| groups[group].declared_solid.then_some(group))
        .collect();
    let declared = Declared {
        solid_of,
        has_solids,
    };
    let sheets = enclosure::make_bodies(&mut brep, shells, &declared, size);

    let label = |face: usize| brep.faces[face].label.clone();
    if brep.bodies.is_empty() && brep.meshes.is_empty() {
        return Err(NoThickness { face: label(first) });
    }
    if let Some(&sheet) = sheets.first() {
        let (count, label) = (counted(sheets.len(), "face"), label(sheet));
        warnings.push(format!(
            "Left out {count} with no thickness, starting at face {label}: open surfaces cannot be printed."
        ));
    }
    if let Some(&face) = rebuilt.first() {
        let (count, label) = (counted(rebuilt.len(), "missing face"), label(face));
        warnings.push(format!(
            "Rebuilt {count} as a cylinder or cone, starting beside face {label}. Check the layers there."
        ));
    }
    warnings.extend(open_body_warning(&brep));
    Ok(without_unused(brep))
}

/// For each group, its uses of the edges that no other face has.
fn free_uses(brep: &Brep, faces: &[usize], group_of: &[usize], groups: usize) -> Vec<Vec<Use>> {
    let mut free = vec![Vec::new(); groups];
    for uses in by_edge(&brep.uses(faces)) {
        if let &[only] = uses {
            free[group_of[only.face]].push(only);
        }
    }
    free
}

fn open_body_warning(brep: &Brep) -> Option<String> {
    let open: Vec<&Body> = brep.bodies.iter().filter(|body| !body.closed).collect();
    let uses = brep.uses(&open.first()?.faces);
    let free = by_edge(&uses)
        .find(|uses| uses.len() % 2 == 1)
        .and_then(|uses| uses.first())
        .or(uses.first())?;
    let (label, z) = (
        &brep.faces[free.face].label,
        brep.vertices[brep.edges[free.coedge.edge].ends[0]].z,
    );
    Some(format!(
        "Face {label} does not join its neighbours near z = {z:.3} mm. The surface is open along {}, and each layer is \
         closed across the gaps. Check the layers there.",
        counted(
            open.iter()
                .map(|body| brep.free_edges(&body.faces).len())
                .sum::<usize>()
                .max(1),
            "edge"
        )
    ))
}

/// Drops the faces, edges and vertices that no body has any more.
fn without_unused(mut brep: Brep) -> Brep {
    keep_used(
        &mut brep.faces,
        &mut brep.bodies.iter_mut().flat_map(|body| &mut body.faces),
    );
    let coedges = brep
        .faces
        .iter_mut()
        .flat_map(|face| &mut face.loops)
        .flatten();
    keep_used(&mut brep.edges, &mut coedges.map(|coedge| &mut coedge.edge));
    keep_used(
        &mut brep.vertices,
        &mut brep.edges.iter_mut().flat_map(|edge| &mut edge.ends),
    );
    brep
}

fn keep_used<T>(items: &mut Vec<T>, references: &mut dyn Iterator<Item = &mut usize>) {
    let mut old: Vec<(Option<T>, usize)> = items.drain(..).map(|item| (Some(item), 0)).collect();
    for reference in references {
        let (item, place) = &mut old[*reference];
        if let Some(item) = item.take() {
            *place = items.len();
            items.push(item);
        }
        *reference = *place;
    }
}
