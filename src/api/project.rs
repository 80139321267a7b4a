//! A project as users of the crate hold it.

use std::fmt;

use glam::{DAffine3, DVec2};

use super::slicing::{GcodeReport, Sliced};
use crate::model::Pose;
use crate::model::mesh::{Forest, counted};
use crate::pipeline::Pipeline;
use crate::project::limits::Limit;
use crate::project::{self, Asset, Edit, Id, Instance, ProjectError, Shapes, SplitInto};
use crate::store::{self, Origin};
use crate::{Error, Model, Progress, Settings};

/// A volume that is scaled by less than this is as large as in its file.
const SAME_SCALE: f64 = 1e-6;

/// Objects on plates, with their own settings, and the settings of the whole print.
///
/// ```
/// use lamella::{Progress, Project};
///
/// let pyramid = "v 0 0 0\nv 20 0 0\nv 20 20 0\nv 0 20 0\nv 10 10 10\n\
///                f 4 3 2 1\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n";
/// let mut project = Project::read(pyramid.into(), "pyramid.obj")?;
/// project.settings_mut().set("fill_density", "20%")?;
/// project.multiply(3)?;
/// project.arrange_if_needed()?;
/// let sliced = project.slice(Progress::default())?;
///
/// let mut reopened = Project::read(project.to_3mf()?, "three.3mf")?;
/// assert_eq!(reopened.slice(Progress::default())?.gcode, sliced.gcode);
/// # Ok::<(), lamella::Error>(())
/// ```
pub struct Project {
    content: project::Project,
    pipeline: Pipeline,
    /// Whether it was saved by Lamella, and so has settings and places of its own.
    is_saved: bool,
    /// Whether a change has left the objects without places that keep them apart.
    needs_arranging: bool,
    notes: Vec<String>,
}

/// One placed copy of an object.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlacedObject {
    /// As its file names it.
    pub name: String,
    /// The lowest and the highest corner of the box around its parts.
    pub bounds: [[f64; 3]; 2],
}

impl fmt::Debug for Project {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let names: Vec<&String> = self
            .content
            .objects
            .iter()
            .map(|object| &object.name)
            .collect();
        out.debug_struct("Project")
            .field("objects", &names)
            .finish_non_exhaustive()
    }
}

impl Project {
    /// Reads any model or project. `name` is for messages and comments.
    ///
    /// Lamella's own projects bring their settings. Any other file gets the defaults, with its objects' own on top.
    pub fn read(bytes: Vec<u8>, name: &str) -> Result<Self, Error> {
        let opened = store::open(bytes, name)?;
        let name = crate::export::one_line(name);
        let mut project = Self::of(opened.project);
        project.is_saved = opened.origin == Origin::Lamella;
        project.notes = opened
            .notes
            .iter()
            .map(|note| format!("{name}: {note}"))
            .collect();
        Ok(project)
    }

    /// Each model as one object. Such a project has no source files, so it can be sliced but not saved.
    pub fn from_models(models: &[Model]) -> Self {
        let mut content = project::Project::new(Settings::default());
        content.objects = models.iter().map(Model::object).collect();
        content.assign_ids();
        let mut project = Self::of(content);
        project.needs_arranging = true;
        project
    }

    fn of(content: project::Project) -> Self {
        Self {
            content,
            pipeline: Pipeline::default(),
            is_saved: false,
            needs_arranging: false,
            notes: Vec::new(),
        }
    }

    /// The settings of the whole print.
    pub fn settings_mut(&mut self) -> &mut Settings {
        &mut self.content.settings
    }

    /// At least one.
    pub fn plate_count(&self) -> usize {
        self.content.plates.len()
    }

    /// Drops all but one plate, counted from 0.
    pub fn keep_plate(&mut self, plate: usize) -> Result<(), Error> {
        let content = &mut self.content;
        let Some(kept) = content.plates.get(plate).cloned() else {
            let (number, count) = (plate.saturating_add(1), content.plates.len());
            return Err(Error::refusal(format!(
                "there is no plate {number}: the file has {count}"
            )));
        };
        if !kept.name.is_empty() && content.plates.len() > 1 {
            self.notes.push(format!("This is only \"{}\".", kept.name));
        }
        content.plates = vec![kept];
        content.objects.retain_mut(|object| {
            object.instances.retain(|instance| instance.plate == plate);
            for instance in &mut object.instances {
                instance.plate = 0;
            }
            !object.instances.is_empty()
        });
        Ok(())
    }

