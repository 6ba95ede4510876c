//! Inverses, declared replacements, merges, splits, candidates, reused ids and borrowed terms.

use ontotrace::{Diff, DiffOptions, Origin, Severity};

use crate::rig::{Desk, column, diff, diff_with, read, summaries, turtle};

fn local(iri: &str) -> &str {
    iri.rsplit(['/', '#']).next().unwrap()
}

/// Each succession as `Type: sources > targets`.
fn successions(diff: &Diff) -> Vec<String> {
    let names = |iris: &[String]| iris.iter().map(|iri| local(iri)).collect::<Vec<_>>().join(" ");
    let found = diff.changes().iter().filter(|change| !change.targets.is_empty());
    found
        .map(|c| format!("{}: {} > {}", c.type_name, names(&c.sources), names(&c.targets)))
        .collect()
}

fn candidates(diff: &Diff) -> Vec<&str> {
    diff.suggestions().iter().map(|suggestion| local(&suggestion.target)).collect()
}

fn obo(stanzas: &str) -> String {
    format!(
        "format-version: 1.2\nontology: zoo\n\n[Term]\nid: ZOO:0000001\nname: enclosure\n{stanzas}"
    )
}

fn obo_diff(old: &str, new: &str) -> Diff {
    let [old, new] = [old, new].map(|stanzas| read(obo(stanzas)).unwrap().graph);
    diff_with(&old, &new, &DiffOptions::default())
}

/// Three classes that each have a restriction on `property`.
fn crews(property: &str) -> String {
    let restriction = format!("[ owl:onProperty {property} ; owl:someValuesFrom :Sailor ]");
    ["Crew", "Watch", "Party"]
        .map(|name| format!(":{name} rdfs:subClassOf {restriction} ."))
        .concat()
}

#[test]
fn a_property_that_is_used_inverted_is_no_rename_and_its_uses_follow() {
    let old = format!(":hasCrewMember a owl:ObjectProperty . {}", crews(":hasCrewMember"));
    let inverse = crews("[ owl:inverseOf :isCrewMemberOf ]");
    let new = format!(":isCrewMemberOf a owl:ObjectProperty . {inverse}");
    assert_eq!(
        summaries(&diff(&old, &new)),
        ["Replaced property hasCrewMember by its inverse isCrewMemberOf"]
    );

    let desk = Desk::new();
    desk.turtle("v1.ttl", &old);
    desk.turtle("v2.ttl", &new);
    desk.turtle("data.ttl", ":nightWatch :hasCrewMember :ann .\n");
    desk.ok("ingest h v1.ttl v2.ttl");
    assert!(!desk.ok("migrate h data.ttl").contains(":nightWatch :isCrewMemberOf"));
}

#[test]
fn facts_that_are_turned_round_show_an_inverse() {
    let old = ":employs a owl:ObjectProperty . :acme a :Firm ; :employs :ann, :bob, :cy .";
    let new = ":worksFor a owl:ObjectProperty . :acme a :Firm . \
               :ann :worksFor :acme . :bob :worksFor :acme . :cy :worksFor :acme .";
    let people = ":ann a :Person . :bob a :Person . :cy a :Person .";
    let comment = |name: &str| format!(":{name} rdfs:comment 'Links a firm and its staff.' .");
    let diff = diff(
        &format!("{old} {people} {}", comment("employs")),
        &format!("{new} {people} {}", comment("worksFor")),
    );
    assert_eq!(summaries(&diff), ["Replaced property employs by its inverse worksFor"]);
}

#[test]
fn in_doubt_about_direction_it_is_only_a_suggestion() {
    let property = |name: &str| {
        format!(":{name} a owl:ObjectProperty ; rdfs:comment 'Links a crew and a sailor in it.' .")
    };
    let (old, new) = (property("hasMember"), property("isMemberOf"));
    let unsure = diff(&old, &new);
    assert_eq!((successions(&unsure), candidates(&unsure)), (vec![], vec!["isMemberOf"]));
    // If the uses keep their direction, only a misleading name was corrected.
    let corrected = diff(&(old + &crews(":hasMember")), &(new + &crews(":isMemberOf")));
    assert_eq!(successions(&corrected), ["Rename_Property: hasMember > isMemberOf"]);
}

