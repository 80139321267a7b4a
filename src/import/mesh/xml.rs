//! A walk through an XML document, for 3MF and AMF. Entities are never expanded.
//!
//! What is in an unknown namespace is passed over, and the prefixes of the rest are dropped.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::errors::{Error, SyntaxError};
use quick_xml::events::{BytesStart, Event};

use super::MeshFileError;
use super::namespaces::{Foreign, Namespaces};
use crate::import::limits::{self, LimitError, MAX_NESTING};
use crate::import::text;

/// An element's opening tag.
pub struct Tag<'a> {
    start: BytesStart<'a>,
    foreign: Foreign,
}

impl Tag<'_> {
    pub fn name(&self) -> &str {
        self.start.local_name().into_inner()
    }

    /// Each attribute's name, and its value as it is written.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, Cow<'_, str>)> {
        let mut attributes = self.start.attributes();
        attributes.with_checks(false);
        attributes
            .map_while(Result::ok)
            .filter(|found| !self.foreign.has_attribute(found.key))
            .map(|found| (found.key.local_name().into_inner(), found.value))
    }

    pub fn get(&self, name: &str) -> Option<String> {
        let (_, value) = self.attributes().find(|(key, _)| *key == name)?;
        Some(
            quick_xml::escape::unescape(value.trim())
                .map_or_else(|_| value.to_string(), Cow::into_owned),
        )
    }
}

/// A place in a document.
pub struct Walk<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    depth: usize,
    /// Whether the last tag closed itself, so that the walk leaves it with its next step.
    is_in_empty: bool,
    /// How many objects, or uses of objects, there have been.
    parts: u64,
    /// How many settings, ranges and events there have been.
    settings: u64,
    namespaces: Namespaces,
}

/// How deep an element lies; its children are asked for with this.
#[derive(Clone, Copy)]
pub struct Level(usize);

