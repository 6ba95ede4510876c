"""Seeded small OBO files, over the tags and qualifiers that the OWL API reads."""

import random
from dataclasses import dataclass

TERMS = ["ZOO:0001", "ZOO:0002", "ZOO:0003", "ZOO:big_cat", "ZOO:a-b.c", "EX:7", "EX:x_y", "plain",
         "http://example.org/Whole", "Under_score:5", "DOI:10.1/a(b)", "EX:1/2"]  # fmt: skip
# Each relation, with the xrefs that may give it another id.
RELATIONS = {
    "part_of": ["BFO:0000050", "OBO_REL:part_of"],
    "near": ["EX:near"],
    "eats": [],
    "ZOO:0000009": ["BFO:0000051"],
    "ZOO:0000010": ["RO:0002131"],
    "RO:0002202": ["EX:develops"],
}
METADATA_TAGS = {"seen_in": ["RO:0002175"], "EX:note": []}
TEXTS = ["cat", "big cat", "caf\u00e9 \u732b", r"a \"big\" cat", r"two\nlines", r"back\\slash",
         r"wow\!", r"set \{x\}", "a: b, c", "5' end", "[sic]"]  # fmt: skip
QUOTED_TEXTS = [*TEXTS, "Stop ! Look.", "a {b=c}", " padded "]
XREFS = ["PMID:1", "ISBN:0-19-8", r"URL:http\://example.org/a\,b", "https://example.org/?a=1&b=2",
         'EX:9 "a book, used"', "CAS:1,2-diol", 'PMID:2 {source="x, y"}']  # fmt: skip
COUNTS = ['cardinality="2"', 'cardinality="0"', 'minCardinality="1"', 'maxCardinality="3"',
          'maxCardinality="0"', 'minCardinality="0"', 'all_only="true"', 'all_some="true"',
          'all_only="false"']  # fmt: skip
FLAGS = ["is_transitive", "is_symmetric", "is_asymmetric", "is_anti_symmetric", "is_reflexive",
         "is_functional", "is_inverse_functional", "is_cyclic", "is_class_level"]  # fmt: skip
OWL_AXIOMS = (
    r"owl-axioms: Prefix(:=<http://purl.obolibrary.org/obo/>)\nOntology(\n"
    r"SubClassOf(:ZOO_0001 ObjectComplementOf(:ZOO_0002))\n)"
)


