//! Which of a file's items are one object, and which are copies of each other.

use glam::{DMat3, DVec2};
use rustc_hash::FxHashMap;

use crate::geometry::Bounds;
use crate::import::build::{Build, BuildItem, LEAST_SUNK_MM, Part, material_bounds};
use crate::import::saved::Role;
use crate::model::mesh::Forest;
use crate::project::ProjectError;
use crate::project::limits::Limit;

/// Boxes this near each other were drawn touching. Wider, and parts that were laid out closely would be joined.
const TOUCHING_MM: f64 = 0.01;
/// Files give a matrix to six or nine digits. This much bends a 200 mm part by 2 µm.
const MATRIX_ROUNDING: f64 = 1e-5;

/// An object to be.
pub struct Group {
    /// An index into the build's objects, unless it is joined from several items.
    pub object: Option<usize>,
    /// As they lie in its first copy.
    pub parts: Vec<Part>,
    pub sink: f64,
    pub copies: Vec<Placed>,
}

/// One copy of a group.
pub struct Placed {
    /// Around its material, in the file's coordinates.
    pub bounds: Bounds,
    /// In degrees about Z, from the first copy.
    pub turn: f64,
    pub is_printable: bool,
    pub plate: Option<usize>,
}

impl Placed {
    pub fn middle(&self) -> DVec2 {
        self.bounds.centre().truncate()
    }
}

pub struct Groups {
    pub groups: Vec<Group>,
    /// Modifiers and the like that belong to no material.
    pub stray_helpers: usize,
}

/// Refuses more than a project can hold.
pub fn group(build: &Build) -> Result<Groups, ProjectError> {
    Limit::Instances.check(build.items.len())?;
    let (material, helpers): (Vec<&BuildItem>, Vec<&BuildItem>) = build
        .items
        .iter()
        .partition(|item| !material_bounds(&item.parts).is_empty());
    let has_bed = build
        .project
        .as_ref()
        .is_some_and(|project| project.has_bed);
    let mut singles: Vec<Group> = material
        .into_iter()
        .map(|item| Group::of(item, has_bed))
        .collect();
    let helpers = helpers
        .iter()
        .filter(|item| item.is_printable)
        .flat_map(|item| &item.parts);
    let stray_helpers = if build.project.is_some() {
        helpers.count()
    } else {
        singles = join_touching(singles);
        attach(helpers.collect(), &mut singles)?
    };
    let groups = gather_copies(singles)?;
    Ok(Groups {
        groups,
        stray_helpers,
    })
}

impl Group {
    fn of(item: &BuildItem, has_bed: bool) -> Self {
        let bounds = material_bounds(&item.parts);
        // An object that is wholly under the bed was never meant to be cut off there.
        let is_sunk = has_bed && bounds.min.z < -LEAST_SUNK_MM && bounds.max.z > LEAST_SUNK_MM;
        Self {
            object: Some(item.object),
            parts: item.parts.clone(),
            sink: if is_sunk { -bounds.min.z } else { 0.0 },
            copies: vec![Placed {
                bounds,
                turn: 0.0,
                is_printable: item.is_printable,
                plate: item.plate,
            }],
        }
    }

    /// The turn that makes `other` of this, if they differ by no more than that and a shift. Both are of one object.
    fn turn_to(&self, other: &Self) -> Option<f64> {
        let (from, to) = (
            self.parts[0].transform.matrix3,
            other.parts[0].transform.matrix3,
        );
        let change = to * from.inverse();
        let angle = change.x_axis.truncate().to_angle();
        let is_turn = change.abs_diff_eq(DMat3::from_rotation_z(angle), MATRIX_ROUNDING);
        // Rounded, so that copies which are turned alike are sliced once.
        let degrees = (angle.to_degrees() * 1e4).round() / 1e4 + 0.0;
        (is_turn && (self.sink - other.sink).abs() < 1e-3).then_some(degrees)
    }
}

fn touch(a: Bounds, b: Bounds) -> bool {
    (a.min - b.max).max(b.min - a.max).max_element() <= TOUCHING_MM
}

/// Whether they would touch once both are dropped onto the bed.
fn touch_from_above(a: Bounds, b: Bounds) -> bool {
    (a.min - b.max).max(b.min - a.max).truncate().max_element() <= TOUCHING_MM
}

/// A design's items are its parts, which must stay as they lie: the links of a chain, or a lid over its box.
fn join_touching(singles: Vec<Group>) -> Vec<Group> {
    let mut forest = Forest::new(singles.len());
    for (later, single) in singles.iter().enumerate() {
        for (earlier, other) in singles[..later].iter().enumerate() {
            let (a, b) = (&single.copies[0], &other.copies[0]);
            if a.is_printable
                && b.is_printable
                && a.plate == b.plate
                && touch_from_above(a.bounds, b.bounds)
            {
                forest.join(earlier as u32, later as u32, false);
            }
        }
    }
    let mut joined: Vec<Group> = Vec::new();
    for (single, number) in singles.into_iter().zip(forest.into_numbers()) {
        let Some(group) = joined.get_mut(number as usize) else {
            joined.push(single);
            continue;
        };
        group.object = None;
        group.parts.extend(single.parts);
        group.copies[0].bounds = group.copies[0].bounds.union(single.copies[0].bounds);
    }
    joined
}

/// Cura's helpers stand by themselves, and act on whatever they reach. Returns how many reach nothing.
fn attach(helpers: Vec<&Part>, groups: &mut [Group]) -> Result<usize, ProjectError> {
    Limit::Volumes.check(helpers.len())?;
    let (mut attached, mut strays) = (0, 0);
    for helper in helpers {
        let before = attached;
        for group in groups.iter_mut() {
            if helper.saved.role != Role::Other && touch(helper.bounds, group.copies[0].bounds) {
                group.object = None;
                group.parts.push(helper.clone());
                attached += 1;
            }
        }
        Limit::Volumes.check(attached)?;
        strays += usize::from(attached == before);
    }
    Ok(strays)
}

fn gather_copies(singles: Vec<Group>) -> Result<Vec<Group>, ProjectError> {
    let (mut groups, mut volumes) = (Vec::<Group>::new(), 0);
    let mut by_object = FxHashMap::<usize, Vec<usize>>::default();
    for mut single in singles {
        let mut kin = single
            .object
            .and_then(|object| by_object.get(&object))
            .into_iter()
            .flatten();
        if let Some((index, turn)) =
            kin.find_map(|&index| Some((index, groups[index].turn_to(&single)?)))
        {
            single.copies[0].turn = turn;
            groups[index].copies.append(&mut single.copies);
            continue;
        }
        if let Some(object) = single.object {
            by_object.entry(object).or_default().push(groups.len());
        }
        volumes += single.parts.len();
        groups.push(single);
        Limit::Objects.check(groups.len())?;
        Limit::Volumes.check(volumes)?;
    }
    Ok(groups)
}
