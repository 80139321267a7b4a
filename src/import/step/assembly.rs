//! Reads each part once, then copies it to wherever the assemblies put it.

use glam::{DAffine3, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::entity::{Entity, Result};
use super::names::NameSource;
use super::placement::{Units, transform};
use super::structure::Structure;
use super::syntax::File;
use super::tessellated::Triangles;
use super::topology::Builder;
use super::{Problem, StepError};
use crate::geometry::nurbs::{Curve, Surface};
use crate::import::limits::{MAX_ELEMENTS, MAX_NESTING};
use crate::model::brep::Brep;
use crate::model::mesh::{MAX_COORDINATE_MM, Meshes};
use crate::sort;

/// A face, an edge or a placement takes about as much memory as this many points or triangles.
const ELEMENTS_PER_ITEM: u64 = 8;

/// How far an assembly may shrink or enlarge a part. Any change of unit lies well within this.
const SCALES: std::ops::Range<f64> = 1e-12..1e12;

const SOLIDS: [&str; 3] = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"];

const SHEETS: [&str; 4] = [
    "CLOSED_SHELL",
    "OPEN_SHELL",
    "ADVANCED_FACE",
    "FACE_SURFACE",
];

/// Solids that are a recipe and not a boundary, beside those with `SOLID` in their name.
const RECIPES: [&str; 8] = [
    "BLOCK",
    "BOOLEAN_RESULT",
    "ECCENTRIC_CONE",
    "RIGHT_ANGULAR_WEDGE",
    "RIGHT_CIRCULAR_CONE",
    "RIGHT_CIRCULAR_CYLINDER",
    "SPHERE",
    "TORUS",
];

fn is_tessellated(kind: &str) -> bool {
    matches!(kind, "TESSELLATED_SOLID" | "TESSELLATED_SHELL") || kind.contains("TRIANGULATED")
}

/// A part or an assembly, in millimetres.
#[derive(Default)]
struct Shape {
    own: Brep,
    /// Other shapes, by index.
    components: Vec<(usize, DAffine3)>,
    /// How large it is with all its components copied out.
    elements: u64,
    /// How many levels of components it has.
    levels: usize,
    is_component: bool,
    /// Where it goes if it is no component.
    export_frame: Option<DAffine3>,
}

struct Assembler<'a> {
    file: &'a File,
    structure: Structure,
    shapes: Vec<Shape>,
    /// The shape that each representation is in, or none while that is being read.
    known: FxHashMap<u64, Option<usize>>,
    /// The items that are in some shape.
    taken: FxHashSet<u64>,
    names: Vec<NameSource>,
    warnings: &'a mut Vec<String>,
}

/// All the geometry of a file, where its assemblies put it.
pub fn assemble(file: &File, source: &str, warnings: &mut Vec<String>) -> Result<Brep> {
    let (shapes, known, taken) = Default::default();
    let mut assembler = Assembler {
        file,
        structure: Structure::read(file)?,
        shapes,
        known,
        taken,
        names: Vec::new(),
        warnings,
    };
    // Products come first. What is left then mostly repeats their solids, to hang a tolerance or a colour on.
    let mut representations = assembler.structure.shapes.clone();
    sort::by_key(&mut representations, |&shape| {
        (assembler.structure.product(shape).is_none().into(), 0)
    });
    for shape in representations {
        assembler.shape(shape, 0, false)?;
    }
    assembler.report_strays();
    let roots = || assembler.shapes.iter().filter(|shape| !shape.is_component);
    if roots().fold(0, |sum, shape| shape.elements.saturating_add(sum)) > MAX_ELEMENTS {
        return Err(StepError::TooLarge);
    }
    let mut model = Brep::default();
    roots().try_for_each(|shape| {
        let frame = shape.export_frame.unwrap_or(DAffine3::IDENTITY);
        assembler.copy(shape, frame, &mut model)
    })?;
    for body in &assembler.names {
        model.names.extend(
            body.name(file, source)
                .map(|name| (body.face.clone(), name)),
        );
    }
    Ok(model)
}

