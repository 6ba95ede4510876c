#!/usr/bin/env python3
"""Prints the table of docs/performance.md, with the peers timed in the same run.

usage: benches/table.py GO_FOLDER PEERS [ROW...]

GO_FOLDER holds three gzipped OBO releases of the Gene Ontology. PEERS holds robot.jar, and a venv with OAK and pyoxigraph. It needs java, git
and wrk. Files that take long to make are kept in ontotrace-bench in the temporary folder. It builds the program and benches/workloads.rs,
unless ONTOTRACE and WORKLOADS give their paths.
"""

import gzip
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

WORK = Path(tempfile.gettempdir()) / "ontotrace-bench"
GO_TERMS = 45_000
Word = str | Path | int


@dataclass
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"


def measure(*command: Word, runs: int = 5, before: Callable[[], object] = lambda: None, codes: tuple[int, ...] = (0,)) -> Cost:
    """The median wall time and peak memory of a whole process."""
    costs = []
    for _ in range(runs):
        before()
        started = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, cwd=WORK)
        _, status, usage = os.wait4(process.pid, 0)
        if os.waitstatus_to_exitcode(status) not in codes:
            sys.exit(f"failed: {' '.join(map(str, command))}")
        costs.append(Cost(time.perf_counter() - started, usage.ru_maxrss / 1024))
    return Cost(statistics.median(cost.seconds for cost in costs), statistics.median(cost.megabytes for cost in costs))


def output(*command: Word) -> str:
    return subprocess.run([str(word) for word in command], check=True, capture_output=True, text=True, cwd=WORK).stdout


@cache
def built(*target: str) -> str:
    """The path of a program of ours, once it is built."""
    command = ["cargo", "build", "--release", "--message-format=json", *target]
    lines = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, cwd=Path(__file__).parent).stdout.splitlines()
    messages = [json.loads(line) for line in lines]
    return next(str(message["executable"]) for message in messages if message.get("executable") and message["target"]["name"] == target[1])


def ontotrace() -> str:
    return os.environ.get("ONTOTRACE") or built("--bin", "ontotrace")


def workloads() -> str:
    return os.environ.get("WORKLOADS") or built("--bench", "workloads")


def robot() -> list[Word]:
    return ["java", "-Xmx8g", "-jar", Path(sys.argv[2]).resolve() / "robot.jar"]


def go(extension: str) -> list[Path]:
    """The releases, unzipped. ROBOT makes the RDF/XML of the first two."""
    files = []
    for zipped in sorted(Path(sys.argv[1]).glob("*.obo.gz")):
        obo = WORK / zipped.stem
        if not obo.exists():
            with gzip.open(zipped) as source, obo.open("wb") as target:
                shutil.copyfileobj(source, target)
        files.append(obo.with_suffix(extension))
        if len(files) <= 2 and not files[-1].exists():
            output(*robot(), "convert", "--check", "false", "-i", obo, "-o", files[-1])
    return files


@cache
def robot_diff(extension: str) -> Cost:
    old, new, _ = go(extension)
    return measure(*robot(), "diff", "--left", old, "--right", new, "--output", "robot.txt", runs=1)


def diff(*files: Path, runs: int = 5) -> Cost:
    return measure(ontotrace(), "diff", *files, "--format", "json", runs=runs)


def ingest(store: str, *arguments: Word, runs: int = 3) -> Cost:
    return measure(ontotrace(), "ingest", "h", *arguments, "--store", store, runs=runs, before=lambda: shutil.rmtree(WORK / store, True))


def size(store: str) -> float:
    return sum(file.stat().st_size for file in (WORK / store).rglob("*") if file.is_file()) / 1e6


@cache
def go_store() -> str:
    ingest("go-store", *go(".obo"), runs=1)
    return "go-store"


def queries(store: str) -> dict[str, Any]:
    figures: dict[str, Any] = json.loads(output(workloads(), "queries", store, "h"))
    return figures


def row_diff() -> tuple[str, str]:
    old, new, _ = go(".obo")
    ours, peer = diff(old, new), robot_diff(".obo")
    oak = measure(Path(sys.argv[2]).resolve() / "venv/bin/runoak", "-i", f"simpleobo:{old}", "diff", "-X", f"simpleobo:{new}", "-o", "oak.txt", runs=3)
    ratios = f"{peer.seconds / ours.seconds:.0f} times faster, in {ours.megabytes / peer.megabytes:.0%} of its memory"
    return "`diff --format json`, GO 2013 to 2019, OBO", f"{ours}. ROBOT: {peer}, so {ratios}. OAK: {oak}"


