//! Hints: a user's word that two terms are one, or are not.

use crate::error::{Error, Problem, Result, in_file};
use crate::formats::Source;
use crate::formats::table::{self, Row};
use crate::graph::{Prefixes, iri};
use crate::limits::Limits;
use crate::model::lexicon::squeeze;

const OLD: [&str; 9] =
    ["subjectid", "old", "source", "oldiri", "oldid", "oldname", "oldterm", "before", "from"];
const NEW: [&str; 9] =
    ["objectid", "new", "target", "newiri", "newid", "newname", "newterm", "after", "to"];

/// SSSOM predicates by which the subject gives way to the object.
const FORWARDS: [&str; 9] = [
    "exactmatch",
    "sameas",
    "equivalentclass",
    "equivalentproperty",
    "iao0100001",
    "isreplacedby",
    "supersededby",
    "narrowmatch",
    "broadmatch",
];

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Hint {
    pub(crate) old: String,
    pub(crate) new: String,
    pub(crate) forbidden: bool,
    #[serde(skip)]
    pub(crate) line: Option<usize>,
}

/// Pairs of an old and a new term that are one, or that must not be taken for one.
/// Several old terms with one new term are a merge, and the reverse is a split.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub(crate) name: String,
    pub(crate) pairs: Vec<Hint>,
    pub(crate) warnings: Vec<Problem>,
}

impl Hints {
    /// Reads SSSOM, or a table of old and new names. `not` in a third column forbids the pair.
    ///
    /// ```
    /// use ontotrace::{DiffOptions, Hints, Limits, Source};
    ///
    /// let table = Source::new("hints.csv", "old,new\nCat,Feline\nDog,Wolf,not\n");
    /// let mut options = DiffOptions::default();
    /// options.hints = Some(Hints::read(table, &Limits::default())?);
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn read(source: Source, limits: &Limits) -> Result<Self> {
        let name = source.name.clone();
        let (text, guess) = source.decode_table(limits)?;
        let warnings = in_file(Vec::from_iter(guess), &name);
        let rows = table::rows(&text).map_err(|error| error.in_file(&name))?;
        let header = rows
            .iter()
            .take(12)
            .position(|row| row.column(&OLD).is_some() && row.column(&NEW).is_some());
        let column = |names: &[&str], otherwise: Option<usize>| {
            header.map_or(otherwise, |header| rows[header].column(names))
        };
        let columns = [
            column(&OLD, Some(0)),
            column(&NEW, Some(1)),
            column(&["predicateid"], None),
            column(&["predicatemodifier", "match", "verdict", "action"], Some(2)),
        ];
        let (prefixes, mut hints, mut problems) =
            (curie_map(&text), Self { name, warnings, pairs: Vec::new() }, Vec::new());
        let has_title = header.is_none()
            && rows.len() > 1
            && rows[0].cell(Some(1)).is_empty()
            && rows[0].cells[0].contains(' ');
        for row in &rows[header.map_or(usize::from(has_title), |header| header + 1)..] {
            let unnamed_third =
                (header.is_some_and(|header| rows[header].cell(Some(2)).is_empty())).then_some(2);
            let [old, new, predicate, modifier] = columns;
            if let Err(cause) =
                hints.add(row, [old, new, predicate, modifier.or(unnamed_third)], &prefixes)
            {
                problems.push(Problem::at(row.line, cause));
            }
        }
        if problems.is_empty() {
            Ok(hints)
        } else {
            Err(Error::Input(problems).in_file(&hints.name))
        }
    }

    fn add(
        &mut self,
        row: &Row,
        columns: [Option<usize>; 4],
        prefixes: &Prefixes,
    ) -> Result<(), String> {
        let [old, new, predicate, modifier] = columns.map(|column| row.cell(column));
        if old.is_empty() || new.is_empty() {
            return Err(
                "expected an old and a new term, separated by a tab, a comma or a semicolon"
                    .to_owned(),
            );
        }
        let denied = match squeeze(modifier).as_str() {
            "not" | "no" | "forbid" | "reject" | "false" => true,
            "" | "yes" | "assert" | "confirm" | "true" => false,
            _ => {
                return Err(format!(
                    "expected `not` or nothing after the two terms, found `{modifier}`"
                ));
            }
        };
        let [old, new] =
            [old, new].map(|name| iri::expand(name, prefixes).unwrap_or_else(|| name.to_owned()));
        // The local name of an OBO id, such as `IAO:0100001`, is a mere number.
        let local = iri::local_name(predicate);
        let local = if local.starts_with(char::is_numeric) { predicate } else { local };
        let (old, new, forbidden) = match squeeze(local).as_str() {
            "replaces" => (new, old, denied),
            "differentfrom" => (old, new, true),
            name if name.is_empty() || FORWARDS.contains(&name) => (old, new, denied),
            _ => {
                let cause = format!(
                    "{predicate} does not say that one term succeeds the other, \
                     so the row is not used"
                );
                self.warnings.push(Problem::at(row.line, cause).in_file(&self.name));
                return Ok(());
            }
        };
        self.pairs.push(Hint { old, new, forbidden, line: Some(row.line) });
        Ok(())
    }
}

/// The prefixes in the comments at the top of an SSSOM file.
fn curie_map(text: &str) -> Prefixes {
    let comments = text.lines().filter_map(|line| line.trim_start_matches('"').strip_prefix('#'));
    let pairs = comments.filter_map(|line| line.split_once(": ")).map(|(prefix, namespace)| {
        (
            prefix.trim().trim_matches('"').to_owned(),
            namespace
                .trim_matches(|next: char| next.is_whitespace() || "\"',;".contains(next))
                .to_owned(),
        )
    });
    pairs.filter(|(_, namespace)| iri::is_absolute(namespace)).collect()
}