impl<'a> Assembler<'a> {
    fn entity(&self, id: u64) -> Result<Entity<'a>> {
        Entity::read(
            self.file,
            self.file.record(id).ok_or(StepError::NoGeometry)?,
        )
    }

    /// The index of the shape that holds the representation `id`. `wanted` says that a product's shape places it.
    fn shape(&mut self, id: u64, depth: usize, wanted: bool) -> Result<usize> {
        match self.known.get(&id) {
            Some(&Some(index)) => return Ok(index),
            None if depth <= MAX_NESTING => {}
            _ => return Err(self.entity(id)?.error(Problem::Circular)),
        }
        let family = self.structure.family(id);
        self.known
            .extend(family.iter().map(|&member| (member, None)));
        let wanted = wanted
            || self.structure.product(id).is_some()
            || family.iter().any(|&m| self.structure.is_placed(m));
        let (mut shape, mut standbys) = (Shape::default(), Vec::new());
        for &member in &family {
            let mut placements = self
                .structure
                .components
                .get(&member)
                .cloned()
                .unwrap_or_default();
            if wanted || !self.structure.has_products() {
                let representation = self.entity(member)?;
                self.read_items(
                    &representation,
                    &mut shape.own,
                    &mut placements,
                    &mut standbys,
                )?;
                if !self.structure.components.contains_key(&member) {
                    shape.export_frame = export_frame(&representation)?.or(shape.export_frame);
                }
            }
            for (component, transform) in placements {
                shape
                    .components
                    .push((self.shape(component, depth + 1, true)?, transform));
            }
        }
        // Beside a body, triangles are only a picture of it, and lone faces only mark its datums.
        if shape.own.faces.is_empty() {
            self.read_standbys(&standbys, &mut shape.own)?;
        } else if let Some((item, _)) = standbys.iter().find(|(item, _)| may_be_a_body(item)) {
            self.warnings.push(format!(
                "#{} ({}) was taken for a copy of its part and left out.",
                item.id(),
                item.kind
            ));
        }
        self.measure(&mut shape);
        if shape.levels > MAX_NESTING || shape.elements > MAX_ELEMENTS {
            let problem = if shape.levels > MAX_NESTING {
                Problem::Circular
            } else {
                Problem::TooLarge
            };
            return Err(self.entity(id)?.error(problem));
        }
        self.known.extend(
            family
                .iter()
                .map(|&member| (member, Some(self.shapes.len()))),
        );
        self.shapes.push(shape);
        Ok(self.shapes.len() - 1)
    }

    fn read_items(
        &mut self,
        representation: &Entity<'a>,
        own: &mut Brep,
        placements: &mut Vec<(u64, DAffine3)>,
        standbys: &mut Vec<(Entity<'a>, Units)>,
    ) -> Result<()> {
        let units = Units::of(representation)?;
        let (mut builder, mut solids) = (Builder::new(units), Vec::new());
        for item in representation.get(1).items()? {
            let item = item.entity()?;
            self.taken.insert(item.id());
            match item.kind {
                kind if SOLIDS.contains(&kind) => {
                    solids.push(item.id());
                    builder.solid(&item)?
                }
                "SHELL_BASED_SURFACE_MODEL" | "FACE_BASED_SURFACE_MODEL" => {
                    builder.surface_model(&item)?
                }
                "GEOMETRIC_SET" => builder.geometric_set(&item)?,
                "MAPPED_ITEM" => {
                    let map = item.child(1)?;
                    let component = map.child(1)?;
                    let from = transform(&map.child(0)?, Units::of(&component)?)?;
                    placements.push((
                        component.id(),
                        transform(&item.child(2)?, units)? * from.inverse(),
                    ));
                }
                kind if is_tessellated(kind) || SHEETS.contains(&kind) => {
                    standbys.push((item, units))
                }
                kind if kind.contains("SOLID") || RECIPES.contains(&kind) => {
                    return Err(item.unsupported("solid"));
                }
                _ => {}
            }
        }
        let part = builder.finish();
        // Each solid is one body, and any loose faces come after them.
        for (index, body) in part.bodies.iter().enumerate() {
            self.names
                .extend(body.faces.first().map(|&face| NameSource {
                    face: part.faces[face].label.clone(),
                    solid: solids.get(index).copied().filter(|_| solids.len() > 1),
                    product_definition: self.structure.product(representation.id()),
                }));
        }
        self.append(part, units, own);
        Ok(())
    }

    fn append(&mut self, part: Brep, units: Units, own: &mut Brep) {
        let note = "The file names no unit of length, so it is read as millimetres.";
        let is_empty = part.faces.is_empty() && part.meshes.is_empty();
        if !units.declared && !is_empty && !self.warnings.iter().any(|warning| warning == note) {
            self.warnings.push(note.to_owned());
        }
        let scale = DAffine3::from_scale(DVec3::splat(units.millimetres));
        own.append(if units.millimetres == 1.0 {
            part
        } else {
            part.transformed(&scale)
        });
    }

    /// Reads tessellated shapes and lone faces. Each tessellated solid is a mesh, and all the rest between are one.
    fn read_standbys(&mut self, items: &[(Entity, Units)], own: &mut Brep) -> Result<()> {
        let is_part = |item: &(Entity, Units)| item.0.kind != "TESSELLATED_SOLID";
        for group in items.chunk_by(|a, b| a.1 == b.1 && is_part(a) && is_part(b)) {
            let units = group[0].1;
            let (mut triangles, mut builder) = (Triangles::default(), Builder::new(units));
            for (item, _) in group {
                if is_tessellated(item.kind) {
                    triangles.add(item)
                } else {
                    builder.sheet(item)
                }?;
            }
            self.append(builder.finish(), units, own);
            if !triangles.mesh.triangles.is_empty() {
                triangles
                    .mesh
                    .vertices
                    .iter_mut()
                    .for_each(|vertex| *vertex *= units.millimetres);
                let volumes = Meshes::repaired(triangles.mesh, self.warnings)
                    .volumes
                    .into_iter();
                let meshes = volumes.map(|volume| volume.mesh).collect();
                self.append(
                    Brep {
                        meshes,
                        ..Brep::default()
                    },
                    Units {
                        millimetres: 1.0,
                        ..units
                    },
                    own,
                );
            }
        }
        Ok(())
    }

    fn measure(&mut self, shape: &mut Shape) {
        let own = &shape.own;
        let curves = own.edges.iter().map(|edge| {
            if let Curve::Spline(spline) = &edge.curve {
                spline.knots().count()
            } else {
                0
            }
        });
        let surfaces = own.faces.iter().map(|face| match &face.surface {
            Surface::Spline(spline) => spline.knots(0).count() * spline.knots(1).count(),
            _ => 0,
        });
        let meshes = own
            .meshes
            .iter()
            .map(|mesh| mesh.triangles.len().max(mesh.vertices.len()));
        shape.elements = curves
            .chain(surfaces)
            .chain(meshes)
            .map(|count| count as u64)
            .sum::<u64>()
            + ELEMENTS_PER_ITEM * (1 + own.edges.len() + own.faces.len()) as u64;
        for &(index, _) in &shape.components {
            let component = &mut self.shapes[index];
            component.is_component = true;
            shape.elements = shape.elements.saturating_add(component.elements);
            shape.levels = shape.levels.max(component.levels + 1);
        }
    }

    /// Warns of geometry that the file mentions and the model lacks.
    fn report_strays(&mut self) {
        let file = self.file;
        let stray = |record: &&_| {
            SOLIDS.contains(&file.name(record)) || file.name(record) == "SHELL_BASED_SURFACE_MODEL"
        };
        let mut strays = file
            .records
            .iter()
            .filter(stray)
            .filter(|record| !self.taken.contains(&record.id));
        if let Some(first) = strays.next() {
            let (id, line, count) = (first.id, first.line, 1 + strays.count());
            self.warnings.push(format!(
                "Bodies that belong to no part were left out: {count}, from #{id} (line {line})."
            ));
        }
        let hollow = |shape: &&Shape| shape.is_component && shape.elements == ELEMENTS_PER_ITEM;
        let count = self.shapes.iter().filter(hollow).count();
        if count > 0
            && file
                .records
                .iter()
                .any(|record| file.name(record) == "DOCUMENT_FILE")
        {
            self.warnings.push(format!(
                "Parts that are kept in other files were left out: {count}. Export the assembly as one file."
            ));
        }
    }

    fn copy(&self, shape: &Shape, transform: DAffine3, model: &mut Brep) -> Result<()> {
        // Each scale is bounded when it is read, but nested ones multiply.
        let scale = transform.matrix3.x_axis.length();
        if !(SCALES.contains(&scale) && transform.translation.length() <= MAX_COORDINATE_MM) {
            return Err(StepError::Misplaced);
        }
        model.append(shape.own.transformed(&transform));
        for &(index, placement) in &shape.components {
            self.copy(&self.shapes[index], transform * placement, model)?;
        }
        Ok(())
    }
}

