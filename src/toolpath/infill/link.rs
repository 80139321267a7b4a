//! Joins strands into long runs along the outline of their area.

use glam::DVec2;

use super::strand::Strand;
use crate::geometry::polygon::{Outlines, Spot};
use crate::sort;

/// One end of a strand: twice its index, plus 0 or 1.
type Port = usize;

/// Strands, with their ends in order around each ring.
pub struct Links<'a> {
    outlines: &'a Outlines,
    strands: &'a [Strand],
    longest: f64,
    /// For each port, the one before it and the one after it on its ring.
    neighbours: Vec<[Port; 2]>,
}

/// A way along the outline to the next port.
#[derive(Clone, Copy)]
struct Link {
    to: Port,
    forward: bool,
    length: f64,
}

impl<'a> Links<'a> {
    /// No link is longer than `longest`.
    pub fn new(outlines: &'a Outlines, strands: &'a [Strand], longest: f64) -> Self {
        let place = |(port, &spot): (Port, &Spot)| {
            (outlines.edges()[spot.edge].ring, outlines.along(spot), port)
        };
        let mut ports: Vec<_> = strands
            .iter()
            .flat_map(|strand| &strand.ends)
            .enumerate()
            .map(place)
            .collect();
        sort::by_group(&mut ports, |port| (port.0 as u32, port.1));
        let mut neighbours = vec![[0; 2]; ports.len()];
        for ring in ports.chunk_by(|a, b| a.0 == b.0) {
            let mut before = ring[ring.len() - 1].2;
            for &(_, _, port) in ring {
                (neighbours[port][0], neighbours[before][1]) = (before, port);
                before = port;
            }
        }
        Self {
            outlines,
            strands,
            longest,
            neighbours,
        }
    }

    /// Zigzags from strand to strand for as long as a neighbour is free. No stretch of outline is used twice.
    pub fn zigzags(&self) -> Vec<Vec<DVec2>> {
        let (mut used, mut lines) = (vec![false; self.strands.len()], Vec::new());
        for first in 0..self.strands.len() {
            if std::mem::replace(&mut used[first], true) {
                continue;
            }
            let mut line = Vec::new();
            self.strands[first].append_to(&mut line, 0);
            for mut exit in [2 * first + 1, 2 * first] {
                while let Some(link) = self.shortest_link(exit, &|strand| !used[strand]) {
                    used[link.to / 2] = true;
                    exit = self.follow(exit, link, &mut line);
                }
                line.reverse();
            }
            lines.push(line);
        }
        lines
    }

    /// The strands of one hatch in an order in which each comes after all that lie beside it in the row before.
    pub fn monotonic(&self, along: DVec2) -> Vec<Vec<DVec2>> {
        let (followers, mut waiting) = self.rows_beside(along);
        let mut ready: Vec<usize> = (0..self.strands.len())
            .filter(|&strand| waiting[strand] == 0)
            .collect();
        let (mut lines, mut exit): (Vec<Vec<DVec2>>, Option<Port>) = (Vec::new(), None);
        while let Some(&earliest) = ready.first() {
            let link =
                exit.and_then(|exit| self.shortest_link(exit, &|strand| ready.contains(&strand)));
            let port = if let (Some(from), Some(link), Some(line)) = (exit, link, lines.last_mut())
            {
                self.follow(from, link, line)
            } else {
                let nozzle = self.spot(exit.unwrap_or(2 * earliest)).at;
                let distance = |port: &Port| self.spot(*port).at.distance_squared(nozzle);
                let entries = ready.iter().flat_map(|strand| [2 * strand, 2 * strand + 1]);
                let entry = entries
                    .min_by(|a, b| distance(a).total_cmp(&distance(b)))
                    .unwrap_or(2 * earliest);
                let mut line = Vec::new();
                self.strands[entry / 2].append_to(&mut line, entry % 2);
                lines.push(line);
                entry ^ 1
            };
            ready.retain(|&strand| strand != port / 2);
            for follower in followers[port / 2].clone() {
                waiting[follower] -= 1;
                if waiting[follower] == 0 {
                    ready.push(follower);
                }
            }
            exit = Some(port);
        }
        lines
    }

    /// For each strand, those beside it in the next row, and the number beside it in the row before.
    fn rows_beside(&self, along: DVec2) -> (Vec<std::ops::Range<usize>>, Vec<u32>) {
        let key = |strand: &Strand, end: usize| (strand.row, along.dot(strand.ends[end].at));
        let mut waiting = vec![0; self.strands.len()];
        let beside = |strand: &Strand| {
            let [from, to] = [0, 1].map(|end| (strand.row + 1, key(strand, end).1));
            let first = self.strands.partition_point(|other| key(other, 1) < from);
            let followers = first
                ..first
                    + self.strands[first..]
                        .iter()
                        .take_while(|other| key(other, 0) <= to)
                        .count();
            waiting[followers.clone()]
                .iter_mut()
                .for_each(|count| *count += 1);
            followers
        };
        (self.strands.iter().map(beside).collect(), waiting)
    }

    fn spot(&self, port: Port) -> Spot {
        self.strands[port / 2].ends[port % 2]
    }

    fn shortest_link(&self, from: Port, is_free: &dyn Fn(usize) -> bool) -> Option<Link> {
        let link = |forward: bool| {
            let to = self.neighbours[from][usize::from(forward)];
            let (first, last) = if forward { (from, to) } else { (to, from) };
            is_free(to / 2).then(|| Link {
                to,
                forward,
                length: self.outlines.way(self.spot(first), self.spot(last)),
            })
        };
        let links = [false, true]
            .into_iter()
            .filter_map(link)
            .filter(|link| link.length <= self.longest);
        links.min_by(|a, b| a.length.total_cmp(&b.length))
    }

    /// Adds a link and the strand after it to `line`, and returns the port at which that ends.
    fn follow(&self, from: Port, link: Link, line: &mut Vec<DVec2>) -> Port {
        let corners =
            self.outlines
                .corners_between(self.spot(from), self.spot(link.to), link.forward);
        line.extend(corners.map(|edge| self.outlines.edges()[edge].start));
        self.strands[link.to / 2].append_to(line, link.to % 2);
        link.to ^ 1
    }
}
