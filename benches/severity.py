#!/usr/bin/env python3
"""Checks the severity of seeded small edits against HermiT.

usage: benches/severity.py ONTOTRACE ROBOT_JAR [EDITS [SEED]]

Each edit deletes, adds or replaces one axiom of a small random ontology. HermiT is then asked:

- It *loses* something if a fact followed before and does not now. The facts are those that the
  deleted axiom stated, and every parent, relationship and type that can be made of the names.
- It *forbids* something if a constraint follows now and did not before. The constraints are those
  that the added axiom states, and that no data has one of these forms: a member of one or two
  classes, or a member of a class with up to three values in a class, or with a value of a value.

An old version with a class that can have no members is skipped, since anything follows of that.

HermiT's verdicts are also written to hermit.tsv.gz in the folder that is named at the end. The
one in tests/fixtures/severity, which a test replays, is from 1200 edits and seed 6.

The exit code is 1 if an edit that ontotrace passes loses or forbids anything.
"""

import gzip
import itertools
import random
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from verdicts import verdict

CLASSES = [":A", ":B", ":C", ":D", ":E", ":F"]
PROPERTIES = [":p", ":q", ":r"]
# OWL 2 DL allows no count of the values of :r, which may be transitive or have a chain.
SIMPLE_PROPERTIES = [":p", ":q"]
INDIVIDUALS = [":a", ":b"]
THING = "owl:Thing"


@dataclass(frozen=True)
class Axiom:
    """An axiom in functional syntax, with the facts and the constraints that it states."""

    text: str
    facts: tuple[str, ...] = ()
    constraints: tuple[str, ...] = ()


def fact(text: str) -> Axiom:
    return Axiom(text, facts=(text,))


def constraint(text: str) -> Axiom:
    return Axiom(text, constraints=(text,))


def under(lower: str, upper: str) -> str:
    return f"SubClassOf({lower} {upper})"


def some(name: str, filler: str) -> str:
    return f"ObjectSomeValuesFrom({name} {filler})"


def both(first: str, second: str) -> str:
    return f"ObjectIntersectionOf({first} {second})"


def random_axiom(dice: random.Random, sort: int) -> Axiom:
    """The same sort gives axioms of the same form. Parents come earlier in the list of classes."""
    upper, other, lower = sorted(dice.sample(CLASSES, 3))
    anyone = dice.choice(CLASSES)
    first, second = dice.sample(PROPERTIES, 2)
    narrow, broad = sorted([first, second])
    simple = dice.choice(SIMPLE_PROPERTIES)
    one, two = dice.sample(INDIVIDUALS, 2)
    either = f"ObjectUnionOf({upper} {other})"
    filler = dice.choice([anyone, anyone, anyone, THING, either, both(upper, other)])
    count = dice.choice([0, 1, 1, 2])
    least, most, exactly = (
        under(lower, f"Object{bound}Cardinality({count} {simple} {filler})")
        for bound in ("Min", "Max", "Exact")
    )
    only = f"ObjectAllValuesFrom({first} {filler})"
    sorts = [
        *[fact(under(lower, upper))] * 3,
        *[fact(under(other, upper))] * 3,
        *[fact(under(lower, some(first, filler)))] * 4,
        fact(under(lower, both(upper, some(first, anyone)))),
        fact(under(lower, either)),
        *[fact(f"EquivalentClasses({other} {both(upper, some(first, anyone))})")] * 2,
        fact(f"EquivalentClasses({upper} ObjectUnionOf({other} {lower}))"),
        Axiom(
            f"EquivalentClasses({other} {both(upper, only)})",
            facts=(under(other, upper), under(both(upper, only), other)),
            constraints=(under(other, only),),
        ),
        fact(under(some(first, anyone), upper)),
        fact(least),
        constraint(most),
        Axiom(exactly, facts=(least,), constraints=(most,)),
        *[constraint(under(lower, only))] * 2,
        constraint(f"DisjointClasses({other} {lower})"),
        constraint(f"ObjectPropertyDomain({first} {filler})"),
        constraint(f"ObjectPropertyRange({first} {filler})"),
        constraint(f"FunctionalObjectProperty({simple})"),
        *[fact(f"SubObjectPropertyOf({narrow} {broad})")] * 2,
        fact("InverseObjectProperties(:p :q)"),
        fact("TransitiveObjectProperty(:r)"),
        fact(f"SubObjectPropertyOf(ObjectPropertyChain({first} {second}) :r)"),
        fact(f"ClassAssertion({anyone} {one})"),
        fact(f"ObjectPropertyAssertion({first} {one} {two})"),
    ]
    return sorts[sort % len(sorts)]


def common_facts() -> list[str]:
    related = [some(name, filler) for name in PROPERTIES for filler in CLASSES]
    of_classes = [under(lower, upper) for lower in CLASSES for upper in CLASSES + related]
    types = [f"ClassAssertion({name} {one})" for name in CLASSES for one in INDIVIDUALS]
    return of_classes + types


