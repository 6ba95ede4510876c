//! A version whose files have been loaded, from a disk or from git.

use super::FolderFiles;
use super::upload::UploadedVersion;
use crate::error::Result;
use crate::formats::Source;
use crate::limits::Limits;

pub(crate) struct Loaded {
    pub(crate) version: UploadedVersion,
    /// For a folder, a sentence that says which files were taken.
    pub(crate) account: Option<String>,
}

impl Loaded {
    pub(crate) fn file(file: Source) -> Self {
        Self { version: file.into(), account: None }
    }

    pub(crate) fn folder(mut files: FolderFiles, limits: &Limits) -> Result<Self> {
        let read = Some(files.read(limits)?);
        let version = UploadedVersion { read, ..files.pack()?.into() };
        Ok(Self { version, account: Some(files.account()) })
    }
}
