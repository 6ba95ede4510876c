#!/usr/bin/env python3
"""Has OAK apply our KGCL, and checks that it does what we say.

usage: benches/kgcl.py ONTOTRACE RUNOAK OLD.obo NEW.obo

OAK applies the commands for the step to the old file, and the result is compared with the new one.
A term may still differ only if we said that KGCL could not express all of its changes. The exit
code is 1 if any other does.
"""

import json
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path


def run(*command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, check=True)


def main() -> int:
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    binary, runoak, old, new = sys.argv[1:]
    written = run(binary, "diff", old, new, "--format", "kgcl")
    print(f"{len(written.stdout.splitlines())} commands. {written.stderr.strip()}")
    with tempfile.TemporaryDirectory() as folder:
        commands, applied = Path(folder, "step.kgcl"), str(Path(folder, "applied.obo"))
        commands.write_text(written.stdout)
        apply = ["apply", "--changes-input", str(commands), "-o", applied, "-O", "obo"]
        run(runoak, "-i", f"simpleobo:{old}", *apply)
        left = json.loads(run(binary, "diff", applied, new, "--format", "json").stdout)["changes"]
    # OAK 0.7.5 puts the qualifier description="None" on every edge that it creates.
    is_oaks = 'oboInOwl:description "None"'
    left = [it for it in left if it["severity"] != "cosmetic" and is_oaks not in it["summary"]]
    print(f"{len(left)} changes are left: {dict(Counter(change['type'] for change in left))}")

    unannounced = 0
    for term in sorted({change["about"] for change in left}):
        only_term = [binary, "diff", old, new, "--format", "kgcl", "--resource", term]
        warnings = subprocess.run(only_term, capture_output=True, text=True, check=False).stderr
        if "KGCL" not in warnings:

            unannounced += 1
            print("unannounced:", [change["summary"] for change in left if change["about"] == term])
    print(f"{unannounced} terms differ although we said nothing of them")
    return int(unannounced > 0)


if __name__ == "__main__":
    sys.exit(main())
