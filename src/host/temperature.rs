//! Temperature reports, such as `T:19.38 /200.00 B:19.38 /0.00 @:0 B@:0 W:?`.

use serde::Serialize;

/// A heater this close to its target is there. Much tighter, and a swinging heater would seem to heat for ever.
const AT_TARGET_CELSIUS: f64 = 5.0;

/// One heater, in °C.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Reading {
    pub actual: f64,
    /// Older firmware leaves it out while it waits for a heater.
    pub target: Option<f64>,
}

impl Reading {
    /// Whether the heater has yet to warm up to `target`.
    pub fn is_below(&self, target: f64) -> bool {
        self.actual < target - AT_TARGET_CELSIUS
    }

    fn is_under_way(&self) -> bool {
        self.target
            .is_none_or(|target| target > 0.0 && (target - self.actual).abs() > AT_TARGET_CELSIUS)
    }
}

/// The heaters that a report names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Temperatures {
    pub nozzle: Option<Reading>,
    pub bed: Option<Reading>,
}

impl Temperatures {
    pub fn parse(line: &str) -> Option<Self> {
        // Position reports and echoed settings also hold `B:` and `T:`, but never first.
        if !["T:", "T0:", "B:"].iter().any(|key| line.starts_with(key)) {
            return None;
        }
        let report = Self {
            nozzle: reading(line, "T:").or_else(|| reading(line, "T0:")),
            bed: reading(line, "B:"),
        };
        (report != Self::default()).then_some(report)
    }

    /// Whether the report could come from a wait for a heater, as opposed to one on a timer.
    pub fn is_under_way(&self) -> bool {
        [self.nozzle, self.bed]
            .iter()
            .flatten()
            .any(Reading::is_under_way)
    }

    /// Takes what `report` says and keeps what it leaves out.
    pub fn update(&mut self, report: Self) {
        for (known, new) in [
            (&mut self.nozzle, report.nozzle),
            (&mut self.bed, report.bed),
        ] {
            if let Some(new) = new {
                *known = Some(Reading {
                    target: new.target.or(known.and_then(|old| old.target)),
                    ..new
                });
            }
        }
    }
}

fn reading(line: &str, key: &str) -> Option<Reading> {
    let (at, _) = line
        .match_indices(key)
        .find(|&(at, _)| at == 0 || line[..at].ends_with(' '))?;
    let (actual, rest) = leading_number(&line[at + key.len()..])?;
    let target = rest
        .trim_start()
        .strip_prefix('/')
        .and_then(leading_number)
        .map(|(target, _)| target);
    Some(Reading { actual, target })
}

fn leading_number(text: &str) -> Option<(f64, &str)> {
    let text = text.trim_start();
    let (digits, rest) = text.split_at(
        text.bytes()
            .take_while(|b| matches!(b, b'0'..=b'9' | b'.' | b'-'))
            .count(),
    );
    Some((
        digits
            .parse()
            .ok()
            .filter(|value: &f64| value.is_finite())?,
        rest,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn both(line: &str) -> [Option<(f64, Option<f64>)>; 2] {
        let report = Temperatures::parse(line).unwrap_or_default();
        [report.nozzle, report.bed]
            .map(|heater| heater.map(|reading| (reading.actual, reading.target)))
    }

    #[test]
    fn reads_each_firmwares_spelling() {
        for line in [
            "T:19.50 /200.00 B:21.00 /60.00 @:0 B@:0 W:?",
            "T:19.5 /200.0 B:21.0 /60.0 T0:19.5 /200.0 @:0 B@:0 P:22.1 A:25.0",
            "B:21.0 /60.0 T0:19.5 /200.0",
            "T:19.50/ 200.00 B:21.00/ 60.00 @:64",
        ] {
            assert_eq!(
                both(line),
                [Some((19.5, Some(200.0))), Some((21.0, Some(60.0)))],
                "{line}"
            );
        }
        assert_eq!(both("T:150.2 E:0 W:?"), [Some((150.2, None)), None]);
    }

    #[test]
    fn a_position_report_is_no_temperature() {
        assert_eq!(
            both("X:0.00 Y:0.00 Z:0.00 E:0.00 Count A:0 B:800 Z:0"),
            [None, None]
        );
    }

    #[test]
    fn a_partial_report_keeps_the_rest() {
        let mut known = Temperatures::parse("T:20 /200 B:60 /60").unwrap();
        known.update(Temperatures::parse("T:25").unwrap());
        assert_eq!(Some(known), Temperatures::parse("T:25 /200 B:60 /60"));
    }
}