    /// Adds the plates of `other`, its first to this one's first. A project without settings of its own takes any
    /// that `other` has.
    pub fn add(&mut self, other: Self) -> Result<(), Error> {
        let mut content = self.content.clone();
        let mut more = other.content;
        if other.is_saved && !self.is_saved {
            content.settings = more.settings;
        } else if other.is_saved && more.settings != content.settings {
            self.notes.push("The projects were saved with different settings. All are printed with those of the first.".into());
        }
        let further = content.plates.len() - 1;
        for object in &mut more.objects {
            object.forget_ids();
            for instance in object
                .instances
                .iter_mut()
                .filter(|instance| instance.plate > 0)
            {
                instance.plate += further;
            }
        }
        content.objects.append(&mut more.objects);
        let first = more.plates.remove(0);
        content.plates[0].events.extend(first.events);
        content.plates.append(&mut more.plates);
        content.check_limits()?;
        content.assign_ids();
        self.content = content;
        self.is_saved |= other.is_saved;
        self.needs_arranging = true;
        self.notes.extend(other.notes);
        Ok(())
    }

    /// Scales each object, and then turns it in degrees: about X, then the fixed Y, then the fixed Z.
    pub fn transform(&mut self, scale: f64, rotate: [f64; 3]) -> Result<(), Error> {
        let change = Pose {
            scale: [scale; 3],
            rotate,
            ..Pose::default()
        };
        if change == Pose::default() {
            return Ok(());
        }
        let mut objects = self.content.objects.clone();
        for object in &mut objects {
            let is_smoothed = std::mem::take(&mut object.is_smoothed);
            let shape = self
                .pipeline
                .shapes
                .of(object, 0.0, &self.content.settings)?;
            let transform = change.transform(|| shape.bounds).map_err(|cause| {
                let name = object.name.clone();
                ProjectError::Pose { name, cause }
            })?;
            // It goes into the volumes and not the pose, since smoothing must see a model at its true size.
            for volume in &mut object.volumes {
                volume.transform = transform * shape.transform * volume.transform;
            }
            object.pose = Pose::default();
            object.is_smoothed = is_smoothed;
            object.sink *= scale;
            if rotate[..2] != [0.0; 2] {
                object.sink = 0.0;
            }
            for point in &mut object.layer_profile {
                point.z *= scale;
            }
        }
        let moves_heights = scale != 1.0 || rotate[..2] != [0.0; 2];
        let has_heights = objects.iter().any(|object| !object.ranges.is_empty())
            || self
                .content
                .plates
                .iter()
                .any(|plate| !plate.events.is_empty());
        if moves_heights && has_heights {
            self.notes.push("Height ranges, pauses and colour changes stay at their heights above the bed. Check them.".into());
        }
        self.content.objects = objects;
        self.needs_arranging = true;
        Ok(())
    }

    /// Makes every faceted mesh round again.
    pub fn smooth(&mut self) {
        for object in &mut self.content.objects {
            object.is_smoothed = true;
        }
    }

    /// Makes each part an object, and each body or shell of a part.
    pub fn split(&mut self) -> Result<(), Error> {
        let objects = self.content.objects.iter();
        let edits = objects.map(|object| Edit::Split {
            object: object.id,
            into: SplitInto::Objects,
        });
        let edits = edits.collect();
        self.content
            .apply(Edit::Batch { edits }, &mut self.pipeline.shapes)?;
        self.needs_arranging = true;
        Ok(())
    }

    /// Prints everything `count` times.
    pub fn multiply(&mut self, count: usize) -> Result<(), Error> {
        Limit::Instances.check(self.content.instances().count().saturating_mul(count))?;
        for object in &mut self.content.objects {
            let originals = object.instances.clone();
            for _ in 1..count {
                let copies = originals.iter().map(|&original| Instance {
                    id: Id::NONE,
                    ..original
                });
                object.instances.extend(copies);
            }
        }
        self.content.assign_ids();
        self.needs_arranging |= count > 1;
        Ok(())
    }

