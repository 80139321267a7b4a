//! Solids, shells, faces, loops, edges and vertices.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::entity::{Entity, Field, Result};
use super::placement::{Units, point};
use super::{Problem, curves, splines, surfaces};
use crate::geometry::nurbs::{
    Curve, Frame, PatchGrid, SplineCurve, SplineError, SplineSurface, Stretch, Surface,
};
use crate::model::brep::{Body, Brep, Coedge, Edge, Face, Loop, reversed};
use crate::sort;

/// Points taken along each edge to place the surface of its face.
const SAMPLES_PER_EDGE: usize = 16;

/// Builds the bodies of one representation, in its own units.
pub struct Builder {
    units: Units,
    brep: Brep,
    /// By the bits of their coordinates, which joins the copies that some programs write.
    vertices: FxHashMap<[u64; 3], usize>,
    /// By entity, directed as the entity is.
    edges: FxHashMap<u64, Coedge>,
    /// The sides of polygons, by their vertices in ascending order.
    sides: FxHashMap<[usize; 2], usize>,
    /// Faces of surface models, which may yet close with each other.
    loose: Vec<usize>,
}

impl Builder {
    pub fn new(units: Units) -> Self {
        let (brep, vertices, edges, sides, loose) = Default::default();
        Self {
            units,
            brep,
            vertices,
            edges,
            sides,
            loose,
        }
    }

    pub fn finish(mut self) -> Brep {
        if !self.loose.is_empty() {
            self.brep.bodies.push(Body {
                faces: self.loose,
                closed: false,
                declared_solid: false,
            });
        }
        self.brep.mend_loops(&[], &|_| true);
        self.brep
    }

    /// Adds a solid with its voids.
    pub fn solid(&mut self, solid: &Entity) -> Result<()> {
        let mut faces = self.shell(&solid.child(1)?)?;
        // Some programs put several lumps, or the voids, in the outer shell. Sewing sorts them out.
        let is_one_lump = self.brep.shell_count(&faces) == 1;
        if solid.kind == "BREP_WITH_VOIDS" {
            for void in solid.get(2).items()? {
                faces.extend(self.shell(&void.entity()?)?);
            }
        }
        let closed = is_one_lump && self.brep.is_closed(&faces);
        self.brep.bodies.push(Body {
            faces,
            closed,
            declared_solid: true,
        });
        Ok(())
    }

    /// Adds the shells of a surface model.
    pub fn surface_model(&mut self, model: &Entity) -> Result<()> {
        for shell in model.get(1).items()? {
            let faces = self.shell(&shell.entity()?)?;
            self.loose.extend(faces);
        }
        Ok(())
    }

    /// Adds a shell or a face that stands alone.
    pub fn sheet(&mut self, sheet: &Entity) -> Result<()> {
        if sheet.kind.ends_with("SHELL") {
            let faces = self.shell(sheet)?;
            self.loose.extend(faces);
        } else {
            let face = self.face(sheet)?;
            self.add_loose(face);
        }
        Ok(())
    }

    fn add_loose(&mut self, face: Face) {
        self.loose.push(self.brep.faces.len());
        self.brep.faces.push(face);
    }

    /// Adds the bounded surfaces of a geometric set. Its points, curves and endless planes are construction geometry.
    pub fn geometric_set(&mut self, set: &Entity) -> Result<()> {
        for element in set.get(1).items()? {
            let element = element.entity()?;
            let bounded = [
                "CURVE_BOUNDED_SURFACE",
                "RECTANGULAR_TRIMMED_SURFACE",
                "RECTANGULAR_COMPOSITE_SURFACE",
            ];
            if bounded.contains(&element.kind) || splines::is_spline(element.kind, "SURFACE") {
                let face = self.bounded_surface(&element)?;
                self.add_loose(face);
            }
        }
        Ok(())
    }

    fn shell(&mut self, shell: &Entity) -> Result<Vec<usize>> {
        match shell.kind {
            "ORIENTED_CLOSED_SHELL" | "ORIENTED_OPEN_SHELL" => {
                let faces = self.shell(&shell.child(2)?)?;
                if !shell.get(3).flag()? {
                    faces.iter().for_each(|&face| self.brep.faces[face].flip());
                }
                Ok(faces)
            }
            "CLOSED_SHELL" | "OPEN_SHELL" | "CONNECTED_FACE_SET" => {
                let (first, mut seen) = (self.brep.faces.len(), FxHashMap::default());
                for field in shell.get(1).items()? {
                    let face = self.face(&field.entity()?)?;
                    let twin = *seen
                        .entry(footprint(&face))
                        .or_insert(self.brep.faces.len());
                    let is_twin = |twin: &Face| match (&twin.surface, &face.surface) {
                        (Surface::Plane(_), Surface::Plane(_)) => true,
                        (a, b) => a == b,
                    };
                    if !self.brep.faces.get(twin).is_some_and(is_twin) {
                        self.brep.faces.push(face);
                    }
                }
                Ok((first..self.brep.faces.len()).collect())
            }
            _ => Err(shell.unsupported("shell")),
        }
    }