#[test]
fn a_deprecated_term_is_replaced_by_its_equivalent() {
    let old = ":Lender a owl:Class . :Bank rdfs:subClassOf :Lender .";
    let rest = ":Lender a owl:Class ; owl:deprecated true . :Creditor a owl:Class . \
                :Bank rdfs:subClassOf :Creditor .";
    let new = format!("{rest} :Lender owl:equivalentClass :Creditor .");
    let mut said = summaries(&diff(old, &new)).join("; ");
    assert!(said.contains("replaced by Creditor") && !said.contains("Bank"), "{said}");
    for link in [":Creditor owl:equivalentClass :Lender .", ":Lender owl:sameAs :Creditor ."] {
        said = successions(&diff(old, &format!("{rest} {link}"))).concat();
        assert_eq!(said, "Obsolete_Class: Lender > Creditor");
    }

    let desk = Desk::new();
    desk.turtle("v1.ttl", old);
    desk.turtle("v2.ttl", &new);
    desk.turtle("v3.ttl", ":Creditor a owl:Class . :Bank rdfs:subClassOf :Creditor .");
    desk.turtle("data.ttl", ":acme a :Lender .\n");
    desk.ok("check v1.ttl v2.ttl");
    desk.ok("ingest h v1.ttl v2.ttl v3.ttl");
    assert_eq!(desk.json("fate h Lender")["current"][0], "http://e.org/Creditor");
    assert!(desk.ok("migrate h data.ttl").contains(":Creditor"));
}

#[test]
fn a_projects_own_predicate_is_known_by_name_or_named_once_for_a_history() {
    let fans = ":Intake a owl:Class . :Suction a owl:Class . :Attic a owl:Class .";
    let retired = |term: &str, predicate: &str| {
        format!(":{term} owl:deprecated true ; other:{predicate} :Intake .")
    };
    let by_name = diff(fans, &format!("{fans} {}", retired("Suction", "isReplacedBy")));
    assert_eq!(successions(&by_name), ["Obsolete_Class: Suction > Intake"]);

    let desk = Desk::new();
    let second = format!("{fans} {}", retired("Suction", "now"));
    desk.turtle("v1.ttl", fans);
    desk.turtle("v2.ttl", &second);
    desk.turtle("v3.ttl", &format!("{second} {}", retired("Attic", "now")));
    assert!(!desk.ok("diff v1.ttl v2.ttl").contains("replaced by"));
    assert!(desk.ok("diff v1.ttl v2.ttl --replaced-by other:now").contains("replaced by Intake"));
    desk.ok("ingest h v1.ttl v2.ttl --replaced-by other:now");
    desk.ok("ingest h v3.ttl");
    assert_eq!(desk.json("fate h Attic")["current"][0], "http://e.org/Intake");
}

#[test]
fn a_fact_about_individuals_is_not_a_replacement() {
    let laws = ":supersededBy a owl:ObjectProperty . :act1 a :Law . :act2 a :Law .";
    let diff = diff(laws, &format!("{laws} :act1 :supersededBy :act2 ."));
    assert_eq!(diff.changes()[0].type_name, "Add_Property_Instance");
}

#[test]
fn an_id_is_resolved_in_any_usual_spelling_and_is_never_lost() {
    let terms = ":ZOO_0000003 a owl:Class . :ZOO_0000005 a owl:Class .";
    let replaced_by = |written: &str| {
        diff(
            terms,
            &format!("{terms} :ZOO_0000003 owl:deprecated true ; obo:IAO_0100001 {written} ."),
        )
    };
    for written in [
        "'ZOO:0000005'",
        "'ZOO_0000005'",
        "' zoo:0000005 ! beak rot'",
        "'efo:ZOO_0000005'",
        "'<http://e.org/ZOO_0000005>'",
        "'https://e.org/ZOO_0000005'^^xsd:anyURI",
        "obo:ZOO_0000005",
    ] {
        assert_eq!(
            replaced_by(written).changes()[0].targets,
            ["http://e.org/ZOO_0000005"],
            "{written}"
        );
    }
    let unknown = replaced_by("'VET:0000005'");
    assert!(successions(&unknown).is_empty());
    assert!(summaries(&unknown).concat().contains("VET:0000005"));
}