    /// Arranges the plates whose objects have been added, changed or multiplied, or don't fit on the bed as they stand.
    /// What does not fit then goes onto further plates. Choose the printer first.
    ///
    /// Objects that another program has placed inside each other are merged.
    pub fn arrange_if_needed(&mut self) -> Result<(), Error> {
        for plate in 0..self.content.plates.len() {
            let has_own_places = self.is_saved && !self.needs_arranging;
            if !self.is_saved && !self.needs_arranging {
                self.merge_overlapping(plate)?;
            }
            let shapes = &mut self.pipeline.shapes;
            if self.content.printed_on(plate).count() < 2 && !has_own_places {
                self.centre(plate);
            } else if self.needs_arranging || !self.content.fits(plate, shapes)? {
                if !self.needs_arranging {
                    let number = plate + 1;
                    self.notes.push(format!("Plate {number} does not fit on the bed as it is laid out, so it was arranged."));
                }
                let arrange = Edit::Arrange {
                    plate: Some(plate),
                    turn: false,
                };
                self.notes.extend(self.content.apply(arrange, shapes)?);
            }
        }
        self.needs_arranging = false;
        Ok(())
    }

    fn centre(&mut self, plate: usize) {
        for object in &mut self.content.objects {
            for instance in &mut object.instances {
                if instance.plate == plate && instance.is_printable {
                    instance.position = DVec2::ZERO;
                }
            }
        }
    }

    /// Printed apart, they would get twice the plastic where they meet.
    fn merge_overlapping(&mut self, plate: usize) -> Result<(), Error> {
        let shapes = &mut self.pipeline.shapes;
        let ids: Vec<Id> = self
            .content
            .printed_on(plate)
            .map(|(_, copy)| copy.id)
            .collect();
        let mut forest = Forest::new(ids.len());
        for pair in self.content.overlaps(plate, shapes)? {
            if let [Some(a), Some(b)] = pair.map(|id| ids.iter().position(|&other| other == id)) {
                forest.join(a as u32, b as u32, false);
            }
        }
        let mut groups = vec![Vec::new(); ids.len()];
        for (&id, number) in ids.iter().zip(forest.into_numbers()) {
            groups[number as usize].push(id);
        }
        for copies in groups.into_iter().filter(|copies| copies.len() > 1) {
            self.notes.push(format!(
                "{} objects overlap, and are printed as one.",
                copies.len()
            ));
            self.notes
                .extend(self.content.apply(Edit::Merge { copies }, shapes)?);
        }
        Ok(())
    }

    /// Every copy that prints, on all plates. Until the project is changed, they lie as they do in its file.
    pub fn objects(&mut self) -> Result<Vec<PlacedObject>, Error> {
        let (content, shapes) = (&self.content, &mut self.pipeline.shapes);
        let mut placed = Vec::new();
        for plate in 0..content.plates.len() {
            let origin = if self.is_saved {
                content.settings.machine.bed_shape.centre()
            } else {
                file_origin(content, plate, shapes)?
            };
            for (object, instance) in content.printed_on(plate) {
                let shape = shapes.of(object, instance.turn, &content.settings)?;
                let mut shift = shape.shift_to(origin + instance.position);
                if !self.is_saved {
                    shift.z = 0.0;
                }
                placed.push(PlacedObject {
                    name: object.name.clone(),
                    bounds: [shape.bounds.min, shape.bounds.max]
                        .map(|corner| (corner + shift).to_array()),
                });
            }
        }
        Ok(placed)
    }

