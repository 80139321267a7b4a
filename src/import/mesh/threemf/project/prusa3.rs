//! PrusaSlicer 3's JSON files. Its modifiers are ordinary components, which only these tell from the parts.

use glam::DVec2;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::settings::json_values;
use super::{Component, Metadata, read_text};
use crate::import::archive::Archive;
use crate::import::limits::LimitError;
use crate::import::mesh::MeshFileError;
use crate::import::mesh::paint::{Brush, Paint};
use crate::import::mesh::saved::{
    BedArea, Dialect, EventKind, Role, SavedEvent, SavedObject, SavedPlate, SavedProject,
    SavedRange, SavedVolume, Values,
};
use crate::import::mesh::scene::Wanted;
use crate::import::mesh::threemf::part::Part;
use crate::import::text;

pub const PROJECT: &str = "Metadata/PrusaSlicer3_project.json";
const PAINT: &str = "Metadata/Slic3r_facets_annotation.json";

/// Settings take some twenty times their size in memory.
const MAX_PROJECT_BYTES: usize = 32 << 20;
/// For a printer that does not give its own: that of the MK4.
const USUAL_BED: BedArea = BedArea {
    min: DVec2::ZERO,
    max: DVec2::new(250.0, 210.0),
};

/// An empty list or set of settings may be absent or null.
type List<T> = Option<Vec<T>>;
type Settings = Option<Map<String, Value>>;

#[derive(Deserialize)]
struct Project {
    objects: List<Object>,
    config_containers: List<Printer>,
}

#[derive(Deserialize)]
struct Object {
    id: u32,
    object_settings: Settings,
    volumes: List<Volume>,
    ranges: List<Range>,
    #[serde(rename = "layerHeightProfile")]
    layer_profile: List<[f64; 2]>,
    instances: List<Instance>,
}

#[derive(Deserialize)]
struct Volume {
    id: u32,
    #[serde(rename = "type")]
    kind: Option<String>,
    volume_settings: Settings,
}

#[derive(Deserialize)]
struct Range {
    #[serde(rename = "zRange")]
    heights: [f64; 2],
    configuration: Settings,
}

#[derive(Deserialize)]
struct Instance {
    /// Its place in the build.
    ord: usize,
    printable: Option<bool>,
}

#[derive(Deserialize)]
struct Printer {
    configuration: Settings,
    beds: List<Bed>,
}

#[derive(Deserialize)]
struct Bed {
    position_x: Option<f64>,
    position_y: Option<f64>,
    custom_gcode: Option<Events>,
}

#[derive(Deserialize)]
struct Events {
    gcodes: List<EventEntry>,
}

#[derive(Deserialize)]
struct EventEntry {
    gcode: Event,
}

