//! The work of judging severity is counted, and must not outgrow the input. Nothing is timed.

use ontotrace::{Diff, DiffOptions, Document, Severity};

use crate::rig::{Desk, read, real_data};

/// The axioms that a shape has for one number, in the old version and in the new.
type Shape = fn(usize, usize) -> [String; 2];

/// Some constraints and a definition, without which little would need a proof.
const SETTING: &str = "DisjointClasses(:C0 :Other) ObjectPropertyDomain(:q :C0) \
    TransitiveObjectProperty(:p) EquivalentClasses(:D ObjectIntersectionOf(:Other ObjectSomeValuesFrom(:q :D)))";

fn under(lower: usize, upper: usize) -> String {
    format!("SubClassOf(:C{lower} :C{upper})")
}

fn related(lower: &str, value: &str) -> String {
    format!("SubClassOf(:{lower} ObjectSomeValuesFrom(:p :{value}))")
}

const SHAPES: [(&str, Shape); 6] = [
    ("the restrictions of one term", |n, size| {
        [n, n + size].map(|to| related("T", &format!("C{to}")))
    }),
    ("the parents of one term", |n, size| [n, n + size].map(|to| under(0, to))),
    ("a chain that moves up", |n, _| [under(n, n - 1), under(n, n.saturating_sub(2))]),
    ("a chain that moves down", |n, _| [under(n, n.saturating_sub(2)), under(n, n - 1)]),
    ("a chain that loses restrictions", |n, size| {
        [under(n, n - 1) + &related(&format!("C{n}"), &format!("C{}", n + size)), under(n, n - 1)]
    }),
    ("old classes that gain definitions", |n, size| {
        let definition =
            format!("ObjectIntersectionOf(:C0 ObjectSomeValuesFrom(:q :C{}))", n + size);
        [
            under(n, if n > 10 { 1 + n % 10 } else { 0 }),
            format!(
                "{} EquivalentClasses(:C{n} {definition})",
                under(n, if n > 10 { 1 + n % 10 } else { 0 })
            ),
        ]
    }),
];

fn texts(setting: &str, shape: Shape, size: usize) -> [String; 2] {
    let declared: String = (0..=2 * size).map(|n| format!("Declaration(Class(:C{n}))")).collect();
    [0, 1].map(|side| {
        let axioms: String = (1..=size).map(|n| shape(n, size)[side].clone()).collect();
        format!(
            "Prefix(:=<http://e.org/>) Ontology(<http://e.org/o> {declared} {setting} {axioms})"
        )
    })
}

fn diff_of(texts: [String; 2]) -> Diff {
    let [old, new] = texts.map(|text| read(text).unwrap().graph);
    Diff::between(&old, &new, &DiffOptions::default()).unwrap()
}

fn unsettled(diff: &Diff) -> usize {
    diff.changes().iter().filter(|change| change.unsettled).count()
}

#[test]
fn ten_times_the_size_takes_about_ten_times_the_work() {
    for (name, shape) in SHAPES {
        let [small, large] = [500, 5000].map(|size| diff_of(texts(SETTING, shape, size)));
        let steps = [&small, &large].map(Diff::reasoning_steps);
        assert!(steps[0] > 0 && steps[1] <= 13 * steps[0], "{name}: {steps:?}");
        assert_eq!(unsettled(&large), 0, "{name}");
    }
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs the real releases in ../shared/data")]
fn real_releases_are_settled_with_work_in_proportion_to_their_size() {
    let sets = std::fs::read_dir(real_data("successions")).unwrap().map(|set| set.unwrap().path());
    let mut judged = 0;
    for set in sets {
        let [old, new] = ["old", "new"].map(|side| {
            let mut files = std::fs::read_dir(&set).unwrap().map(|file| file.unwrap().path());
            Document::open(files.find(|file| file.file_stem().unwrap() == side).unwrap())
                .unwrap()
                .graph
        });
        let diff = Diff::between(&old, &new, &DiffOptions::default()).unwrap();
        let (steps, triples) = (diff.reasoning_steps(), old.len() + new.len());
        assert!(steps <= 150 * triples, "{}: {steps} steps for {triples} triples", set.display());
        assert_eq!(unsettled(&diff), 0, "{}", set.display());
        judged += 1;
    }
    assert_eq!(judged, 8);
}

/// Nine pigeons do not fit in eight holes, but showing so takes more cases than a question may try.
#[test]
fn a_change_that_the_budget_leaves_open_says_so() {
    let (desk, holes) = (Desk::new(), 8);
    let mut axioms = String::from("SubClassOf(:Spare ObjectUnionOf(:B :Other))");
    for pigeon in 0..=holes {
        let places: String = (0..holes).map(|hole| format!(" :P{pigeon}H{hole}")).collect();
        axioms += &format!("SubClassOf(:A ObjectUnionOf({places}))");
    }
    for hole in 0..holes {
        let pigeons: String = (0..=holes).map(|pigeon| format!(" :P{pigeon}H{hole}")).collect();
        axioms += &format!("DisjointClasses({pigeons})");
    }
    for (name, edge) in [("old.ofn", "SubClassOf(:A :B)"), ("new.ofn", "")] {
        desk.write(name, format!("Prefix(:=<http://e.org/>) Ontology({axioms} {edge})"));
    }
    let text = desk.exits(0, "diff old.ofn new.ofn");
    assert!(text.out.contains("Not settled within the budget"), "{}", text.out);
    assert!(text.err.contains("before it settled the severity of 1 change;"), "{}", text.err);

    let stored = desk.exits(0, "ingest h old.ofn new.ofn");
    assert!(stored.err.contains("before it settled the severity of 1 change;"), "{}", stored.err);
    for command in ["diff old.ofn new.ofn", "changes h"] {
        let change = &desk.json(command)["changes"][0];
        assert_eq!(change["unsettled"], true, "{command}");
        assert_eq!(change["severity"], Severity::Breaking.name());
    }
}
