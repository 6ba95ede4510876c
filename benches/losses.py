"""What ROBOT 1.10 does not write in a syntax. docs/formats.md has the same list."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from random_owl import Axiom, Ontology

Test = Callable[[Axiom], bool]
EQUIVALENCES = "Equivalent.*|SameIndividual"


@dataclass(frozen=True)
class Losses:
    axioms: list[Test]
    # These axioms are written, but without their annotations.
    annotations: list[Test]


def where(name: str, arguments: str = "", annotations: str = "") -> Test:
    """A test by patterns for the whole name of an axiom, and for a part of the other two."""
    return lambda axiom: bool(
        re.fullmatch(name, axiom.name)
        and re.search(arguments, axiom.arguments)
        and re.search(annotations, axiom.annotations)
    )


def without(losses: Losses, ontology: Ontology) -> Ontology:
    kept = [axiom for axiom in ontology.axioms if not any(test(axiom) for test in losses.axioms)]
    written = [
        replace(axiom, annotations="") if any(test(axiom) for test in losses.annotations) else axiom
        for axiom in kept
    ]
    return replace(ontology, axioms=written)


def is_between_two_expressions(axiom: Axiom) -> bool:
    """Whether it makes two class expressions equivalent or disjoint, neither of which is named."""
    outline = axiom.arguments
    for pattern in [r'"(?:[^"\\]|\\.)*"', r"\([^()]*\)"]:
        while re.search(pattern, outline):
            outline = re.sub(pattern, "", outline)
    is_pair = re.fullmatch(r"(Object|Data)\w+ (Object|Data)\w+", outline)
    return axiom.name in ("EquivalentClasses", "DisjointClasses") and bool(is_pair)


NESTED = r"Annotation\(Annotation"
CHAIN_UNDER_AN_INVERSE = where("SubObjectPropertyOf", r"Chain.*\) ObjectInverseOf\([^()]*\)$")

IN_RDF = Losses(
    axioms=[
        CHAIN_UNDER_AN_INVERSE,
        where("(Equivalent|Disjoint|Inverse)ObjectProperties", "ObjectInverseOf"),
    ],
    annotations=[
        where("ObjectPropertyAssertion", "^ObjectInverseOf"),
        where("Annotation"),
        where(EQUIVALENCES, annotations=NESTED),
    ],
)

IN_MANCHESTER = Losses(
    axioms=[
        CHAIN_UNDER_AN_INVERSE,
        where("HasKey", "^(Object|Data)"),
        is_between_two_expressions,
        # The arguments of a built-in are sorted, which changes the rule.
        where("DLSafeRule", "BuiltInAtom"),
    ],
    annotations=[
        where("DLSafeRule|HasKey|DisjointUnion|DatatypeDefinition|InverseObjectProperties"),
        where("SubAnnotationPropertyOf|AnnotationProperty(Domain|Range)"),
    ],
)
