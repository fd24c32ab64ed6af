//! Keeps builds by their content. Any number of processes may use the cache at once.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::EngineError;

/// Where Verilator's builds are kept: `$MT9V_CACHE/verilator`, or `mt9v/verilator` in the user's
/// cache folder. It is safe to delete.
pub fn cache_folder() -> PathBuf {
    let chosen = std::env::var_os("MT9V_CACHE").filter(|path| !path.is_empty()).map(PathBuf::from);
    let root = chosen.or_else(|| Some(dirs::cache_dir()?.join("mt9v")));
    root.unwrap_or_else(|| ".mt9v-cache".into()).join("verilator")
}

/// Whether a build could be kept.
pub(crate) fn cache_is_writable() -> bool {
    let folder = cache_folder();
    fs::create_dir_all(&folder).and_then(|()| tempfile::tempfile_in(folder)).is_ok()
}

pub(super) fn blame(path: &Path) -> impl Fn(io::Error) -> EngineError {
    move |source| EngineError::Cache { path: path.to_owned(), source }
}

/// The file that `make` writes for `inputs`, from the cache if it is there.
///
/// `make` works in an empty folder and leaves `name` in it. The result moves into place whole,
/// with its checksum beside it: to load a library that a crash has cut short would be a bus error.
pub(super) fn cached(
    name: &str,
    inputs: &[&str],
    make: impl FnOnce(&Path) -> Result<(), EngineError>,
) -> Result<PathBuf, EngineError> {
    let hash =
        inputs.iter().fold(Sha256::new(), |hash, input| hash.chain_update(input).chain_update([0]));
    let folder = cache_folder();
    let folder = std::path::absolute(&folder).map_err(blame(&folder))?;
    let stem = format!("{:.32x}-", hash.finalize());
    let product = folder.join(format!("{stem}{name}"));
    let sum_path = product.with_extension("sha256");
    let checksum = || fs::read(&product).map(|bytes| format!("{:x}", Sha256::digest(bytes)));
    let is_whole = || checksum().is_ok_and(|sum| fs::read_to_string(&sum_path).ok() == Some(sum));
    if is_whole() {
        return Ok(product);
    }

    // The lock only saves work: a second run waits for the first one's build.
    fs::create_dir_all(&folder).map_err(blame(&folder))?;
    let lock_path = product.with_extension("lock");
    let lock = File::create(&lock_path).map_err(blame(&folder))?;
    let is_alone = lock.lock().is_ok();
    if !is_whole() {
        let prefix = format!("{stem}work");
        let entries = fs::read_dir(&folder).map_err(blame(&folder))?.flatten();
        for entry in entries.filter(|it| it.file_name().to_string_lossy().starts_with(&prefix)) {
            // What a killed run left.
            let _ = is_alone.then(|| fs::remove_dir_all(entry.path()));
        }
        let work = tempfile::TempDir::with_prefix_in(prefix, &folder).map_err(blame(&folder))?;
        make(work.path())?;
        fs::rename(work.path().join(name), &product).map_err(blame(&product))?;
        checksum().and_then(|sum| fs::write(&sum_path, sum)).map_err(blame(&sum_path))?;
    }
    let _ = fs::remove_file(lock_path);
    Ok(product)
}
