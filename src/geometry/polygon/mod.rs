//! Boolean operations, offsets and searches on polygons. Only this module names the polygon library.

mod area;
mod edges;
mod lanes;
mod medial;
mod merge;
mod offset;
mod overlay;
#[cfg(test)]
mod tests;

pub use area::*;
pub use edges::*;
pub use medial::*;
pub use merge::*;
