//! One edit that was made to many terms takes one line of a report, and JSON keeps every change.

use crate::rig::Desk;

/// A desk with an old and a new version, each with so many numbered terms.
fn step(count: usize, old: impl Fn(usize) -> String, new: impl Fn(usize) -> String) -> Desk {
    let desk = Desk::new();
    desk.turtle("old.ttl", &(0..count).map(old).collect::<String>());
    desk.turtle("new.ttl", &(0..count).map(new).collect::<String>());
    desk
}

fn lines_with(report: &str, phrase: &str) -> usize {
    report.lines().filter(|line| line.contains(phrase)).count()
}

#[test]
fn the_same_replacement_in_different_values_is_one_line() {
    let curated = |host: &'static str| {
        move |n| format!(":T{n} a owl:Class ; :curatedIn 'http://{host}/module{}' .\n", n % 4)
    };
    let desk = step(12, curated("old.org/mid"), curated("new.org"));
    for format in ["text", "markdown"] {
        let report = desk.ok(&format!("diff old.ttl new.ttl --format {format}"));
        assert_eq!(lines_with(&report, "Changed curatedIn"), 1, "{report}");
        assert!(report.contains("12 ×") && report.contains("likewise for T1, T10, T11 and 8 more"));
    }
    let page = desk.ok("diff old.ttl new.ttl --format html");
    let (shown, folded) = page.split_once("All 12").unwrap();
    assert_eq!([shown, folded].map(|part| part.matches("Changed curatedIn").count()), [1, 12]);
    assert_eq!(lines_with(&desk.ok("diff old.ttl new.ttl --limit 0"), "Changed curatedIn"), 12);
    assert_eq!(desk.json("diff old.ttl new.ttl")["changes"].as_array().unwrap().len(), 12);
}

#[test]
fn different_edits_keep_their_lines() {
    let desk = step(
        30,
        |n| format!(":T{n} a owl:Class ; rdfs:comment 'It is old{n}.' ; :mass {n}.5 .\n"),
        |n| {
            format!(
                ":T{n} a owl:Class ; rdfs:comment 'It is new{n}.' ; :mass {n}.6 . \
                 :N{n} a owl:Class .\n"
            )
        },
    );
    let report = desk.ok("diff old.ttl new.ttl");
    let counts = ["Changed the comment", "Changed mass", "Added class"]
        .map(|phrase| lines_with(&report, phrase));
    assert_eq!(counts, [30; 3], "{report}");
}

#[test]
fn a_migration_to_numbered_ids_is_one_violation_in_reports() {
    let described = |n: usize| {
        format!(
            "a owl:Class ; rdfs:label 'term {n}' ; skos:definition 'Only word{n} is sort{n}.' .\n"
        )
    };
    let desk = step(
        40,
        |n| format!(":Something{n} {}", described(n)),
        |n| format!("obo:Z_{:07} {}", 500 + 7 * n, described(n)),
    );
    for format in ["text", "github"] {
        let report = desk.exits(1, &format!("check old.ttl new.ttl --format {format}")).out;
        assert_eq!(lines_with(&report, "Renamed class"), 1, "{report}");
        assert!(report.contains("40 × Renamed class") && report.contains(" evidence)"), "{report}");
    }
    let json = desk.exits(1, "check old.ttl new.ttl --format json").out;
    assert_eq!(json.matches("renamed-term").count(), 40);
}

#[test]
fn the_most_doubtful_match_comes_first_and_its_confidence_is_in_words() {
    let desk = Desk::new();
    let step = "diff $DATASETS/instruments/1.0.0.ttl $DATASETS/instruments/4.0.0.ttl";
    let listed = desk.json(step);
    let changes = listed["changes"].as_array().unwrap().iter();
    let mut inferred: Vec<(f64, &str)> = changes
        .filter_map(|each| Some((each["confidence"].as_f64()?, each["id"].as_str()?)))
        .collect();
    inferred.sort_by(|a, b| a.0.total_cmp(&b.0));
    assert!(inferred.len() > 1);
    let report = desk.ok(step);
    let first_lines = report.lines().skip_while(|line| !line.starts_with("Breaking")).skip(1);
    for (line, (_, id)) in first_lines.zip(inferred) {
        assert!(line.contains(id) && line.contains(" evidence") && !line.contains('%'), "{report}");
    }
}

#[test]
fn many_deletions_are_one_violation_and_each_a_change() {
    let desk = step(12, |n| format!(":Gone{n} a owl:Class ."), |_| ":Cat a owl:Class .".to_owned());
    let report = desk.exits(1, "check old.ttl new.ttl").out;
    assert_eq!(lines_with(&report, "Deleted class"), 1, "{report}");
    assert_eq!(lines_with(&desk.ok("diff old.ttl new.ttl"), "Deleted class"), 12);
}