#[test]
fn an_alt_id_that_becomes_an_obsolete_term_is_cosmetic() {
    let aviary = "\n[Term]\nid: ZOO:0000002\nname: aviary\n";
    let merged = format!("{aviary}alt_id: ZOO:0000003\n");
    let obsolete = format!(
        "{aviary}\n[Term]\nid: ZOO:0000003\nname: obsolete bird house\nis_obsolete: true\n\
         replaced_by: ZOO:0000002\n"
    );
    for diff in [obo_diff(&merged, &obsolete), obo_diff(&obsolete, &merged)] {
        assert!(successions(&diff).is_empty());
        assert!(diff.changes().iter().any(|change| change.type_name == "Rewrite_Replacement"));
        assert!(diff.changes().iter().all(|change| change.severity == Severity::Cosmetic));
    }
}

#[test]
fn an_id_that_is_given_to_another_concept_is_a_rename_and_a_new_term() {
    let term = |id: u8, name: &str, definition: &str| {
        format!(
            "\n[Term]\nid: ZOO:000000{id}\nname: {name}\ndef: \"{definition}\" []\nis_a: ZOO:0000001\n"
        )
    };
    let (birds, sharks) = ("An enclosure for birds.", "A pool of salt water.");
    let new = term(2, "shark tank", sharks) + &term(3, "aviary", birds);
    let diff = obo_diff(&term(2, "aviary", birds), &new);
    let said = summaries(&diff);
    assert_eq!(said[0], "Renamed class aviary (ZOO:0000002) to aviary (ZOO:0000003)");
    assert!(said.len() == 2 && said[1].starts_with("Added class 'shark tank'"), "{said:?}");
    // A new term that only takes over a label leaves the old id its meaning.
    let relabelled = term(2, "bird house", birds) + &term(3, "aviary", sharks);
    assert!(successions(&obo_diff(&term(2, "aviary", birds), &relabelled)).is_empty());
}

/// The children of `parent`.
fn under(parent: &str, children: &[&str]) -> String {
    let edges = children.iter().map(|child| format!(":{child} rdfs:subClassOf :{parent} . "));
    format!(":{parent} a owl:Class ; rdfs:subClassOf :Top . {}", edges.collect::<String>())
}

#[test]
fn a_term_that_takes_all_the_uses_of_another_is_that_term() {
    let diff = diff(&under("Process", &["A", "B"]), &under("Workflow", &["A", "B"]));
    assert_eq!(summaries(&diff), ["Renamed class Process to Workflow"]);
    let one_use = self::diff(&under("Process", &["A"]), &under("Workflow", &["A"]));
    assert_eq!((successions(&one_use), candidates(&one_use)), (vec![], vec!["Workflow"]));
}

#[test]
fn merges_are_found_from_uses_definitions_equivalence_and_duplicates() {
    let merged = ["Merge_Classes_Into_Existing: Auto > Car"];
    let old = under("Auto", &["A", "B", "C"]) + &under("Car", &["D"]);
    let by_uses = diff(&old, &under("Car", &["A", "B", "C", "D"]));
    assert_eq!(summaries(&by_uses), ["Merged Auto into class Car"]);
    assert_eq!(by_uses.changes()[0].origin, Origin::Inferred);

    let (car, defined) =
        (under("Car", &[]), "skos:definition 'A road vehicle with four wheels.' .");
    let auto = format!("{car} {}", under("Auto", &[]));
    for (old, new) in [
        (format!(":Auto {defined}"), format!(":Car {defined}")),
        (":Auto owl:equivalentClass :Car .".to_owned(), String::new()),
        (
            ":Auto rdfs:label 'car' . :Car rdfs:label 'car' .".into(),
            ":Car rdfs:label 'car' .".into(),
        ),
    ] {
        assert_eq!(successions(&diff(&format!("{auto} {old}"), &format!("{car} {new}"))), merged);
    }
}

#[test]
fn uses_that_are_divided_among_new_terms_show_a_split() {
    let new = under("IndoorPool", &["A"]) + &under("OutdoorPool", &["B"]);
    assert_eq!(
        summaries(&diff(&under("Pool", &["A", "B"]), &new)),
        ["Split class Pool into IndoorPool and OutdoorPool"]
    );
}

