//! Makes a mesh enclose what its author meant, and counts what that took.
//!
//! The aim is a surface whose every edge is used as often in one direction as in the other. Such a surface winds
//! around each point a whole number of times, even where it is no manifold or passes through itself.

mod cracks;
mod duplicates;
mod holes;
mod report;
mod shells;
mod survey;
#[cfg(test)]
mod tests;

use glam::DVec3;
use rustc_hash::FxHashSet;

pub use self::report::{OVERLAP_WARNING, Repairs, counted};
use self::shells::Shells;
pub(super) use self::shells::passes_over;
pub use self::survey::Forest;
use self::survey::Survey;
use super::{MAX_COORDINATE_MM, Mesh};

impl Mesh {
    /// Repairs the mesh and adds what was done to `repairs`. A sound mesh loses only its unused vertices.
    pub fn repair(&mut self, repairs: &mut Repairs) {
        repairs.invalid_faces += self.drop_invalid();
        // A mesh that is closed as it stands is not welded: that would join bodies which only touch.
        if !self.is_closed() {
            self.weld();
        }
        let mut survey = self.survey(repairs);
        if cracks::weld_borders(self, &survey, repairs) {
            survey = self.survey(repairs);
        }
        let mut two_sided = FxHashSet::default();
        if duplicates::remove(self, &survey, &mut two_sided, repairs) {
            survey = self.survey(repairs);
        }
        repairs.non_manifold_edges += survey
            .irregular_edges()
            .filter(|sides| sides.len() > 2)
            .count();
        repairs.flipped_faces += survey.orient(self);
        let border = survey.border();
        let mut shells = Shells::new(survey.into_shells(&border));
        holes::fill(self, border, &mut shells, repairs);
        shells.turn_outward(self, &two_sided, repairs);
        self.drop_unused_vertices();
    }

    /// Makes a welded mesh face outwards, and its cavities inwards, only by swapping triangles' last two corners.
    pub fn orient_outward(&mut self) {
        let mut survey = Survey::new(self);
        survey.orient(self);
        let border = survey.border();
        Shells::new(survey.into_shells(&border)).turn_outward(
            self,
            &FxHashSet::default(),
            &mut Repairs::default(),
        );
    }

    /// Shells are counted in the order of their first triangles.
    pub(super) fn shell_of_each_triangle(&self) -> Vec<u32> {
        let mut survey = Survey::new(self);
        let border = survey.border();
        survey.into_shells(&border)
    }

    /// Drops the triangles that use a vertex twice, which have no edges to offer, and surveys the rest.
    fn survey(&mut self, repairs: &mut Repairs) -> Survey {
        let before = self.triangles.len();
        self.triangles
            .retain(|&[a, b, c]| a != b && b != c && c != a);
        repairs.collapsed_faces += before - self.triangles.len();
        Survey::new(self)
    }

    fn drop_invalid(&mut self) -> usize {
        let is_valid = |vertex: &DVec3| vertex.abs().cmple(DVec3::splat(MAX_COORDINATE_MM)).all();
        let before = self.triangles.len();
        if !self.vertices.iter().all(is_valid) {
            self.triangles.retain(|triangle| {
                triangle
                    .iter()
                    .all(|&vertex| is_valid(&self.vertices[vertex as usize]))
            });
        }
        before - self.triangles.len()
    }

    fn drop_unused_vertices(&mut self) {
        let mut is_used = vec![false; self.vertices.len()];
        self.triangles
            .as_flattened()
            .iter()
            .for_each(|&vertex| is_used[vertex as usize] = true);
        if is_used.contains(&false) {
            let next_number = |count: &mut u32, &is_used: &bool| {
                Some(std::mem::replace(count, *count + u32::from(is_used)))
            };
            self.renumber(&is_used.iter().scan(0, next_number).collect::<Vec<u32>>());
            let mut is_used = is_used.into_iter();
            self.vertices.retain(|_| is_used.next() == Some(true));
        }
    }
}
