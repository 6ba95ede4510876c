//! A stored file that a corrected reader gives other triples for.
//!
//! What is stored is never rewritten for that. The new reading follows the last version as a
//! version of its own, such as `2.0+reread`, whose changes are all cosmetic and have no author. The
//! next real version is compared with it, and so has only the changes that its authors made.

use crate::change::{Place, Severity};
use crate::error::Problem;
use crate::store::{Edit, Reading, Stored, Version};

const READER: &str = env!("CARGO_PKG_VERSION");
/// What follows the label of a version in that of its new reading.
pub(super) const MARK: &str = "+reread";

/// How this release reads a file with these bytes.
pub(super) fn reading(fingerprint: Option<String>) -> Reading {
    Reading { reader: Some(READER.to_owned()), fingerprint, is_repeat: false }
}

fn is_of_other_release(stored: &Stored) -> bool {
    stored.reading.reader.as_deref() != Some(READER)
}

/// Whether a file that gives other triples than a stored version is the file of that version.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SameFile {
    Yes,
    No,
    /// Another release read that version, and nothing records its bytes.
    Perhaps,
}

impl SameFile {
    pub(super) fn of(stored: &Stored, given: &Version, reading: &Reading) -> Self {
        let has_same_commit = given.commit.is_some() && given.commit == stored.version.commit;
        match (&stored.reading.fingerprint, &reading.fingerprint) {
            _ if !stored.has_content() => Self::No,
            _ if has_same_commit => Self::Yes,
            (Some(old), Some(new)) if old == new => Self::Yes,
            (None, _) | (_, None) if is_of_other_release(stored) => Self::Perhaps,
            _ => Self::No,
        }
    }
}

/// The version at `place`, followed by each time that it was read again.
pub(super) fn readings<'a>(edit: &'a Edit<'_>, place: Place) -> &'a [Stored] {
    let later = edit.versions()[place.index() + 1..].iter();
    &edit.versions()
        [place.index()..=place.index() + later.take_while(|one| one.is_rereading()).count()]
}

/// The version that holds a new reading of the `original`.
pub(super) fn version(edit: &Edit<'_>, original: &Version) -> Version {
    let first = format!("{}{MARK}", original.label);
    let labels = [first.clone()].into_iter().chain((2..).map(|number| format!("{first}{number}")));
    let mut free = labels.filter(|label| edit.find(label).is_none());
    let comment = format!("The file of {}, as ontotrace {READER} reads it", original.label);
    Version {
        label: free.next().unwrap_or_default(),
        date: original.date.clone(),
        comment: Some(comment),
        ..Version::default()
    }
}

/// The warning that goes with a new reading.
pub(super) fn done(original: &str, added: &str, same_file: SameFile) -> Problem {
    let mut message = format!(
        "the file of {original} now gives other triples than when it was stored, so it was read \
         again as {added}, whose changes count as cosmetic"
    );
    if same_file == SameFile::Perhaps {
        message += "; if the file has been edited since, `drop` the versions from there on";
    }
    Problem::new(message)
}

/// The warning for a file that may or may not be that of a stored version.
pub(super) fn passed_over(label: &str, is_last: bool) -> Problem {
    let advice = if is_last {
        "if it is the same file, --reread brings the version up to date, and if not, give it \
         another label with --version"
    } else {
        "the version stays as it is"
    };
    Problem::new(format!(
        "{label} was stored by an earlier release, with other triples than this file gives; \
         {advice}"
    ))
}

/// A warning if a `new` version breaks with a neighbour that another release read.
pub(super) fn doubt(neighbour: &Stored, new: &Stored) -> Option<Problem> {
    let step = if neighbour.place < new.place { new } else { neighbour };
    let is_breaking = step.summary().by_severity.contains_key(&Severity::Breaking);
    let (old, label) = (&neighbour.version.label, &new.version.label);
    let advice = if neighbour.place < new.place {
        format!("drop {label}, and ingest the file of {old} again along with it")
    } else {
        "ingest all under a new name".to_owned()
    };
    (is_breaking && neighbour.has_content() && is_of_other_release(neighbour)).then(|| {
        Problem::new(format!(
            "{old} was read by an earlier release, so {label} may differ from it only because a \
             reader has been corrected; to be sure, {advice}"
        ))
    })
}
