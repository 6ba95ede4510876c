#!/usr/bin/env python3
"""Checks the severity of seeded edits to SHACL shapes against pySHACL.

usage: benches/shapes.py ONTOTRACE [EDITS [SEED]]

It needs `pip install pyshacl`. Each edit changes one or two things in some random shapes. Where
ontotrace passes the edit, random data is validated with the shapes of before and after. The exit
code is 1 if a node that conformed before does not conform after.
"""

import copy
import random
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import pyshacl
from rdflib import Graph
from rdflib.namespace import SH

from verdicts import verdict

PREFIXES = """@prefix : <http://example.org/> . @prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
"""
PREDICATES = [":p", ":q", ":r"]
PATHS = [*PREDICATES * 3, "[ sh:inversePath :p ]", "(:p :q)", "[ sh:alternativePath (:p :q) ]"]
VALUES = ["1", "2", "3", "2.0", '"a"', '"abc"', '"ab"@en', '"b"@en', '"b"@de', ":x", ":y", ":z"]
NODE_KINDS = ["IRI", "Literal", "BlankNodeOrIRI", "IRIOrLiteral"]
BOUNDS = ["minInclusive", "minExclusive", "maxInclusive", "maxExclusive", "minLength", "maxLength"]
OF_VALUES = [*BOUNDS, "class", "datatype", "nodeKind", "pattern", "languageIn", "in"]
OF_SHAPES = ["not", "and", "or", "xone", "node"]
PAIRS = ["equals", "disjoint", "lessThan", "lessThanOrEquals"]
COUNTS = ["minCount", "maxCount", "maxCount", "qualified", "qualified", "uniqueLang", "hasValue"]
OF_PROPERTIES = [*OF_VALUES, *OF_SHAPES, *PAIRS, *COUNTS, "severity", "deactivated", "message"]
NODES_OF_DATA = 60

# The Turtle of each constraint of a shape, by its sort.
Constraints = dict[str, str]


@dataclass
class PropertyShape:
    path: str
    constraints: Constraints
    name: str | None


@dataclass
class Shapes:
    """A node shape for `:Pet`, and the shape `:Shared`, which its constraints may refer to."""

    own: Constraints
    shared: Constraints
    properties: list[PropertyShape] = field(default_factory=list)

    def turtle(self) -> str:
        lines = [
            f":PetShape a sh:NodeShape ; sh:targetClass :Pet ; {' ; '.join(self.own.values())} .",
            f":Shared a sh:NodeShape ; {' ; '.join(self.shared.values())} .",
        ]
        for shape in self.properties:
            body = " ; ".join([f"sh:path {shape.path}", *shape.constraints.values()])
            lines.append(f":PetShape sh:property {shape.name or f'[ {body} ]'} .")
            if shape.name:
                lines.append(f"{shape.name} a sh:PropertyShape ; {body} .")
        return PREFIXES + "\n".join(lines)


def random_constraint(dice: random.Random, sort: str) -> str:
    def inner() -> str:
        narrow = dice.choice(["in", "nodeKind", "maxLength", dice.choice(OF_VALUES)])
        return dice.choice([":Shared", *[f"[ {random_constraint(dice, narrow)} ]"] * 2])

    def listed(items: list[str]) -> str:
        return f"({' '.join(dice.sample(items, dice.randint(1, len(items))))})"

    if sort == "qualified":
        bound = f"sh:qualified{dice.choice(['Min', 'Max'])}Count {dice.randint(0, 2)}"
        disjoint = dice.choice(["", "", " ; sh:qualifiedValueShapesDisjoint true"])
        return f"sh:qualifiedValueShape {inner()} ; {bound}{disjoint}"
    if sort == "closed":
        ignored = dice.choice(["", ":p", ":q :r"])
        return f"sh:closed {dice.choice(['true', 'true', 'false'])} ; " + (
            f"sh:ignoredProperties (rdf:type {ignored})"
        )
    if sort in OF_SHAPES:
        value = inner() if sort in ("not", "node") else listed([inner(), inner(), inner()])
        return f"sh:{sort} {value}"
    choices = {
        "class": [":Pet", ":Toy"],
        "targetClass": [":Pet", ":Toy"],
        "targetSubjectsOf": PREDICATES,
        "targetObjectsOf": PREDICATES,
        "datatype": ["xsd:integer", "xsd:decimal", "xsd:string"],
        "nodeKind": [f"sh:{kind}" for kind in NODE_KINDS],
        "pattern": ['"^a"', '"^A"', '"^A" ; sh:flags "i"'],
        "languageIn": [listed(['"en"', '"de"'])],
        "in": [listed(VALUES), listed(VALUES[:4])],
        "hasValue": VALUES,
        "uniqueLang": ["true", "false"],
        "deactivated": ["true", "false"],
        "severity": ["sh:Warning", "sh:Violation"],
        "message": ['"Wrong."', '"Not right."'],
        **dict.fromkeys(PAIRS, PREDICATES),
    }
    return f"sh:{sort} {dice.choice(choices.get(sort, ['0', '1', '2', '3']))}"


