"""Asks ontotrace how grave a step is."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Verdict:
    is_breaking: bool
    sentences: list[str]


def verdict(binary: str, old: Path, new: Path) -> Verdict:
    command = [binary, "diff", str(old), str(new), "--format", "json"]
    changes = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["changes"]
    return Verdict(
        is_breaking=any(change["severity"] == "breaking" for change in changes),
        sentences=[
            "; ".join([change["summary"], *change.get("consequences", [])]) for change in changes
        ],
    )