#[test]
fn the_parent_of_a_deleted_class_is_a_candidate_and_no_successor() {
    let chain = ":Top a owl:Class . :Leaf rdfs:subClassOf :Middle .";
    let old = under("Middle", &["A", "B", "C"]) + chain;
    let edges = ["A", "B", "C"].map(|child| format!(":{child} rdfs:subClassOf :Top .")).concat();
    let diff = diff(&old, &format!(":Top a owl:Class . {edges}"));
    assert_eq!((successions(&diff), candidates(&diff)), (vec![], vec!["Top", "Top"]));
    assert!(diff.suggestions().iter().all(|suggestion| !suggestion.evidence.is_empty()));
}

#[test]
fn signs_and_numbers_in_labels_count() {
    let zones = |ids: [&str; 4]| {
        let labels = ["GMT+3", "GMT-3", "GMT+1.5", "GMT+15"];
        let zone = |(id, label)| format!(":{id} a :Zone ; rdfs:label '{label}' .");
        ids.iter().zip(labels).map(zone).collect::<String>()
    };
    let diff = diff(&zones(["a", "b", "c", "d"]), &zones(["x04", "x03", "x02", "x01"]));
    let expected = ["d > x01", "c > x02", "b > x03", "a > x04"];
    assert_eq!(successions(&diff), expected.map(|pair| format!("Rename_Individual: {pair}")));
}

#[test]
fn boilerplate_is_no_evidence() {
    for text in ["TODO", "", "To be defined.", "A term that was made from the pattern."] {
        let term = |name: &str| format!(":{name} a owl:Class ; rdfs:comment '{text}' .");
        let others = if text.len() > 20 { term("A") + &term("B") } else { String::new() };
        let diff = diff(&(term("Cat") + &others), &(term("Invoice") + &others));
        assert!(successions(&diff).is_empty(), "{text}");
    }
}

#[test]
fn borrowed_terms_are_not_renamed_or_deleted() {
    let version = |id: u8, layer: &str| {
        let users = (1..4).map(|cell| {
            format!("obo:ZOO_000{cell} a owl:Class ; rdfs:subClassOf obo:BODY_000{id} .")
        });
        format!(
            "obo:zoo.owl a owl:Ontology . obo:BODY_000{id} a owl:Class ; rdfs:label 'tunica {layer}' ; \
             obo:IAO_0000115 'A layer of the wall of a vessel.' . {}",
            users.collect::<String>()
        )
    };
    let (old, new) = (version(1, "media"), version(2, "intima"));
    let by_default = diff(&old, &new);
    assert!(successions(&by_default).is_empty());
    assert_eq!(by_default.summary().by_type["Drop_Borrowed_Term"], 1);
    assert!(by_default.is_own("http://purl.obolibrary.org/obo/ZOO_0001"));

    let mut options = DiffOptions::default();
    options.own = vec!["ZOO".to_owned(), "BODY".to_owned()];
    assert_eq!(successions(&diff_with(&turtle(&old), &turtle(&new), &options)).len(), 1);

    let desk = Desk::new();
    desk.turtle("v1.ttl", &old);
    desk.turtle("v2.ttl", &new);
    desk.refuses("diff v1.ttl v2.ttl --own ZOOO", &["no term is in the own namespace", "ZOOO"]);
    desk.refuses("ingest h v1.ttl --own ZOOO", &["no term is in the own namespace", "ZOOO"]);
    desk.ok("ingest h v1.ttl --own BODY");
    desk.ok("ingest h v2.ttl");
    assert!(column(&desk.json("changes h")["changes"], "type").contains(&"Rename_Class"));
}

/// The versions v1 to v4 of `obo:zoo.owl`. The last two have terms in `BODY`, and v4 deletes one.
fn zoo_that_gains_a_namespace() -> Desk {
    let desk = Desk::new();
    let versions =
        [&["ZOO_1", "ZOO_2"][..], &["ZOO_1"], &["ZOO_1", "BODY_1", "BODY_2"], &["ZOO_1", "BODY_1"]];
    for (ids, number) in versions.into_iter().zip(1..) {
        let terms = ids.iter().map(|id| format!("obo:{id} a owl:Class ; rdfs:label '{id}' ."));
        let text = format!("obo:zoo.owl a owl:Ontology . {}", terms.collect::<String>());
        desk.turtle(&format!("v{number}.ttl"), &text);
    }
    desk
}

