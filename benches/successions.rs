//! Measures how well successions are found on ontologies that were left out of the tuning.
//!
//! Each ontology in `../shared/data` that has a list of right answers is compared under every
//! tuning of a small grid. Its row in the table then comes from the tuning that does best on all
//! the *other* ontologies. Run it with `cargo bench --bench successions`.

mod listed;

use std::collections::BTreeMap;
use std::path::Path;

use listed::{Result, Tally, ontologies, tally};
use ontotrace::Tuning;

/// A false succession is worse than a missed one.
const COST_OF_UNLISTED: f64 = 2.0;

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

impl Tally {
    /// Each ontology counts the same, however long its list is.
    fn merit(self) -> f64 {
        (self.found as f64 - COST_OF_UNLISTED * self.unlisted as f64) / self.listed as f64
    }
}
