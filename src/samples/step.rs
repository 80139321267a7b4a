//! Writes small STEP files.

use std::fmt::{self, Display, Write};

use glam::DVec3;

/// A reference to an entity.
#[derive(Clone, Copy, Debug)]
pub struct Id(pub usize);

impl Display for Id {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "#{}", self.0)
    }
}

/// Items between brackets, with commas.
pub fn list(items: &[impl Display]) -> String {
    format!(
        "({})",
        items
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
            .join(",")
    )
}

/// Real numbers as a list. The standard wants a point in each.
pub fn reals(numbers: &[f64]) -> String {
    list(
        &numbers
            .iter()
            .map(|number| format!("{number:.12}").trim_end_matches('0').to_owned())
            .collect::<Vec<_>>(),
    )
}

/// The entities of a file, numbered as they are added.
#[derive(Default)]
pub struct StepWriter {
    data: String,
    count: usize,
}

impl StepWriter {
    pub fn add(&mut self, entity: &str) -> Id {
        self.count += 1;
        // Writing to a string cannot fail.
        _ = writeln!(self.data, "#{}={entity};", self.count);
        Id(self.count)
    }

    pub fn point(&mut self, at: DVec3) -> Id {
        self.add(&format!("CARTESIAN_POINT('',{})", reals(&at.to_array())))
    }

    pub fn direction(&mut self, along: DVec3) -> Id {
        self.add(&format!("DIRECTION('',{})", reals(&along.to_array())))
    }

    pub fn axes(&mut self, origin: DVec3, z: DVec3, x: DVec3) -> Id {
        let (origin, z, x) = (self.point(origin), self.direction(z), self.direction(x));
        self.add(&format!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    /// An entity such as a `CIRCLE` on upright axes at `origin`, with `rest` as its further attributes.
    pub fn upright(&mut self, kind: &str, origin: DVec3, rest: &str) -> Id {
        let axes = self.axes(origin, DVec3::Z, DVec3::X);
        self.add(&format!("{kind}('',{axes}{rest})"))
    }

    pub fn vertex(&mut self, at: DVec3) -> Id {
        let point = self.point(at);
        self.add(&format!("VERTEX_POINT('',{point})"))
    }

    /// An edge that goes all round `curve`, from and to `start`.
    pub fn closed_edge(&mut self, curve: Id, start: DVec3) -> Id {
        let vertex = self.vertex(start);
        self.add(&format!("EDGE_CURVE('',{vertex},{vertex},{curve},.T.)"))
    }

    /// A face from loops of edges, each with whether the loop runs along it.
    pub fn face(&mut self, surface: Id, same_sense: bool, loops: &[&[(Id, bool)]]) -> Id {
        let flag = |is: bool| if is { ".T." } else { ".F." };
        let mut bounds = Vec::new();
        for edges in loops {
            let used = |&(edge, forward): &(Id, bool)| {
                self.add(&format!("ORIENTED_EDGE('',*,*,{edge},{})", flag(forward)))
            };
            let edges = list(&edges.iter().map(used).collect::<Vec<_>>());
            let path = self.add(&format!("EDGE_LOOP('',{edges})"));
            bounds.push(self.add(&format!("FACE_BOUND('',{path},.T.)")));
        }
        self.add(&format!(
            "ADVANCED_FACE('',{},{surface},{})",
            list(&bounds),
            flag(same_sense)
        ))
    }

    pub fn solid(&mut self, faces: &[Id]) -> Id {
        let shell = self.add(&format!("CLOSED_SHELL('',{})", list(faces)));
        self.add(&format!("MANIFOLD_SOLID_BREP('',{shell})"))
    }

    /// A context in millimetres and radians.
    pub fn millimetres(&mut self) -> Id {
        let length = self.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))");
        let angle = self.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        self.context(&[length, angle])
    }

    pub fn context(&mut self, units: &[Id]) -> Id {
        let units = list(units);
        self.add(&format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT({units})REPRESENTATION_CONTEXT('',''))"
        ))
    }

    /// A product whose shape is `items`. Gives its definition and its representation.
    pub fn product(&mut self, name: &str, items: &[Id], context: Id) -> [Id; 2] {
        let shape = self.add(&format!(
            "ADVANCED_BREP_SHAPE_REPRESENTATION('',{},{context})",
            list(items)
        ));
        let application = self.add("APPLICATION_CONTEXT('automotive design')");
        let field = self.add(&format!("PRODUCT_CONTEXT('',{application},'mechanical')"));
        let product = self.add(&format!("PRODUCT('{name}','{name}','',({field}))"));
        let version = self.add(&format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let stage = self.add(&format!(
            "PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"
        ));
        let definition = self.add(&format!(
            "PRODUCT_DEFINITION('design','',{version},{stage})"
        ));
        let property = self.add(&format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        self.add(&format!(
            "SHAPE_DEFINITION_REPRESENTATION({property},{shape})"
        ));
        [definition, shape]
    }

    pub fn finish(self) -> String {
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'Lamella','','');\n\
             FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
            self.data
        )
    }
}