def random_constraints(dice: random.Random, sorts: list[str], count: int) -> Constraints:
    return {sort: random_constraint(dice, sort) for sort in dice.sample(sorts, count)}


def random_property(dice: random.Random) -> PropertyShape:
    name = dice.choice([None, f":Property{dice.randrange(10**6)}"])
    constraints = random_constraints(dice, OF_PROPERTIES, dice.randint(1, 2))
    return PropertyShape(dice.choice(PATHS), constraints, name)


def edit_constraints(dice: random.Random, constraints: Constraints, sorts: list[str]) -> None:
    sort = dice.choice([*constraints] * 2 + [dice.choice(sorts)])
    if sort in constraints and dice.random() < 0.4:
        del constraints[sort]
    else:
        constraints[sort] = random_constraint(dice, sort)


def edit(dice: random.Random, shapes: Shapes) -> None:
    shape = dice.choice(shapes.properties or [random_property(dice)])
    match dice.randrange(12):
        case 0:
            shapes.properties = [other for other in shapes.properties if other is not shape]
        case 1:
            shapes.properties.append(random_property(dice))
        case 2:
            shape.name = random_property(dice).name
        case 3:
            shape.path = dice.choice(PATHS)
        case 4:
            targets = ["targetClass", "targetSubjectsOf", "targetObjectsOf"]
            edit_constraints(dice, shapes.own, ["closed", "deactivated", *targets])
        case 5:
            edit_constraints(dice, shapes.shared, OF_VALUES)
        case _:
            edit_constraints(dice, shape.constraints, OF_PROPERTIES)


def random_data(dice: random.Random) -> Graph:
    lines = [":x a :Toy ; :q 1 . :y a :Pet ."]
    for number in range(NODES_OF_DATA):
        lines.append(f":node{number} a {dice.choice([':Pet', ':Pet', ':Pet', ':Toy'])} .")
        for predicate in PREDICATES:
            values = dice.sample(VALUES, dice.choice([0, 0, 1, 1, 2, 3]))
            lines += [f":node{number} {predicate} {value} ." for value in values]
    return Graph().parse(data=PREFIXES + "\n".join(lines), format="turtle")


def rejected(data: Graph, shapes: Path) -> set[str]:
    """The nodes that do not conform."""
    _, report, _ = pyshacl.validate(data, shacl_graph=Graph().parse(shapes))
    if not isinstance(report, Graph):
        raise report
    return {str(report.value(result, SH.focusNode)) for result in report.objects(None, SH.result)}


def main() -> int:
    if not 2 <= len(sys.argv) <= 4:
        sys.exit(__doc__)
    count, seed = (int(word) for word in [*sys.argv[2:], *["1000", "1"][len(sys.argv) - 2 :]])
    dice = random.Random(seed)
    folder = Path(tempfile.mkdtemp())
    old, new = folder / "old.ttl", folder / "new.ttl"
    tally: Counter[str] = Counter()
    while tally["edits"] < count:
        own = random_constraints(dice, ["closed"], dice.choice([0, 0, 1]))
        properties = [random_property(dice) for _ in range(dice.randint(1, 3))]
        before = Shapes(own, random_constraints(dice, OF_VALUES, 1), properties)
        after = copy.deepcopy(before)
        for _ in range(dice.choice([1, 1, 2])):
            edit(dice, after)
        old.write_text(before.turtle())
        new.write_text(after.turtle())
        ours = verdict(sys.argv[1], old, new)
        tally["edits"] += bool(ours.sentences)
        if ours.sentences and not ours.is_breaking:
            data = random_data(dice)
            rejected_before, rejected_after = rejected(data, old), rejected(data, new)
            tally["passed"] += 1
            tally["passed, and accepted more data"] += bool(rejected_before - rejected_after)
            if rejected_after - rejected_before:
                tally["passed, and newly rejected data"] += 1
                print(old.read_text(), new.read_text(), ours.sentences, sep="\n\n")
    for outcome in ("edits", "passed", "passed, and accepted more data"):
        print(f"{outcome}: {tally[outcome]}")
    print(f"passed, and newly rejected data: {tally['passed, and newly rejected data']}")
    return int(tally["passed, and newly rejected data"] > 0)


if __name__ == "__main__":
    sys.exit(main())