def row_xml() -> tuple[str, str]:
    old, new, _ = go(".owl")
    ours, peer, floor = diff(old, new), robot_diff(".owl"), measure(workloads(), "parse", old, new)
    ratios = f"{peer.seconds / ours.seconds:.0f} times faster. Parsing alone takes {floor.seconds:.2f} s, and this {ours.seconds / floor.seconds:.1f} times that"
    return "The same from RDF/XML", f"{ours}. ROBOT: {peer}, so {ratios}"


def row_check() -> tuple[str, str]:
    (WORK / "plain.toml").write_text("[rules]\n" + "".join(f"{rule} = 'off'\n" for rule in ["disjoint-parents", "violated-cardinality", "violated-domain", "violated-range"]))
    full, plain = (measure(ontotrace(), "check", *go(".obo")[:2], *policy, codes=(1,)) for policy in ([], ["--policy", "plain.toml"]))
    return "`check` of the same step", f"{full.seconds:.2f} s, and {plain.seconds:.2f} s without the rules that infer"


def small_edits(count: int) -> Iterator[str]:
    """GO of 2019, and then versions of it in which one more term has gained a synonym and a parent."""
    stanzas = go(".obo")[1].read_text().split("[Term]\n")
    yield "[Term]\n".join(stanzas)
    for number in range(1, count + 1):
        stanzas[number * 80] = stanzas[number * 80].replace("\n", f'\nsynonym: "name {number}" EXACT []\nis_a: GO:0009987\n', 1)
        yield "[Term]\n".join(stanzas)


def go_repository(commits: int) -> Path:
    """A repository with GO, and then a commit for each small edit. The tag `all` is at the last."""
    repository = WORK / f"go-{commits}-commits"
    if not repository.exists():
        output("git", "init", "-qb", "main", repository)
        with subprocess.Popen(["git", "fast-import", "--quiet"], stdin=subprocess.PIPE, cwd=repository) as git:
            assert git.stdin
            for number, text in enumerate(small_edits(commits), 1):
                data = text.encode()
                commit = f"commit refs/heads/main\ncommitter editors <editors@example.org> {1_600_000_000 + 3600 * number} +0000\ndata 4\nEdit\nM 644 :{number} go.obo\n"
                git.stdin.writelines([f"blob\nmark :{number}\ndata {len(data)}\n".encode(), data, commit.encode()])
        output("git", "-C", repository, "tag", "all")
    return repository


def row_small_commits() -> tuple[str, str]:
    repository = go_repository(500)
    shutil.rmtree(WORK / "go-commits", True)

    def seconds(left: int) -> float:
        output("git", "-C", repository, "update-ref", "refs/heads/main", f"all~{left}")
        return measure(ontotrace(), "ingest", "h", "--git", repository, "--path", "go.obo", "--store", "go-commits", runs=1).seconds

    _, *hundreds = (seconds(left) / 100 for left in range(500, -1, -100))
    each, listed = statistics.mean(hundreds), ", ".join(f"{each:.2f}" for each in hundreds)
    share = each / diff(*go(".obo")[:2], runs=3).seconds
    return "`ingest --git`, each of 500 small edits to GO", f"{each:.2f} s, which is {share:.2f} of the `diff` of 2013 and 2019. A hundred at a time: {listed} s"


def row_chain() -> tuple[str, str]:
    def seconds(count: int) -> float:
        (WORK / "1.obo").write_text("".join(f"[Term]\nid: T:{i}\nname: t{i}\n\n" for i in range(count + 1)))
        replaced = "".join(f"[Term]\nid: T:{i}\nname: t{i}\nis_obsolete: true\nreplaced_by: T:{i + 1}\n\n" for i in range(count))
        (WORK / "2.obo").write_text(f"{replaced}[Term]\nid: T:{count}\nname: t{count}\n")
        ingest("chain", "1.obo", "2.obo", runs=1)
        return measure(ontotrace(), "fate", "h", "T:0", "--store", "chain").seconds

    return "`fate` along a chain of 12,500, 25,000 and 50,000 replacements", ", ".join(f"{seconds(count):.2f} s" for count in (12_500, 25_000, 50_000))


def row_ingest() -> tuple[str, str]:
    ours = ingest("two", *go(".obo")[:2])
    return "`ingest` of both releases into a new store", f"{ours}: {robot_diff('.obo').seconds / ours.seconds:.1f} times faster than `robot diff`"


