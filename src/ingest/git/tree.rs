//! The files near an ontology, as one commit has them.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;

use super::content::Revision;
use super::repository::{Repository, SUBMODULE, SYMBOLIC_LINK};
use crate::error::{Problem, Result};
use crate::formats::Source;
use crate::ingest::Folder;
use crate::ingest::label::folder_of;

/// The id and the content of the file that was last read at each path.
pub(super) type Blobs = BTreeMap<String, (String, Vec<u8>)>;

struct Listed {
    mode: String,
    id: String,
}

/// The folder that a file is in.
pub(crate) struct Tree<'a> {
    repository: &'a Repository,
    file: &'a Revision,
    /// Every file of the commit, by its path.
    listing: OnceCell<BTreeMap<String, Listed>>,
    /// They are handed from commit to commit, since most stay the same.
    pub(super) blobs: RefCell<Blobs>,
}

impl<'a> Tree<'a> {
    pub(crate) fn new(repository: &'a Repository, file: &'a Revision) -> Self {
        Self { repository, file, listing: OnceCell::new(), blobs: RefCell::default() }
    }

    fn listing(&self) -> Result<&BTreeMap<String, Listed>> {
        if let Some(listing) = self.listing.get() {
            return Ok(listing);
        }
        let text = self.repository.text(&["ls-tree", "-r", "-z", &self.file.commit])?;
        let listed = |line: &str| {
            let (facts, path) = line.split_once('\t')?;
            let (mode, id) = (facts.split(' ').next()?.into(), facts.rsplit(' ').next()?.into());
            Some((path.to_owned(), Listed { mode, id }))
        };
        Ok(self.listing.get_or_init(|| text.split_terminator('\0').filter_map(listed).collect()))
    }

    fn bytes(&self, file: &Revision) -> Result<Option<Vec<u8>>> {
        let (path, listing) = (file.path.as_str(), self.listing()?);
        let ends = path.match_indices('/').map(|(slash, _)| slash).chain([path.len()]);
        let Some((end, Listed { mode, id })) =
            ends.into_iter().find_map(|end| Some((end, listing.get(&path[..end])?)))
        else {
            return Ok(None);
        };
        let read = |repository: &Repository, file: &Revision| {
            repository.read_files(std::slice::from_ref(file)).map(|mut files| files.pop())
        };
        match (mode.as_str(), path.get(end + 1..)) {
            (SUBMODULE, Some(inside)) => {
                let inner = Revision { commit: id.clone(), ..file.at(inside) };
                let submodule = self.repository.submodule(&path[..end], id).ok_or_else(|| {
                    let cause = "its submodule is not here; `git submodule update --init` gets it";
                    Problem::new(cause).in_file(&file.name())
                })?;
                Tree::new(&submodule, &inner).bytes(&inner)
            }
            (SYMBOLIC_LINK, _) => read(self.repository, file),
            (SUBMODULE, None) | (_, Some(_)) => Ok(None),
            (_, None) => {
                let mut blobs = self.blobs.borrow_mut();
                if blobs.get(path).is_none_or(|(known, _)| known != id) {
                    let bytes = read(self.repository, file)?.unwrap_or_default();
                    blobs.insert(path.to_owned(), (id.clone(), bytes));
                }
                Ok(blobs.get(path).map(|(_, bytes)| bytes.clone()))
            }
        }
    }
}

impl Folder for Tree<'_> {
    fn read(&self, path: &str) -> Result<Option<Source>> {
        let Some(file) = self.file.import(path) else { return Ok(None) };
        Ok(self.bytes(&file)?.map(|bytes| Source::new(file.name(), bytes)))
    }

    fn list(&self) -> Result<Vec<String>> {
        let folder = folder_of(&self.file.path);
        let inside = self.listing()?.keys().filter(|path| folder_of(path) == folder);
        Ok(inside.map(|path| path[folder.len()..].trim_start_matches('/').to_owned()).collect())
    }
}
