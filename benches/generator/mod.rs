//! A seeded history of an OBO-style ontology, with the proportions of the Gene Ontology and of its
//! changes.

use std::fmt::Write;

const SYLLABLES: [&str; 24] = [
    "ace", "bio", "cyto", "de", "endo", "gly", "hydro", "iso", "kin", "lip", "mem", "meta", "mito",
    "nuc", "ox", "pep", "phos", "pro", "ribo", "syn", "tin", "trans", "vac", "zyme",
];

struct Term {
    name: String,
    definition: String,
    sources: Vec<u32>,
    synonyms: Vec<String>,
    parents: Vec<usize>,
    part_of: Option<usize>,
    alt_ids: Vec<usize>,
    is_obsolete: bool,
    is_merged: bool,
    has_users: bool,
}

pub struct Ontology {
    /// The state of a SplitMix64 generator.
    seed: u64,
    terms: Vec<Term>,
}

impl Ontology {
    pub fn new(seed: u64, terms: usize) -> Self {
        let mut ontology = Self { seed, terms: Vec::new() };
        (0..terms).for_each(|_| ontology.add());
        ontology
    }

    fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.seed ^ (self.seed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        ((mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb) >> 16) as usize % bound
    }

    fn words(&mut self, count: usize) -> String {
        (0..count)
            .map(|_| {
                (0..2 + self.below(2)).map(|_| SYLLABLES[self.below(SYLLABLES.len())]).collect()
            })
            .collect::<Vec<String>>()
            .join(" ")
    }

    /// A term in use that comes before another, so that there is never a cycle.
    fn earlier(&mut self, than: usize) -> Option<usize> {
        let other = (than > 0).then(|| self.below(than)).map(|other| {
            if self.terms[other].is_obsolete || self.terms[other].is_merged { 0 } else { other }
        })?;
        self.terms[other].has_users = true;
        Some(other)
    }

    fn add(&mut self) {
        let index = self.terms.len();
        let term = Term {
            name: self.words(4),
            definition: self.words(22),
            sources: (0..1 + self.below(3)).map(|_| self.below(30_000_000) as u32).collect(),
            synonyms: (0..self.below(6)).map(|_| self.words(4)).collect(),
            parents: (0..1 + self.below(2)).filter_map(|_| self.earlier(index)).collect(),
            part_of: (self.below(3) == 0).then(|| self.earlier(index)).flatten(),
            alt_ids: Vec::new(),
            is_obsolete: false,
            is_merged: false,
            has_users: false,
        };
        self.terms.push(term);
    }

    /// Makes the next version by so many edits.
    pub fn edit(&mut self, edits: usize) {
        for _ in 0..edits {
            let (index, text) = (self.below(self.terms.len()), self.words(4));
            let (kind, other, source) =
                (self.below(100), self.earlier(index), self.below(30_000_000) as u32);
            let term = &mut self.terms[index];
            match (kind, other) {
                _ if term.is_obsolete || term.is_merged => {}
                (0..15, _) => self.add(),
                (15..25, _) => term.name = text,
                (25..40, _) => {
                    term.definition = format!(
                        "{text} {}",
                        term.definition.splitn(5, ' ').last().unwrap_or_default()
                    )
                }
                (40..55, _) => term.synonyms.push(text),
                (55..65, _) => _ = term.synonyms.pop(),
                (65..75, _) => term.sources = vec![source],
                (75..90, Some(other)) => term.parents = vec![other],
                (90..95, _) => term.part_of = other,
                (95..97, _) if !term.has_users => {
                    (term.is_obsolete, term.parents, term.part_of) = (true, Vec::new(), None)
                }
                (97.., Some(other)) if !term.has_users => {
                    term.is_merged = true;
                    self.terms[other].alt_ids.push(index);
                }
                _ => {}
            }
        }
    }

    fn present(&self) -> impl Iterator<Item = (usize, &Term)> {
        self.terms.iter().enumerate().filter(|(_, term)| !term.is_merged)
    }

    pub fn obo(&self) -> String {
        let mut out =
            "format-version: 1.4\nontology: gen\ndefault-namespace: generated\n".to_owned();
        for (id, term) in self.present() {
            let sources: Vec<String> =
                term.sources.iter().map(|source| format!("PMID:{source}")).collect();
            _ = write!(
                out,
                "\n[Term]\nid: GEN:{id:07}\nname: {}\ndef: \"{}.\" [{}]\n",
                term.name,
                term.definition,
                sources.join(", ")
            );
            term.alt_ids.iter().for_each(|other| _ = writeln!(out, "alt_id: GEN:{other:07}"));
            term.synonyms.iter().for_each(|synonym| {
                _ = writeln!(out, "synonym: \"{synonym}\" EXACT [{}]", sources[0])
            });
            term.parents.iter().for_each(|parent| _ = writeln!(out, "is_a: GEN:{parent:07}"));
            term.part_of
                .iter()
                .for_each(|whole| _ = writeln!(out, "relationship: part_of GEN:{whole:07}"));
            out.push_str(if term.is_obsolete { "is_obsolete: true\n" } else { "" });
        }
        out + "\n[Typedef]\nid: part_of\nxref: BFO:0000050\nis_transitive: true\n"
    }

    #[allow(dead_code, reason = "only one of the two benchmarks writes it")]
    pub fn functional(&self) -> String {
        let mut out =
            "Prefix(:=<http://purl.obolibrary.org/obo/GEN_>)\nOntology(<http://purl.obolibrary.org/obo/gen.owl>\n"
                .to_owned();
        for (id, term) in self.present() {
            let sources: String = term
                .sources
                .iter()
                .map(|source| format!("Annotation(oboInOwl:hasDbXref \"PMID:{source}\") "))
                .collect();
            _ = writeln!(
                out,
                "Declaration(Class(:{id:07}))\nAnnotationAssertion(rdfs:label :{id:07} \"{}\")",
                term.name
            );
            _ = writeln!(
                out,
                "AnnotationAssertion({sources}obo:IAO_0000115 :{id:07} \"{}.\")",
                term.definition
            );
            term.synonyms.iter().for_each(|synonym| {
                _ = writeln!(
                    out,
                    "AnnotationAssertion(oboInOwl:hasExactSynonym :{id:07} \"{synonym}\")"
                )
            });
            term.parents
                .iter()
                .for_each(|parent| _ = writeln!(out, "SubClassOf(:{id:07} :{parent:07})"));
            term.part_of.iter().for_each(|whole| {
                _ = writeln!(
                    out,
                    "SubClassOf(:{id:07} ObjectSomeValuesFrom(obo:BFO_0000050 :{whole:07}))"
                )
            });
        }
        out + ")\n"
    }
}
