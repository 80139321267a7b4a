//! Roots of functions of one variable.

use std::ops::{Add, Mul};

use super::MAX_DEGREE;

/// Spares a division for each term of a polynomial. The slope of a rational curve has twice its degree.
const RECIPROCALS: [f64; 2 * MAX_DEGREE] = {
    let (mut table, mut i) = ([0.0; 2 * MAX_DEGREE], 1);
    while i < table.len() {
        table[i] = 1.0 / i as f64;
        i += 1;
    }
    table
};

/// Every second step at least halves the bracket, so this many reach the last bit of any root.
const MAX_STEPS: usize = 128;

/// Halvings after which the roots that remain in a piece of a polynomial count as one multiple root.
const MAX_DEPTH: u32 = 40;

/// A root of `f` between `a` and `b`, at which it takes the values `fa` and `fb`, to within `slack` in value.
/// Where the two have one sign, it is the end that comes nearer to zero.
///
/// False position with Anderson and Björck's damping, which converges nearly as fast as Newton's method and, unlike
/// it, cannot leave the bracket beside a tangent.
pub fn bracketed(
    f: &dyn Fn(f64) -> f64,
    [mut a, mut b]: [f64; 2],
    [mut fa, mut fb]: [f64; 2],
    slack: f64,
) -> f64 {
    if (fa > 0.0) == (fb > 0.0) || fa == 0.0 || fb == 0.0 {
        return if fa.abs() <= fb.abs() { a } else { b };
    }
    for step in 0..MAX_STEPS {
        let secant = b - fb * (b - a) / (fb - fa);
        let stalled = step >= 6 && step % 2 == 0;
        let t = if stalled || (secant - a) * (secant - b) >= 0.0 {
            a.midpoint(b)
        } else {
            secant
        };
        let ft = f(t);
        if ft.abs() <= slack || t == a || t == b {
            return t;
        }
        if (ft > 0.0) == (fb > 0.0) {
            let damping = 1.0 - ft / fb;
            fa *= if damping > 0.0 { damping } else { 0.5 };
        } else {
            (a, fa) = (b, fb);
        }
        (b, fb) = (t, ft);
    }
    b
}

/// Row `n` of Pascal's triangle.
pub(super) fn binomials(n: usize) -> Vec<f64> {
    let next = |value: &mut f64, k: usize| {
        Some(std::mem::replace(
            value,
            *value * (n - k) as f64 / (k + 1) as f64,
        ))
    };
    (0..=n).scan(1.0, next).collect()
}

/// The value at `t` of the polynomial with `count` Bernstein coefficients, by Horner's rule.
#[inline]
pub(super) fn blend<T: Add<Output = T> + Mul<f64, Output = T>>(
    count: usize,
    coefficient: impl Fn(usize) -> T,
    t: f64,
) -> T {
    let (mut sum, mut factor) = (coefficient(0), 1.0);
    for (i, reciprocal) in RECIPROCALS[..count].iter().enumerate().skip(1) {
        factor *= t * (count - i) as f64 * reciprocal;
        sum = sum * (1.0 - t) + coefficient(i) * factor;
    }
    sum
}

/// The value at `t` of the polynomial with these Bernstein coefficients.
pub fn bernstein(coefficients: &[f64], t: f64) -> f64 {
    let s = 1.0 - t;
    match *coefficients {
        [a, b] => a * s + b * t,
        [a, b, c] => (a * s + 2.0 * b * t) * s + c * t * t,
        [a, b, c, d] => (a * s + 3.0 * b * t) * s * s + (3.0 * c * s + d * t) * t * t,
        _ => blend(coefficients.len(), |i| coefficients[i], t),
    }
}

/// Where between 0 and 1 the polynomial with these Bernstein coefficients changes sign, ascending.
pub fn sign_changes(coefficients: &[f64]) -> Vec<f64> {
    let mut found = Vec::new();
    isolate(coefficients, [0.0, 1.0], 0, &mut found);
    found
}

fn isolate(coefficients: &[f64], [from, to]: [f64; 2], depth: u32, found: &mut Vec<f64>) {
    let changes = coefficients
        .windows(2)
        .filter(|pair| (pair[0] > 0.0) != (pair[1] > 0.0))
        .count();
    if changes > 1 && depth < MAX_DEPTH {
        let (mut low, mut high) = (coefficients.to_vec(), coefficients.to_vec());
        for (round, first) in low.iter_mut().enumerate().skip(1) {
            for i in 0..high.len() - round {
                high[i] = high[i].midpoint(high[i + 1]);
            }
            *first = high[0];
        }
        isolate(&low, [from, from.midpoint(to)], depth + 1, found);
        isolate(&high, [from.midpoint(to), to], depth + 1, found);
    } else if changes % 2 == 1 {
        // A zero at an end counts as negative, so that a root further in is not mistaken for it.
        let ends = [coefficients[0], coefficients[coefficients.len() - 1]];
        let ends = ends.map(|value| {
            if value == 0.0 {
                -f64::MIN_POSITIVE
            } else {
                value
            }
        });
        let rounding = 2.0
            * f64::EPSILON
            * coefficients
                .iter()
                .fold(0.0, |most, value| value.abs().max(most));
        found.push(
            from + (to - from)
                * bracketed(&|t| bernstein(coefficients, t), [0.0, 1.0], ends, rounding),
        );
    }
}
