"""Seeded small ontologies in functional syntax, over all constructs of OWL 2 and SWRL."""

import random
from collections.abc import Callable
from dataclasses import dataclass

ONTOLOGY = "http://example.org/zoo"
# Some names are also keywords or built-in names of the Manchester syntax.
NAMES = {
    "Class": [":A", ":B", ":C", ":D", ":string", ":Thing", ":café", "other:E", "other:F-1.x"],
    "ObjectProperty": [":p", ":q", ":r", "other:s"],
    "DataProperty": [":d", ":e", ":f", "other:g"],
    "AnnotationProperty": [":note", ":source", "other:remark"],
    "NamedIndividual": [":a", ":b", ":c", ":integer", "other:i"],
    "Datatype": [":Age", "other:Code"],
}
STOCK_ANNOTATIONS = ["rdfs:label", "rdfs:comment", "rdfs:seeAlso"]
TEXTS = ["cat", "a \\\"big\\\" cat", "back\\\\slash", "two\nlines", " padded ", "", "<b>&amp;</b>",
         "猫 🐈", "tab\there", "it's # no comment", "a@b", "Class: X"]  # fmt: skip
VALUES = {
    "integer": ["0", "3", "-12"],
    "decimal": ["1.5", "-0.25", "2"],
    "float": ["1.5", "-2.0", "1.0E10"],
    "double": ["1.5", "1.0E-5"],
    "boolean": ["true", "false"],
    "nonNegativeInteger": ["7"],
    "dateTime": ["2020-01-02T03:04:05Z"],
    "anyURI": ["http://example.org/page"],
}
CHARACTERISTICS = ["Functional", "InverseFunctional", "Transitive", "Symmetric", "Asymmetric",
                   "Reflexive", "Irreflexive"]  # fmt: skip

Maker = Callable[[], str]


def call(name: str, *arguments: str) -> str:
    return f"{name}({' '.join(argument for argument in arguments if argument)})"


@dataclass(frozen=True)
class Axiom:
    name: str
    annotations: str
    arguments: str

    def __str__(self) -> str:
        return call(self.name, self.annotations, self.arguments)


@dataclass(frozen=True)
class Ontology:
    header: str
    axioms: list[Axiom]

    def __str__(self) -> str:
        return "\n".join([self.header, *map(str, self.axioms), ")\n"])


