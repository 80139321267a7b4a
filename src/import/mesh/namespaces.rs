//! Which XML prefixes belong to extensions that Lamella does not know. Their elements and attributes are ignored.

use std::rc::Rc;

use quick_xml::events::BytesStart;
use quick_xml::name::{PrefixDeclaration, QName};

use super::MeshFileError;

/// Besides the root element's own, by a word of their address.
const KNOWN: [&str; 5] = [
    "schemas.microsoft.com/3dmanufacturing",
    "schemas.3mf.io",
    "schemas.slic3r.org",
    "schemas.bambulab.com",
    "urn:lamella",
];

/// Real files have a few. Every name is compared with each.
const MAX_FOREIGN: usize = 32;

/// The foreign prefixes at one place in a document. The default namespace has the empty one.
#[derive(Clone, Default)]
pub struct Foreign(Rc<[Rc<str>]>);

impl Foreign {
    pub fn has_element(&self, name: QName) -> bool {
        !self.0.is_empty() && self.has(name.prefix().map_or("", |prefix| prefix.into_inner()))
    }

    /// An attribute without a prefix belongs to its element.
    pub fn has_attribute(&self, name: QName) -> bool {
        !self.0.is_empty()
            && name
                .prefix()
                .is_some_and(|prefix| self.has(prefix.into_inner()))
    }

    fn has(&self, prefix: &str) -> bool {
        self.0.iter().any(|foreign| **foreign == *prefix)
    }
}

/// What holds inside an element that declares namespaces.
struct Scope {
    depth: usize,
    foreign: Foreign,
}

#[derive(Default)]
pub struct Namespaces {
    /// Whatever it is, it is taken for the format's own. Early and careless writers differ.
    of_root: String,
    scopes: Vec<Scope>,
    none: Foreign,
}

impl Namespaces {
    /// What is foreign at the present place.
    pub fn foreign(&self) -> &Foreign {
        self.scopes
            .last()
            .map_or(&self.none, |scope| &scope.foreign)
    }

    /// Forgets the declarations of the elements that have ended before one that lies within `depth` others.
    pub fn leave(&mut self, depth: usize) {
        while self.scopes.last().is_some_and(|scope| scope.depth >= depth) {
            self.scopes.pop();
        }
    }

    /// Takes the declarations of an element that lies within `depth` others, once those before it are left.
    pub fn declare(&mut self, tag: &BytesStart, depth: usize) -> Result<(), MeshFileError> {
        let mut declarations = Vec::new();
        for attribute in tag.attributes().with_checks(false).map_while(Result::ok) {
            match attribute.key.as_namespace_binding() {
                Some(PrefixDeclaration::Default) => declarations.push(("", attribute.value)),
                Some(PrefixDeclaration::Named(prefix)) => {
                    declarations.push((prefix, attribute.value))
                }
                None => {}
            }
        }
        if declarations.is_empty() {
            return Ok(());
        }
        let own_prefix = tag.name().prefix().map_or("", |prefix| prefix.into_inner());
        if depth == 0
            && let Some((_, address)) = declarations
                .iter()
                .find(|(prefix, _)| *prefix == own_prefix)
        {
            self.of_root = address.to_string();
        }
        let mut foreign = self.foreign().0.to_vec();
        for (prefix, address) in declarations {
            foreign.retain(|other| **other != *prefix);
            // Some writers put an empty default namespace on the elements that they add.
            let is_known = address.is_empty()
                || address == self.of_root
                || KNOWN.iter().any(|word| address.contains(word));
            if !is_known {
                foreign.push(prefix.into());
            }
            if foreign.len() > MAX_FOREIGN {
                let fault = format!("it declares more than {MAX_FOREIGN} unknown XML namespaces");
                return Err(MeshFileError::Damaged(fault));
            }
        }
        let foreign = Foreign(foreign.into());
        self.scopes.push(Scope { depth, foreign });
        Ok(())
    }
}
