//! One direction of a serial cable, which splits, delays, damages and loses what it carries.

use std::collections::VecDeque;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

/// The chance of each fault for each line. A line takes one fault at most: two can cancel in an XOR checksum, and no
/// host could tell.
#[derive(Clone, Copy, Debug)]
pub struct Noise {
    pub corrupt_byte: f64,
    pub drop_byte: f64,
    pub drop_line: f64,
    pub split: f64,
    pub stall: f64,
    pub longest_stall_seconds: f64,
}

impl Noise {
    pub const NONE: Self = Self {
        corrupt_byte: 0.0,
        drop_byte: 0.0,
        drop_line: 0.0,
        split: 0.0,
        stall: 0.0,
        longest_stall_seconds: 0.0,
    };
}

/// Rewrites one line, or leaves it alone.
type Tamper = Box<dyn FnMut(&str) -> Option<String>>;

pub struct Cable {
    pub noise: Noise,
    /// Leaves out the two kinds of damage that no host can help, where firmware takes a checksum with no number. One
    /// turns a line's number into a command. The other alters the command of a probe: since a probe must go out when
    /// the line before may still be on the wire, that line's error can cut off its number too.
    pub spares_fragments: bool,
    random: TestRng,
    tamper: Tamper,
    /// Chunks in order, with the time at which each arrives.
    chunks: VecDeque<(f64, Vec<u8>)>,
}

impl Cable {
    pub fn new(noise: Noise, seed: u64) -> Self {
        let random = TestRng::from_seed(
            RngAlgorithm::XorShift,
            &[seed.to_le_bytes(), (!seed).to_be_bytes()].concat(),
        );
        Self {
            noise,
            spares_fragments: false,
            random,
            tamper: Box::new(|_| None),
            chunks: VecDeque::new(),
        }
    }

    /// Rewrites the next `times` lines that hold `part`, each with its newline.
    pub fn rewrite(
        &mut self,
        part: &'static str,
        mut times: usize,
        change: impl Fn(&str) -> String + 'static,
    ) {
        self.tamper = Box::new(move |line| {
            times = times.checked_sub(usize::from(line.contains(part)))?;
            line.contains(part).then(|| change(line))
        });
    }

    /// Loses the next `times` lines that hold `part`.
    pub fn lose(&mut self, part: &'static str, times: usize) {
        self.rewrite(part, times, |_| String::new());
    }

    pub fn send(&mut self, text: &str, now: f64) {
        for line in text.split_inclusive('\n') {
            let line = (self.tamper)(line).unwrap_or_else(|| line.into());
            let mut bytes = self.damage(line.into_bytes());
            let mut arrival = self.chunks.back().map_or(now, |last| last.0.max(now));
            if self.random.random_bool(self.noise.stall) {
                arrival += self.random.random::<f64>().powi(3) * self.noise.longest_stall_seconds;
            }
            if !bytes.is_empty() && self.random.random_bool(self.noise.split) {
                let tail = bytes.split_off(self.random.random_range(0..bytes.len()));
                self.carry(arrival, bytes);
                (arrival, bytes) = (arrival + 0.002, tail);
            }
            self.carry(arrival, bytes);
        }
    }

    pub fn next_arrival(&self) -> f64 {
        self.chunks.front().map_or(f64::INFINITY, |chunk| chunk.0)
    }

    pub fn arrived(&mut self, now: f64) -> Option<Vec<u8>> {
        if self.next_arrival() <= now {
            self.chunks.pop_front().map(|chunk| chunk.1)
        } else {
            None
        }
    }

    /// Short chunks that arrive together are read together.
    fn carry(&mut self, arrival: f64, bytes: Vec<u8>) {
        match self.chunks.back_mut() {
            Some((at, joined)) if *at == arrival && joined.len() + bytes.len() <= 64 => {
                joined.extend(bytes)
            }
            _ => self.chunks.push_back((arrival, bytes)),
        }
    }

    /// Damage that a probe's command is spared hits its checksum instead.
    fn pick_byte(&mut self, line: &[u8]) -> usize {
        let at = self.random.random_range(0..line.len());
        match memchr::memmem::find(line, b"M105*") {
            Some(start) if self.spares_fragments && (start..start + 5).contains(&at) => start + 5,
            _ => at,
        }
    }

    fn damage(&mut self, mut bytes: Vec<u8>) -> Vec<u8> {
        let Noise {
            corrupt_byte,
            drop_byte,
            drop_line,
            ..
        } = self.noise;
        let luck: f64 = self.random.random();
        if luck < corrupt_byte {
            let at = self.pick_byte(&bytes);
            // Digits and newlines do the most harm, as the line still makes sense.
            let byte = match self.random.random_range(0..4) {
                0 => b'\n',
                1 => self.random.random_range(b'0'..=b'9'),
                _ => self.random.random(),
            };
            let frees_command = !bytes[..at].contains(&b' ') && b"\n\rGMTgmt".contains(&byte);
            bytes[at] = if frees_command && self.spares_fragments {
                b'?'
            } else {
                byte
            };
        } else if luck < corrupt_byte + drop_byte {
            bytes.remove(self.pick_byte(&bytes));
        } else if luck < corrupt_byte + drop_byte + drop_line {
            bytes.clear();
        }
        bytes
    }
}