@dataclass
class Generator:
    dice: random.Random

    def some(self, choices: list[str], most: int) -> list[str]:
        return self.dice.sample(choices, self.dice.randint(0, min(most, len(choices))))

    def term(self) -> str:
        return self.dice.choice(TERMS)

    def relation(self) -> str:
        return self.dice.choice(list(RELATIONS))

    def quoted(self) -> str:
        return f'"{self.dice.choice(QUOTED_TEXTS)}"'

    def sources(self) -> str:
        return f"[{', '.join(self.some(XREFS, 2))}]"

    def ending(self, qualifiers: list[str] | None = None) -> str:
        """What may end any clause: qualifiers in braces, and a comment."""
        chosen = list(qualifiers or [])
        if self.dice.random() < 0.25:
            names = self.some(["source", "comment", "xref", "EX:by", "http://example.org/q"], 2)
            chosen += [f"{name}={self.quoted()}" for name in names]
        block = f" {{{', '.join(chosen)}}}" if chosen else ""
        return block + self.dice.choice(["", "", " ! a comment", ' ! the 5" sign {x=y}'])

    def context(self) -> list[str]:
        if self.dice.random() < 0.75:
            return []
        return [f'gci_relation="{self.relation()}"', f'gci_filler="{self.term()}"']

    def property_value(self) -> str:
        name = self.dice.choice([*METADATA_TAGS, "IAO:0000116", "http://example.org/q", "seeAlso"])
        values = [self.term(), f"{self.quoted()} xsd:string", '"3" xsd:integer', "4.5 xsd:decimal"]
        return f"property_value: {name} {self.dice.choice(values)}"

    def metadata_relationship(self) -> str:
        return f"relationship: {self.dice.choice(list(METADATA_TAGS))} {self.term()}"

    def descriptions(self) -> list[str]:
        """The clauses that terms and relations have in common."""
        text, truth = self.dice.choice(TEXTS), self.dice.choice(["true", "false"])
        scope = self.dice.choice(["EXACT", "BROAD", "NARROW", "RELATED", "EXACT slang", ""])
        clauses = [
            f"name: {text}",
            f"comment: {text}",
            "namespace: mammals",
            f"def: {self.quoted()} {self.sources()}",
            f"synonym: {self.quoted()} {scope} {self.sources()}",
            f"narrow_synonym: {self.quoted()} {self.sources()}",
            f"xref_analog: {self.dice.choice(XREFS[:-1])}",
            "subset: slim",
            f"alt_id: OLD:{self.dice.randrange(10**6)}",
            f"is_obsolete: {truth}",
            f"is_anonymous: {truth}",
            f"builtin: {truth}",
            f"replaced_by: {self.term()}",
            f"consider: {self.term()}",
            f"created_by: {text}",
            "creation_date: 2020-01-02T03:04:05Z",
            f"is_made_up: {text}",
            self.property_value(),
        ]
        return [clause + self.ending() for clause in self.some(clauses, 4)]

    def term_clauses(self, own: str) -> list[str]:
        first, second = self.dice.sample([term for term in TERMS if term != own], 2)
        related = f"{self.relation()} {second}"
        groups = [
            [f"is_a: {first}{self.ending(self.context())}"],
            [f"relationship: {related}{self.ending(self.context() + self.some(COUNTS, 2))}"],
            [f"disjoint_from: {first}{self.ending(self.context())}"],
            [f"equivalent_to: {second}{self.ending(self.context())}"],
            [self.metadata_relationship() + self.ending(self.context())],
            [f"union_of: {term}{self.ending()}" for term in (first, second)],
            [
                f"intersection_of: {first}{self.ending()}",
                f"intersection_of: {related}{self.ending(self.some(COUNTS, 1))}",
            ],
        ]
        chosen = self.dice.sample(groups, self.dice.randint(0, 3))
        return [clause for group in chosen for clause in group] + self.descriptions()

    def relation_clauses(self, own: str) -> list[str]:
        first, second = self.dice.sample([each for each in RELATIONS if each != own], 2)
        to_relation = ["is_a", "inverse_of", "disjoint_from", "equivalent_to", "transitive_over",
                       "disjoint_over"]  # fmt: skip
        clauses = [
            *(f"{tag}: {first}" for tag in to_relation),
            *(f"{tag}: {self.term()}" for tag in ("domain", "range")),
            *(f"{tag}: {first} {second}" for tag in ("holds_over_chain", "equivalent_to_chain")),
            *(f"{flag}: {self.dice.choice(['true', 'true', 'false'])}" for flag in FLAGS),
            self.metadata_relationship(),
            f"expand_expression_to: {self.quoted()} {self.sources()}",
            f"expand_assertion_to: {self.quoted()} []",
        ]
        logical = [clause + self.ending() for clause in self.some(clauses, 3)]
        return logical + self.relation_descriptions(RELATIONS[own])

    def relation_descriptions(self, xrefs: list[str]) -> list[str]:
        """A relation's xrefs decide its id, so it gets none but its own."""
        others = [clause for clause in self.descriptions() if not clause.startswith("xref")]
        return others + [f"xref: {xref}" for xref in self.some(xrefs, 2)]

    def header(self) -> list[str]:
        optional = [
            "data-version: releases/2020-01-02",
            "date: 2:01:2020 03:04",
            "saved-by: the keeper",
            "auto-generated-by: a program",
            "default-namespace: animals",
            f"remark: {self.dice.choice(TEXTS)}{self.ending()}",
            'idspace: EX http://example.org/ex/ "examples"',
            "treat-xrefs-as-is_a: CAS",
            "namespace-id-rule: * ZOO:$sequence(7,0,9999)$",
            self.property_value() + self.ending(),
            OWL_AXIOMS,
        ]
        return [
            "format-version: 1.2",
            f"ontology: {self.dice.choice(['zoo', 'zoo', 'zoo/subsets/cats'])}",
            f"subsetdef: slim {self.quoted()}{self.ending()}",
            f"synonymtypedef: slang {self.quoted()}{self.dice.choice(['', ' EXACT'])}",
            *self.some(optional, 6),
        ]

    def stanzas(self, kind: str, own: str, clauses: list[str]) -> list[str]:
        """One stanza, or two with the same id that share its clauses."""
        self.dice.shuffle(clauses)
        cut = self.dice.randint(0, len(clauses))
        parts = [clauses[:cut], clauses[cut:]] if self.dice.random() < 0.2 else [clauses]
        return ["\n".join([f"[{kind}]", f"id: {own}", *part]) for part in parts]


def ontology(seed: int) -> str:
    generator = Generator(random.Random(seed))
    stanzas = []
    for term in TERMS:
        stanzas += generator.stanzas("Term", term, generator.term_clauses(term))
    for relation in RELATIONS:
        stanzas += generator.stanzas("Typedef", relation, generator.relation_clauses(relation))
    for tag, xrefs in METADATA_TAGS.items():
        of_relations = generator.some(["domain: ZOO:0001", "is_transitive: true", "is_a: seen"], 1)
        clauses = ["is_metadata_tag: true", *of_relations, *generator.relation_descriptions(xrefs)]
        stanzas += generator.stanzas("Typedef", tag, clauses)
    generator.dice.shuffle(stanzas)
    return "\n\n".join(["\n".join(generator.header()), *stanzas]) + "\n"
