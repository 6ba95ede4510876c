//! Real releases with known right answers. They are read from `../shared/data`, and the tests count
//! as ignored where that is absent.

use std::collections::BTreeSet;

use ontotrace::{Diff, Document, Severity};
use oxigraph::io::RdfFormat;

use crate::invariants::independently_read;
use crate::rig::{Desk, column, diff_with, real_data, summaries};

const ECRM: [&str; 8] =
    ["101001", "120111", "140617", "160714", "170309", "200717", "211015", "240920"];
const GIST: [&str; 5] = ["9.7.0", "10.0.0", "11.0.0", "11.1.0", "12.0.0"];

/// The diff of two files, in which the invariants hold and under 1% of the changes are bare
/// triples.
fn compare(old: &str, new: &str) -> Diff {
    let diff = diff_with(
        &Document::open(old).unwrap().graph,
        &Document::open(new).unwrap().graph,
        &Default::default(),
    );
    assert!(
        diff.changes().iter().filter(|change| change.family == "triple").count() * 100
            < diff.changes().len().max(1),
        "{new}"
    );
    diff
}

fn local(iri: &str) -> &str {
    iri.rsplit(['/', '#']).next().unwrap()
}

/// The renames that are found from each version to the next, as rows of `renames.tsv`.
fn renames(folder: &str, extension: &str, versions: &[&str]) -> Vec<String> {
    const RENAMES: [&str; 3] = ["Rename_Class", "Rename_Property", "Rename_Individual"];
    let file = |version: &str| format!("{folder}/{version}.{extension}");
    let mut rows = Vec::new();
    for (&old, &new) in versions.iter().zip(&versions[1..]) {
        for change in compare(&file(old), &file(new)).changes() {
            if RENAMES.contains(&change.type_name.as_str()) {
                let (source, target) = (local(&change.sources[0]), local(&change.targets[0]));
                rows.push([old, new, source, target].join("\t"));
            }
        }
    }
    rows
}