def row_size() -> tuple[str, str]:
    record = size(f"{go_store()}/journal") + size(f"{go_store()}/objects")
    return "The store with all three GO releases", f"{size(go_store()):.0f} MB, of which the record is {record:.0f} MB"


def row_sparql() -> tuple[str, str]:
    """Whole processes on both sides, less the time that each takes for a query that reads nothing."""
    prefixes = "PREFIX ot: <https://w3id.org/ontotrace/change#> "
    counts = (Path(__file__).parent.parent / "src/sparql/examples/counts.rq").read_text()
    by_severity = prefixes + "SELECT ?severity (COUNT(*) AS ?n) { ?change ot:severity ?severity } GROUP BY ?severity"
    nothing = prefixes + "SELECT * { ?change ot:severity ot:none }"
    stock = "import sys, pyoxigraph; list(pyoxigraph.Store.read_only(sys.argv[1]).query(sys.argv[2]))"
    python = Path(sys.argv[2]).resolve() / "venv/bin/python"

    def ours(query: str) -> float:
        return measure(ontotrace(), "sparql", query, "--store", go_store(), runs=9).seconds

    def peer(query: str) -> float:
        return measure(python, "-c", stock, f"{go_store()}/index", query, runs=9).seconds

    our_start, peer_start = ours(nothing), peer(nothing)
    named = [("By severity", by_severity), ("`counts.rq`", counts)]
    times = [f"{title}: {ours(query) - our_start:.2f} s, and pyoxigraph {peer(query) - peer_start:.2f} s" for title, query in named]
    return "SPARQL counts of all GO changes", ". ".join(times)


def row_queries() -> tuple[str, str]:
    found = queries(go_store())
    times = ", ".join(f"{name} {time['mean']:.3f} ms (p99 {time['p99']:.2f})" for name, time in found["answers"].items())
    paths = f"Paths have {found['path']['mean']:.1f} changes on average and {found['path']['max']} at most"
    scan = f"A scan of the log in memory takes {found['scan']['mean']:.1f} ms, {found['scan']['mean'] / found['answers']['why']['mean']:.0f} times as long"
    return f"`when`, `how` and `why` for all {found['terms']:,} terms, in process", f"Mean {times}. {paths}. {scan}"


@contextmanager
def served(store: str) -> Iterator[str]:
    with subprocess.Popen([ontotrace(), "serve", "--store", store, "--bind", "127.0.0.1:0"], stderr=subprocess.PIPE, text=True, cwd=WORK) as server:
        assert server.stderr
        url = server.stderr.readline().split()[-1]
        # It loads its search index and latest versions in the background.
        time.sleep(5)
        try:
            yield url
        finally:
            server.terminate()


def row_http() -> tuple[str, str]:
    ids = [line[4:].strip() for line in go(".obo")[2].open() if line.startswith("id: GO:")]
    (WORK / "ids.txt").write_text("\n".join(ids))
    (WORK / "why.lua").write_text("""
        ids = {}
        for id in io.lines("ids.txt") do ids[#ids + 1] = id end
        function request() return wrk.format("GET", "/api/v1/histories/h/why?resource=" .. ids[math.random(#ids)]) end
        function done(all, latency) print(all.requests / all.duration * 1e6, latency:percentile(99) / 1000, all.errors.status) end""")
    with served(go_store()) as url:
        rate, p99, errors = map(float, output("wrk", "-t1", "-c8", "-d10s", "-s", "why.lua", url).splitlines()[-1].split())
    return "`why` over HTTP, random terms, 8 connections", f"{rate:,.0f} requests a second, p99 {p99:.1f} ms, {errors:.0f} errors"


def row_pages() -> tuple[str, str]:
    term = "/h/h/term?resource=GO:"
    pages = ["/", "/search?q=transport", "/h/h", "/h/h?severity=editorial&cursor=2.9000", f"{term}0034755", f"{term}0034755&at=2013-07-13", f"{term}0008150", f"{term}0004674", "/query", "/sparql", "/add"]
    change = json.loads(output(ontotrace(), "why", "h", "GO:0034755", "--store", go_store(), "--format", "json"))["changes"][0]["id"]
    times = []
    with served(go_store()) as url:
        for page in [*pages, f"/h/h/changes/{change}"]:
            started = time.perf_counter()
            urllib.request.urlopen(urllib.request.Request(url + page, headers={"Accept": "text/html"})).read()
            times.append(1000 * (time.perf_counter() - started))
    return f"The first request for each of {len(times)} explorer pages", f"{statistics.median(times):.0f} ms at the median, {max(times):.0f} ms at most"


