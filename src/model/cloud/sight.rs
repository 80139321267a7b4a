//! Lines of sight vote on which side of each surfel is outside.
//!
//! A line through a closed object goes in and out by turns. A line that meets an odd number of sheets has slipped
//! through an opening or brushed an edge, and only its two ends count.

use glam::DVec3;

use super::clusters::Clusters;
use super::surfel::{Surfel, slack};
use crate::parallel;
use crate::sort;

/// Small clouds have the doubtful normals, and can afford many lines for each point.
const MIN_LINES: usize = 40_000;
const MAX_LINES_PER_SURFEL: usize = 12;
/// In spacings. Smaller discs let lines slip between random points; larger ones overhang edges.
const DISC_RADIUS: f64 = 1.1;
/// Below this cosine a line skims a sheet, and may or may not cross it.
const MIN_INCIDENCE: f64 = 0.2;
/// What the ends of an odd line count for.
const ODD_WEIGHT: f64 = 0.25;

/// Where a line passes through a disc.
#[derive(Clone, Copy)]
struct Hit {
    slot: usize,
    along: f64,
    /// The cosine between the line and the normal.
    incidence: f64,
    /// 1 at the disc's centre and 0 at its rim.
    weight: f64,
}

/// For each surfel, the votes that its normal points outward less those that it points inward.
pub fn votes(surfels: &[Surfel], noise: f64) -> Vec<f64> {
    let clusters = Clusters::new(surfels);
    let lines = (surfels.len() / 3).max(MIN_LINES.min(MAX_LINES_PER_SURFEL * surfels.len()));
    let cast = |line: usize| {
        let surfel = &surfels[(line as u64 * surfels.len() as u64 / lines as u64) as usize];
        let direction = (surfel.normal + 0.8 * scattered(line)).normalize();
        ballots(
            &hits(surfels, &clusters, surfel.centre, direction),
            surfels,
            noise,
        )
    };
    let mut votes = vec![0.0; surfels.len()];
    parallel::stream_runs(
        lines,
        &|run| run.flat_map(cast).collect::<Vec<_>>(),
        &mut |ballots| {
            ballots
                .into_iter()
                .for_each(|(slot, vote)| votes[slot] += vote);
        },
    );
    votes
}

/// Unit vectors of which any run is spread evenly, from the plastic number's two-dimensional sequence.
fn scattered(index: usize) -> DVec3 {
    let [height, turn] =
        [0.754_877_666_246_693, 0.569_840_290_998_053].map(|step| (index as f64 * step).fract());
    let z = 2.0 * height - 1.0;
    (glam::DVec2::from_angle(std::f64::consts::TAU * turn) * (1.0 - z * z).sqrt()).extend(z)
}

/// The discs on a whole line, in order.
fn hits(surfels: &[Surfel], clusters: &Clusters, origin: DVec3, direction: DVec3) -> Vec<Hit> {
    let mut hits = Vec::with_capacity(32);
    let off_line = |point: DVec3| (point - origin).cross(direction).length_squared();
    clusters.near(surfels, DISC_RADIUS, off_line, |slot| {
        let Surfel {
            centre,
            normal,
            spacing,
            ..
        } = surfels[slot];
        let incidence = direction.dot(normal);
        let along = (centre - origin).dot(normal) / incidence;
        let weight = 1.0
            - (origin + along * direction).distance_squared(centre)
                / (DISC_RADIUS * spacing).powi(2);
        if weight > 0.0 {
            hits.push(Hit {
                slot,
                along,
                incidence,
                weight,
            });
        }
    });
    sort::by_number(&mut hits, |hit| hit.along);
    hits
}

fn ballots(hits: &[Hit], surfels: &[Surfel], noise: f64) -> Vec<(usize, f64)> {
    let same_sheet = |a: &Hit, b: &Hit| {
        let apart = (b.along - a.along) * a.incidence.abs().min(b.incidence.abs());
        apart < 1.5 * slack(surfels[a.slot].spacing.max(surfels[b.slot].spacing), noise)
    };
    let sheets = hits.chunk_by(same_sheet).count();
    let is_sound = sheets % 2 == 0 && hits.iter().all(|hit| hit.incidence.abs() > MIN_INCIDENCE);
    let mut ballots = Vec::with_capacity(hits.len());
    for (rank, sheet) in hits.chunk_by(same_sheet).enumerate() {
        let leaving = match (is_sound, rank % 2) {
            (true, 0) => -1.0,
            (true, _) => 1.0,
            _ => ODD_WEIGHT * (f64::from(rank + 1 == sheets) - f64::from(rank == 0)),
        };
        ballots.extend(
            sheet
                .iter()
                .map(|hit| (hit.slot, leaving * hit.incidence * hit.weight)),
        );
    }
    ballots
}