#[test]
fn an_own_namespace_need_not_be_in_every_step_of_a_history() {
    for own in ["--own ZOO --own BODY", "--own BODY"] {
        let desk = zoo_that_gains_a_namespace();
        desk.ok(&format!("ingest h v?.ttl {own}"));
        desk.ok("redetect h");
        let deleted = desk.json("changes h --from v1 --type Delete_Class");
        assert_eq!(column(&deleted["changes"], "to"), ["v2", "v4"], "{own}");

        desk.turtle("v5.ttl", "obo:zoo.owl a owl:Ontology . obo:ZOO_1 a owl:Class .");
        desk.turtle("v6.ttl", "obo:zoo.owl a owl:Ontology . obo:ZOO_3 a owl:Class .");
        desk.ok("ingest h v5.ttl");
        desk.ok(&format!("ingest h v6.ttl {own}"));
    }
}

#[test]
fn an_own_namespace_that_comes_with_a_log_alone_is_not_dropped_in_silence() {
    let ingest = "ingest people --log $DATASETS/people/O0-O1.log --from O0 --to O1 --own ZOO";
    assert!(Desk::new().exits(0, ingest).err.contains("does not remember this --own"));
}

#[test]
fn an_id_space_is_told_from_another_whatever_its_ids_look_like() {
    let terms = "obo:zoo.owl a owl:Ontology . obo:ZOO_C1 a owl:Class ; rdfs:label 'cat' .";
    let diff = diff(&format!("{terms} obo:BODY_P1 a owl:Class ; rdfs:label 'paw' ."), terms);
    assert_eq!(Vec::from_iter(diff.summary().by_type.keys()), ["Drop_Borrowed_Term"]);
}

#[test]
fn the_net_effect_goes_by_the_own_terms_of_its_history() {
    let desk = zoo_that_gains_a_namespace();
    desk.ok("ingest h v3.ttl v4.ttl --own ZOO --own BODY");
    assert_eq!(column(&desk.json("changes h --net")["changes"], "type"), ["Delete_Class"]);
}

#[test]
fn two_old_terms_that_fit_one_new_term_equally_well_were_merged() {
    let term = |name: &str| format!(":{name} a owl:Class ; rdfs:label 'heat limit' .");
    let coded = |name: &str| format!("{} :{name} skos:notation 'T7' .", term(name));
    let diff = diff(&(coded("Upper") + &coded("Highest")), &coded("Limit"));
    assert_eq!(successions(&diff), ["Merge_Classes: Highest Upper > Limit"]);
}

#[test]
fn a_name_in_american_spelling_or_in_another_order_is_the_same_name() {
    let renames = |old: &str, new: &str| {
        let class = |name: &str| format!(":Kept a owl:Class . :{name} a owl:Class .");
        successions(&diff(&class(old), &class(new))).len()
    };
    assert_eq!(renames("Deionised_Water", "Deionized_Water"), 1);
    assert_eq!(renames("Air_Flow_Reset_High", "Air_Flow_High_Reset"), 1);
    assert_eq!(renames("HouseBoat", "BoatHouse"), 0);
    assert_eq!(renames("SquareInchToMetre", "SquareMetreToInch"), 0);
}

#[test]
fn a_terms_own_name_counts_for_more_than_its_alias() {
    let old = ":Kept a owl:Class .
        :Max_Supply_Air_Flow a owl:Class ; rdfs:label 'Max Supply Air Flow', 'Max Intake Air Flow' .
        :Max_Intake_Air_Flow a owl:Class ; rdfs:label 'Max Supply Air Flow', 'Max Intake Air Flow' .";
    let new = ":Kept a owl:Class . :MaxSupplyAirFlow a owl:Class . :MaxIntakeAirFlow a owl:Class .";
    let found = diff(old, new);
    let mut sentences = crate::rig::summaries(&found);
    sentences.retain(|sentence| sentence.starts_with("Renamed"));
    assert_eq!(sentences.len(), 2, "{sentences:?}");
}
