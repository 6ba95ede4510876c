//! The formats of `diff` and `check`, and that an ontology's text stays text in each.

use crate::rig::{Desk, column};

const STEP: &str = "$DATASETS/instruments/1.1.0.ttl $DATASETS/instruments/2.0.0.ttl";

#[test]
fn each_format_reads_as_it_should() {
    let desk = Desk::new();
    desk.sh("cp $DATASETS/instruments/*.ttl .");
    for format in ["text", "markdown", "csv", "sssom", "log"] {
        insta::assert_snapshot!(
            format!("diff-{format}"),
            desk.ok(&format!("diff 1.1.0.ttl 2.0.0.ttl --format {format}"))
        );
    }
    for format in ["text", "junit", "github"] {
        insta::assert_snapshot!(
            format!("check-{format}"),
            desk.exits(1, &format!("check 1.1.0.ttl 2.0.0.ttl --format {format}")).out
        );
    }
}

#[test]
fn filters_narrow_the_changes_and_their_counts() {
    let desk = Desk::new();
    let types = |filter: &str| {
        let diff = desk.json(&format!("diff {STEP} {filter}"));
        assert_eq!(diff["summary"]["total"], diff["changes"].as_array().unwrap().len());
        column(&diff["changes"], "type").join(" ")
    };
    assert_eq!(
        types("--type rename_class,signature"),
        "Rename_Class Rename_Class Specialize_Domain"
    );
    assert_eq!(types("--resource Violin --severity breaking"), "Rename_Class");
    assert_eq!(types("--resource Violin --severity editorial"), "Change_Label Change_Label");
    assert_eq!(types("--namespace rdfs"), "");
    desk.refuses(&format!("diff {STEP} --type Renam_Class"), &["did you mean Rename_Class?"]);
}

#[test]
fn a_patch_leads_from_the_old_version_to_the_new() {
    let [old, new] = ["1.1.0", "2.0.0"].map(|version| {
        ontotrace::Document::open(crate::rig::project(&format!(
            "datasets/instruments/{version}.ttl"
        )))
        .unwrap()
        .graph
    });
    let mut lines: std::collections::BTreeSet<String> = old.lines().collect();
    for line in Desk::new().ok(&format!("diff {STEP} --format rdf-patch")).lines() {
        assert!(match line.split_once(' ').unwrap() {
            ("A", triple) => lines.insert(triple.to_owned()),
            ("D", triple) => lines.remove(triple),
            (mark, _) => mark == "TX" || mark == "TC",
        });
    }
    assert_eq!(lines, new.lines().collect());
}

#[test]
fn hostile_text_stays_text() {
    let desk = Desk::new();
    let label =
        r#""=cmd() <script>x</script> @everyone [a](b) | #1 \n::error::no ##[group] \u001B[2J `""#;
    desk.turtle(
        "old.ttl",
        &format!(":kept a owl:Class . obo:X_0001 a owl:Class ; rdfs:label {label} ; rdfs:subClassOf :kept ."),
    );
    desk.turtle(
        "new.ttl",
        &format!(":kept a owl:Class . obo:X_0001 a owl:Class ; rdfs:label {label} ; rdfs:comment {label} ."),
    );
    let formats = ["text", "markdown", "html", "csv", "kgcl", "rdf-patch"]
        .map(|format| ["diff", "check"].map(|command| (command, format)));
    for &(command, format) in formats.as_flattened().iter().chain(&[
        ("check", "junit"),
        ("check", "github"),
        ("diff", "log"),
    ]) {
        let report = desk
            .exits(
                (command == "check").into(),
                &format!("{command} old.ttl new.ttl --format {format}"),
            )
            .out;
        assert!(
            !report.contains('\u{1b}')
                && !report.contains("##[")
                && report.lines().all(|line| !line.trim_start().starts_with("::error::")),
            "{format}"
        );
        let forbidden: &[&str] = match format {
            "markdown" => &["<script", "@everyone", "[a](b)", " | #1", "#1"],
            "html" | "junit" => &["<script"],
            "csv" => &[",=cmd", ",\"=cmd"],
            _ => &[],
        };
        forbidden
            .iter()
            .for_each(|text| assert!(!report.contains(text), "{format} has {text}:\n{report}"));
        assert!(report.contains("cmd()") || format == "kgcl", "{format}");
    }
}

#[test]
fn markdown_is_cut_to_fit_a_comment_and_counts_what_is_left_out() {
    let desk = Desk::new();
    let version = |range: std::ops::Range<usize>| {
        range
            .map(|number| {
                format!(
                    "obo:X_{number:05} a owl:Class ; rdfs:label 'term {number} {}' .\n",
                    "é".repeat(40)
                )
            })
            .collect::<String>()
    };
    desk.turtle("old.ttl", &version(0..3000));
    desk.turtle("new.ttl", &version(2990..9000));
    let report = desk.ok("diff old.ttl new.ttl --format markdown");
    let listed = report
        .lines()
        .filter(|line| line.starts_with("- Added") || line.starts_with("- Deleted"))
        .count();
    let left_out: usize =
        report.lines().last().unwrap().split(' ').next().unwrap().replace(',', "").parse().unwrap();
    assert!(
        report.chars().count() <= 65_536
            && report.find("Breaking").unwrap() < report.find("Additive").unwrap()
    );
    assert_eq!(listed + left_out, 2990 + 6000);
}
