#!/usr/bin/env python3
"""Checks that ontotrace reads seeded ontologies as ROBOT does.

usage: benches/syntaxes.py ONTOTRACE ROBOT_JAR [COUNT [FIRST_SEED]]

Each seed gives an ontology in functional syntax and one in OBO. ROBOT converts them to the other
syntaxes, and the diff between an ontology and its conversion must be cosmetic at most. What ROBOT
is known not to write in a syntax (see losses.py) is left out before it is converted to that one.

The exit code is 1 if any diff is graver, or any file is refused.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import losses
import random_obo
import random_owl


@dataclass(frozen=True)
class Conversion:
    source: Path
    extension: str

    @property
    def target(self) -> Path:
        return Path(f"{self.source}.{self.extension}")

    @property
    def route(self) -> str:
        return f"{self.source.suffix[1:]} to {self.extension}"


def generate(folder: Path, seed: int) -> list[list[Conversion]]:
    """Writes the files of one seed, and gives the conversions of each."""
    owl = random_owl.ontology(seed)
    files = [
        (f"{seed}.ofn", str(owl), ["ofn", "owx"]),
        (f"{seed}.for-rdf.ofn", str(losses.without(losses.IN_RDF, owl)), ["owl", "ttl"]),
        (f"{seed}.for-omn.ofn", str(losses.without(losses.IN_MANCHESTER, owl)), ["omn"]),
        (f"{seed}.obo", random_obo.ontology(seed), ["ofn", "owl"]),
    ]
    for name, text, _ in files:
        (folder / name).write_text(text, encoding="utf-8")
    return [[Conversion(folder / name, each) for each in targets] for name, _, targets in files]


def convert(robot: str, folder: Path, by_source: list[list[Conversion]]) -> None:
    lines = [[group[0].source, *(each.target for each in group)] for group in by_source]
    jobs = folder / "jobs.tsv"
    jobs.write_text("".join("\t".join(map(str, line)) + "\n" for line in lines))
    java = ["java", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp", robot]
    subprocess.run([*java, Path(__file__).with_name("Convert.java"), jobs], check=True)


def faults(binary: str, conversion: Conversion) -> list[str]:
    """The changes that are more than cosmetic, or else why a file was refused."""
    command = [binary, "diff", str(conversion.source), str(conversion.target), "--format", "json"]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if result.returncode != 0:
        return [result.stderr.strip()]
    changes = json.loads(result.stdout)["changes"]
    return [change["summary"] for change in changes if change["severity"] != "cosmetic"]


def main() -> int:
    if not 3 <= len(sys.argv) <= 5:
        sys.exit(__doc__)
    binary, robot = sys.argv[1:3]
    count, first = (int(word) for word in [*sys.argv[3:], *["1000", "1"][len(sys.argv) - 3 :]])
    folder = Path(tempfile.gettempdir()) / "ontotrace-syntaxes"
    folder.mkdir(exist_ok=True)
    by_source = [group for seed in range(first, first + count) for group in generate(folder, seed)]
    convert(robot, folder, by_source)

    conversions = [each for group in by_source for each in group]
    agreed: Counter[str] = Counter()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        found = pool.map(lambda each: faults(binary, each), conversions)
        for conversion, sentences in zip(conversions, found, strict=True):
            agreed[conversion.route] += not sentences
            for sentence in sentences:
                print(f"{conversion.target}: {sentence}")
    for route, number in agreed.items():
        print(f"{route}: {number} of {count} agree")
    return int(agreed.total() < len(conversions))


if __name__ == "__main__":
    sys.exit(main())