def row_start() -> tuple[str, str]:
    return "One CLI `why`, from process start", f"{1000 * measure(ontotrace(), 'why', 'h', 'GO:0034755', '--store', go_store(), runs=21).seconds:.0f} ms"


def row_git() -> tuple[str, str]:
    repository = WORK / "repository"
    shutil.rmtree(repository, True)
    output("git", "init", "-qb", "main", repository)
    subprocess.run(f"{workloads()} commits 700 500 | git fast-import --quiet", shell=True, check=True, cwd=repository)
    kilobytes = int(output("git", "-C", repository, "cat-file", "-s", "main:gen.ofn")) / 1000
    whole, tip, parts = ingest("git-store", "--git", repository, "--path", "gen.ofn"), output("git", "-C", repository, "rev-parse", "main").strip(), []
    shutil.rmtree(WORK / "git-parts", True)
    for back in range(400, -1, -100):
        output("git", "-C", repository, "update-ref", "refs/heads/main", f"{tip}~{back}")
        parts.append(measure(ontotrace(), "ingest", "h", "--git", repository, "--path", "gen.ofn", "--store", "git-parts", runs=1).seconds)
    hundreds = ", ".join(f"{seconds:.1f}" for seconds in parts)
    return f"`ingest --git`, 500 commits of a {kilobytes:.0f} KB file", f"{whole.seconds:.1f} s and a store of {size('git-store'):.1f} MB. A hundred at a time: {hundreds} s"


def releases(terms: int, versions: int, edits: int) -> list[Path]:
    folder = WORK / f"generated-{terms}-{versions}-{edits}"
    if not folder.exists():
        folder.mkdir()
        output(workloads(), "releases", folder, terms, versions, edits)
    return sorted(folder.iterdir())


def growth(small: Cost, large: Cost) -> str:
    return f"{large.seconds / small.seconds:.1f} times the time and {large.megabytes / small.megabytes:.1f} times the memory"


def slowdown(small: str, large: str) -> str:
    before, after = (queries(store)["why_by_length"] for store in (small, large))
    ratios = ", ".join(f"{slow['mean'] / quick['mean']:.1f}" for quick, slow in zip(before, after, strict=True))
    return f"`why` for paths of 1, 2 and 3 changes: {ratios} times the time"


def row_larger() -> tuple[str, str]:
    small, large = (releases(terms, 2, terms // 2) for terms in (GO_TERMS, 10 * GO_TERMS))
    compared, stored = growth(diff(*small), diff(*large, runs=1)), growth(ingest("small", *small), ingest("large", *large, runs=1))
    return "Ten times GO's size, generated", f"`diff`: {compared}. `ingest`: {stored}. {slowdown('small', 'large')}"


def row_longer() -> tuple[str, str]:
    files = releases(GO_TERMS, 30, GO_TERMS // 20)
    stored = growth(ingest("short", *files[:3]), ingest("long", *files, runs=1))
    return "Ten times the versions (30 against 3), generated", f"`ingest`: {stored}. {slowdown('short', 'long')}"


def row_shapes() -> tuple[str, str]:
    def renamed(count: int, name: str) -> Iterator[str]:
        return (f":{name}{i} a owl:Class ; rdfs:comment 'The thing numbered {i}.' ; rdfs:subClassOf :{name}{i // 2} ." for i in range(count))

    def wide(count: int, name: str) -> Iterator[str]:
        return (f":T{i} a owl:Class ; rdfs:subClassOf :{name} . :Old a owl:Class . :New a owl:Class ." for i in range(count))

    def seconds(shape: Callable[[int, str], Iterator[str]], count: int) -> float:
        prefixes = "@prefix : <http://e.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
        for name in ("Old", "New"):
            (WORK / f"{name}.ttl").write_text(prefixes + "\n".join(shape(count, name)))
        return measure(ontotrace(), "check", "Old.ttl", "New.ttl", runs=3, codes=(1,)).seconds

    shapes = [("20,000 terms renamed", renamed, 20_000), ("100,000 children, all moved", wide, 100_000)]
    return "Hard shapes: `check`, and again at twice the size", ". ".join(f"{title}: {seconds(shape, count):.2f} s, {seconds(shape, 2 * count):.2f} s" for title, shape, count in shapes)


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    WORK.mkdir(exist_ok=True)
    print("| work | measured |\n|---|---|")
    for name, row in list(globals().items()):
        if name.startswith("row_") and (name[4:] in sys.argv[3:] or not sys.argv[3:]):
            print("| {} | {} |".format(*row()), flush=True)


if __name__ == "__main__":
    main()
