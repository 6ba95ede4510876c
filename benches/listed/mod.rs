//! Real releases with the successions that their maintainers listed, and how a diff compares with
//! such a list. The benchmark of successions and a test share it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use ontotrace::{Diff, DiffOptions, Document, Graph, Origin, Tuning};

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;
/// A source and a target.
type Pair = (String, String);

/// Two releases, and the successions that their maintainers recorded.
pub struct Step {
    old: Graph,
    new: Graph,
    listed: BTreeSet<Pair>,
    /// Whether the list gives local names, and not whole IRIs.
    by_local_name: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub listed: usize,
    pub found: usize,
    /// Listed pairs that were not found, but are among the suggestions.
    pub suggested: usize,
    /// Inferred pairs that the list lacks.
    pub unlisted: usize,
    /// Pairs of any origin, those of a namespace move too, whose source the list maps elsewhere.
    pub contradicted: usize,
}

/// The steps of each ontology that has a list, by the name of its folder.
pub fn ontologies(data: &Path) -> Result<BTreeMap<String, Vec<Step>>> {
    let open = |path: PathBuf| Document::open(path).map(|document| document.graph);
    let mut ontologies = BTreeMap::new();
    for entry in fs::read_dir(data.join("successions"))? {
        let folder = entry?.path();
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        ontologies.insert(name, vec![Step::open(&folder)?]);
    }
    for (name, extension) in [("ecrm", "owl"), ("gist", "ttl")] {
        let table = fs::read_to_string(data.join(name).join("renames.tsv"))?;
        let mut by_step: BTreeMap<[&str; 2], BTreeSet<Pair>> = BTreeMap::new();
        for row in table.lines().skip(1) {
            if let [from, to, source, target] = row.split('\t').collect::<Vec<_>>()[..] {
                by_step.entry([from, to]).or_default().insert((source.into(), target.into()));
            }
        }
        let release = |label: &str| open(data.join(name).join(format!("{label}.{extension}")));
        let step = |([from, to], listed): ([&str; 2], _)| {
            Ok(Step { old: release(from)?, new: release(to)?, listed, by_local_name: true })
        };
        ontologies.insert(name.to_owned(), by_step.into_iter().map(step).collect::<Result<_>>()?);
    }
    Ok(ontologies)
}

pub fn tally(steps: &[Step], tuning: Tuning) -> Result<Tally> {
    let mut options = DiffOptions::default();
    options.tuning = tuning;
    let mut tally = Tally::default();
    steps.iter().try_for_each(|step| step.count(&options, &mut tally))?;
    Ok(tally)
}

impl Step {
    /// Reads a folder with an `old.*`, a `new.*` and a `truth.tsv`.
    fn open(folder: &Path) -> Result<Self> {
        let release = |name: &str| -> Result<Graph> {
            let mut files = ["ttl", "rdf"].iter().map(|end| folder.join(format!("{name}.{end}")));
            Ok(Document::open(files.find(|file| file.exists()).ok_or("a release is missing")?)?
                .graph)
        };
        let truth = fs::read_to_string(folder.join("truth.tsv"))?;
        let pairs = truth.lines().filter_map(|line| line.split_once('\t'));
        Ok(Self {
            old: release("old")?,
            new: release("new")?,
            listed: pairs.map(|(source, target)| (source.into(), target.into())).collect(),
            by_local_name: false,
        })
    }

    /// Adds the counts of this step.
    fn count(&self, options: &DiffOptions, tally: &mut Tally) -> Result<()> {
        let diff = Diff::between(&self.old, &self.new, options)?;
        let (mut said, mut inferred) = (self.carried(&diff), BTreeSet::new());
        for change in diff.changes().iter().filter(|change| change.type_name != "Rename_Namespace")
        {
            for source in &change.sources {
                let pairs = change.targets.iter().map(|target| self.pair(source, target));
                let kept =
                    if change.origin == Origin::Inferred { &mut inferred } else { &mut said };
                kept.extend(pairs);
            }
        }
        said.extend(inferred.iter().cloned());
        let suggestions = diff.suggestions().iter();
        let suggested: BTreeSet<Pair> =
            suggestions.map(|each| self.pair(&each.source, &each.target)).collect();
        let sources: BTreeSet<&String> = self.listed.iter().map(|(source, _)| source).collect();
        tally.listed += self.listed.len();
        tally.found += self.listed.intersection(&said).count();
        tally.suggested +=
            self.listed.difference(&said).filter(|it| suggested.contains(it)).count();
        tally.unlisted += inferred.difference(&self.listed).count();
        tally.contradicted +=
            said.difference(&self.listed).filter(|it| sources.contains(&it.0)).count();
        Ok(())
    }

    /// The listed sources that a namespace move took along, each with where it went. They are those
    /// that are gone, and that no other change deletes or leads from.
    fn carried(&self, diff: &Diff) -> BTreeSet<Pair> {
        let (mut moves, others): (Vec<_>, Vec<_>) =
            diff.changes().iter().partition(|change| change.type_name == "Rename_Namespace");
        let mut ended: BTreeSet<&String> = BTreeSet::new();
        for change in others.iter().filter(|change| change.family != "obsoletion") {
            ended.extend(&change.sources);
            ended.extend(
                change
                    .type_name
                    .starts_with("Delete_")
                    .then_some(&change.about)
                    .filter(|_| change.family == "existence"),
            );
        }
        let subject = |line: String| Some(line.strip_prefix('<')?.split_once('>')?.0.to_owned());
        let mut free: BTreeSet<String> = self.new.lines().filter_map(subject).collect();
        let mut gone: BTreeSet<&String> = self.listed.iter().map(|(source, _)| source).collect();
        gone.retain(|&source| !ended.contains(source) && !free.contains(source));
        // Where two moves could have carried a term, the larger is taken to have.
        moves.sort_by_cached_key(|change| {
            let terms = serde_json::json!(change.arguments)["terms"].to_string();
            Reverse(terms.trim_matches('"').parse::<usize>().ok())
        });
        let mut carried = BTreeSet::new();
        for change in moves {
            gone.retain(|&source| {
                let name = source.strip_prefix(&change.sources[0]);
                let target =
                    name.and_then(|name| free.take(&format!("{}{name}", change.targets[0])));
                target.is_none_or(|target| !carried.insert((source.clone(), target)))
            });
        }
        carried
    }

    /// A pair as this step's list would write it.
    fn pair(&self, source: &str, target: &str) -> Pair {
        let written = |iri: &str| match iri.rsplit_once(['/', '#']) {
            Some((_, local)) if self.by_local_name => local.to_owned(),
            _ => iri.to_owned(),
        };
        (written(source), written(target))
    }
}
