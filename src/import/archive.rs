//! ZIP and gzip, unpacked within the limit on bytes.

use std::io::{Cursor, Read};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::limits::{LimitError, MAX_BYTES};
use super::text::excerpt;

/// Why a compressed file could not be unpacked.
#[derive(Debug, thiserror::Error)]
pub enum ArchiveError {
    #[error(
        "the file is truncated or damaged: it starts as a ZIP archive but lacks the end. Download it again"
    )]
    Truncated,
    #[error("\"{name}\" cannot be unzipped: {cause}. Download or export the file again")]
    Entry { name: String, cause: String },
    #[error("the archive lacks its part \"{0}\". Export the file again")]
    Missing(String),
    #[error(transparent)]
    Limit(#[from] LimitError),
}

/// Deflate cannot shrink data further than this, so a larger declared size is not worth reserving.
const BEST_COMPRESSION: u64 = 1032;

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

pub fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1F\x8B\x08")
}

pub fn gunzip(bytes: &[u8], name: &str) -> Result<Vec<u8>, ArchiveError> {
    match gunzipped_size(bytes).map_err(|cause| unreadable(name, &cause))? {
        size @ ..=MAX_BYTES => unpack(&mut MultiGzDecoder::new(bytes), size, name),
        _ => Err(LimitError::Unzipped.into()),
    }
}

/// The size in the trailer wraps around at 4 GiB, so it is measured with a pass that keeps nothing.
fn gunzipped_size(bytes: &[u8]) -> std::io::Result<u64> {
    let mut stream = MultiGzDecoder::new(bytes).take(MAX_BYTES + 1);
    std::io::copy(&mut stream, &mut std::io::sink())
}

/// How many bytes unpacking a file adds: none if it is not packed, or is refused anyway.
pub fn unpacked_size(bytes: &[u8]) -> u64 {
    if is_zip(bytes) {
        Archive::open(bytes).map_or(0, |archive| archive.unzipped_bytes)
    } else if is_gzip(bytes) {
        gunzipped_size(bytes).unwrap_or_default()
    } else {
        0
    }
}

/// An open ZIP file.
pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    packed_bytes: u64,
    /// Of all its entries, as it declares them.
    pub unzipped_bytes: u64,
    /// The entries' names, in the archive's order.
    pub names: Vec<String>,
    by_key: rustc_hash::FxHashMap<String, usize>,
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, ArchiveError> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(|_| ArchiveError::Truncated)?;
        let sizes = (0..zip.len()).filter_map(|index| Some(zip.by_index_data(index).ok()?.size()));
        let unzipped_bytes = sizes.fold(0, u64::saturating_add);
        if unzipped_bytes > MAX_BYTES {
            return Err(LimitError::Unzipped.into());
        }
        let names: Vec<String> = zip
            .file_names()
            .map(|name| name.unwrap_or_default().into_owned())
            .collect();
        let by_key = names.iter().map(|name| key(name)).zip(0..).collect();
        Ok(Self {
            zip,
            packed_bytes: bytes.len() as u64,
            unzipped_bytes,
            names,
            by_key,
        })
    }

    /// The number of the entry at `path`.
    pub fn find(&self, path: &str) -> Option<usize> {
        self.by_key.get(&key(path)).copied()
    }

    pub fn is_empty(&self, entry: usize) -> bool {
        self.zip
            .by_index_data(entry)
            .is_ok_and(|file| file.size() == 0)
    }

    pub fn read(&mut self, entry: usize) -> Result<Vec<u8>, ArchiveError> {
        let name = &self.names[entry];
        let mut file = self
            .zip
            .by_index(entry)
            .map_err(|cause| unreadable(name, &cause))?;
        let size = file.size().min(self.packed_bytes * BEST_COMPRESSION);
        unpack(&mut file, size, name)
    }
}

/// Package paths are equal whatever their letter case, leading slash and percent escapes.
fn key(path: &str) -> String {
    let mut rest = path
        .trim_start_matches("./")
        .trim_start_matches(['/', '\\'])
        .as_bytes();
    let mut key = Vec::with_capacity(rest.len());
    while let Some(&byte) = rest.split_off_first() {
        let digits = rest
            .get(..2)
            .filter(|_| byte == b'%')
            .and_then(|digits| str::from_utf8(digits).ok());
        match digits.and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(escaped) => {
                key.push(escaped);
                rest = &rest[2..];
            }
            None => key.push(if byte == b'\\' { b'/' } else { byte }),
        }
    }
    String::from_utf8_lossy(&key).to_ascii_lowercase()
}

fn unpack(stream: &mut dyn Read, size: u64, name: &str) -> Result<Vec<u8>, ArchiveError> {
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(size as usize + 1)
        .map_err(|_| LimitError::Memory)?;
    stream
        .take(size + 1)
        .read_to_end(&mut bytes)
        .map_err(|cause| unreadable(name, &cause))?;
    if bytes.len() as u64 > size {
        return Err(unreadable(name, &"it is larger than the archive says"));
    }
    Ok(bytes)
}

fn unreadable(name: &str, cause: &dyn std::fmt::Display) -> ArchiveError {
    ArchiveError::Entry {
        name: excerpt(name),
        cause: cause.to_string(),
    }
}
