//! Measures how well successions are found on ontologies that were left out of the tuning.
//!
//! Each ontology in `../shared/data` that has a list of right answers is compared under every
//! tuning of a small grid. Its row in the table then comes from the tuning that does best on all
//! the *other* ontologies. Run it with `cargo bench --bench successions`.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use ontotrace::{Diff, DiffOptions, Document, Graph, Origin, Tuning};

type Result<T> = std::result::Result<T, Box<dyn Error>>;
/// A source and a target.
type Pair = (String, String);

/// A false succession is worse than a missed one.
const COST_OF_UNLISTED: f64 = 2.0;

/// Two releases, and the successions that their maintainers recorded.
struct Step {
    old: Graph,
    new: Graph,
    listed: BTreeSet<Pair>,
    /// Whether the list gives local names, and not whole IRIs.
    by_local_name: bool,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    listed: usize,
    found: usize,
    /// Listed pairs that were not found, but are among the suggestions.
    suggested: usize,
    /// Inferred pairs that the list lacks.
    unlisted: usize,
    /// Those of them whose source the list maps elsewhere.
    contradicted: usize,
}

fn main() -> Result<()> {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    if !data.exists() {
        println!("skipped: there is no {}", data.display());
        return Ok(());
    }
    let (ontologies, grid) = (ontologies(&data)?, grid());
    let mut tallies: BTreeMap<&str, Vec<Tally>> = BTreeMap::new();
    for (name, steps) in &ontologies {
        tallies
            .insert(name, grid.iter().map(|&tuning| tally(steps, tuning)).collect::<Result<_>>()?);
    }
    let best_without = |left_out: &str| {
        let others = tallies.iter().filter(|(name, _)| **name != left_out);
        let merit = |index: usize| others.clone().map(|(_, all)| all[index].merit()).sum::<f64>();
        (0..grid.len()).rev().max_by(|&a, &b| merit(a).total_cmp(&merit(b))).unwrap_or_default()
    };
    println!("| ontology | listed | found | suggested | unlisted | contradicted | tuning |");
    println!("|---|---|---|---|---|---|---|");
    for (name, all) in &tallies {
        let index = best_without(name);
        let Tally { listed, found, suggested, unlisted, contradicted } = all[index];
        let Tuning { enough, margin, usual_name_change } = grid[index];
        println!(
            "| {name} | {listed} | {found} | {suggested} | {unlisted} | {contradicted} | {enough}, \
             {margin}, {usual_name_change} |"
        );
    }
    println!("\nBest on all: {:?}\nShipped: {:?}", grid[best_without("")], Tuning::default());
    Ok(())
}

fn grid() -> Vec<Tuning> {
    let mut grid = Vec::new();
    for enough in [3.4, 3.0, 2.6] {
        for margin in [0.4, 0.2] {
            for usual_name_change in [1.0, 1.5] {
                grid.push(Tuning { enough, margin, usual_name_change });
            }
        }
    }
    grid
}

fn ontologies(data: &Path) -> Result<BTreeMap<String, Vec<Step>>> {
    let open = |path: PathBuf| Document::open(path).map(|document| document.graph);
    let mut ontologies = BTreeMap::new();
    for entry in fs::read_dir(data.join("successions"))? {
        let folder = entry?.path();
        let truth = fs::read_to_string(folder.join("truth.tsv"))?;
        let pairs = truth.lines().filter_map(|line| line.split_once('\t'));
        let step = Step {
            old: open(folder.join("old.ttl"))?,
            new: open(folder.join("new.ttl"))?,
            listed: pairs.map(|(source, target)| (source.into(), target.into())).collect(),
            by_local_name: false,
        };
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        ontologies.insert(name, vec![step]);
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

fn tally(steps: &[Step], tuning: Tuning) -> Result<Tally> {
    let mut options = DiffOptions::default();
    options.tuning = tuning;
    let mut tally = Tally::default();
    for step in steps {
        let diff = Diff::between(&step.old, &step.new, &options)?;
        let (mut said, mut inferred, mut moves) = (BTreeSet::new(), BTreeSet::new(), Vec::new());
        for change in diff.changes() {
            for source in &change.sources {
                for target in &change.targets {
                    if change.type_name == "Rename_Namespace" {
                        moves.push((source, target));
                    } else if change.origin == Origin::Inferred {
                        inferred.insert(step.pair(source, target));
                    } else {
                        said.insert(step.pair(source, target));
                    }
                }
            }
        }
        said.extend(inferred.iter().cloned());
        let is_carried = |(source, target): &Pair| {
            moves.iter().any(|(from, to)| {
                source.strip_prefix(*from).is_some_and(|name| *target == format!("{to}{name}"))
            })
        };
        let (found, missed): (Vec<_>, Vec<_>) =
            step.listed.iter().partition(|&pair| said.contains(pair) || is_carried(pair));
        let suggestions = diff.suggestions().iter();
        let suggested: BTreeSet<Pair> =
            suggestions.map(|each| step.pair(&each.source, &each.target)).collect();
        let unlisted: Vec<&Pair> = inferred.difference(&step.listed).collect();
        let is_listed_source = |source: &String| step.listed.iter().any(|pair| pair.0 == *source);
        tally.listed += step.listed.len();
        tally.found += found.len();
        tally.suggested += missed.iter().filter(|&&pair| suggested.contains(pair)).count();
        tally.unlisted += unlisted.len();
        tally.contradicted += unlisted.iter().filter(|pair| is_listed_source(&pair.0)).count();
    }
    Ok(tally)
}

impl Step {
    /// A pair as this step's list would write it.
    fn pair(&self, source: &str, target: &str) -> Pair {
        let written = |iri: &str| match iri.rsplit_once(['/', '#']) {
            Some((_, local)) if self.by_local_name => local.to_owned(),
            _ => iri.to_owned(),
        };
        (written(source), written(target))
    }
}

impl Tally {
    /// Each ontology counts the same, however long its list is.
    fn merit(self) -> f64 {
        (self.found as f64 - COST_OF_UNLISTED * self.unlisted as f64) / self.listed as f64
    }
}