    fn face(&mut self, entity: &Entity) -> Result<Face> {
        if entity.kind == "ORIENTED_FACE" {
            let mut face = self.face(&entity.child(2)?)?;
            if !entity.get(3).flag()? {
                face.flip();
            }
            return Ok(face);
        }
        if !matches!(entity.kind, "ADVANCED_FACE" | "FACE_SURFACE" | "FACE") {
            return Err(entity.unsupported("face"));
        }
        let (mut loops, mut lone_vertices) = (Vec::new(), Vec::new());
        for bound in entity.get(1).items()? {
            loops.push(self.bound(&bound.entity()?, &mut lone_vertices)?);
        }
        loops.retain(|coedges| !coedges.is_empty());
        let near = || [self.samples(&loops), lone_vertices.clone()].concat();
        let (surface, same_sense) = match entity.kind {
            "FACE" => {
                let mut ring = loops.clone();
                ring.iter_mut()
                    .for_each(|coedges| self.brep.put_in_order(coedges, &Default::default()));
                (plane_through(&self.samples(&ring)), true)
            }
            _ => (
                surfaces::read(&entity.child(2)?, self.units, &near)?,
                entity.get(3).flag()?,
            ),
        };
        if loops.is_empty() && !surface.window().size().is_finite() {
            return Err(entity.error(Problem::Attribute {
                expected: "edges around its endless surface",
            }));
        }
        Ok(Face {
            surface,
            same_sense,
            loops,
            label: entity.label(),
        })
    }

    /// Points along the loops, in their order.
    fn samples(&self, loops: &[Loop]) -> Vec<DVec3> {
        let along = |coedge: &Coedge| {
            let Edge { curve, range, .. } = &self.brep.edges[coedge.edge];
            let [from, to] = if coedge.forward {
                *range
            } else {
                [range[1], range[0]]
            };
            (0..SAMPLES_PER_EDGE).map(move |step| {
                curve.point(from + (to - from) * step as f64 / SAMPLES_PER_EDGE as f64)
            })
        };
        loops.iter().flatten().flat_map(along).collect()
    }

    fn bound(&mut self, bound: &Entity, lone_vertices: &mut Vec<DVec3>) -> Result<Loop> {
        if !matches!(bound.kind, "FACE_BOUND" | "FACE_OUTER_BOUND") {
            return Err(bound.unsupported("face bound"));
        }
        let (path, mut coedges) = (bound.child(1)?, Vec::new());
        match path.kind {
            "EDGE_LOOP" => {
                for edge in path.get(1).items()? {
                    coedges.push(self.coedge(edge)?);
                }
            }
            "POLY_LOOP" => {
                let corners: Result<Vec<_>> = path
                    .get(1)
                    .items()?
                    .map(|corner| point(&corner.entity()?))
                    .collect();
                coedges = self.polygon(&corners?);
            }
            "VERTEX_LOOP" => lone_vertices.push(vertex_point(&path.child(1)?)?),
            _ => return Err(path.unsupported("loop")),
        }
        Ok(if bound.get(2).flag()? {
            coedges
        } else {
            reversed(&coedges)
        })
    }

    fn coedge(&mut self, field: Field) -> Result<Coedge> {
        if let Some(&known) = self.edges.get(&field.id()?) {
            return Ok(known);
        }
        let entity = field.entity()?;
        match entity.kind {
            "ORIENTED_EDGE" | "SEAM_EDGE" => {
                let coedge = self.coedge(entity.get(3))?;
                Ok(if entity.get(4).flag()? {
                    coedge
                } else {
                    coedge.reversed()
                })
            }
            "EDGE_CURVE" => {
                let ends = [
                    vertex_point(&entity.child(1)?)?,
                    vertex_point(&entity.child(2)?)?,
                ];
                let stretch =
                    curves::between(&entity.child(3)?, self.units, ends, entity.get(4).flag()?)?;
                let coedge = self.edge(stretch, ends);
                self.edges.insert(entity.id(), coedge);
                Ok(coedge)
            }
            _ => Err(entity.unsupported("edge")),
        }
    }

    /// Adds an edge that runs along `stretch` from the first of `ends` to the second.
    fn edge(
        &mut self,
        Stretch {
            curve,
            range,
            forward,
        }: Stretch,
        ends: [DVec3; 2],
    ) -> Coedge {
        let [from, to] = ends.map(|end| self.vertex(end));
        self.brep.edges.push(Edge {
            curve,
            range,
            ends: if forward { [from, to] } else { [to, from] },
        });
        Coedge {
            edge: self.brep.edges.len() - 1,
            forward,
        }
    }

    fn vertex(&mut self, point: DVec3) -> usize {
        *self
            .vertices
            .entry((point + 0.0).to_array().map(f64::to_bits))
            .or_insert_with(|| {
                self.brep.vertices.push(point);
                self.brep.vertices.len() - 1
            })
    }