@dataclass
class Generator:
    dice: random.Random
    # The kind of each name that has a declaration. The others are only used.
    declared: dict[str, str]

    def one_of(self, *makers: Maker) -> str:
        return self.dice.choice(makers)()

    def several(self, make: Maker, least: int = 2) -> str:
        """Operands that all differ, since the OWL API keeps them as a set."""
        count = self.dice.choice([least, least, least + 1, least + 2])
        operands: dict[str, None] = {}
        while len(operands) < count:
            operands[make()] = None
        return " ".join(operands)

    def name(self, kind: str) -> str:
        return self.dice.choice(NAMES[kind])

    def individual(self) -> str:
        return self.name("NamedIndividual")

    def data_property(self) -> str:
        return self.name("DataProperty")

    def object_property(self) -> str:
        named = self.name("ObjectProperty")
        return call("ObjectInverseOf", named) if self.dice.random() < 0.15 else named

    def typed(self, datatype: str) -> str:
        return f'"{self.dice.choice(VALUES[datatype])}"^^xsd:{datatype}'

    def literal(self) -> str:
        if self.dice.random() < 0.5:
            return self.typed(self.dice.choice(list(VALUES)))
        suffix = self.dice.choice(["", "", "@en", "@en-GB", "^^xsd:string", "^^other:Code"])
        return f'"{self.dice.choice(TEXTS)}"{suffix}'

    def facet(self) -> str:
        name = self.dice.choice(["minInclusive", "maxInclusive", "minExclusive", "maxExclusive"])
        return f"xsd:{name} {self.typed('integer')}"

    def data_range(self, depth: int = 2) -> str:
        if depth == 0 or self.dice.random() < 0.5:
            stock = ["xsd:integer", "xsd:string", "rdfs:Literal", "owl:real", "rdf:PlainLiteral"]
            return self.dice.choice(stock + NAMES["Datatype"])

        def inner() -> str:
            return self.data_range(depth - 1)

        of_text = ['xsd:pattern "[a-z]+"', 'xsd:length "3"^^xsd:integer']
        return self.one_of(
            lambda: call("DataIntersectionOf", self.several(inner)),
            lambda: call("DataUnionOf", self.several(inner)),
            lambda: call("DataComplementOf", inner()),
            lambda: call("DataOneOf", self.several(self.literal, 1)),
            lambda: call("DatatypeRestriction", "xsd:integer", self.several(self.facet, 1)),
            lambda: call("DatatypeRestriction", "xsd:string", self.dice.choice(of_text)),
            lambda: call("DatatypeRestriction", "rdf:PlainLiteral", 'rdf:langRange "en"'),
        )

    def expression(self, depth: int = 2) -> str:
        if depth == 0 or self.dice.random() < 0.5:
            return self.dice.choice(NAMES["Class"] * 3 + ["owl:Thing", "owl:Nothing"])

        def inner() -> str:
            return self.expression(depth - 1)

        quantifier = self.dice.choice(["SomeValuesFrom", "AllValuesFrom"])
        bound = self.dice.choice(["Min", "Max", "Exact"]) + "Cardinality"
        count = str(self.dice.randrange(4))
        link, attribute = self.object_property(), self.data_property()
        return self.one_of(
            lambda: call("ObjectIntersectionOf", self.several(inner)),
            lambda: call("ObjectUnionOf", self.several(inner)),
            lambda: call("ObjectComplementOf", inner()),
            lambda: call("ObjectOneOf", self.several(self.individual, 1)),
            lambda: call(f"Object{quantifier}", link, inner()),
            lambda: call("ObjectHasValue", link, self.individual()),
            lambda: call("ObjectHasSelf", link),
            lambda: call(f"Object{bound}", count, link, self.dice.choice(["", inner()])),
            lambda: call(f"Data{quantifier}", attribute, self.data_range()),
            lambda: call("DataHasValue", attribute, self.literal()),
            lambda: call(f"Data{bound}", count, attribute, self.one_of(str, self.data_range)),
        )

    def annotation_property(self) -> str:
        return self.dice.choice(NAMES["AnnotationProperty"] + STOCK_ANNOTATIONS)

    def annotation_value(self) -> str:
        page = "<http://example.org/page?a=1&b=2>"
        return self.one_of(self.literal, self.literal, lambda: self.name("Class"), lambda: page)

    def annotations(self, chance: float) -> str:
        if self.dice.random() >= chance:
            return ""

        def annotation() -> str:
            nested = self.annotations(chance / 2)
            return call("Annotation", nested, self.annotation_property(), self.annotation_value())

        return " ".join(annotation() for _ in range(self.dice.choice([1, 1, 2])))

    def atom(self) -> str:
        def variable(names: str) -> str:
            namespace = self.dice.choice(["urn:swrl:var#", "urn:swrl:var#", "http://other.org/v#"])
            return f"Variable(<{namespace}{self.dice.choice(names)}>)"

        def thing() -> str:
            return self.individual() if self.dice.random() < 0.2 else variable("xyz")

        def value() -> str:
            return self.literal() if self.dice.random() < 0.3 else variable("uv")

        builtin = self.dice.choice(["add", "greaterThan"])
        return self.one_of(
            lambda: call("ClassAtom", self.expression(1), thing()),
            lambda: call("DataRangeAtom", self.data_range(1), value()),
            lambda: call("ObjectPropertyAtom", self.object_property(), thing(), thing()),
            lambda: call("DataPropertyAtom", self.data_property(), thing(), value()),
            lambda: call("SameIndividualAtom", thing(), thing()),
            lambda: call("DifferentIndividualsAtom", thing(), thing()),
            lambda: call("BuiltInAtom", f"swrlb:{builtin}", self.several(value, 1)),
        )

    def axiom(self) -> Axiom:
        link, attribute, note = self.object_property, self.data_property, self.annotation_property
        expression, individual, several = self.expression, self.individual, self.several
        anyone = self.dice.choice(list(self.declared))
        anonymous = f"_:n{self.dice.randrange(10**9)}"
        inner_key = f"({several(link, 1)}) ({self.dice.choice(['', attribute()])})"
        chain = " ".join(link() for _ in range(self.dice.randint(2, 3)))
        forms: list[tuple[str, list[str]]] = [
            ("SubClassOf", [self.name("Class"), expression()]),
            ("SubClassOf", [expression(), expression()]),
            ("EquivalentClasses", [several(expression)]),
            ("DisjointClasses", [several(expression)]),
            ("DisjointUnion", [self.name("Class"), several(expression)]),
            ("HasKey", [expression(), inner_key]),
            ("SubObjectPropertyOf", [link(), link()]),
            ("SubObjectPropertyOf", [call("ObjectPropertyChain", chain), link()]),
            ("EquivalentObjectProperties", [several(link)]),
            ("DisjointObjectProperties", [several(link)]),
            ("InverseObjectProperties", [link(), link()]),
            ("ObjectPropertyDomain", [link(), expression()]),
            ("ObjectPropertyRange", [link(), expression()]),
            (f"{self.dice.choice(CHARACTERISTICS)}ObjectProperty", [link()]),
            ("SubDataPropertyOf", [attribute(), attribute()]),
            ("EquivalentDataProperties", [several(attribute)]),
            ("DisjointDataProperties", [several(attribute)]),
            ("DataPropertyDomain", [attribute(), expression()]),
            ("DataPropertyRange", [attribute(), self.data_range()]),
            ("FunctionalDataProperty", [attribute()]),
            ("DatatypeDefinition", [self.name("Datatype"), self.data_range()]),
            ("SameIndividual", [several(individual)]),
            ("DifferentIndividuals", [several(individual)]),
            ("ClassAssertion", [expression(), individual()]),
            ("ClassAssertion", [expression(), anonymous]),
            ("ObjectPropertyAssertion", [link(), individual(), individual()]),
            ("ObjectPropertyAssertion", [self.name("ObjectProperty"), individual(), anonymous]),
            ("NegativeObjectPropertyAssertion", [link(), individual(), individual()]),
            ("DataPropertyAssertion", [attribute(), individual(), self.literal()]),
            ("NegativeDataPropertyAssertion", [attribute(), individual(), self.literal()]),
            ("AnnotationAssertion", [note(), anyone, self.annotation_value()]),
            ("AnnotationAssertion", [note(), anyone, self.annotation_value()]),
            ("SubAnnotationPropertyOf", [self.name("AnnotationProperty"), note()]),
            ("AnnotationPropertyDomain", [self.name("AnnotationProperty"), self.name("Class")]),
            ("AnnotationPropertyRange", [self.name("AnnotationProperty"), self.name("Class")]),
            ("DLSafeRule", [call(part, several(self.atom, 1)) for part in ("Body", "Head")]),
        ]
        name, arguments = self.dice.choice(forms)
        return Axiom(name, self.annotations(0.2), " ".join(arguments))


def ontology(seed: int) -> Ontology:
    dice = random.Random(seed)
    kinds = [(name, kind) for kind, names in NAMES.items() for name in names]
    declared = dict(dice.sample(kinds, dice.choice([len(kinds), len(kinds), 5])))
    generator = Generator(dice, declared)
    namespace = ONTOLOGY + dice.choice(["#", "/", "/terms#"])
    name = dice.choice([ONTOLOGY, ONTOLOGY, namespace])
    version = dice.choice(["", f"<{ONTOLOGY}/1.0>"])
    lines = [
        f"Prefix(:=<{namespace}>)",
        "Prefix(other:=<http://other.org/ns#>)",
        "Prefix(swrlb:=<http://www.w3.org/2003/11/swrlb#>)",
        f"Ontology(<{name}> {version}",
    ]
    about = f"{generator.annotation_property()} {generator.annotation_value()}"
    axioms = [
        Axiom("Annotation", generator.annotations(0.2), about),
        *(Axiom("Declaration", "", call(kind, each)) for each, kind in declared.items()),
        *(generator.axiom() for _ in range(dice.randint(6, 12))),
    ]
    return Ontology("\n".join(lines), axioms)
