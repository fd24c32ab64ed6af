//! A folder in which `mt9v` replaces its own files and nobody else's.

use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, bail, ensure};
use tempfile::NamedTempFile;

use super::ledger::{Ledger, fingerprint};

const DRAFT: &str = ".mt9v-draft-";

/// An output folder. A file in it may be replaced or removed only if `mt9v` wrote it, it has not
/// changed since, and the running command does not read it. Each file appears whole or not at all.
///
/// A file's `name` is relative to the folder, with `/` between its parts.
pub(crate) struct Folder {
    path: PathBuf,
    ledger: Ledger,
    inputs: Vec<PathBuf>,
    changed: bool,
}

impl Folder {
    /// Makes the folder if it is not there, and makes sure that it can be written. `inputs` are
    /// the files that the command reads.
    pub(crate) fn open(path: &Path, inputs: &[&Path]) -> anyhow::Result<Self> {
        let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
        let cannot_write = || format!("cannot write to the folder {}", path.display());
        ensure!(path.is_dir() || !path.exists(), "{}: it is a file", cannot_write());
        fs::create_dir_all(path).with_context(cannot_write)?;
        tempfile::tempfile_in(path).with_context(cannot_write)?;
        let ledger = Ledger::read(path)
            .with_context(|| format!("cannot use {}", Ledger::path(path).display()))?;
        let inputs = inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
        let folder = Self { path: path.to_owned(), ledger, inputs, changed: false };
        folder.clear_drafts();
        Ok(folder)
    }

    /// For an option that names one file: its folder, and its name there, which may be written.
    pub(crate) fn around(file: &Path, inputs: &[&Path]) -> anyhow::Result<(Self, String)> {
        let name = file.file_name().and_then(|name| name.to_str());
        let name = name.with_context(|| format!("{} is no name for a file", file.display()))?;
        let folder = Self::open(file.parent().unwrap_or(Path::new(".")), inputs)?;
        folder.check(name)?;
        Ok((folder, name.to_owned()))
    }

    /// The folder, as the user named it.
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Refuses a name that could not be written. Call it before long work.
    pub(crate) fn check(&self, name: &str) -> anyhow::Result<()> {
        let plain = Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        ensure!(plain && !name.contains(char::is_control), "{name:?} is no name for a file");
        let path = self.path.join(name);
        let cannot_read = || format!("cannot read {}", path.display());
        let refuse = |path: &Path, why| bail!(refusal(path, why));

        let parents = path.ancestors().skip(1).take(name.matches('/').count());
        if let Some(link) = parents.into_iter().find(|parent| parent.is_symlink()) {
            return refuse(link, "is a symbolic link");
        }
        let found = match fs::symlink_metadata(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
            found => found.with_context(cannot_read)?,
        };
        if found.is_symlink() {
            return refuse(&path, "is a symbolic link");
        }
        if path.canonicalize().is_ok_and(|path| self.inputs.contains(&path)) {
            return refuse(&path, "is an input of this command");
        }
        let present = || File::open(&path).and_then(fingerprint);
        let is_same = found.is_file().then(|| self.ledger.has(name, present));
        match is_same.transpose().with_context(cannot_read)?.flatten() {
            Some(true) => Ok(()),
            Some(false) => refuse(&path, "has changed since mt9v wrote it"),
            None => refuse(&path, "was not written by mt9v"),
        }
    }

    /// Writes one file. One that begins with `#!` is made executable.
    pub(crate) fn write(&mut self, name: &str, bytes: impl AsRef<[u8]>) -> anyhow::Result<()> {
        let bytes = bytes.as_ref();
        let mut draft =
            self.draft_with_mode(if bytes.starts_with(b"#!") { 0o777 } else { 0o666 })?;
        draft.write_all(bytes).with_context(|| self.cannot_write(name))?;
        self.commit(name, draft)
    }

