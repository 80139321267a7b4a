//! Which faces use which edges, and what that says of the shells that they make.

use super::{Brep, Coedge};
use crate::model::mesh::Forest;
use crate::sort;

/// One face's use of an edge.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub coedge: Coedge,
    pub face: usize,
    /// Where the face stands among those that were asked about.
    place: u32,
}

/// The uses of each edge in turn.
pub fn by_edge(uses: &[Use]) -> impl Iterator<Item = &[Use]> {
    uses.chunk_by(|a, b| a.coedge.edge == b.coedge.edge)
}

impl Brep {
    /// The uses of the edges of `faces`, sorted by edge.
    pub fn uses(&self, faces: &[usize]) -> Vec<Use> {
        let of_face = |(&face, place): (&usize, u32)| {
            self.faces[face].coedges().map(move |coedge| Use {
                coedge,
                face,
                place,
            })
        };
        let mut uses: Vec<Use> = faces.iter().zip(0..).flat_map(of_face).collect();
        sort::by(&mut uses, |a, b| {
            (a.coedge, a.face).cmp(&(b.coedge, b.face))
        });
        uses
    }

    /// The edges that only one of these faces has.
    pub fn free_edges(&self, faces: &[usize]) -> Vec<usize> {
        by_edge(&self.uses(faces))
            .filter(|uses| uses.len() == 1)
            .map(|uses| uses[0].coedge.edge)
            .collect()
    }

    /// Whether every edge of these faces is used an even number of times, so that they leave no opening.
    pub fn is_closed(&self, faces: &[usize]) -> bool {
        by_edge(&self.uses(faces)).all(|uses| uses.len() % 2 == 0)
    }

    /// Whether these faces run along each of their edges as often one way as the other.
    pub fn is_oriented(&self, faces: &[usize]) -> bool {
        by_edge(&self.uses(faces))
            .all(|uses| 2 * uses.iter().filter(|it| it.coedge.forward).count() == uses.len())
    }

    /// How many groups these faces fall into that share no edge.
    pub fn shell_count(&self, faces: &[usize]) -> usize {
        let mut shells = Forest::new(faces.len());
        for pair in by_edge(&self.uses(faces)).flat_map(|uses| uses.windows(2)) {
            shells.join(pair[0].place, pair[1].place, false);
        }
        (0..faces.len() as u32)
            .filter(|&face| shells.find(face).0 == face)
            .count()
    }
}
