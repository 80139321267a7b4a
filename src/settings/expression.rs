//! The arithmetic and comparisons inside a placeholder's braces.

use std::fmt;

use super::template::TemplateError;

/// A placeholder's value. A comparison gives the number 0 or 1.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Number(f64),
    Text(String),
}

impl Term {
    pub fn number(&self) -> Result<f64, TemplateError> {
        match self {
            Self::Number(number) => Ok(*number),
            Self::Text(text) => Err(TemplateError::NotANumber(text.clone())),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => write!(out, "{}", (number * 1e5).round() / 1e5 + 0.0),
            Self::Text(text) => out.write_str(text),
        }
    }
}

/// Gives the value of a name, or of `name[index]`.
pub type Lookup<'a> = &'a dyn Fn(&str, usize) -> Option<Term>;

/// Operators from the loosest to the tightest. Within a level, none follows another that it starts with.
const LEVELS: [&[&str]; 6] = [
    &["||", "or"],
    &["&&", "and"],
    &["==", "!="],
    &["<=", ">=", "<", ">"],
    &["+", "-"],
    &["*", "/", "%"],
];
/// Deeper brackets than anyone writes, and far short of the stack's end.
const MAX_DEPTH: usize = 64;

pub fn evaluate(source: &str, lookup: Lookup) -> Result<Term, TemplateError> {
    let mut parser = Parser {
        source,
        rest: source,
        lookup,
        depth: 0,
    };
    let value = parser.expression()?;
    let finite = value.number().map_or(true, f64::is_finite);
    if parser.rest.trim().is_empty() && finite {
        Ok(value)
    } else {
        Err(parser.fault())
    }
}

struct Parser<'a> {
    source: &'a str,
    rest: &'a str,
    lookup: Lookup<'a>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn fault(&self) -> TemplateError {
        TemplateError::Syntax(self.source.chars().take(80).collect())
    }

    fn take(&mut self, token: &str) -> bool {
        let in_word = |c: char| c.is_alphanumeric() || c == '_';
        let after = self.rest.trim_start().strip_prefix(token);
        let after =
            after.filter(|after| !(token.starts_with(in_word) && after.starts_with(in_word)));
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    fn expect(&mut self, token: &str) -> Result<(), TemplateError> {
        if self.take(token) {
            Ok(())
        } else {
            Err(self.fault())
        }
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self
            .rest
            .split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn nested(
        &mut self,
        parse: fn(&mut Self) -> Result<Term, TemplateError>,
    ) -> Result<Term, TemplateError> {
        self.depth += 1;
        let value = if self.depth > MAX_DEPTH {
            Err(self.fault())
        } else {
            parse(self)
        };
        self.depth -= 1;
        value
    }

    fn expression(&mut self) -> Result<Term, TemplateError> {
        let condition = self.binary(0)?;
        if !self.take("?") {
            return Ok(condition);
        }
        let yes = self.nested(Self::expression)?;
        self.expect(":")?;
        let no = self.nested(Self::expression)?;
        Ok(if condition.number()? != 0.0 { yes } else { no })
    }

    fn binary(&mut self, level: usize) -> Result<Term, TemplateError> {
        let Some(operators) = LEVELS.get(level) else {
            return self.operand();
        };
        let mut left = self.binary(level + 1)?;
        while let Some(operator) = operators.iter().find(|operator| self.take(operator)) {
            left = apply(operator, &left, &self.binary(level + 1)?)?;
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Term, TemplateError> {
        if self.take("-") {
            return Ok(Term::Number(-self.nested(Self::operand)?.number()?));
        }
        if self.take("!") || self.take("not") {
            return Ok(Term::Number(f64::from(
                self.nested(Self::operand)?.number()? == 0.0,
            )));
        }
        if self.take("(") {
            let value = self.nested(Self::expression)?;
            return self.expect(")").map(|()| value);
        }
        if self.take("\"") {
            let text = self.take_while(|c| c != '"');
            return self.expect("\"").map(|()| Term::Text(text.into()));
        }
        self.rest = self.rest.trim_start();
        match self.take_while(|c| c.is_ascii_alphanumeric() || "_.".contains(c)) {
            "" => Err(self.fault()),
            "true" => Ok(Term::Number(1.0)),
            "false" => Ok(Term::Number(0.0)),
            word => word.parse().map(Term::Number).or_else(|_| self.named(word)),
        }
    }

    fn named(&mut self, name: &str) -> Result<Term, TemplateError> {
        let unknown = || TemplateError::Unknown(name.chars().take(80).collect());
        if self.take("(") {
            let mut arguments = vec![self.nested(Self::expression)?.number()?];
            while self.take(",") {
                arguments.push(self.nested(Self::expression)?.number()?);
            }
            self.expect(")")?;
            return Ok(Term::Number(match (name, &arguments[..]) {
                ("min", &[a, b]) => a.min(b),
                ("max", &[a, b]) => a.max(b),
                ("int", &[a]) => a.trunc(),
                ("round", &[a]) => a.round(),
                _ => return Err(unknown()),
            }));
        }
        let mut index = 0;
        if self.take("[") {
            index = self.nested(Self::expression)?.number()? as usize;
            self.expect("]")?;
        }
        (self.lookup)(name, index).ok_or_else(unknown)
    }
}

fn apply(operator: &str, left: &Term, right: &Term) -> Result<Term, TemplateError> {
    if let "==" | "!=" = operator {
        return Ok(Term::Number(f64::from(
            (left == right) == (operator == "=="),
        )));
    }
    let (a, b) = (left.number()?, right.number()?);
    Ok(Term::Number(match operator {
        "||" | "or" => f64::from(a != 0.0 || b != 0.0),
        "&&" | "and" => f64::from(a != 0.0 && b != 0.0),
        "<=" => f64::from(a <= b),
        ">=" => f64::from(a >= b),
        "<" => f64::from(a < b),
        ">" => f64::from(a > b),
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        _ => a % b,
    }))
}
