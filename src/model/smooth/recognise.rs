//! Finds the cylinders, cones, spheres and tori that a mesh was cut from, by growing regions from seeds.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::facets::{Facets, Hinge};
use super::fit;
use super::primitive::Primitive;
use super::seeds::{AMPLE_EVIDENCE, LEAST_EVIDENCE, Seed, Seeds, UNEVEN};

/// A vertex may miss its primitive by this share of the facets' sag. Much more would let free curves pass as circles.
const FIT_SHARE: f64 = 0.02;

/// Coarse rounding excuses up to this share of the sag. Beyond it the vertices say too little of the curve.
const NOISY_FIT_SHARE: f64 = 0.15;

/// Polygons this nearly equal in width were divided by a mesher. A wall between two equal chamfers also lies on a
/// circle, so short arcs and the profiles of tori must be this even.
const EVEN: f64 = 1.1;

/// A side may lie this many times deeper than the hinges suggest. Irregular triangles on a true surface reach about 3.
const DEPTH_LIMIT: f64 = 4.0;

/// Two more vertices than a cone has unknowns.
const FEWEST_POINTS: usize = 8;

/// Fewer vertices than this must fit to within rounding, since small parts of free surfaces often come near a cone.
const MANY_POINTS: usize = 40;

/// A triangle's side may span this many crease angles, since a zigzag between two rims can skip a vertex.
const ZIGZAG_SPAN: f64 = 1.6;

/// A triangle, and a polygon, is not tried as a start once it has been in this many seeds that failed. With fewer,
/// short fillets are missed; with more, scans take longer to give up on.
const MOST_FAILURES: [u8; 2] = [3, 12];

/// More vertices than this make a fit slower and no better.
const MOST_FIT_POINTS: usize = 256;

/// How many of a band's neighbours are tried as the next band of a torus or a sphere.
const NEXT_BANDS: usize = 4;

/// The primitives of a mesh.
pub struct Recognised {
    pub primitives: Vec<Primitive>,
    /// For each primitive, the largest sag that the hinges between its facets show.
    pub sags: Vec<f64>,
    /// Each facet's primitive.
    pub claimed: Vec<Option<u32>>,
}

/// Connected facets on one primitive.
struct Region {
    primitive: Primitive,
    /// How far a vertex may be from it.
    tolerance: f64,
    /// How much of that the file's rounding explains.
    rounding: f64,
    /// The largest sag among its hinges so far.
    sag: f64,
    facets: Vec<usize>,
    /// Its vertices that lie on the primitive.
    points: Vec<DVec3>,
    evidence: usize,
    even: bool,
}

pub fn recognise(facets: &Facets) -> Recognised {
    let mut found = Recognised {
        primitives: Vec::new(),
        sags: Vec::new(),
        claimed: vec![None; facets.all.len()],
    };
    let mut failures = vec![0u8; facets.all.len()];
    for start in 0..facets.all.len() {
        if found.claimed[start].is_some()
            || failures[start] >= MOST_FAILURES[usize::from(facets.all[start].is_polygon())]
        {
            continue;
        }
        let seeds = Seeds {
            facets,
            claimed: &found.claimed,
        };
        let strips = seeds.strips(start);
        if let Some(region) = best_region(&seeds, start, &strips) {
            region
                .facets
                .iter()
                .for_each(|&facet| found.claimed[facet] = Some(found.primitives.len() as u32));
            found.primitives.push(region.primitive);
            found.sags.push(region.sag);
        } else {
            let tried = strips.iter().flat_map(|strip| &strip.facets);
            tried.for_each(|&facet| failures[facet] = failures[facet].saturating_add(1));
        }
    }
    found
}

/// The primitive that explains most facets around `start`.
///
/// Any band between two coaxial circles lies on a cone, a sphere and a torus alike, so the last two must reach further.
fn best_region(seeds: &Seeds, start: usize, strips: &[Seed]) -> Option<Region> {
    let cones = strips
        .iter()
        .filter_map(|strip| seeds.cones(strip).find_map(|cone| grow(seeds, strip, cone)));
    let cones: Vec<Region> = cones.collect();
    let widest_band = cones.iter().map(|cone| cone.evidence).max().unwrap_or(0);
    let sphere = seeds
        .blob(start)
        .and_then(|blob| grow(seeds, &blob, fit::sphere(&blob.points)?));
    let doubly_curved = sphere
        .into_iter()
        .chain(cones.iter().filter_map(|band| beyond_band(seeds, band)));
    let larger = |best: Region, next: Region| {
        if next.evidence > best.evidence {
            next
        } else {
            best
        }
    };
    let best = doubly_curved
        .filter(|region| 2 * region.evidence >= 3 * widest_band)
        .reduce(larger);
    best.or_else(|| cones.into_iter().reduce(larger))
}

