//! 3MF files.

use std::io::{self, BufWriter, Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::model::mesh::{Meshes, Volume};

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
<Default Extension="config" ContentType="application/xml"/>
</Types>"#;

const RELATIONSHIPS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="rel0" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"#;

/// A name and the volumes that make one mesh.
type Object<'a> = (&'a str, &'a [Volume]);

/// One object for each named model. Negative volumes, which plain 3MF lacks, are marked as PrusaSlicer marks them.
pub fn write(models: &[(&str, &Meshes)]) -> io::Result<Vec<u8>> {
    let has_negative = |meshes: &Meshes| meshes.volumes.iter().any(|volume| volume.negative);
    let mut objects: Vec<Object> = Vec::new();
    for &(name, meshes) in models {
        // A negative volume cuts its own object only, so such a model's objects stay apart.
        let keeps_apart = has_negative(meshes);
        let groups = meshes
            .volumes
            .chunk_by(|a, b| !keeps_apart || a.object == b.object);
        objects.extend(groups.map(|volumes| (name, volumes)));
    }

    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |path: &str, write: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
        zip.start_file(path, SimpleFileOptions::default())?;
        let mut out = BufWriter::new(&mut zip);
        writeln!(out, "{DECLARATION}")?;
        write(&mut out)?;
        out.flush()
    };
    add("[Content_Types].xml", &|out| {
        out.write_all(CONTENT_TYPES.as_bytes())
    })?;
    add("_rels/.rels", &|out| {
        out.write_all(RELATIONSHIPS.as_bytes())
    })?;
    add("3D/3dmodel.model", &|out| write_model(out, &objects))?;
    if models.iter().any(|(_, meshes)| has_negative(meshes)) {
        add("Metadata/Slic3r_PE_model.config", &|out| {
            write_volumes(out, &objects)
        })?;
    }
    Ok(zip.finish()?.into_inner())
}

fn write_model(out: &mut dyn Write, objects: &[Object]) -> io::Result<()> {
    writeln!(
        out,
        r#"<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">"#
    )?;
    writeln!(
        out,
        "<metadata name=\"Application\">Lamella</metadata>\n<resources>"
    )?;
    for ((name, volumes), id) in objects.iter().zip(1..) {
        let name = quick_xml::escape::escape(name.replace(char::is_control, " "));
        writeln!(
            out,
            r#"<object id="{id}" name="{name}" type="model"><mesh><vertices>"#
        )?;
        for vertex in volumes.iter().flat_map(|volume| &volume.mesh.vertices) {
            // Whole nanometres keep the digits few.
            let [x, y, z] = ((vertex * 1e6).round() / 1e6).to_array();
            writeln!(out, r#"<vertex x="{x}" y="{y}" z="{z}"/>"#)?;
        }
        writeln!(out, "</vertices><triangles>")?;
        let mut first = 0;
        for Volume { mesh, .. } in *volumes {
            for [a, b, c] in mesh
                .triangles
                .iter()
                .map(|triangle| triangle.map(|vertex| first + vertex))
            {
                writeln!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#)?;
            }
            first += mesh.vertices.len() as u32;
        }
        writeln!(out, "</triangles></mesh></object>")?;
    }
    writeln!(out, "</resources>\n<build>")?;
    (1..=objects.len()).try_for_each(|id| writeln!(out, r#"<item objectid="{id}"/>"#))?;
    writeln!(out, "</build>\n</model>")
}

fn write_volumes(out: &mut dyn Write, objects: &[Object]) -> io::Result<()> {
    writeln!(out, "<config>")?;
    for ((_, volumes), id) in objects.iter().zip(1..) {
        writeln!(out, r#"<object id="{id}">"#)?;
        let mut first = 0;
        for Volume { mesh, negative, .. } in volumes
            .iter()
            .filter(|volume| !volume.mesh.triangles.is_empty())
        {
            let (last, kind) = (
                first + mesh.triangles.len() - 1,
                if *negative {
                    "NegativeVolume"
                } else {
                    "ModelPart"
                },
            );
            writeln!(out, r#"<volume firstid="{first}" lastid="{last}">"#)?;
            writeln!(
                out,
                r#"<metadata type="volume" key="volume_type" value="{kind}"/></volume>"#
            )?;
            first = last + 1;
        }
        writeln!(out, "</object>")?;
    }
    writeln!(out, "</config>")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Geometry;
    use crate::model::mesh::fixtures::{cuboid, volume};

    #[test]
    fn a_written_file_reads_back_with_its_objects_and_negative_volumes() {
        let cube = |size: f64, object, negative| Volume {
            mesh: cuboid([0.0; 3], [size; 3]),
            object,
            negative,
        };
        let drilled = Meshes {
            volumes: vec![
                cube(10.0, 0, false),
                cube(2.0, 0, true),
                cube(3.0, 1, false),
            ],
        };
        let plain = Meshes {
            volumes: vec![cube(0.5, 0, false)],
        };
        let bytes = write(&[("<a> & \"b\"\n\0", &drilled), ("plain", &plain)]).unwrap();

        let Geometry::Mesh(read) = crate::import::read(&bytes, "", None).unwrap().geometry else {
            panic!("no mesh")
        };
        let found: Vec<_> = read
            .volumes
            .iter()
            .map(|at| {
                (
                    (8.0 * volume(&at.mesh)).round() / 8.0,
                    at.object,
                    at.negative,
                )
            })
            .collect();
        assert_eq!(
            found,
            [
                (1000.0, 0, false),
                (8.0, 0, true),
                (27.0, 1, false),
                (0.125, 2, false)
            ]
        );
    }
}
