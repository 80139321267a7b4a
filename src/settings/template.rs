//! Placeholders in custom code, in PrusaSlicer's spelling: `[key]`, `{expression}` and `{if …}…{else}…{endif}`.

use glam::DVec2;

use super::Settings;
use super::describe::Kind;
use super::expression::{Lookup, Term, evaluate};

/// Why custom code could not be expanded. Each message follows the setting's key.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum TemplateError {
    #[error("uses {0:?}, which is no placeholder of Lamella's; write its value instead")]
    Unknown(String),
    #[error("has a placeholder that cannot be worked out: {0:?}")]
    Syntax(String),
    #[error("calculates with the text {0:?}")]
    NotANumber(String),
    #[error(
        "has a brace or an {{if}} that is not closed, or an {{else}} or {{endif}} with no {{if}}"
    )]
    Unbalanced,
}

/// What custom code may know of the print, beside the settings.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// From 0.
    pub layer_num: usize,
    pub layer_z: f64,
    pub max_layer_z: f64,
    pub total_layer_count: usize,
    /// The lowest and highest corner around the first layer.
    pub first_layer: (DVec2, DVec2),
    /// A place that is clear of the finished part and inside the build volume.
    pub park: (DVec2, f64),
}

/// The code with every placeholder replaced.
pub fn expand(code: &str, settings: &Settings, facts: &Facts) -> Result<String, TemplateError> {
    walk(code, settings, facts, false)
}

/// Whether every placeholder is known, in every branch.
pub fn check(code: &str, settings: &Settings) -> Result<(), TemplateError> {
    // Ones and not zeros, so that dividing by a fact is no fault.
    let (first_layer, park) = ((DVec2::ONE, DVec2::splat(2.0)), (DVec2::ONE, 1.0));
    let facts = Facts {
        layer_num: 1,
        layer_z: 1.0,
        max_layer_z: 1.0,
        total_layer_count: 1,
        first_layer,
        park,
    };
    walk(code, settings, &facts, true).map(drop)
}

/// Where an `{if}` stands.
#[derive(Clone, Copy, PartialEq)]
enum Branch {
    /// No condition has held yet.
    Waiting,
    Taken,
    /// An earlier branch was taken, or the whole `{if}` lies in one that wasn't.
    Passed,
}

fn walk(
    code: &str,
    settings: &Settings,
    facts: &Facts,
    every_branch: bool,
) -> Result<String, TemplateError> {
    let lookup = |name: &str, index: usize| {
        fact(name, index, settings, facts).or_else(|| setting(name, settings))
    };
    let enter = |before: Branch, condition: &str| -> Result<Branch, TemplateError> {
        let holds = (before == Branch::Waiting || every_branch)
            && evaluate(condition, &lookup)?.number()? != 0.0;
        Ok(match before {
            Branch::Waiting if holds => Branch::Taken,
            Branch::Waiting => Branch::Waiting,
            _ => Branch::Passed,
        })
    };
    let (mut out, mut rest, mut open) = (String::new(), code, Vec::new());
    loop {
        let live = every_branch || open.last().is_none_or(|&branch| branch == Branch::Taken);
        let (text, tail) = rest
            .split_once('{')
            .map_or((rest, None), |(text, tail)| (text, Some(tail)));
        if live {
            replace_brackets(text, &lookup, &mut out)?;
        }
        let Some(tail) = tail else { break };
        let (inside, after) = tail.split_once('}').ok_or(TemplateError::Unbalanced)?;
        rest = after;
        let inside = inside.trim();
        let (word, condition) =
            inside.split_at(inside.find([' ', '(', '!']).unwrap_or(inside.len()));
        let mut close = || open.pop().ok_or(TemplateError::Unbalanced);
        let branch = match word {
            "if" => Some(enter(
                if live {
                    Branch::Waiting
                } else {
                    Branch::Passed
                },
                condition,
            )?),
            "elsif" => Some(enter(close()?, condition)?),
            "else" => Some(enter(close()?, "true")?),
            "endif" => close().map(|_| None)?,
            _ if live => {
                out += &evaluate(inside, &lookup)?.to_string();
                None
            }
            _ => None,
        };
        open.extend(branch);
    }
    if open.is_empty() {
        Ok(out)
    } else {
        Err(TemplateError::Unbalanced)
    }
}

/// Replaces each `[key]`, `[key_0]` and `[key[index]]`. Other brackets, and unknown names in comments, stay as they are.
fn replace_brackets(mut text: &str, lookup: Lookup, out: &mut String) -> Result<(), TemplateError> {
    while let Some((before, after)) = text.split_once('[') {
        out.push_str(before);
        let name_of = |text: &str| {
            text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_')
                .unwrap_or(text.len())
        };
        let (name, rest) = after.split_at(name_of(after));
        let indexed = || {
            rest.strip_prefix('[')
                .and_then(|index| index[name_of(index)..].strip_prefix("]]"))
        };
        let Some(rest) = rest
            .strip_prefix(']')
            .or_else(indexed)
            .filter(|_| name.len() > 1)
        else {
            out.push('[');
            text = after;
            continue;
        };
        let inside = &after[..after.len() - rest.len() - 1];
        let in_comment = || {
            out.bytes()
                .rev()
                .take_while(|&byte| byte != b'\n')
                .take(MAX_LINE)
                .any(|byte| byte == b';')
        };
        *out += &match evaluate(inside, lookup).or_else(|fault| {
            name.strip_suffix("_0")
                .and_then(|name| lookup(name, 0))
                .ok_or(fault)
        }) {
            Ok(value) => value.to_string(),
            Err(_) if in_comment() => format!("[{inside}]"),
            Err(fault) => return Err(fault),
        };
        text = rest;
    }
    out.push_str(text);
    Ok(())
}

/// How far back a comment's start is looked for, so that one endless line takes no quadratic time.
const MAX_LINE: usize = 1000;

fn fact(name: &str, index: usize, settings: &Settings, facts: &Facts) -> Option<Term> {
    let axis = |point: DVec2| point.to_array().get(index).copied();
    let (bed, first_layer) = (settings.machine.bed_shape.extent(), facts.first_layer);
    Some(Term::Number(match name {
        "layer_num" => facts.layer_num as f64,
        "layer_z" => facts.layer_z,
        "max_layer_z" => facts.max_layer_z,
        "total_layer_count" => facts.total_layer_count as f64,
        "first_layer_print_min" => axis(first_layer.0)?,
        "first_layer_print_max" => axis(first_layer.1)?,
        "first_layer_print_size" => axis(first_layer.1 - first_layer.0)?,
        "print_bed_min" => axis(bed.0)?,
        "print_bed_max" => axis(bed.1)?,
        "print_bed_size" => axis(bed.1 - bed.0)?,
        "park_x" => facts.park.0.x,
        "park_y" => facts.park.0.y,
        "park_z" => facts.park.1,
        "initial_tool" | "initial_extruder" | "current_extruder" => 0.0,
        _ => return None,
    }))
}

/// A percentage of another setting is worked out, since firmware would read `Z150%` as 150 mm.
fn setting(name: &str, settings: &Settings) -> Option<Term> {
    let text = settings.get(name)?;
    match (
        settings.description(name).ok()?.kind,
        text.strip_suffix('%'),
    ) {
        (Kind::Code, _) => None,
        (Kind::Relative { of, .. }, Some(percent)) => Some(Term::Number(
            percent.parse::<f64>().ok()? / 100.0 * setting(of, settings)?.number().ok()?,
        )),
        _ => Some(text.parse().map_or(Term::Text(text), Term::Number)),
    }
}