    fn polygon(&mut self, corners: &[DVec3]) -> Loop {
        let sides = corners
            .iter()
            .zip(corners.iter().cycle().skip(1))
            .filter(|(from, to)| from != to);
        let side = |(&from, &to): (&DVec3, &DVec3)| {
            let (a, b) = (self.vertex(from), self.vertex(to));
            let ends = [a.min(b), a.max(b)];
            let edge = *self.sides.entry(ends).or_insert_with(|| {
                let curve =
                    Curve::through(self.brep.vertices[ends[0]], self.brep.vertices[ends[1]]);
                self.brep.edges.push(Edge {
                    curve,
                    range: [0.0, 1.0],
                    ends,
                });
                self.brep.edges.len() - 1
            });
            Coedge {
                edge,
                forward: a < b,
            }
        };
        sides.map(side).collect()
    }

    /// A surface that carries its own bounds, as a face.
    fn bounded_surface(&mut self, entity: &Entity) -> Result<Face> {
        let mut loops = Vec::new();
        if entity.kind == "CURVE_BOUNDED_SURFACE" {
            for boundary in entity.get(2).items()? {
                loops.push(self.ring(curves::segments(&boundary.entity()?, self.units)?));
            }
        }
        let surface = match entity.kind {
            "RECTANGULAR_TRIMMED_SURFACE" => {
                let basis = surfaces::read(&entity.child(1)?, self.units, &Vec::new)?;
                let patches = basis.patches(surfaces::trimmed_window(entity, self.units, &basis)?);
                Surface::Spline(
                    SplineSurface::from_patches(&patches)
                        .map_err(|fault| entity.error(fault.into()))?,
                )
            }
            _ => surfaces::read(entity, self.units, &|| self.samples(&loops))?,
        };
        let has_own_rim = entity.kind == "CURVE_BOUNDED_SURFACE" && entity.get(3).flag()?;
        if (loops.is_empty() || has_own_rim) && matches!(surface, Surface::Spline(_)) {
            // Without edges it would pass for a closed body, and could not be sewn to its neighbours.
            loops.insert(
                0,
                self.rim(&surface)
                    .map_err(|fault| entity.error(fault.into()))?,
            );
        } else if has_own_rim && !loops.is_empty() {
            return Err(entity.unsupported("face with an implied outer edge"));
        }
        Ok(Face {
            surface,
            same_sense: true,
            loops,
            label: entity.label(),
        })
    }

    /// The four sides of a B-spline's parameters. Sewing then joins its seams and drops its poles.
    fn rim(&mut self, surface: &Surface) -> std::result::Result<Loop, SplineError> {
        let PatchGrid { counts, patches } = surface.patches(surface.window());
        let side = |(axis, at, forward): (usize, f64, bool)| {
            let across = at as usize * (counts[1 - axis] - 1);
            let patch = |along| {
                &patches[if axis == 0 {
                    along * counts[1] + across
                } else {
                    across * counts[1] + along
                }]
            };
            let pieces: Vec<_> = (0..counts[axis])
                .map(|along| patch(along).iso_curve(axis, at))
                .collect();
            let curve = Curve::Spline(SplineCurve::joined(&pieces)?);
            Ok(Stretch {
                range: curve.range(),
                curve,
                forward,
            })
        };
        let sides = [
            (0, 0.0, true),
            (1, 1.0, true),
            (0, 1.0, false),
            (1, 0.0, false),
        ]
        .map(side);
        Ok(self.ring(sides.into_iter().collect::<std::result::Result<_, _>>()?))
    }

    /// Adds the edges of a loop along `stretches`.
    fn ring(&mut self, stretches: Vec<Stretch>) -> Loop {
        let starts: Vec<DVec3> = stretches
            .iter()
            .map(|s| s.curve.point(s.range[usize::from(!s.forward)]))
            .collect();
        let ends = |index: usize| [starts[index], starts[(index + 1) % starts.len()]];
        stretches
            .into_iter()
            .enumerate()
            .map(|(index, stretch)| self.edge(stretch, ends(index)))
            .collect()
    }
}

/// What a face shares with its double on the same surface, whichever way that faces.
fn footprint(face: &Face) -> Vec<Coedge> {
    let is_plane = matches!(face.surface, Surface::Plane(_));
    let on_surface = |coedge: Coedge| Coedge {
        forward: is_plane || coedge.forward == face.same_sense,
        ..coedge
    };
    let mut coedges: Vec<Coedge> = face.coedges().map(on_surface).collect();
    sort::ascending(&mut coedges);
    coedges
}

fn vertex_point(vertex: &Entity) -> Result<DVec3> {
    if vertex.kind == "VERTEX_POINT" {
        point(&vertex.child(1)?)
    } else {
        Err(vertex.unsupported("vertex"))
    }
}

/// The plane that a ring of points runs counter-clockwise in, by Newell's sum.
fn plane_through(ring: &[DVec3]) -> Surface {
    let origin = ring.first().copied().unwrap_or_default();
    let normal = ring
        .windows(2)
        .map(|side| (side[0] - origin).cross(side[1] - origin))
        .sum();
    Surface::Plane(Frame::new(origin, normal, DVec3::X))
}
