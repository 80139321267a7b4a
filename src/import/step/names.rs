//! What a file calls its bodies. A name that cannot be found is no fault.

use super::entity::Entity;
use super::syntax::File;

/// Longer names are cut short.
const MAX_CHARS: usize = 200;
/// What programs write for a body that has no name of its own.
const PLACEHOLDERS: [&str; 5] = ["", "none", "unknown", "solid", "body1"];

/// Where the name of a body is to be sought.
pub struct NameSource {
    /// The label of one of its faces.
    pub face: String,
    /// The solid's entity, if it is one of several in its product.
    pub solid: Option<u64>,
    pub product_definition: Option<u64>,
}

impl NameSource {
    /// The solid's own name, or else its product's. `source` is the text that `file` was made from.
    pub fn name(&self, file: &File, source: &str) -> Option<String> {
        let own = self.solid.and_then(|solid| string(file, source, solid, 0));
        own.or_else(|| {
            let definition = Entity::read(file, file.record(self.product_definition?)?).ok()?;
            let product = definition.child(2).ok()?.child(2).ok()?.id();
            // A product has an identifier and then a name, and either may be blank.
            string(file, source, product, 1).or_else(|| string(file, source, product, 0))
        })
    }
}

/// An entity's string with this index, as it was written.
fn string(file: &File, source: &str, id: u64, index: usize) -> Option<String> {
    let mut rest = source.get(file.record(id)?.source.clone())?;
    let mut text = String::new();
    for _ in 0..=index {
        (text, rest) = next_string(rest)?;
    }
    let name: String = unescaped(&text).trim().chars().take(MAX_CHARS).collect();
    let is_placeholder = PLACEHOLDERS
        .iter()
        .any(|word| name.eq_ignore_ascii_case(word));
    (!is_placeholder).then_some(name)
}

/// The first string outside comments, and what follows it.
fn next_string(mut rest: &str) -> Option<(String, &str)> {
    loop {
        rest = &rest[rest.find(['\'', '/'])?..];
        match rest.strip_prefix("/*") {
            Some(comment) => rest = comment.split_once("*/")?.1,
            None if rest.starts_with('/') => rest = &rest[1..],
            None => break,
        }
    }
    let mut text = String::new();
    loop {
        let (piece, after) = rest[1..].split_once('\'')?;
        text.extend(
            piece
                .chars()
                .filter(|&letter| letter != '\n' && letter != '\r'),
        );
        // Two apostrophes stand for one.
        if !after.starts_with('\'') {
            return Some((text, after));
        }
        text.push('\'');
        rest = after;
    }
}

/// Decodes `\X\hh`, which is Latin-1, and `\X2\hhhh…\X0\`, which is UTF-16.
fn unescaped(mut rest: &str) -> String {
    let mut text = String::new();
    while let Some((before, escape)) = rest.split_once('\\') {
        text += before;
        let (digits, width, after) = if let Some(wide) = escape.strip_prefix("X2\\") {
            let (digits, after) = wide.split_once("\\X0\\").unwrap_or((wide, ""));
            (digits, 4, after)
        } else if let Some((digits, after)) = escape
            .strip_prefix("X\\")
            .and_then(|byte| byte.split_at_checked(2))
        {
            (digits, 2, after)
        } else {
            text.push('\\');
            ("", 1, escape.strip_prefix('\\').unwrap_or(escape))
        };
        let units = digits
            .as_bytes()
            .chunks(width)
            .filter_map(|unit| u16::from_str_radix(str::from_utf8(unit).ok()?, 16).ok());
        text.extend(char::decode_utf16(units).flatten());
        rest = after;
    }
    text + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_keeps_its_case_spaces_and_accents() {
        let entity =
            "#1=PRODUCT(/* it's the id */ 'Ann''s \\X2\\00E403A9\\X0\\ \\X\\E9\r\ncrou','b');";
        let (first, rest) = next_string(entity).unwrap();
        assert_eq!(unescaped(&first), "Ann's äΩ écrou");
        assert_eq!(next_string(rest).unwrap().0, "b");
    }
}
