//! Sorts faces into shells: sets that hang together by their edges and agree on which side is out.

use crate::model::brep::{Brep, Use, by_edge};
use crate::model::mesh::Forest;

#[derive(Debug, Default)]
pub struct Shell {
    /// Each face, and whether it must be flipped.
    pub faces: Vec<(usize, bool)>,
    /// Whether it has no free edge, and two sides.
    pub closed: bool,
}

impl Shell {
    pub fn indices(&self) -> Vec<usize> {
        self.faces.iter().map(|&(face, _)| face).collect()
    }

    pub fn flip(&mut self) {
        self.faces
            .iter_mut()
            .for_each(|(_, flipped)| *flipped ^= true);
    }

    /// Whether the file had every face the right way round.
    pub fn is_as_read(&self) -> bool {
        self.faces.iter().all(|&(_, flipped)| !flipped)
    }
}

pub fn find(brep: &Brep, faces: &[usize]) -> Vec<Shell> {
    let (uses, mut forest) = (brep.uses(faces), Forest::new(brep.faces.len()));
    let mut twisted = Vec::new();
    // Where more than two faces meet, those that their own shell already pairs up say nothing about the rest.
    for crowded in [false, true, true] {
        for uses in by_edge(&uses).filter(|uses| (uses.len() > 2) == crowded) {
            let unpaired = if crowded {
                unpaired(uses, &mut forest)
            } else {
                uses.to_vec()
            };
            if let [a, b] = unpaired[..]
                && !forest.join(
                    a.face as u32,
                    b.face as u32,
                    a.coedge.forward == b.coedge.forward,
                )
            {
                twisted.push(a.face);
            }
        }
    }
    let (mut shells, mut by_root) = (Vec::<Shell>::new(), vec![None; brep.faces.len()]);
    for &face in faces {
        let (root, flipped) = forest.find(face as u32);
        let index = *by_root[root as usize].get_or_insert(shells.len());
        shells.resize_with(shells.len().max(index + 1), Shell::default);
        shells[index].faces.push((face, flipped));
    }
    shells
        .iter_mut()
        .for_each(|shell| shell.closed = brep.is_closed(&shell.indices()));
    for index in twisted
        .into_iter()
        .filter_map(|face| by_root[forest.find(face as u32).0 as usize])
    {
        shells[index].closed = false;
    }
    shells
}

/// One use for each shell that has an odd number of them.
fn unpaired(uses: &[Use], forest: &mut Forest) -> Vec<Use> {
    let mut odd: Vec<(u32, Use)> = Vec::new();
    for &each in uses {
        let root = forest.find(each.face as u32).0;
        match odd.iter().position(|other| other.0 == root) {
            Some(other) => drop(odd.swap_remove(other)),
            None => odd.push((root, each)),
        }
    }
    odd.into_iter().map(|(_, each)| each).collect()
}