def common_constraints() -> list[str]:
    def either_way(names: list[str]) -> list[str]:
        return names + [f"ObjectInverseOf({name})" for name in names]

    values = [some(name, filler) for name in either_way(PROPERTIES) for filler in CLASSES]
    counted = itertools.product([2, 3], either_way(SIMPLE_PROPERTIES), [THING, *CLASSES])
    values += [f"ObjectMinCardinality({count} {name} {filler})" for count, name, filler in counted]
    paths = itertools.product(PROPERTIES, PROPERTIES, CLASSES)
    values += [some(first, some(second, filler)) for first, second, filler in paths]
    pairs = [*itertools.combinations(CLASSES, 2), *itertools.product(CLASSES, values)]
    return [under(data, "owl:Nothing") for data in CLASSES + [both(*pair) for pair in pairs]]


def write(path: Path, axioms: list[str]) -> None:
    kinds = {"Class": CLASSES, "ObjectProperty": PROPERTIES, "NamedIndividual": INDIVIDUALS}
    declared = [f"Declaration({kind}({name}))" for kind, names in kinds.items() for name in names]
    lines = ["Prefix(:=<http://example.org/>)", "Ontology(", *declared, *axioms, ")"]
    path.write_text("\n".join(lines))


def write_edit(dice: random.Random, stem: Path) -> str:
    """Writes the files of one edit, and gives the edit in words."""
    kept = [random_axiom(dice, dice.randrange(10_000)) for _ in range(dice.randint(5, 10))]
    sort = dice.randrange(10_000)
    one, other = random_axiom(dice, sort), random_axiom(dice, sort)
    deleted, added = dice.choice([([one], []), ([], [one]), ([one], [other])])
    write(stem.with_suffix(".old.ofn"), [axiom.text for axiom in kept + deleted])
    write(stem.with_suffix(".new.ofn"), [axiom.text for axiom in kept + added])
    write(stem.with_suffix(".facts.ofn"), [text for axiom in deleted for text in axiom.facts])
    stated = [text for axiom in added for text in axiom.constraints]
    write(stem.with_suffix(".constraints.ofn"), stated)
    return " ".join([f"-{axiom.text}" for axiom in deleted] + [f"+{axiom.text}" for axiom in added])


def main() -> int:
    if not 3 <= len(sys.argv) <= 5:
        sys.exit(__doc__)
    binary, robot = sys.argv[1:3]
    count, seed = (int(word) for word in [*sys.argv[3:], *["1500", "1"][len(sys.argv) - 3 :]])
    folder = Path(tempfile.gettempdir()) / f"ontotrace-severity-{seed}"
    folder.mkdir(exist_ok=True)
    dice = random.Random(seed)
    write(folder / "facts.ofn", common_facts())
    write(folder / "constraints.ofn", common_constraints())
    write(folder / "emptiness.ofn", [under(name, "owl:Nothing") for name in CLASSES])
    edits = [write_edit(dice, folder / str(number)) for number in range(count)]

    java = ["java", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp", robot]
    with (folder / "hermit.tsv").open("w") as answers:
        judge = Path(__file__).with_name("Judge.java")
        subprocess.run([*java, judge, folder, str(count)], stdout=answers, check=True)
    write_fixture(folder)
    return report(binary, folder, edits)


def write_fixture(folder: Path) -> None:
    """Each line has a verdict, and then the axioms of the old and the new version."""
    lines = []
    for line in (folder / "hermit.tsv").read_text().splitlines():
        number, truth, _ = line.split("\t")
        files = (folder / f"{number}.{side}.ofn" for side in ("old", "new"))
        if truth != "skipped":
            lines.append("\t".join([truth, *(file.read_text().replace("\n", " ") for file in files)]))
    (folder / "hermit.tsv.gz").write_bytes(gzip.compress("\n".join(lines).encode(), mtime=0))


def report(binary: str, folder: Path, edits: list[str]) -> int:
    tally: Counter[tuple[str, bool]] = Counter()
    for line in (folder / "hermit.tsv").read_text().splitlines():
        number, truth, shown = line.replace("http://example.org/", "").split("\t")
        if truth == "skipped":
            continue
        ours = verdict(binary, folder / f"{number}.old.ofn", folder / f"{number}.new.ofn")
        if not ours.sentences:
            continue
        tally[truth, ours.is_breaking] += 1
        if ours.is_breaking == (truth == "harmless"):
            print(f"{number}: {edits[int(number)]}\n  HermiT: {truth} {shown}\n  {ours.sentences}")
    print(f"{tally.total()} edits judged, of {len(edits)}, in {folder}")
    for truth in ("loses", "forbids", "harmless"):
        print(f"{truth}: {tally[truth, True]} called breaking, {tally[truth, False]} passed")
    return int(tally["loses", False] + tally["forbids", False] > 0)


if __name__ == "__main__":
    sys.exit(main())
