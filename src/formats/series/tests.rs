//! Seeded edits to awkward files. Reading them in a series must give what reading each whole does.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::*;

/// A file is its opening, many plain pieces with some awkward ones among them, and its closing. In
/// a template, `$a` and `$b` stand for small numbers, so that pieces often name the same terms.
struct Grammar {
    openings: &'static [&'static str],
    plain: &'static str,
    awkward: &'static [&'static str],
    closings: &'static [&'static str],
}

const OBO: Grammar = Grammar {
    openings: &[
        "format-version: 1.2\nontology: z\ndefault-namespace: zoo\n",
        "format-version: 1.2\ndata-version: 2\nontology: z\ndefault-namespace: zoo\n",
        "format-version: 1.2\nontology: z\nremark: Fed.\ndefault-namespace: zoo\n",
        "format-version: 1.2\ndate: today\nontology: z\ndefault-namespace: zoo\n",
        "format-version: 1.2\nontology: z\nidspace: Z urn:z:\n",
    ],
    plain: "[Term]\nid: P:$a\nname: plain $a\nis_a: Z:1\n\n",
    awkward: &[
        "[Term]\nid: Z:$a\nname: n$b\n\n",
        "[Term]\nid: Z:$a\nnamespace: wild\nsynonym: \"s$b\" EXACT [X:1, X:1]\n\n",
        "[Term]\nid: Z:$a\nintersection_of: Z:$b\nintersection_of: eats Z:1\n\n",
        "  [ Term ] ! indented\nid: Z:$a\nrelationship: eats Z:$b\nrelationship: eats Z:$b\n",
        "[Term]\nid: Z:$a\nrelationship: near Z:$b {source=\"x\"}\nis_a: Z:$b\nis_a: Z:$b\n\n",
        "[Term]\nid: Z:$a\nalt_id: Z:$b\n\n",
        "[Term]\nid: Z:$a\ndef: \"d\" [X:$b]\nproperty_value: seen \"$b\" xsd:string\n\n",
        "[Term]\nid: Z:$a\nis_a: Z:1 {gci_relation=\"eats\", gci_filler=\"Z:$b\"}\n\n",
        "[Term]\nid: Z:$a\n\n\nxref: two words $b\n\n",
        "[Term]\nid: Z:$a\nis_a: http://z.org/a|$b\n\n",
        "[Term]\nid: Z:$a\ncomment: c$b\nis_obsolete: true\n\n",
        "[Instance]\nid: Z:i$a\ninstance_of: Z:$b\n\n",
        "comment: of the stanza before $a\n",
        "[Term]\nid: Z:$a\nis_obsolete: perhaps\n\n",
    ],
    closings: &[
        "[Typedef]\nid: eats\nxref: RO:1\n",
        "[Typedef]\nid: eats\nxref: RO:1\ncreation_date: once\n",
        "[Typedef]\nid: eats\nis_metadata_tag: true\n",
        "[Term]\nid: Z:0\n",
    ],
};

const FUNCTIONAL: Grammar = Grammar {
    openings: &[
        "Prefix(:=<urn:z:>)\nOntology(<urn:z> <urn:z:1>\nImport(<urn:y>)\n",
        "Prefix(:=<urn:z:>)\nOntology(<urn:z> <urn:z:1>\nImport(<urn:y>)\n# A comment (\n",
        "Prefix(:=<urn:y:>)\nOntology(<urn:z>\n",
        "Prefix(:=<urn:z:>)\nOntology(\nImport(<urn:y>)\n",
    ],
    plain: "AnnotationAssertion(rdfs:label :P$a \"plain $a\")\n",
    awkward: &[
        "Declaration(Class(:C$a))\n",
        "SubClassOf(:C$a :C$b) ",
        "SubClassOf(:C$a ObjectSomeValuesFrom(:p$b :C1))\n",
        "SubClassOf(Annotation(:note \"$b\") :C1 ObjectSomeValuesFrom(:p1 :C$a))\n",
        "# Class \"C$a\" (a comment\nDisjointClasses(:C$a :C$b :C1)\n",
        "AnnotationAssertion(:note$a :C$b \"two\nSubClassOf(:C1 :C$b)\nlines \\\")\"@en)\n",
        "AnnotationAssertion(:note$a <urn:z:(#$b> \"x\"@en_GB)\n",
        "Annotation(:note$a \"$b\")\n",
        "ObjectPropertyAssertion(:p$a _:x$b :i)\n",
        "SubClassOf(:C$a <urn:z:a|$b>)\n",
        "SubClassOf(:C$a\n",
    ],
    closings: &[")\n", ")\n# The end.\n", ""],
};

const PLAIN_PIECES: usize = 200;

/// One edit: what is done, where, and with which template and numbers.
type Step = (u8, prop::sample::Index, prop::sample::Index, [u8; 2]);