/// The coordinate system that the user chose for the export. SolidWorks leaves the bodies as they were drawn and lists
/// it beside them. As in OpenCASCADE, the last placement that moves anything counts. Placements that stand beside no
/// body are datums, and those of mapped items are used already.
fn export_frame(representation: &Entity) -> Result<Option<DAffine3>> {
    let (mut placements, mut targets, mut has_body) = (Vec::new(), FxHashSet::default(), false);
    for item in representation.get(1).items()? {
        let item = item.entity()?;
        match item.kind {
            "AXIS2_PLACEMENT_3D" => placements.push(item),
            "MAPPED_ITEM" => {
                targets.insert(item.get(2).id()?);
                has_body = true;
            }
            kind => {
                has_body |= SOLIDS.contains(&kind)
                    || kind.ends_with("SURFACE_MODEL")
                    || kind == "TESSELLATED_SOLID";
            }
        }
    }
    placements.retain(|placement| has_body && !targets.contains(&placement.id()));
    for placement in placements.iter().rev() {
        let frame = transform(placement, Units::of(representation)?)?;
        if !frame.abs_diff_eq(DAffine3::IDENTITY, 1e-9) {
            return Ok(Some(frame));
        }
    }
    Ok(None)
}

/// Whether an item beside a body is closed, and doesn't say that it is a picture of that body.
fn may_be_a_body(item: &Entity) -> bool {
    item.kind == "CLOSED_SHELL"
        || (item.kind == "TESSELLATED_SOLID" && item.get(2).optional().is_none())
}