/// The sphere or torus of which a cone's facets are only one band.
fn beyond_band(seeds: &Seeds, band: &Region) -> Option<Region> {
    let Primitive::Cone(axis, _) = band.primitive else {
        return None;
    };
    let members: FxHashSet<usize> = band.facets.iter().copied().collect();
    let pairs = band.facets.iter().flat_map(|&facet| {
        seeds
            .open_hinges(facet)
            .map(move |hinge| (facet, hinge.other))
    });
    let beside: Vec<(usize, usize)> = pairs
        .filter(|(_, other)| !members.contains(other))
        .collect();
    let spread = beside.len().div_ceil(NEXT_BANDS).max(1) | 1;
    beside.iter().step_by(spread).find_map(|&(member, next)| {
        let mut seed = seeds.seed(vec![member, next]);
        seed.points.extend(thinned(&band.points));
        seed.sag = band.sag;
        let sphere = grow(seeds, &seed, fit::sphere(&seed.points)?);
        // Two bands fit some torus whatever they are, so it takes a third.
        let torus = || grow(seeds, &seed, fit::torus(&seed.points, axis)?);
        sphere.or_else(|| torus().filter(|torus| 2 * torus.evidence >= 5 * band.evidence))
    })
}

fn thinned(points: &[DVec3]) -> Vec<DVec3> {
    points
        .iter()
        .copied()
        .step_by(points.len().div_ceil(MOST_FIT_POINTS).max(1))
        .collect()
}

/// All the facets that `primitive` reaches from a seed, refitting as they grow, if they are enough to believe it.
fn grow(seeds: &Seeds, seed: &Seed, primitive: Primitive) -> Option<Region> {
    let facets = seeds.facets;
    let hinges = seed.facets.iter().flat_map(|&facet| facets.hinges(facet));
    let sag = hinges
        .filter(|hinge| seed.facets.contains(&hinge.other))
        .map(Hinge::sag)
        .fold(seed.sag, f64::max);
    let rounding = facets
        .coarse_noise()
        .min(NOISY_FIT_SHARE * sag)
        .max(facets.noise);
    let tolerance = rounding.max(FIT_SHARE * sag);
    let mut region = Region {
        primitive,
        tolerance,
        rounding,
        sag,
        facets: Vec::new(),
        points: Vec::new(),
        evidence: 0,
        even: true,
    };
    let fits = seed.points.iter().all(|&point| region.holds(point));
    if !fits
        || !seed
            .facets
            .iter()
            .all(|&facet| region.is_chord(facets, facet, sag))
    {
        return None;
    }

    let (mut members, mut vertices) = (FxHashSet::default(), FxHashSet::default());
    let mut enter = |region: &mut Region, facet: usize| {
        let new = facets
            .vertices(facet)
            .iter()
            .filter(|&&vertex| vertices.insert(vertex));
        let on_surface: Vec<DVec3> = new
            .map(|&vertex| facets.point(vertex))
            .filter(|&p| region.holds(p))
            .collect();
        region.points.extend(on_surface);
        region.facets.push(facet);
        region.evidence += facets.all[facet].evidence();
    };
    // The ends of a strip may be flats that only share a hinge with the surface, and must earn their place.
    let middle = seed.facets[seed.facets.len() / 2];
    members.insert(middle);
    enter(&mut region, middle);
    let mut fitted = 0;
    // Each new fit may admit facets that the last one refused. Growth by a tenth keeps the rounds few.
    while region.facets.len() > fitted + fitted / 10 {
        if fitted > 0 {
            region.primitive = fit::refined(region.primitive, &thinned(&region.points));
        }
        fitted = region.facets.len();
        let mut visited = 0;
        while let Some(&facet) = region.facets.get(visited) {
            visited += 1;
            for hinge in facets.hinges(facet) {
                let free = seeds.claimed[hinge.other].is_none() && !members.contains(&hinge.other);
                if free && region.admits(facets, facet, hinge) {
                    members.insert(hinge.other);
                    region.even &= is_even(facets, facet, hinge);
                    region.sag = region.sag.max(hinge.sag());
                    enter(&mut region, hinge.other);
                }
            }
        }
    }
    region.is_convincing(facets).then_some(region)
}