    /// Writes a set of files, or none of them if one is refused. A file that already has the right
    /// bytes is left as it is, whoever wrote it.
    pub(crate) fn write_all(
        &mut self,
        files: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[u8]>)>,
    ) -> anyhow::Result<()> {
        let mut files: Vec<_> = files.into_iter().collect();
        files.retain(|(name, bytes)| !self.holds(name.as_ref(), bytes.as_ref()));
        files.iter().try_for_each(|(name, _)| self.check(name.as_ref()))?;
        files.iter().try_for_each(|(name, bytes)| self.write(name.as_ref(), bytes))
    }

    /// A scratch file for something too long to hold in memory. It vanishes unless committed.
    pub(crate) fn draft(&self) -> anyhow::Result<NamedTempFile> {
        self.draft_with_mode(0o666)
    }

    /// Puts a finished [`Self::draft`] in place as `name`.
    pub(crate) fn commit(&mut self, name: &str, draft: NamedTempFile) -> anyhow::Result<()> {
        self.check(name)?;
        self.changed = true;
        let path = self.path.join(name);
        let place = || {
            fs::create_dir_all(path.parent().unwrap_or(&self.path))?;
            // Held until the file is there, or another run might strike it off the list.
            let _list = self.ledger.record(name, &fingerprint(draft.reopen()?)?)?;
            draft.persist(&path).map(drop).map_err(|failed| failed.error)
        };
        place().with_context(|| self.cannot_write(name))
    }

    /// Removes a file of an earlier run, if it is there.
    pub(crate) fn remove(&mut self, name: &str) -> anyhow::Result<()> {
        self.check(name)?;
        self.changed = true;
        let path = self.path.join(name);
        match fs::remove_file(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            result => result.with_context(|| format!("cannot remove {}", path.display())),
        }
    }

    /// The names of what lies directly in the folder, in order.
    pub(super) fn names(&self) -> anyhow::Result<Vec<String>> {
        let entries = fs::read_dir(&self.path)
            .with_context(|| format!("cannot read the folder {}", self.path.display()))?;
        let mut names: Vec<_> =
            entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect();
        names.sort();
        Ok(names)
    }

    fn holds(&self, name: &str, bytes: &[u8]) -> bool {
        let path = self.path.join(name);
        let same_size = |found: fs::Metadata| found.is_file() && found.len() == bytes.len() as u64;
        fs::symlink_metadata(&path).is_ok_and(same_size)
            && fs::read(path).is_ok_and(|found| found == bytes)
    }

    #[cfg_attr(not(unix), allow(unused_variables))]
    fn draft_with_mode(&self, mode: u32) -> anyhow::Result<NamedTempFile> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(mode));
        loop {
            let draft = builder.prefix(DRAFT).tempfile_in(&self.path);
            let draft = draft
                .with_context(|| format!("cannot write to the folder {}", self.path.display()))?;
            // Until it is held, another run may take it for a dead one's.
            if !is_held(draft.as_file()) && draft.path().exists() {
                return Ok(draft);
            }
        }
    }

    /// Removes the drafts that no running command holds.
    fn clear_drafts(&self) {
        let entries = fs::read_dir(&self.path).into_iter().flatten().flatten();
        for entry in entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(DRAFT))
        {
            if cfg!(unix)
                && entry.file_type().is_ok_and(|kind| kind.is_file())
                && let Ok(draft) = File::open(entry.path())
                && draft.try_lock().is_ok()
            {
                let _ = fs::remove_file(entry.path());
            }
        }
    }

    /// Strikes what is gone off the list of files.
    pub(super) fn tidy(&mut self) {
        if std::mem::take(&mut self.changed) {
            // An untidy list is still a true one.
            let _ = self.ledger.tidy();
        }
    }

    fn cannot_write(&self, name: &str) -> String {
        format!("cannot write {}", self.path.join(name).display())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        self.tidy();
    }
}

/// The message for a file that is in the way.
pub(super) fn refusal(path: &Path, why: &str) -> String {
    format!("{} {why}, so it is left alone: move it, or write elsewhere", path.display())
}

/// Whether another run holds the file. If not, this one does until it closes it. Nothing is held
/// where the file system has no locks, nor on Windows, where a lock would bar our own writes.
pub(super) fn is_held(file: &File) -> bool {
    cfg!(unix) && matches!(file.try_lock(), Err(TryLockError::WouldBlock))
}
