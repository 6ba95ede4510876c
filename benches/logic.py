#!/usr/bin/env python3
"""Times what rests on reasoning, beside ROBOT and ELK, and compares the classifier with ELK.

usage: benches/logic.py GO_FOLDER PEERS ROW [ARGUMENT...]

GO_FOLDER and PEERS are as for table.py. The rows are:

  pairs FOLDER...    `diff` of the files old.* and new.* in each folder, against `robot diff`
  shapes             `diff` of hard shapes, at two sizes
  classify FILE...   the hierarchy of each file and the time for it, against ELK; imports are left out
  inferred           `diff --inferred` of two releases of GO, against `robot reason` and `robot diff`
  check              `check` of one edit to GO, with and without the rules that classify
"""

import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from table import (
    WORK,
    Cost,
    Word,
    diff,
    go,
    measure,
    ontotrace,
    output,
    robot,
    robot_diff,
    small_edits,
    workloads,
)

Row = tuple[str, str]
IMPORTS = re.compile(r"^Import[(:].*$|^import: .*$|<owl:imports [^>]*/>", re.MULTILINE)


def without_imports(file: Path) -> Path:
    """ROBOT would try to download them. In Turtle, the predicate becomes one that means nothing."""
    copy = WORK / f"alone-{file.parent.name}-{file.name}"
    copy.write_text(IMPORTS.sub("", file.read_text()).replace("owl:imports", "<urn:imports>").replace("owl#imports>", "owl#priorVersion>"))
    return copy


def against(ours: Cost, peer: Cost) -> str:
    return f"{ours}. ROBOT: {peer}, so {peer.seconds / ours.seconds:.1f} times faster"


def pairs(*folders: str) -> Iterator[Row]:
    for folder in map(Path, folders):
        old, new = (next(folder.resolve().glob(f"{side}.*")) for side in ("old", "new"))
        sides: list[Word] = ["--left", without_imports(old), "--right", without_imports(new)]
        yield folder.name, against(diff(old, new, runs=3), measure(*robot(), "diff", *sides, "--output", "robot.txt", runs=1))


def shapes() -> Iterator[Row]:
    def some(lower: int, value: int) -> str:
        return f"SubClassOf(:C{lower} ObjectSomeValuesFrom(:p :C{value}))"

    def under(lower: int, upper: int) -> str:
        return f"SubClassOf(:C{lower} :C{max(upper, 0)})"

    def seconds(shape: Callable[[int, int], tuple[str, str]], size: int) -> float:
        declared = [f"Declaration(Class(:C{number}))" for number in range(2 * size + 1)]
        for side, name in enumerate(("old.ofn", "new.ofn")):
            axioms = [shape(number, size)[side] for number in range(1, size + 1)]
            (WORK / name).write_text("\n".join(["Prefix(:=<http://e.org/>) Ontology(<http://e.org/o>", *declared, *axioms, ")"]))
        return diff(WORK / "old.ofn", WORK / "new.ofn").seconds

    named: dict[str, Callable[[int, int], tuple[str, str]]] = {
        "The restrictions of one term are replaced": lambda n, size: (some(0, n), some(0, n + size)),
        "The parents of one term are replaced": lambda n, size: (under(0, n), under(0, n + size)),
        "Each class of a chain moves": lambda n, _: (under(n, n - 1), under(n, n - 2)),
        "Each class of a chain loses a restriction": lambda n, size: (under(n, n - 1) + some(n, n + size), under(n, n - 1)),
    }
    for title, shape in named.items():
        small, large = seconds(shape, 1000), seconds(shape, 10_000)
        yield title, f"{small:.3f} s for 1,000 and {large:.3f} s for 10,000: {large / small:.1f} times"


def hierarchy(*command: Word) -> tuple[list[float], set[str]]:
    lines = output(*command).splitlines()
    times = next(line for line in lines if line.startswith("seconds ")).split()[1:]
    return [float(each) for each in times], {line for line in lines if line.startswith(("under ", "same ", "unsatisfiable "))}


def classify(*files: str) -> Iterator[Row]:
    for file in (without_imports(Path(name).resolve()) for name in files):
        (_, ours), facts = hierarchy(workloads(), "classify", file)
        (loading, peer), of_elk = hierarchy("java", "-Xmx8g", "-cp", robot()[-1], Path(__file__).resolve().with_name("Elk.java"), file)
        (WORK / f"{file.name}.differences").write_text("\n".join([*(f"+ {fact}" for fact in facts - of_elk), *(f"- {fact}" for fact in of_elk - facts)]))
        memory = measure(workloads(), "classify", file, runs=1).megabytes
        times = f"{ours:.2f} s and {memory:,.0f} MB. ELK: {peer:.2f} s after {loading:.2f} s of loading"
        yield file.name, f"{times}. Of its {len(of_elk):,} facts we lack {len(of_elk - facts)}, and have {len(facts - of_elk)} more"


def inferred() -> Iterator[Row]:
    old, new, _ = go(".obo")
    ours = measure(ontotrace(), "diff", old, new, "--inferred", "--format", "json", runs=3)
    costs = [measure(*robot(), "reason", "--input", file, "--output", f"{file.stem}-reasoned.ofn", runs=1) for file in (old, new)]
    costs.append(measure(*robot(), "diff", "--left", f"{old.stem}-reasoned.ofn", "--right", f"{new.stem}-reasoned.ofn", "--output", "robot.txt", runs=1))
    yield "`diff --inferred`, GO 2013 to 2019", against(ours, Cost(sum(cost.seconds for cost in costs), max(cost.megabytes for cost in costs)))
    yield "`diff` alone", against(diff(old, new), robot_diff(".obo"))


def check() -> Iterator[Row]:
    before, after = small_edits(1)
    for name, text in {"before": before, "logical": after, "editorial": after.replace("EXACT []\nis_a: GO:0009987\n", "EXACT []\n", 1)}.items():
        (WORK / f"{name}.obo").write_text(text)
    (WORK / "stated.toml").write_text("[rules]\nunsatisfiable-class = 'off'\ninferred-equivalence = 'off'\n")
    parsing = measure(workloads(), "read", "before.obo").seconds
    for edit in ("logical", "editorial"):
        full, plain = (measure(ontotrace(), "check", "before.obo", f"{edit}.obo", *policy, codes=(0, 1)).seconds for policy in ([], ["--policy", "stated.toml"]))
        yield f"`check` of one {edit} edit to GO", f"{full:.2f} s, and {plain:.2f} s without the two rules. Reading one version takes {parsing:.2f} s"


def main() -> None:
    rows: dict[str, Callable[..., Iterator[Row]]] = {"pairs": pairs, "shapes": shapes, "classify": classify, "inferred": inferred, "check": check}
    if len(sys.argv) < 4 or sys.argv[3] not in rows:
        sys.exit(__doc__)
    WORK.mkdir(exist_ok=True)
    for row in rows[sys.argv[3]](*sys.argv[4:]):
        print("| {} | {} |".format(*row), flush=True)


if __name__ == "__main__":
    main()