/// How many of the renames are in the folder's list of right answers, and those that are not.
fn score(folder: &str, found: Vec<String>) -> (usize, Vec<String>) {
    let table = std::fs::read_to_string(format!("{folder}/renames.tsv")).unwrap();
    let (listed, unlisted): (Vec<_>, Vec<_>) =
        found.into_iter().partition(|row| table.lines().any(|line| line == row));
    (listed.len(), unlisted)
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs the real releases in ../shared/data")]
fn the_known_renames_are_found_and_no_others() {
    let (ecrm, gist) = (real_data("ecrm"), real_data("gist"));
    assert_eq!(score(&ecrm, renames(&ecrm, "owl", &ECRM)), (22, Vec::new()));

    // gist's list comes from its maintainers' migration scripts and release notes. It has no row
    // for the step from 10.0.0 to 11.0.0, which was a redesign. The renames found in that step can
    // therefore be called neither right nor wrong, and are left out of the score.
    let redesign = "10.0.0\t11.0.0\t";
    let table = std::fs::read_to_string(format!("{gist}/renames.tsv")).unwrap();
    assert!(!table.contains(redesign), "the list now covers the redesign, so score it too");
    let mut found = renames(&gist, "ttl", &GIST);
    found.retain(|row| !row.starts_with(redesign));
    // The list has 77 renames, so 7 are missed.
    assert_eq!(score(&gist, found), (70, Vec::new()));
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs the real releases in ../shared/data")]
fn ecrm_is_traced_through_eight_namespaces() {
    let ecrm = real_data("ecrm");
    let desk = Desk::new();
    desk.ok(&format!("ingest crm {ecrm}/*.owl"));
    assert_eq!(
        column(&desk.json("changes crm --type Rename_Namespace")["changes"], "to"),
        ECRM[1..]
    );
    let (how, fate) =
        (desk.json("how crm E22_Human-Made_Object"), desk.json("fate crm E78_Collection"));
    assert_eq!(
        (how["change"]["sources"][0].as_str(), how["change"]["to"].as_str()),
        (Some("http://erlangen-crm.org/170309/E22_Man-Made_Object"), Some("200717"))
    );
    assert_eq!(fate["current"][0], "http://erlangen-crm.org/240920/E78_Curated_Holding");
    for version in ECRM {
        let file =
            std::fs::read_to_string(format!("{ecrm}/{version}.owl")).unwrap().replace("\r\n", "\n");
        let exported = desk.ok(&format!("export crm --version {version} --format turtle"));
        assert!(
            independently_read(RdfFormat::Turtle, exported.as_bytes())
                == independently_read(RdfFormat::RdfXml, file.as_bytes()),
            "{version}"
        );
    }
    assert!(desk.ok("why crm E21_Person --lang el").contains("Πρόσωπο"));
    let server = desk.serve(&[]);
    assert_eq!(server.get("/api/v1/histories/crm/how?resource=E22_Human-Made_Object").json(), how);
    assert_eq!(server.get("/api/v1/histories/crm/fate?resource=E78_Collection").json(), fate);
    let german = server
        .send(
            "GET",
            "/api/v1/histories/crm/when?resource=E5_Event",
            &[("Accept-Language", "de-AT, en;q=0.5")],
            "",
        )
        .json();
    assert!(german["label"].as_str().unwrap().contains("Ereignis"), "{german}");
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs the real releases in ../shared/data")]
fn gist_is_checked_traced_and_migrated() {
    let gist = real_data("gist");
    let desk = Desk::new();
    let failed = desk.exits(1, &format!("check {gist}/9.7.0.ttl {gist}/10.0.0.ttl")).out;
    assert!(
        failed.contains("Renamed class MimeType to MediaType, without deprecation")
            && failed.contains("Required version bump: major")
    );
    desk.ok(&format!("check {gist}/9.7.0.ttl {gist}/9.7.0.ttl"));
    desk.ok(&format!("ingest gist {gist}/*.ttl"));
    assert!(desk.ok("why gist Task").contains("Rename cycle: Task → TaskExecution → Task"));

    // Data that uses every term of the first release.
    let terms = |lines: &str| {
        lines
            .lines()
            .filter_map(|line| line.split(' ').next())
            .filter(|term| term.contains("/gist/"))
            .map(str::to_owned)
            .collect::<BTreeSet<_>>()
    };
    let export = |version: &str| {
        terms(&desk.ok(&format!("export gist --version {version} --format ntriples")))
    };
    desk.write(
        "data.nt",
        export("9.7.0")
            .iter()
            .map(|term| format!("{term} <http://my.org/usedBy> <http://my.org/us> .\n"))
            .collect::<String>(),
    );
    let migration = desk.json("migrate gist data.nt --from 9.7.0");
    let left = migration["affected"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|term| term["current"].as_array().unwrap().len() != 1);
    let listed: BTreeSet<String> =
        left.map(|term| format!("<{}>", term["resource"].as_str().unwrap())).collect();
    assert!(!listed.is_empty());
    assert_eq!(&terms(migration["content"].as_str().unwrap()) - &export("12.0.0"), listed);
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs the real releases in ../shared/data")]
fn go_has_its_merges_obsoletions_and_revivals_and_no_deletion() {
    let go = real_data("go");
    for (old, new, expected) in [
        ("2013-07-13", "2019-01-27", [585, 367, 6, 0]),
        ("2019-01-27", "2021-12-15", [1025, 1110, 1, 0]),
    ] {
        let diff = compare(&format!("{go}/{old}.obo.gz"), &format!("{go}/{new}.obo.gz"));
        let count = |name: &str| {
            diff.changes()
                .iter()
                .filter(|change| change.type_name.starts_with(name))
                .map(|change| if name == "Merge" { change.sources.len() } else { 1 })
                .sum::<usize>()
        };
        assert_eq!(
            ["Merge", "Obsolete_Class", "Unobsolete_Class", "Delete_Class"].map(count),
            expected
        );
    }
    let desk = Desk::new();
    desk.ok(&format!("ingest go {go}/201*.obo.gz"));
    assert_eq!(
        desk.json("fate go GO:0000040")["current"][0],
        "http://purl.obolibrary.org/obo/GO_0034755"
    );
    let report = desk.ok("changes go --format markdown");
    assert!(
        report.chars().count() <= 65_536
            && ["Merged", "Obsoleted", "Added class", "left out"]
                .iter()
                .all(|word| report.contains(word))
    );
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs the real releases in ../shared/data")]
fn schema_org_is_one_move_and_the_real_edits() {
    let folder = real_data("schemaorg");
    let summary = compare(&format!("{folder}/15.0.ttl"), &format!("{folder}/29.4.ttl")).summary();
    assert_eq!(
        (
            summary.by_family["identity"],
            summary.by_type["Rename_Namespace"],
            summary.by_type.get("Delete_Class")
        ),
        (1, 1, None)
    );
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs the real releases in ../shared/data")]
fn one_ontology_in_six_syntaxes_differs_only_in_form() {
    let folder = real_data("syntaxes");
    let files = ["obo", "ofn", "omn", "owl", "owx", "ttl"]
        .map(|extension| format!("{folder}/go-nucleus.{extension}"));
    for (old, new) in files.iter().flat_map(|old| files.iter().map(move |new| (old, new))) {
        let diff = compare(old, new);
        assert!(
            diff.changes().iter().all(|change| change.severity == Severity::Cosmetic),
            "{old} {new}: {:#?}",
            summaries(&diff)
        );
        assert!(diff.check(&Default::default()).unwrap().passed, "{old} {new}");
    }
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs the real releases in ../shared/data")]
fn obo_is_mapped_as_the_owl_api_maps_it() {
    let folder = real_data("obo-mapping");
    let files = std::fs::read_dir(&folder).unwrap().filter_map(|file| {
        file.unwrap().file_name().into_string().unwrap().strip_suffix(".obo").map(str::to_owned)
    });
    let differs = |name: &String| {
        compare(&format!("{folder}/{name}.obo"), &format!("{folder}/{name}.expected.owl"))
            .changes()
            .iter()
            .any(|change| change.severity != Severity::Cosmetic)
    };
    // docs/formats.md says why these two differ.
    assert_eq!(
        files.filter(differs).collect::<BTreeSet<_>>(),
        ["gci-is-a", "gci-relation"].map(str::to_owned).into()
    );
}
