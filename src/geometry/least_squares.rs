//! Small dense linear least-squares problems.

/// The normal equations for `N` unknowns, which should all be on about one scale.
pub struct LeastSquares<const N: usize> {
    matrix: [[f64; N]; N],
    values: [f64; N],
}

impl<const N: usize> Default for LeastSquares<N> {
    fn default() -> Self {
        Self {
            matrix: [[0.0; N]; N],
            values: [0.0; N],
        }
    }
}

impl<const N: usize> LeastSquares<N> {
    /// Asks that `row` times the unknowns be `value`.
    #[inline]
    pub fn add(&mut self, row: [f64; N], value: f64, weight: f64) {
        for i in 0..N {
            let factor = weight * row[i];
            self.matrix[i]
                .iter_mut()
                .zip(&row)
                .for_each(|(sum, term)| *sum += factor * term);
            self.values[i] += factor * value;
        }
    }

    /// The best unknowns. Each has a `damping`, which pulls it towards 0 if the rows leave it open.
    pub fn solve(mut self, damping: [f64; N]) -> Option<[f64; N]> {
        cholesky(self.matrix.as_flattened_mut(), &damping, &mut self.values);
        self.values
            .iter()
            .all(|unknown| unknown.is_finite())
            .then_some(self.values)
    }
}

/// Turns the lower triangle of `matrix` into its factor, and `values` into the solution.
fn cholesky(matrix: &mut [f64], damping: &[f64], values: &mut [f64]) {
    let n = values.len();
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    for i in 0..n {
        let (above, row) = matrix.split_at_mut(i * n);
        for (j, earlier) in above.chunks_exact(n).enumerate() {
            row[j] = (row[j] - dot(&row[..j], earlier)) / earlier[j];
        }
        row[i] = (row[i] - dot(&row[..i], row) + damping[i]).sqrt();
        values[i] = (values[i] - dot(&row[..i], values)) / row[i];
    }
    for i in (0..n).rev() {
        values[i] = (values[i]
            - (i + 1..n)
                .map(|k| matrix[k * n + i] * values[k])
                .sum::<f64>())
            / matrix[i * n + i];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weighs_its_rows_and_leaves_an_open_unknown_at_zero() {
        let mut system = LeastSquares::default();
        for (x, y, weight) in [(0.0, 1.0, 1.0), (2.0, 4.0, 3.0), (2.0, 8.0, 1.0)] {
            system.add([1.0, x, 0.0], y, weight);
        }
        let [offset, slope, open] = system.solve([0.0, 0.0, 1e-9]).unwrap();
        assert!((offset - 1.0).abs() < 1e-12 && (slope - 2.0).abs() < 1e-12 && open == 0.0);
    }
}