impl Grammar {
    /// The file after each step. One in which a step goes wrong is mended by the next.
    fn versions(&self, steps: &[Step]) -> Vec<String> {
        let plain = |number: usize| self.plain.replace("$a", &number.to_string());
        let mut pieces: Vec<String> = (0..PLAIN_PIECES).map(plain).collect();
        let (mut opening, mut closing) = (self.openings[0], self.closings[0]);
        let mut versions = Vec::new();
        for (action, at, template, [a, b]) in steps {
            let before = (pieces.clone(), closing);
            let awkward = template.get(self.awkward);
            let awkward = awkward.replace("$a", &a.to_string()).replace("$b", &b.to_string());
            let edited: Vec<usize> =
                (0..pieces.len()).filter(|&index| !pieces[index].contains("plain")).collect();
            let (anywhere, edited) =
                (at.index(pieces.len()), edited.get(at.index(edited.len().max(1))));
            match (action, edited) {
                (0, _) => opening = *template.get(self.openings),
                (1, _) => closing = *template.get(self.closings),
                (2..=4, Some(&index)) => _ = pieces.remove(index),
                (5..=7, Some(&index)) => pieces[index] = awkward,
                (8, Some(&index)) => pieces.swap(index, anywhere),
                (9, Some(&index)) => pieces.insert(anywhere, pieces[index].clone()),
                _ => pieces.insert(anywhere, awkward),
            }
            let text = [opening, &pieces.concat(), closing].concat();
            if read_text(text.clone(), &Limits::default()).is_err() {
                (pieces, closing) = before;
            }
            versions.push(text);
        }
        versions
    }
}

fn outcome(document: Result<Document>) -> impl PartialEq + std::fmt::Debug {
    let described =
        |Document { name, graph, warnings }| (name, graph.to_snapshot(), graph.prefixes, warnings);
    document.map(described).map_err(|error| error.to_string())
}

/// Whether the second text can be read from the first and their excerpts.
fn is_shortened(old: &str, new: &str) -> bool {
    let limits = &Limits::default();
    let shortened = || {
        let [old, new] = [old, new].map(|text| File::decode(Source::new("z", text), limits).ok());
        let (old, new) = old.zip(new)?;
        FileEdit::between(&old, &new, limits)?.apply(&old, old.parse(limits).ok()?, &new)
    };
    shortened().is_some()
}

fn agrees_with_whole_files(grammar: &Grammar) {
    let step =
        (0..16u8, any::<prop::sample::Index>(), any::<prop::sample::Index>(), [1..7u8, 1..7]);
    let config = Config {
        cases: 64,
        rng_seed: RngSeed::Fixed(21),
        failure_persistence: None,
        ..Config::default()
    };
    let (all, shortened) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    let property = |(steps, batch): (Vec<Step>, usize)| {
        let (versions, limits) = (grammar.versions(&steps), &Limits::default());
        let sources: Vec<Source> = versions.iter().map(|text| Source::new("z", &**text)).collect();
        let mut series = Series::default();
        let read = sources.chunks(batch).flat_map(|batch| series.read(batch.to_vec(), limits));
        let read: Vec<Result<Document>> = read.collect();
        prop_assert_eq!(read.len(), sources.len());
        for (in_series, source) in read.into_iter().zip(sources) {
            prop_assert_eq!(outcome(in_series), outcome(Document::read(source, limits)));
        }
        for pair in versions.windows(2) {
            all.update(|count| count + 1);
            shortened.update(|count| count + usize::from(is_shortened(&pair[0], &pair[1])));
        }
        Ok(())
    };
    TestRunner::new(config)
        .run(&(prop::collection::vec(step, 1..30), 1..6usize), property)
        .unwrap();
    let (all, shortened) = (all.get(), shortened.get());
    assert!(shortened * 4 > all, "only {shortened} of {all} edits took the shorter way");
}

#[test]
fn a_series_of_obo_files_is_read_as_each_is_alone() {
    agrees_with_whole_files(&OBO);
}

#[test]
fn a_series_of_functional_files_is_read_as_each_is_alone() {
    agrees_with_whole_files(&FUNCTIONAL);
}

#[test]
fn an_unnamed_ontology_keeps_an_annotation_that_it_stated_twice() {
    let classes: String = (0..100).map(|n| format!("Declaration(Class(<urn:z:{n}>))\n")).collect();
    let source = |times: usize| {
        let notes = "Annotation(rdfs:comment \"kept\")\n".repeat(times);
        Source::new("z.ofn", format!("Ontology(\nDeclaration(Class(<urn:z>))\n{notes}{classes})"))
    };
    let read = Series::default().read(vec![source(2), source(1)], &Limits::default());
    let sizes = read.into_iter().map(|document| document.unwrap().graph.len());
    assert_eq!(Vec::from_iter(sizes), [103, 103]);
}