impl<'a> Walk<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            reader: Reader::from_str(text),
            depth: 0,
            is_in_empty: false,
            parts: 0,
            settings: 0,
            namespaces: Namespaces::default(),
        }
    }

    /// The level of the element that was opened last.
    pub fn level(&self) -> Level {
        Level(self.depth)
    }

    /// The next tag at any depth inside the element at `level`, until that element ends.
    pub fn next_within(&mut self, level: Level) -> Result<Option<Tag<'a>>, MeshFileError> {
        self.depth -= usize::from(std::mem::take(&mut self.is_in_empty));
        while self.depth >= level.0 {
            let event = self.event()?;
            self.is_in_empty = matches!(event, Event::Empty(_));
            match event {
                Event::Start(_) | Event::Empty(_) if self.depth == MAX_NESTING => {
                    return Err(LimitError::Nesting.into());
                }
                Event::Start(start) | Event::Empty(start) => {
                    if let Some(tag) = self.enter(start)? {
                        return Ok(Some(tag));
                    }
                }
                Event::End(_) => self.depth = self.depth.saturating_sub(1),
                Event::Eof => break,
                _ => {}
            }
        }
        Ok(None)
    }

    /// Goes into an element, or past all of it if it is foreign.
    fn enter(&mut self, start: BytesStart<'a>) -> Result<Option<Tag<'a>>, MeshFileError> {
        self.namespaces.leave(self.depth);
        // A bad attribute hides those after it. Vertices and triangles notice what they lack by themselves.
        if !matches!(start.local_name().into_inner(), "vertex" | "triangle") {
            if start
                .attributes()
                .with_checks(false)
                .any(|found| found.is_err())
            {
                let line = self.line();
                return Err(MeshFileError::Damaged(format!(
                    "line {line} has an attribute that is not XML"
                )));
            }
            self.namespaces.declare(&start, self.depth)?;
        }
        let foreign = self.namespaces.foreign().clone();
        self.depth += 1;
        if foreign.has_element(start.name()) {
            self.skip()?;
            return Ok(None);
        }
        let tag = Tag { start, foreign };
        match tag.name() {
            "object" | "component" | "item" | "volume" | "part" | "plate" | "constellation"
            | "instance" => {
                self.parts += 1;
                limits::check_instances(self.parts)?;
            }
            "metadata" | "setting" | "option" | "range" | "code" | "layer" => {
                self.settings += 1;
                limits::check_settings(self.settings)?;
            }
            _ => {}
        }
        Ok(Some(tag))
    }

    /// Leaves the element that was opened last.
    fn skip(&mut self) -> Result<(), MeshFileError> {
        let outside = self.depth - 1;
        self.depth -= usize::from(std::mem::take(&mut self.is_in_empty));
        while self.depth > outside {
            match self.event()? {
                Event::Start(_) if self.depth == MAX_NESTING => {
                    return Err(LimitError::Nesting.into());
                }
                Event::Start(_) => self.depth += 1,
                Event::End(_) => self.depth -= 1,
                _ => {}
            }
        }
        Ok(())
    }

    /// The text that the element just opened starts with.
    pub fn content(&self) -> &'a str {
        let rest = self
            .text
            .get(self.reader.buffer_position() as usize..)
            .filter(|_| !self.is_in_empty);
        let rest = rest.unwrap_or_default().trim_ascii_start();
        let rest = rest.strip_prefix("<![CDATA[").unwrap_or(rest);
        rest[..rest.find(['<', ']']).unwrap_or(rest.len())].trim_ascii()
    }

    /// The same with its escapes undone, as a name needs.
    pub fn text(&self) -> String {
        let content = self.content();
        quick_xml::escape::unescape(content).map_or_else(|_| content.into(), Cow::into_owned)
    }

    pub fn number(&self, word: &str) -> Result<f64, MeshFileError> {
        text::number(word).ok_or_else(|| self.expected("a number", word))
    }

    pub fn index(&self, word: &str) -> Result<u32, MeshFileError> {
        word.trim_ascii()
            .parse()
            .map_err(|_| self.expected("a whole number", word))
    }

    /// The attribute `name` as a whole number.
    pub fn index_in(&self, tag: &Tag, name: &str) -> Result<u32, MeshFileError> {
        self.index(&tag.get(name).unwrap_or_default())
    }

    /// The attribute `name` as a finite number.
    pub fn finite_in(&self, tag: &Tag, name: &str) -> Result<f64, MeshFileError> {
        let word = tag.get(name).unwrap_or_default();
        let number = text::number(&word).filter(|number| number.is_finite());
        number.ok_or_else(|| self.expected("a number", &word))
    }

    pub fn expected(&self, expected: &'static str, found: &str) -> MeshFileError {
        MeshFileError::syntax(self.line(), expected, found)
    }

    fn line(&self) -> usize {
        let read = self
            .text
            .bytes()
            .take(self.reader.buffer_position() as usize);
        1 + read.filter(|&byte| byte == b'\n').count()
    }

    fn event(&mut self) -> Result<Event<'a>, MeshFileError> {
        let cut_short = || MeshFileError::Truncated("its XML ends inside an element".into());
        match self.reader.read_event() {
            Ok(Event::Eof) if self.depth > 0 => Err(cut_short()),
            Ok(event) => Ok(event),
            // All the others are markup that is still open at the end.
            Err(Error::Syntax(fault)) if fault != SyntaxError::InvalidBangMarkup => {
                Err(cut_short())
            }
            Err(cause) => {
                let cause = text::excerpt(&cause.to_string());
                Err(MeshFileError::Damaged(format!(
                    "line {} is not XML ({cause})",
                    self.line()
                )))
            }
        }
    }
}

/// The millimetres in a unit, as 3MF and AMF name them.
pub fn unit_mm(name: &str) -> Result<f64, MeshFileError> {
    match name
        .to_ascii_lowercase()
        .replace("metre", "meter")
        .trim_end_matches('s')
    {
        "micron" | "micrometer" => Ok(0.001),
        "millimeter" | "mm" => Ok(1.0),
        "centimeter" => Ok(10.0),
        "meter" => Ok(1000.0),
        "inch" | "inche" => Ok(25.4),
        "foot" | "feet" => Ok(304.8),
        _ => Err(MeshFileError::Damaged(format!(
            "\"{}\" is not a unit of length",
            text::excerpt(name)
        ))),
    }
}

pub fn is_true(word: &str) -> bool {
    word == "1" || word.eq_ignore_ascii_case("true")
}