    /// What was repaired, left out or changed in reading and arranging it.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for asset in self.content.assets() {
            let advice = asset.rescale.as_ref().map(|rescale| &rescale.advice);
            let answered = advice.filter(|_| is_scaled(&self.content, asset));
            let open = asset
                .warnings
                .iter()
                .filter(|&warning| Some(warning) != answered);
            warnings.extend(open.map(|warning| format!("{}: {warning}", asset.name)));
        }
        warnings.extend(self.notes.iter().cloned());
        let unprintable = self
            .content
            .instances()
            .filter(|copy| !copy.is_printable)
            .count();
        if unprintable > 0 {
            warnings.push(format!(
                "Left out {} marked unprintable.",
                counted(unprintable, "item")
            ));
        }
        warnings
    }

    /// The G-code of the first plate. It slices again only the objects that have changed since the last call.
    ///
    /// The same input gives the same bytes, however many threads rayon's pool has.
    pub fn slice(&mut self, progress: Progress) -> Result<Sliced, Error> {
        let mut warnings = self.warnings();
        if self.plate_count() > 1 {
            warnings.push(format!(
                "The project has {} plates. This is only the first.",
                self.plate_count()
            ));
        }
        let (written, more) = self
            .pipeline
            .run(&self.content, 0, progress)
            .map_err(|refusal| refusal.with_warnings(&warnings))?;
        warnings.extend(self.smoothing_warnings()?);
        warnings.extend(more);
        self.pipeline.shapes.sweep();
        Ok(Sliced {
            report: GcodeReport::new(&written.reading, super::distinct(warnings)),
            gcode: written.gcode,
        })
    }

    /// Arranges it if needed and slices it. Objects that would spill from the first plate are refused, not left out.
    pub fn arrange_and_slice(&mut self, progress: Progress) -> Result<Sliced, Error> {
        let wanted: Vec<Id> = self
            .content
            .printed_on(0)
            .map(|(_, copy)| copy.id)
            .collect();
        self.arrange_if_needed()?;
        let has_spilled = |copy: &Instance| copy.plate > 0 && wanted.contains(&copy.id);
        if self.content.instances().any(has_spilled) {
            let count = wanted.len();
            let (min, max) = self.content.settings.machine.bed_shape.extent();
            let bed = (max - min).round();
            let refusal = Error::refusal(format!(
                "the {count} objects don't fit on the {} × {} mm bed together. Print fewer at once, or save them as a \
                 project and slice it plate by plate",
                bed.x, bed.y
            ));
            return Err(refusal.with_warnings(&self.warnings()));
        }
        self.slice(progress)
    }

    /// The project as a 3MF file, which holds its source files and its settings.
    pub fn to_3mf(&mut self) -> Result<Vec<u8>, Error> {
        if self
            .content
            .assets()
            .iter()
            .any(|asset| asset.bytes.is_empty())
        {
            return Err(Error::refusal(
                "a project of models has no source files to save. Make it with Project::read",
            ));
        }
        store::save(&self.content, &mut self.pipeline.shapes)
    }

    fn smoothing_warnings(&mut self) -> Result<Vec<String>, Error> {
        let mut warnings = Vec::new();
        for (object, instance) in self.content.printed_on(0) {
            let shape = self
                .pipeline
                .shapes
                .of(object, instance.turn, &self.content.settings)?;
            let moved = shape
                .volumes
                .iter()
                .filter_map(|volume| volume.smoothed_by_mm);
            if let Some(most) = moved.reduce(f64::max) {
                warnings.push(format!(
                    "{}: smoothing moved the surface by at most {most:.3} mm",
                    object.name
                ));
            }
        }
        Ok(warnings)
    }
}

/// Where the middle of a plate lies in the file. An object's volumes are placed as the file has its first copy.
fn file_origin(
    content: &project::Project,
    plate: usize,
    shapes: &mut Shapes,
) -> Result<DVec2, Error> {
    for object in &content.objects {
        if let Some(first) = object
            .instances
            .first()
            .filter(|first| first.plate == plate)
        {
            let shape = shapes.of(object, first.turn, &content.settings)?;
            return Ok(shape.bounds.centre().truncate() - first.position);
        }
    }
    Ok(DVec2::ZERO)
}

/// Whether the user has chosen a scale for anything from this file.
fn is_scaled(content: &project::Project, asset: &Asset) -> bool {
    let changes_size =
        |transform: &DAffine3| (transform.matrix3.determinant().abs() - 1.0).abs() > SAME_SCALE;
    content.objects.iter().any(|object| {
        let mut own = object
            .volumes
            .iter()
            .filter(|volume| std::ptr::eq(&*volume.body.asset, asset));
        own.any(|volume| object.pose.scale != [1.0; 3] || changes_size(&volume.transform))
    })
}
