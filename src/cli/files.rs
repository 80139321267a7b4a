//! Reading input, and writing output so that a failed run leaves an existing file untouched.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use lamella::Model;

use super::Failure;

/// Refuses a file over the library's limit without loading it.
pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let attempt = || {
        let too_large =
            || io::Error::other("it is larger than the limit of 1 GiB. Export it with less detail");
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        if size > Model::MAX_FILE_BYTES {
            return Err(too_large());
        }
        let mut bytes = Vec::new();
        let no_memory = |_| {
            io::Error::other(
                "there is not enough memory for it. The limits are 1 GiB and 20 million triangles or points",
            )
        };
        bytes.try_reserve_exact(size as usize).map_err(no_memory)?;
        // A pipe or a device has no size to check beforehand.
        let mut limited = file.take(Model::MAX_FILE_BYTES);
        limited.read_to_end(&mut bytes)?;
        if limited.into_inner().read(&mut [0])? > 0 {
            Err(too_large())
        } else {
            Ok(bytes)
        }
    };
    attempt().map_err(|cause| Failure::Refused(format!("cannot read {path:?}: {cause}")))
}

/// Refuses an output that would replace one of the inputs.
pub fn keep_apart<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a std::path::PathBuf>,
) -> Result<(), Failure> {
    let Ok(target) = output.canonicalize() else {
        return Ok(());
    };
    if inputs
        .into_iter()
        .any(|input| input.canonicalize().is_ok_and(|input| input == target))
    {
        return Err(Failure::WrongCall(format!(
            "the output {output:?} is also an input; give it another name"
        )));
    }
    Ok(())
}

/// Writes beside the target and then renames, so that the target is either as it was or complete.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let attempt = || {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            // Such as /dev/stdout, which must not be replaced.
            return fs::write(path, bytes);
        }
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let create = |draft: &Path| File::create_new(draft);
        let mut draft =
            tempfile::Builder::new().make_in(target.parent().unwrap_or(Path::new(".")), create)?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        draft.write_all(bytes)?;
        draft
            .persist(target)
            .map(drop)
            .map_err(|failed| failed.error)
    };
    attempt().map_err(|cause| Failure::Refused(format!("cannot write {path:?}: {cause}")))
}

/// Prints a result. A reader that has gone, as with `| head`, is no fault.
pub fn print(text: &str) -> Result<(), Failure> {
    match writeln!(io::stdout().lock(), "{}", text.trim_end()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Failure::Refused(format!(
            "cannot write the result: {cause}"
        ))),
        _ => Ok(()),
    }
}
