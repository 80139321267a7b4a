//! Traces crossings into contours by the smallest angle among near neighbours (the paper's section 3).
//!
//! The paper throws away all points inside a finished contour. Here they stay, and become holes and islands in holes.

use rustc_hash::FxHashSet;

use super::Crossing;
use super::net::{Link, Net, is_border};

/// A closed run of crossings with the material on its left.
pub struct Contour {
    pub crossings: Vec<Crossing>,
}

impl Contour {
    pub fn sides(&self) -> impl Iterator<Item = (Crossing, Crossing)> {
        self.crossings
            .iter()
            .copied()
            .zip(self.crossings.iter().copied().cycle().skip(1))
    }
}

pub fn trace(net: &Net) -> Vec<Contour> {
    let (mut contours, mut used) = (Vec::new(), FxHashSet::default());
    for start in net.border() {
        let unused = std::iter::successors(Some(start), |&link| next(link))
            .take_while(|link| used.insert(link.index()));
        let crossings: Vec<Crossing> = unused.map(|link| net.crossing(link.from())).collect();
        if !crossings.is_empty() {
            contours.push(Contour { crossings });
        }
    }
    contours
}

/// Equation 4: of the border links that leave where `link` ends, the one at the smallest angle from the way back.
fn next(link: Link) -> Option<Link> {
    let back = link.rev();
    std::iter::successors(Some(back.ccw()), |other| Some(other.ccw()))
        .take_while(|&other| other != back)
        .find(|&other| is_border(other))
}
