//! Counts repairs, and puts them into words.

use crate::model::Notes;

/// Said on reading or on cutting, whichever first sees an overlap.
pub const OVERLAP_WARNING: &str =
    "The model has overlapping shells. They are merged, unless even-odd filling is on.";

/// What was repaired in the meshes of one file.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Repairs {
    pub(super) invalid_faces: usize,
    /// Faces with two corners in one place.
    pub(super) collapsed_faces: usize,
    pub(super) welded_vertices: usize,
    pub(super) duplicate_faces: usize,
    pub(super) inner_walls: usize,
    pub(super) flipped_faces: usize,
    pub(super) non_manifold_edges: usize,
    pub(super) cracks: usize,
    pub(super) holes: usize,
    pub(super) sheets: usize,
    pub(super) inverted_shells: usize,
    pub(super) overlaps: bool,
}

impl Repairs {
    /// Adds a sentence for each kind of repair that was made.
    pub fn report(&self, notes: &mut Notes) {
        let Notes { warnings, details } = notes;
        warnings.extend(sentence(
            self.invalid_faces,
            "face",
            "Dropped {} with invalid coordinates.",
        ));
        warnings.extend(sentence(self.holes, "hole", "Filled {} in the surface."));
        warnings.extend(sentence(
            self.sheets,
            "open surface",
            "Found {} without thickness, which will print only where outlines close.",
        ));
        warnings.extend(self.overlaps.then(|| OVERLAP_WARNING.into()));

        for (count, noun, template) in [
            (self.collapsed_faces, "face", "Dropped {} with no area."),
            (
                self.welded_vertices,
                "corner",
                "Welded {} across small gaps.",
            ),
            (self.duplicate_faces, "duplicate face", "Removed {}."),
            (
                self.inner_walls,
                "face",
                "Removed {} lying back to back, as between touching shells.",
            ),
            (
                self.flipped_faces,
                "flipped face",
                "Turned {} the right way round.",
            ),
            (
                self.non_manifold_edges,
                "non-manifold edge",
                "Resolved {}, where more than two faces meet.",
            ),
            (self.cracks, "crack", "Closed {} between faces."),
            (
                self.inverted_shells,
                "inside-out shell",
                "Turned {} the right way out.",
            ),
        ] {
            details.extend(sentence(count, noun, template));
        }
    }

    /// Such as "2 faces with no area", for each cause that faces were dropped for. None if they all were kept.
    pub fn dropped_faces(&self) -> Option<String> {
        let causes = [
            sentence(self.invalid_faces, "face", "{} with invalid coordinates"),
            sentence(self.collapsed_faces, "face", "{} with no area"),
            sentence(self.duplicate_faces, "duplicate face", "{}"),
            sentence(self.inner_walls, "face", "{} lying back to back"),
        ];
        let causes: Vec<String> = causes.into_iter().flatten().collect();
        (!causes.is_empty()).then(|| causes.join(", "))
    }
}

/// The template with the counted noun in place of its `{}`, unless the count is zero.
fn sentence(count: usize, noun: &str, template: &str) -> Option<String> {
    (count > 0).then(|| template.replace("{}", &counted(count, noun)))
}

/// Such as "1 hole" or "2 holes".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
