//! The free-format fields of the global and parameter sections, and what the global ones say about the file.

use super::IgesError;

/// The units in the order of their flags, from 1, with their millimetres. Flag 3 defers to the name.
const UNITS: [(&str, f64); 11] = [
    ("IN", 25.4),
    ("MM", 1.0),
    ("INCH", 25.4),
    ("FT", 304.8),
    ("MI", 1_609_344.0),
    ("M", 1000.0),
    ("KM", 1e6),
    ("MIL", 0.0254),
    ("UM", 0.001),
    ("CM", 10.0),
    ("UIN", 0.000_025_4),
];

/// The characters that end a field and a record.
#[derive(Clone, Copy, Debug)]
pub struct Delimiters([char; 2]);

impl Delimiters {
    /// The first two fields of the global section declare them, or are empty to keep the usual ones.
    pub fn declared(global: &str) -> Self {
        let declared = |field: &str| {
            field
                .trim_start()
                .strip_prefix("1H")
                .and_then(|rest| rest.chars().next())
        };
        let field = declared(global).unwrap_or(',');
        let skipped = if declared(global).is_some() { 2 } else { 1 };
        let second = global.splitn(skipped + 1, field).nth(skipped);
        Self([field, second.and_then(declared).unwrap_or(';')])
    }

    /// The fields of one record, with strings reduced to their contents.
    pub fn fields(self, record: &str) -> impl Iterator<Item = &str> {
        let mut rest = Some(record);
        std::iter::from_fn(move || {
            let text = rest?.trim_start();
            let (string, after) = self
                .string(text)
                .map_or((None, text), |(string, after)| (Some(string), after));
            let (field, after) = after.split_at(after.find(self.0).unwrap_or(after.len()));
            rest = after.strip_prefix(self.0[0]);
            Some(string.unwrap_or(field.trim_end()))
        })
    }

    /// Splits a leading string such as `2HMM` from what follows it. Writers count either characters or bytes.
    fn string(self, text: &str) -> Option<(&str, &str)> {
        let (digits, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit())?);
        let (rest, count) = (rest.strip_prefix('H')?, digits.parse().ok()?);
        let by_characters = rest.char_indices().nth(count).map(|(end, _)| end);
        let splits = [by_characters, Some(count)]
            .into_iter()
            .filter_map(|end| rest.split_at_checked(end?));
        let miscounted = || rest.split_at(rest.find(self.0).unwrap_or(rest.len()));
        Some(
            splits
                .into_iter()
                .find(|(_, after)| after.trim_start().starts_with(self.0))
                .unwrap_or_else(miscounted),
        )
    }
}

/// An empty field is zero, and one that is not a number is NaN. The exponent may follow a D.
pub fn number(field: &str) -> f64 {
    if field.is_empty() {
        return 0.0;
    }
    let tidied = || fast_float2::parse(field.replace(['D', 'd'], "E").replace(' ', ""));
    fast_float2::parse(field)
        .or_else(|_| tidied())
        .unwrap_or(f64::NAN)
}

/// The millimetres in one unit of the file's coordinates.
pub fn millimetres(
    global: &str,
    delimiters: Delimiters,
    warnings: &mut Vec<String>,
) -> Result<f64, IgesError> {
    let fields: Vec<&str> = delimiters.fields(global).collect();
    let [scale, flag, name] =
        [12, 13, 14].map(|index| fields.get(index).copied().unwrap_or_default());
    let named = UNITS
        .iter()
        .find(|unit| unit.0.eq_ignore_ascii_case(name.trim()));
    let flagged = (1..)
        .zip(&UNITS)
        .find(|&(index, _)| index != 3 && f64::from(index) == number(flag));
    let unit = match flagged.map(|(_, unit)| unit).or(named) {
        Some(unit) => unit.1,
        None if flag.is_empty() && name.is_empty() => {
            warnings.push(
                "The IGES file names no unit, so it is read in inches, as the standard says."
                    .into(),
            );
            UNITS[0].1
        }
        None => return Err(IgesError::Unit(format!("{name:.20} (flag {flag:.20})"))),
    };
    if named.is_some_and(|named| named.1 != unit) {
        warnings.push(format!(
            "The IGES file names the unit {name}, but its flag means {unit} mm, which is used. Check the size."
        ));
    }
    let scale = Some(number(scale))
        .filter(|scale| scale.is_normal() && *scale > 0.0)
        .unwrap_or(1.0);
    if scale != 1.0 {
        warnings.push(format!(
            "The IGES file is drawn at {scale} times its real size, and is read at the real size."
        ));
    }
    Ok(unit / scale)
}
