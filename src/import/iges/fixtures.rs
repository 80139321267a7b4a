//! Writes small IGES files for tests.

use std::fmt::Display;

/// The entities of a file, each with its form, its matrix and its parameters, the type first.
#[derive(Clone, Default)]
pub struct Writer(Vec<(usize, usize, String)>);

pub fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(",")
}

impl Writer {
    /// Returns the pointer to the entity.
    pub fn add(&mut self, parameters: impl Into<String>) -> usize {
        self.add_with(0, 0, parameters)
    }

    pub fn add_with(&mut self, form: usize, matrix: usize, parameters: impl Into<String>) -> usize {
        self.0.push((form, matrix, parameters.into()));
        2 * self.0.len() - 1
    }

    pub fn line(&mut self, from: [f64; 3], to: [f64; 3]) -> usize {
        self.add(format!("110,{},{}", list(from), list(to)))
    }

    /// A level circle about the z axis.
    pub fn circle(&mut self, radius: f64, z: f64) -> usize {
        self.add(format!("100,{z},0,0,{radius},0,{radius},0"))
    }

    /// A level plane within `curve`.
    pub fn cap(&mut self, curve: usize, z: f64) -> usize {
        self.add_with(1, 0, format!("108,0,0,1,{z},{curve},0,0,0,0"))
    }

    /// The whole surface that `curve` sweeps about the z axis.
    pub fn revolve(&mut self, curve: usize) -> usize {
        let axis = self.line([0.0; 3], [0.0, 0.0, 1.0]);
        self.add(format!("120,{axis},{curve},0,6.28318530717959"))
    }

    /// A level B-spline square from -10 to 10, with parameters from 0 to 1.
    pub fn square(&mut self, z: f64) -> usize {
        self.add(format!(
            "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,-10,-10,{z},10,-10,{z},-10,10,{z},1.D1,10,{z},0,1,0,1"
        ))
    }

    /// The file, with the global fields for its scale, its unit flag and its unit's name.
    pub fn text(&self, unit: &str) -> String {
        let global = format!("1H,,1H;,7Hä,b;c,d,4Htest,,,32,38,6,308,15,,{unit};");
        let (mut directory, mut parameters) = (Vec::new(), Vec::new());
        for (index, (form, matrix, record)) in self.0.iter().enumerate() {
            let (kind, first, record) = (&record[..3], parameters.len() + 1, format!("{record};"));
            let lines = record.as_bytes().chunks(64).map(String::from_utf8_lossy);
            parameters.extend(lines.map(|line| format!("{line:64}{:8}", 2 * index + 1)));
            directory.push(format!(
                "{kind:>8}{first:8}{:32}{matrix:8}{:8}00000000",
                "", ""
            ));
            directory.push(format!(
                "{kind:>8}{:16}{:8}{form:8}",
                "",
                parameters.len() + 1 - first
            ));
        }
        let sections = [
            ('S', vec![String::new()]),
            ('G', vec![global]),
            ('D', directory),
            ('P', parameters),
            ('T', vec![String::new()]),
        ];
        let numbered = |(letter, lines): (char, Vec<String>)| {
            (1..)
                .zip(lines)
                .map(move |(number, line): (usize, String)| {
                    format!("{line:72}{letter}{number:7}\n")
                })
        };
        sections.into_iter().flat_map(numbered).collect()
    }
}
