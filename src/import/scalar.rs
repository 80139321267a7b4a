//! Numbers in the binary data of PLY and PCD.

/// A type of number, with its size in bytes, which is from 1 to 8.
#[derive(Clone, Copy)]
pub enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

impl Scalar {
    pub fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size
    }

    /// The number that `bytes` start with, unless they are too few or no float has this size.
    #[inline]
    pub fn read(self, bytes: &[u8], is_big_endian: bool) -> Option<f64> {
        let (bytes, spare) = (bytes.get(..self.size())?.iter(), 64 - 8 * self.size());
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if is_big_endian {
            bytes.fold(0, append)
        } else {
            bytes.rfold(0, append)
        };
        match self {
            Self::Signed(_) => Some((((bits << spare) as i64) >> spare) as f64),
            Self::Unsigned(_) => Some(bits as f64),
            Self::Float(4) => Some(f32::from_bits(bits as u32).into()),
            Self::Float(8) => Some(f64::from_bits(bits)),
            Self::Float(_) => None,
        }
    }
}