fn is_even(facets: &Facets, facet: usize, hinge: &Hinge) -> bool {
    hinge.unevenness() <= EVEN
        || !facets.all[facet].is_polygon()
        || !facets.all[hinge.other].is_polygon()
}

impl Region {
    fn holds(&self, point: DVec3) -> bool {
        self.primitive.distance(point).abs() <= self.tolerance
    }

    fn is_cone(&self) -> bool {
        matches!(self.primitive, Primitive::Cone(..))
    }

    /// Whether the facet across `hinge` from the member `facet` belongs too.
    fn admits(&self, facets: &Facets, facet: usize, hinge: &Hinge) -> bool {
        let other = hinge.other;
        let is_flat = facets.all[other].is_polygon() && hinge.widths[1] > UNEVEN * hinge.widths[0];
        if is_flat || !(self.is_cone() || is_even(facets, facet, hinge)) {
            return false;
        }
        let on_surface = facets.points(other).all(|point| self.holds(point));
        (on_surface || self.is_trimmed_step(facets, facet, hinge))
            && self.is_chord(facets, other, self.sag.max(hinge.sag()))
    }

    /// Whether the facet across `hinge` is the next step of a regular polygon, cut short by another solid.
    ///
    /// Modellers that work on meshes leave the new vertices on the step, and so inside the true surface.
    fn is_trimmed_step(&self, facets: &Facets, facet: usize, hinge: &Hinge) -> bool {
        let [a, b] = hinge.ends.map(|vertex| facets.point(vertex));
        let normal = self.primitive.normal(a.midpoint(b));
        let bisector =
            (facets.all[facet].normal + facets.all[hinge.other].normal).normalize_or_zero();
        let symmetric = normal.cross(bisector).length() <= FIT_SHARE * hinge.angle;
        let inward = self.primitive.distance(facets.all[facet].centre).signum();
        let within = |point: DVec3| self.primitive.distance(point) * inward >= -self.tolerance;
        symmetric && self.holds(a) && self.holds(b) && facets.points(hinge.other).all(within)
    }

    /// Whether a facet follows the surface for a short step, unlike a cap whose corners merely lie on it.
    ///
    /// The hinges must bear out its depth, given their `sag`: both ends of a long fillet also lie on one huge sphere.
    fn is_chord(&self, facets: &Facets, facet: usize, sag: f64) -> bool {
        let this = &facets.all[facet];
        let widest = facets.crease_radians * if this.is_polygon() { 1.0 } else { ZIGZAG_SPAN };
        let least_cosine = (widest / 2.0).cos();
        let is_short = |side: usize| {
            let [a, b] = facets.ends(side).map(|vertex| facets.point(vertex));
            self.primitive.half_turn_cosine(a, b) >= least_cosine
                && self.primitive.distance(a.midpoint(b)).abs() <= DEPTH_LIMIT * sag
        };
        self.primitive.normal(this.centre).dot(this.normal).abs() >= least_cosine
            && facets.sides(facet).all(is_short)
    }

    fn is_convincing(&self, facets: &Facets) -> bool {
        // A band has no more triangles than vertices, and says nothing of the curve across it.
        let triangles: usize = self
            .facets
            .iter()
            .map(|&facet| facets.triangles(facet).len())
            .sum();
        let enough = self.evidence
            >= if self.even {
                LEAST_EVIDENCE
            } else {
                AMPLE_EVIDENCE
            };
        let is_exact = || {
            self.points
                .iter()
                .all(|&point| self.primitive.distance(point).abs() <= self.rounding)
        };
        let beyond_chance =
            self.points.len() >= MANY_POINTS || (self.points.len() >= FEWEST_POINTS && is_exact());
        enough && beyond_chance && (self.is_cone() || triangles > self.points.len())
    }
}
