use super::*;

/// The layers for a solid of revolution with the given radius at each height.
fn plan(
    top: f64,
    flats: &[f64],
    changes: &str,
    radius: fn(f64) -> f64,
) -> Result<Vec<Span>, ToolpathError> {
    let Settings {
        layers, machine, ..
    } = settings(changes);
    let cut = |&z: &f64| stack(&[(&polygon(radius(z), 64), 1)]).remove(0).regions;
    plan_layers(top, flats, &[], &layers, &machine, |heights| {
        Ok(heights.iter().map(cut).collect())
    })
}

fn has_boundary(spans: &[Span], z: f64) -> bool {
    spans.iter().any(|span| (span.top - z).abs() < 1e-9)
}

#[test]
fn plain_layers_reach_the_top_to_within_half_a_layer() {
    for (top, count) in [(9.95, 49), (10.05, 50), (10.3, 51), (0.05, 1)] {
        let spans = plan(top, &[], "first_layer_height=0.3", |_| 5.0).unwrap();
        assert_eq!(spans.len(), count, "{top}");
        assert!(
            spans[0].top == 0.3
                && spans[1..]
                    .iter()
                    .all(|span| (span.height() - 0.2).abs() < 1e-9)
        );
    }
}

#[test]
fn flat_faces_and_the_top_land_on_layer_boundaries() {
    let spans = plan(10.1, &[0.0, 3.33, 7.0, 7.1, 10.1], "", |_| 5.0).unwrap();
    assert!(
        [3.33, 7.0, 7.1]
            .iter()
            .all(|&flat| has_boundary(&spans, flat))
    );
    assert_eq!(spans.last().unwrap().top, 10.1);
    assert!(spans.windows(2).all(|pair| pair[0].top == pair[1].bottom));
    assert_eq!(
        spans
            .iter()
            .filter(|span| (span.height() - 0.2).abs() > 0.01)
            .count(),
        1
    );
}

#[test]
fn a_flat_just_under_the_top_gives_way_to_it() {
    let spans = plan(5.03, &[5.0, 5.03], "", |_| 5.0).unwrap();
    assert!(has_boundary(&spans, 5.03) && spans.iter().all(|span| span.height() > 0.19));
}

#[test]
fn adaptive_layers_keep_the_steps_of_a_dome_shallow() {
    let spans = plan(20.0, &[], "adaptive_layers=1", |z| (400.0 - z * z).sqrt()).unwrap();
    assert!((spans[2].height() - 0.3).abs() < 1e-6);
    for span in &spans[1..spans.len() - 2] {
        let step_depth = span.height() * span.bottom.midpoint(span.top) / 20.0;
        assert!(step_depth < 0.105 && span.height() > 0.09, "{span:?}");
    }
    assert!(
        spans[1..]
            .windows(2)
            .all(|pair| (pair[0].height() - pair[1].height()).abs() < 0.04)
    );
}

#[test]
fn a_flat_step_does_not_thin_adaptive_layers() {
    let spans = plan(10.0, &[], "adaptive_layers=1", |z| {
        if z < 5.0 { 10.0 } else { 5.0 }
    })
    .unwrap();
    assert!(
        spans[1..]
            .iter()
            .all(|span| (span.height() - 0.3).abs() < 1e-6)
    );
}

#[test]
fn layers_that_cannot_print_are_refused() {
    let refusal = |top, changes| plan(top, &[], changes, |_| 5.0).unwrap_err().to_string();
    assert!(refusal(10.0, "layer_height=0.5").contains("layer_height is 0.500 mm"));
    assert!(refusal(10.0, "first_layer_height=300%").contains("first_layer_height"));
    assert!(refusal(10.0, "adaptive_layers=1 min_layer_height=0.35").contains("min_layer_height"));
    assert!(refusal(240.0, "layer_height=0.01").contains("20000"));
}

#[test]
fn a_band_has_its_own_layer_height_and_leaves_the_others_theirs() {
    let Settings {
        layers, machine, ..
    } = settings("");
    let in_band = |bottom, top, layer_height| {
        let bands = [Band {
            span: Span { bottom, top },
            layer_height,
        }];
        plan_layers::<ToolpathError>(9.0, &[], &bands, &layers, &machine, |_| unreachable!())
    };
    for (bottom, top) in [(2.0, 5.0), (2.05, 4.93), (0.0, 3.0), (6.0, 50.0)] {
        let spans = in_band(bottom, top, 0.1).unwrap();
        for span in &spans[1..] {
            if span.bottom > bottom - 1e-6 && span.top < top + 1e-6 {
                assert!((span.height() - 0.1).abs() < 1e-6, "{span:?}");
            } else if span.top < bottom + 1e-6 || span.bottom > top - 1e-6 {
                assert!((span.height() - 0.2).abs() < 1e-6, "{span:?}");
            }
        }
        assert!((spans.last().unwrap().top - 9.0).abs() <= 0.1);
    }
    let refusal = in_band(2.0, 5.0, 0.6).unwrap_err().to_string();
    assert!(refusal.contains("in a range or in the profile is 0.600"));
}
