//! The figures of "Successions" in `docs/performance.md`, on the releases in `../shared/data`.

#[path = "../../benches/listed/mod.rs"]
mod listed;

use std::path::Path;

use listed::{Tally, ontologies, tally};

use crate::rig::{project, real_data};

/// Each folder, and what its row of the table begins with.
const SETS: [(&str, &str); 10] = [
    ("brick-1.0.3-1.1", "[Brick]"),
    ("cco-1.7-2.0", "[Common Core Ontologies]"),
    ("dpv-2.1-2.2", "[DPV]"),
    ("ecrm", "[Erlangen CRM]"),
    ("fibo-2022Q4-2023Q1", "[FIBO]"),
    ("gist", "[gist]"),
    ("onerecord-rc3-rc4", "[ONE Record]"),
    ("pmdco-2024-3.0", "[PMDco]"),
    ("rico-0.2-1.0", "[RiC-O]"),
    ("ssn-2016-2017", "[SSN]"),
];

#[test]
#[cfg_attr(not(real_data), ignore = "needs the real releases in ../shared/data")]
fn the_table_of_successions_is_what_detection_gives() {
    let page = std::fs::read_to_string(project("docs/performance.md")).unwrap();
    let all = ontologies(Path::new(&real_data(""))).unwrap();
    let (mut measured, mut stated) = (Vec::new(), Vec::new());
    for (folder, name) in SETS {
        let Tally { listed, found, suggested, unlisted, contradicted } =
            tally(&all[folder], Default::default()).unwrap();
        measured.push((name, vec![listed, found, suggested, contradicted, unlisted]));

        let row =
            page.lines().find(|line| line.starts_with(&format!("| {name}"))).unwrap_or_default();
        let cells = row.split('|').filter_map(|cell| cell.trim().replace(',', "").parse().ok());
        stated.push((name, cells.collect::<Vec<usize>>()));
    }
    assert_eq!(measured, stated);
}
