//! What a slicer saves beside the meshes. Settings stay in that slicer's own words.

use std::collections::BTreeMap;

use glam::DVec2;

use super::paint::Paint;

/// Settings as pairs of key and value.
pub type Values = Vec<(String, String)>;

/// Whose words a file's settings are in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Prusa,
    SuperSlicer,
    /// Also OrcaSlicer and the vendors' forks.
    Bambu,
}

/// What a mesh is there for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Material,
    /// It is taken away from its object.
    Negative,
    Modifier,
    Blocker,
    Enforcer,
    /// Support that was drawn by hand, or a kind that is not known here.
    Other,
}

impl Role {
    /// From a volume's type in PrusaSlicer, Bambu Studio and their relatives.
    pub fn named(name: &str) -> Self {
        match name {
            "" | "ModelPart" | "normal_part" => Self::Material,
            "NegativeVolume" | "negative_part" => Self::Negative,
            "ParameterModifier" | "modifier_part" => Self::Modifier,
            "SupportBlocker" | "support_blocker" => Self::Blocker,
            "SupportEnforcer" | "support_enforcer" => Self::Enforcer,
            _ => Self::Other,
        }
    }
}

/// What is said of one mesh in an object.
#[derive(Debug, Default)]
pub struct SavedVolume {
    /// It may be empty.
    pub name: String,
    pub role: Role,
    pub values: Values,
    pub paint: Paint,
}

impl SavedVolume {
    /// Takes one entry of a slicer's list, where settings are mixed with bookkeeping.
    pub fn take(&mut self, key: String, value: String) {
        match key.as_str() {
            "name" => self.name = value,
            "volume_type" => self.role = Role::named(&value),
            // Files from before there were types have only this.
            "modifier" if self.role == Role::Material && super::xml::is_true(&value) => {
                self.role = Role::Modifier;
            }
            _ if is_bookkeeping(&key) => {}
            _ => self.values.push((key, value)),
        }
    }
}

/// What is said of a whole object.
#[derive(Debug, Default)]
pub struct SavedObject {
    /// It may be empty.
    pub name: String,
    pub values: Values,
    pub ranges: Vec<SavedRange>,
    /// Pairs of a height and the layer height there.
    pub layer_profile: Vec<[f64; 2]>,
}

impl SavedObject {
    /// Takes one entry of a slicer's list, where settings are mixed with bookkeeping.
    pub fn take(&mut self, key: String, value: String) {
        if key == "name" {
            self.name = value;
        } else if !is_bookkeeping(&key) {
            self.values.push((key, value));
        }
    }
}

fn is_bookkeeping(key: &str) -> bool {
    key.starts_with("source_")
        || matches!(
            key,
            "" | "matrix" | "modifier" | "module" | "mesh_shared" | "uuid"
        )
}

/// Whether any of `values` does more than choose an extruder, as nearly every saved object does.
pub fn has_settings(values: &Values) -> bool {
    values.iter().any(|(key, _)| !key.starts_with("extruder"))
}

#[derive(Debug)]
pub struct SavedRange {
    pub bottom: f64,
    pub top: f64,
    pub values: Values,
}

#[derive(Debug, Default)]
pub struct SavedPlate {
    /// It may be empty.
    pub name: String,
    /// Those that differ from the project's.
    pub values: Values,
    /// Where its bed lies, if that is what tells its objects.
    pub bed: Option<BedArea>,
    pub events: Vec<SavedEvent>,
}

/// The rectangle around a bed.
#[derive(Clone, Copy, Debug)]
pub struct BedArea {
    pub min: DVec2,
    pub max: DVec2,
}

impl BedArea {
    /// Nothing if the corners enclose no area.
    pub fn around(corners: &[DVec2]) -> Option<Self> {
        let min = corners.iter().copied().reduce(DVec2::min)?;
        let max = corners.iter().copied().reduce(DVec2::max)?;
        (min.cmplt(max).all() && (max - min).is_finite()).then_some(Self { min, max })
    }

    pub fn shifted(self, offset: DVec2) -> Self {
        Self {
            min: self.min + offset,
            max: self.max + offset,
        }
    }

    pub fn contains(self, point: DVec2) -> bool {
        self.min.cmple(point).all() && point.cmple(self.max).all()
    }
}

#[derive(Debug)]
pub struct SavedEvent {
    pub z: f64,
    pub kind: EventKind,
    /// Such as `#FF8000`. It may be empty.
    pub colour: String,
    /// A pause's message, or the code to run.
    pub extra: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    ColourChange,
    Pause,
    /// To another of the printer's filaments.
    ToolChange,
    /// The author's own G-code.
    Code,
}

impl EventKind {
    pub fn numbered(number: u32) -> Self {
        match number {
            0 => Self::ColourChange,
            1 => Self::Pause,
            2 => Self::ToolChange,
            _ => Self::Code,
        }
    }
}

/// What is said of the whole project.
#[derive(Debug)]
pub struct SavedProject {
    pub dialect: Dialect,
    /// Whether Z = 0 is the bed, so that what lies below is not printed.
    pub has_bed: bool,
    /// For printer, filament and print together. Of a list with an entry for each extruder, the first counts.
    pub values: Values,
    /// Whether it holds such settings, but they are damaged.
    pub has_unreadable_values: bool,
    /// By their numbers, from 0.
    pub plates: BTreeMap<usize, SavedPlate>,
}

impl SavedProject {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            has_bed: true,
            values: Values::new(),
            has_unreadable_values: false,
            plates: BTreeMap::new(),
        }
    }

    pub fn plate(&mut self, number: usize) -> &mut SavedPlate {
        self.plates.entry(number).or_default()
    }
}

/// The last value that is given for `key`.
pub fn value_of<'a>(values: &'a [(String, String)], key: &str) -> Option<&'a str> {
    let (_, value) = values.iter().rfind(|(given, _)| given == key)?;
    Some(value)
}
