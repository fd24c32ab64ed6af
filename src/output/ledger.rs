//! The list, kept in an output folder, of the files that `mt9v` wrote there.
//!
//! After its first line it has the form that `sha256sum --check` reads. A run appends a line
//! before it puts a file in place, so a run that is killed leaves no file unaccounted for.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

const NAME: &str = ".mt9v-files";
const HEADER: &str = "# Files that mt9v wrote here and may replace; format 1\n";

/// Tidying holds the whole list in memory, so a run that wrote more files leaves it to the next.
const MOST_TO_TIDY: usize = 1000;

/// Each name's fingerprints, oldest first.
type Listed = BTreeMap<String, Vec<String>>;

/// The SHA-256 of a file's bytes, in hexadecimal.
pub(super) fn fingerprint(mut bytes: impl Read) -> io::Result<String> {
    let mut hasher = Sha256::new();
    io::copy(&mut bytes, &mut hasher)?;
    Ok(format!("{:x}", hasher.finalize()))
}

/// One folder's list, as it stood when it was read.
pub(super) struct Ledger {
    folder: PathBuf,
    files: Listed,
    /// Lines that this run has added since.
    added: usize,
}

impl Ledger {
    /// Where the list of `folder` is kept.
    pub(super) fn path(folder: &Path) -> PathBuf {
        folder.join(NAME)
    }

    /// Reads the list; a folder with none has an empty one.
    pub(super) fn read(folder: &Path) -> io::Result<Self> {
        let files = match locked(folder, false) {
            Ok(file) => parse(&file, |_| true)?,
            Err(error) if error.kind() == ErrorKind::NotFound => BTreeMap::new(),
            Err(error) => return Err(error),
        };
        Ok(Self { folder: folder.to_owned(), files, added: 0 })
    }

    /// Whether `name` was written with the fingerprint that `present` gives; `None` if it never was
    /// written. The list on disk has the last word: this run or another may have added to it.
    pub(super) fn has(
        &self,
        name: &str,
        present: impl Fn() -> io::Result<String>,
    ) -> io::Result<Option<bool>> {
        let judge = |files: &Listed| files.get(name).map(|all| Ok(all.contains(&present()?)));
        if let Some(Ok(true)) = judge(&self.files) {
            return Ok(Some(true));
        }
        match locked(&self.folder, false) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            file => {
                // No run replaces the file while the list is locked.
                let file = file?;
                judge(&parse(&file, |listed| listed == name)?).transpose()
            }
        }
    }

    /// Notes that `name` is about to be written. Other runs wait while the result is kept.
    pub(super) fn record(&mut self, name: &str, fingerprint: &str) -> io::Result<File> {
        let mut file = locked(&self.folder, true)?;
        let length = file.metadata()?.len();
        let header = if length == 0 { HEADER } else { "" };
        let line = format!("{header}{fingerprint}  {name}\n");
        // Half a line, as on a full disk, would spoil the next one.
        file.write_all(line.as_bytes()).inspect_err(|_| drop(file.set_len(length)))?;
        self.added += 1;
        Ok(file)
    }

    /// Leaves one line for each file that is still there, in order of name, so that the same
    /// files always give the same list. It reads afresh: another run may have added lines.
    pub(super) fn tidy(&self) -> io::Result<()> {
        if self.added > MOST_TO_TIDY {
            return Ok(());
        }
        let mut file = locked(&self.folder, false)?;
        let mut text = HEADER.to_owned();
        for (name, mut fingerprints) in parse(&file, |_| true)? {
            let path = self.folder.join(&name);
            if !path.is_file() {
                continue;
            }
            fingerprints.dedup();
            if fingerprints.len() > 1 {
                // The newest is not the one on disk if its write failed.
                let present = fingerprint(File::open(path)?)?;
                if fingerprints.contains(&present) {
                    fingerprints.push(present);
                }
            }
            text.extend(fingerprints.pop().map(|newest| format!("{newest}  {name}\n")));
        }
        file.set_len(0)?;
        file.write_all(text.as_bytes())
    }
}

fn not_a_ledger() -> io::Error {
    io::Error::other("it is not a list of files that this version of mt9v wrote")
}

fn locked(folder: &Path, create: bool) -> io::Result<File> {
    let path = Ledger::path(folder);
    if fs::symlink_metadata(&path).is_ok_and(|found| !found.is_file()) {
        return Err(not_a_ledger());
    }
    let file = File::options().read(true).append(true).create(create).open(path)?;
    // Some network file systems cannot lock; there, runs must not share a folder.
    let _ = file.lock();
    Ok(file)
}

fn parse(mut file: &File, is_wanted: impl Fn(&str) -> bool) -> io::Result<Listed> {
    file.rewind()?;
    let mut lines = BufReader::new(file).lines();
    if lines.next().transpose()?.is_some_and(|first| first != HEADER.trim_end()) {
        return Err(not_a_ledger());
    }
    let mut files = Listed::new();
    for line in lines {
        if let Some((fingerprint, name)) = line?.split_once("  ").filter(|it| is_wanted(it.1)) {
            files.entry(name.to_owned()).or_default().push(fingerprint.to_owned());
        }
    }
    Ok(files)
}
