use super::*;
use crate::samples;

fn sample(file: &str) -> Model {
    let sample = samples::ALL
        .iter()
        .find(|sample| sample.file == file)
        .unwrap();
    Model::read((sample.write)().as_bytes(), file).unwrap()
}

#[test]
fn every_sample_slices_and_needs_no_repair() {
    for samples::Sample { file, .. } in samples::ALL {
        let model = sample(file);
        assert_eq!(model.warnings(), [""; 0], "{file}");
        let mut settings = Settings::default();
        settings.use_quality("draft").unwrap();
        assert!(
            crate::slice(&[model], &settings, crate::Progress::default())
                .unwrap()
                .report
                .layers
                > 20,
            "{file}"
        );
    }
}

#[test]
fn a_mesh_stands_in_for_every_kind_but_cad() {
    let pawn = sample("pawn.obj");
    for topic in [
        Topic::Triangles,
        Topic::Steiner,
        Topic::Cloud,
        Topic::Biarcs,
        Topic::Toolpaths,
        Topic::Exact,
    ] {
        let lesson = teach(topic, &pawn, 0.3, 0.01).unwrap();
        assert!(
            lesson.steps.len() >= 3 && lesson.steps.iter().all(|step| !step.shapes.is_empty()),
            "{topic:?}"
        );
        assert_eq!(
            lesson
                .moves
                .iter()
                .any(|taught| taught.prints && taught.line.contains(" E")),
            topic == Topic::Toolpaths
        );
    }
    assert!(
        teach(Topic::Nurbs, &pawn, 0.3, 0.01)
            .err()
            .unwrap()
            .to_string()
            .contains("STEP")
    );
}

#[test]
fn the_measured_error_of_a_sixteen_sided_base_is_its_sagitta() {
    let sagitta = 13.0 * (1.0 - (std::f64::consts::PI / 16.0).cos());
    let lesson = teach(Topic::Exact, &sample("pawn.obj"), 0.04, 0.01).unwrap();
    let gap = lesson.steps[1]
        .aside
        .iter()
        .find(|shape| shape.label == "Largest gap")
        .unwrap();
    assert!((DVec3::from(gap.points[0]).distance(gap.points[1].into()) - sagitta).abs() < 0.002);
}