#[derive(Deserialize)]
struct Event {
    #[serde(rename = "type")]
    kind: u32,
    print_z: f64,
    color: Option<String>,
    extra: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct PaintedVolume {
    id: u32,
    supported_facets: List<Facet>,
    seam_facets: List<Facet>,
    fuzzy_skin_facets: List<Facet>,
    mm_segmentation_facets: List<Facet>,
}

#[derive(Deserialize)]
struct Facet {
    triangle: usize,
    dividing: String,
}

pub fn read(
    archive: &mut Archive,
    entry: usize,
    root: &Part,
    wanted: Wanted,
) -> Result<Metadata, MeshFileError> {
    let text = read_text(archive, entry)?;
    if text.len() > MAX_PROJECT_BYTES {
        return Err(LimitError::Settings.into());
    }
    let project: Project = parse(&text, PROJECT)?;
    let mut paint = match archive.find(PAINT).filter(|_| wanted == Wanted::Project) {
        Some(entry) => read_paint(&read_text(archive, entry)?)?,
        None => FxHashMap::default(),
    };
    let names: FxHashMap<u32, &str> = root
        .objects
        .iter()
        .map(|object| (object.id, object.name.as_str()))
        .collect();

    let mut metadata = Metadata::default();
    for object in all(project.objects) {
        for volume in all(object.volumes) {
            let component = Component {
                parent: object.id,
                child: volume.id,
            };
            let saved = SavedVolume {
                name: names
                    .get(&volume.id)
                    .map(|name| text::name(name))
                    .unwrap_or_default(),
                role: Role::named(&volume.kind.unwrap_or_default()),
                values: values(volume.volume_settings.as_ref()),
                paint: paint.remove(&volume.id).unwrap_or_default(),
            };
            metadata
                .components
                .entry(component)
                .or_default()
                .push_back(saved);
        }
        let unprintable =
            all(object.instances).filter(|instance| instance.printable == Some(false));
        metadata
            .unprintable
            .extend(unprintable.map(|instance| instance.ord));
        let ranges = all(object.ranges).map(|range| SavedRange {
            bottom: range.heights[0],
            top: range.heights[1],
            values: values(range.configuration.as_ref()),
        });
        let saved = SavedObject {
            name: String::new(),
            values: values(object.object_settings.as_ref()),
            ranges: ranges.collect(),
            layer_profile: object.layer_profile.unwrap_or_default(),
        };
        metadata.objects.insert(object.id, saved);
    }
    metadata.project = Some(read_printers(project.config_containers));
    Ok(metadata)
}

/// Each printer has its own beds. The settings are those of the first.
fn read_printers(printers: List<Printer>) -> SavedProject {
    let mut project = SavedProject::new(Dialect::Prusa);
    for printer in all(printers) {
        let configuration = printer.configuration.unwrap_or_default();
        if project.values.is_empty() {
            // What is set for the tool goes on top of what is set for the print.
            for section in ["printer_settings", "print_settings", "toolprint_settings"] {
                project.values.extend(values(
                    configuration.get(section).and_then(Value::as_object),
                ));
            }
        }
        let area = bed_area(&configuration).unwrap_or(USUAL_BED);
        for bed in all(printer.beds) {
            let position = [bed.position_x, bed.position_y].map(Option::unwrap_or_default);
            let events = all(bed.custom_gcode.and_then(|events| events.gcodes));
            let events = events.map(|EventEntry { gcode }| SavedEvent {
                z: gcode.print_z,
                kind: EventKind::numbered(gcode.kind),
                colour: gcode.color.unwrap_or_default(),
                extra: gcode.extra.unwrap_or_default(),
            });
            let plate = SavedPlate {
                bed: Some(area.shifted(position.into())),
                events: events.collect(),
                ..SavedPlate::default()
            };
            project.plates.insert(project.plates.len(), plate);
        }
    }
    project
}

fn bed_area(configuration: &Map<String, Value>) -> Option<BedArea> {
    let shape = configuration.get("printer_settings")?.get("bed_shape")?;
    let corners = Vec::<[f64; 2]>::deserialize(shape).ok()?;
    BedArea::around(&corners.into_iter().map(DVec2::from).collect::<Vec<_>>())
}

fn read_paint(text: &str) -> Result<FxHashMap<u32, Paint>, MeshFileError> {
    let mut by_volume = FxHashMap::default();
    for volume in all::<PaintedVolume>(parse(text, PAINT)?) {
        let paint: &mut Paint = by_volume.entry(volume.id).or_default();
        for (brush, facets) in [
            (Brush::Support, volume.supported_facets),
            (Brush::Seam, volume.seam_facets),
            (Brush::FuzzySkin, volume.fuzzy_skin_facets),
            (Brush::Colour, volume.mm_segmentation_facets),
        ] {
            for facet in all(facets) {
                paint.add(facet.triangle, brush, &facet.dividing)?;
            }
        }
    }
    Ok(by_volume)
}

fn parse<T: DeserializeOwned>(json: &str, path: &str) -> Result<T, MeshFileError> {
    serde_json::from_str(json).map_err(|cause| {
        let cause = text::excerpt(&cause.to_string());
        MeshFileError::Damaged(format!("its part \"{path}\" cannot be read ({cause})"))
    })
}

fn all<T>(list: List<T>) -> impl Iterator<Item = T> {
    list.into_iter().flatten()
}

fn values(settings: Option<&Map<String, Value>>) -> Values {
    settings.map(json_values).unwrap_or_default()
}
