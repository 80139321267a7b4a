//! Which settings hold where in each layer of an object.
//!
//! Later ones win: the object's, then those of the range, the part, and each modifier in its order.

use super::PlateError;
use super::outlines::VolumeArea;
use crate::geometry::polygon::Area;
use crate::project::{HeightRange, VolumeRole};
use crate::settings::Overrides;
use crate::toolpath::{Claim, MAX_ZONE_SETTINGS, Zoning};

/// A part's settings reach this far past it, so that they hold all over its own outline however that is rounded.
const PART_MARGIN_MM: f64 = 0.05;

/// What a volume means to the stages after the cut.
#[derive(Clone, PartialEq)]
pub struct VolumeSettings {
    pub role: VolumeRole,
    pub settings: Overrides,
}

/// Zones one layer after another, and numbers the sets of settings that it meets.
pub struct Zoner<'a> {
    /// They don't overlap.
    ranges: &'a [HeightRange],
    volumes: &'a [VolumeSettings],
    /// How far compensation moves the outlines outward.
    growth: f64,
    /// Each goes on top of the object's settings. The first is empty.
    pub sets: Vec<Overrides>,
}

impl<'a> Zoner<'a> {
    pub fn new(ranges: &'a [HeightRange], volumes: &'a [VolumeSettings], growth: f64) -> Self {
        Self {
            ranges,
            volumes,
            growth: growth.max(0.0),
            sets: vec![Overrides::default()],
        }
    }

    /// For the layer that is cut at `z`, where the volumes have these `areas`.
    pub fn zoning(&mut self, z: f64, areas: &[VolumeArea]) -> Result<Zoning, PlateError> {
        let range = self
            .ranges
            .iter()
            .find(|range| (range.bottom..range.top).contains(&z));
        let mut zoning = Zoning::default();
        if let Some(range) = range {
            zoning.rest = self.on_top(0, &range.settings)?;
        }
        let volumes = self.volumes;
        for role in [VolumeRole::Part, VolumeRole::Modifier] {
            for VolumeArea { volume, area } in areas {
                let VolumeSettings {
                    role: own,
                    settings,
                } = &volumes[*volume];
                if *own != role || area.is_empty() {
                    continue;
                }
                if role == VolumeRole::Part {
                    self.add_part(&mut zoning, area, settings)?;
                } else {
                    self.add_modifier(&mut zoning, area, settings)?;
                }
            }
        }
        Ok(zoning)
    }

    /// A part's settings replace those of the parts before it.
    fn add_part(
        &mut self,
        zoning: &mut Zoning,
        area: &Area,
        settings: &Overrides,
    ) -> Result<(), PlateError> {
        let area = area.offset(PART_MARGIN_MM + self.growth);
        for claim in &mut zoning.claims {
            claim.area = claim.area.minus(&area);
        }
        let set = self.on_top(zoning.rest, settings)?;
        claim(zoning, area, set);
        Ok(())
    }

    /// A modifier's settings go on top of whatever holds at each place.
    fn add_modifier(
        &mut self,
        zoning: &mut Zoning,
        area: &Area,
        settings: &Overrides,
    ) -> Result<(), PlateError> {
        let mut unclaimed = area.clone();
        for earlier in std::mem::take(&mut zoning.claims) {
            let inside = earlier.area.intersection(area);
            unclaimed = unclaimed.minus(&earlier.area);
            claim(zoning, earlier.area.minus(area), earlier.set);
            if !inside.is_empty() {
                claim(zoning, inside, self.on_top(earlier.set, settings)?);
            }
        }
        let set = self.on_top(zoning.rest, settings)?;
        claim(zoning, unclaimed, set);
        Ok(())
    }

    /// The number of the set that has `settings` on top of the set `below`.
    fn on_top(&mut self, below: u8, settings: &Overrides) -> Result<u8, PlateError> {
        let both = self.sets[usize::from(below)].then(settings);
        if let Some(known) = self.sets.iter().position(|set| *set == both) {
            return Ok(known as u8);
        }
        if self.sets.len() == MAX_ZONE_SETTINGS {
            return Err(PlateError::TooManyZones);
        }
        self.sets.push(both);
        Ok((self.sets.len() - 1) as u8)
    }
}

/// Gives an area that no claim holds to a set.
fn claim(zoning: &mut Zoning, area: Area, set: u8) {
    if area.is_empty() || set == zoning.rest {
        return;
    }
    match zoning.claims.iter_mut().find(|claim| claim.set == set) {
        Some(claim) => claim.area = claim.area.rejoined(&area),
        None => zoning.claims.push(Claim { area, set }),
    }
}
