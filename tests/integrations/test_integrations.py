"""Runs real git, pre-commit and make with the program, and the action against a stand-in for GitHub.

The examples are taken from docs/integrations.md. `ontotrace` must be on the PATH.
"""

import hashlib
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
import yaml

PROJECT = Path(__file__).parents[2]
ACTION = PROJECT / "integrations/github"
HOOK = f"'{PROJECT}/integrations/pre-commit/check'"
FILE = "src/ontology/zoo-edit.owl"


def example(name):
    page = (PROJECT / "docs/integrations.md").read_text()
    return re.search(rf"<!-- {re.escape(name)} -->\n```\w+\n(.*?)```", page, re.DOTALL)[1]


class Clone:
    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        self.variables = {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
        self.variables["HOME"] = str(folder.parent)
        for role in ("AUTHOR", "COMMITTER"):
            self.variables |= {f"GIT_{role}_NAME": "test", f"GIT_{role}_EMAIL": "test@example.org"}
        self.run("git init -q")

    def run(self, script, code=0, **variables):
        outcome = subprocess.run(
            ["bash", "-e", "-o", "pipefail", "-c", script],
            cwd=self.folder,
            env=self.variables | variables,
            capture_output=True,
            text=True,
            check=False,
        )
        assert code is None or outcome.returncode == code, outcome.stdout + outcome.stderr
        return outcome

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text)

    def classes(self, *names, file=FILE):
        lines = [f"<urn:zoo:{name}> a <http://www.w3.org/2002/07/owl#Class> .\n" for name in names]
        self.write(file, "".join(lines))

    def modules(self, main, part):
        """Writes an ontology and a component that it imports, each with some classes."""
        owl = "http://www.w3.org/2002/07/owl#"
        for file, names, header in [
            ("main.ttl", main, f"<urn:zoo> a <{owl}Ontology> ; <{owl}imports> <urn:part> .\n"),
            ("part.ttl", part, f"<urn:part> a <{owl}Ontology> .\n"),
        ]:
            self.classes(*names.split(), file=file)
            self.write(file, header + (self.folder / file).read_text())

    def commit(self):
        return self.run("git add -A; git commit -qm Edit; git rev-parse HEAD").stdout.strip()


@pytest.fixture
def zoo(tmp_path):
    clone = Clone(tmp_path / "zoo")
    clone.classes("Cat", "Dog")
    clone.write("ontotrace.toml", "[rules]\n")
    clone.commit()
    return clone


def test_git_shows_high_level_changes_for_edited_added_deleted_and_broken_files(zoo):
    zoo.run("cd src; ontotrace git-driver; ontotrace git-driver")
    assert (zoo.folder / ".git/info/attributes").read_text().count("*.owl") == 1
    assert zoo.run("git status --short").stdout == ""
    zoo.classes("Cat", "Dog", "Eel")
    assert "Added class Eel" in zoo.run("git diff").stdout
    zoo.commit()
    zoo.classes("Fox", file="-it's new.ttl")
    zoo.commit()
    zoo.run("git mv -- -*.ttl moved.ttl")
    zoo.commit()
    zoo.run("rm moved.ttl")
    zoo.write(FILE, "<urn:zoo:Cat> a")
    zoo.commit()
    log = zoo.run("git log -p --ext-diff").stdout
    for text in ("Added class Cat", "Added class Fox", "Deleted class Fox", "+<urn:zoo:Cat> a\n"):
        assert text in log
    assert "a/-it's new.ttl b/moved.ttl" in log


def test_pre_commit_passes_an_addition_and_refuses_a_deletion(zoo, tmp_path):
    hooks = Clone(tmp_path / "hooks")
    shutil.copy(PROJECT / ".pre-commit-hooks.yaml", hooks.folder)
    shutil.copytree(PROJECT / "integrations/pre-commit", hooks.folder / "integrations/pre-commit")
    settings = example(".pre-commit-config.yaml").replace("URL_OF_ONTOTRACE", str(hooks.folder))
    zoo.write(".pre-commit-config.yaml", settings.replace("COMMIT_OF_ONTOTRACE", hooks.commit()))
    zoo.run("pre-commit install")
    zoo.classes("Cat", "Dog", "Eel")
    zoo.classes("Fox", file="new-edit.owl")
    zoo.commit()
    zoo.classes("Cat", "Eel")
    assert "Deleted class Dog" in zoo.run("git commit -am Edit", code=1).stderr


def test_the_hook_follows_imports_and_moved_files_and_reads_a_new_one(zoo):
    zoo.modules("Ant Bee", "Eel Fox")
    zoo.commit()
    zoo.modules("Ant Eel", "Bee Fox")
    zoo.run(f"{HOOK} main.ttl part.ttl")
    zoo.modules("Ant Bee", "Eel")
    zoo.write("ontotrace.toml", 'file = "main.ttl"')
    assert "Deleted class Fox" in zoo.run(f"{HOOK} part.ttl", code=1).stdout
    zoo.run("git checkout -q .")
    zoo.classes(*"ABCDEFG")
    zoo.commit()
    zoo.run(f"git mv {FILE} moved.ttl")
    zoo.classes(*"ABCDEF", file="moved.ttl")
    assert "Deleted class G" in zoo.run(f"{HOOK} moved.ttl main.ttl", code=1).stdout
    zoo.write("new.ttl", "no ontology")
    assert "new.ttl:1" in zoo.run(f"{HOOK} new.ttl", code=2).stderr


def test_the_hook_passes_a_first_commit(tmp_path):
    clone = Clone(tmp_path / "new")
    clone.classes("Cat")
    clone.run(f"{HOOK} {FILE}")


def test_the_hook_blames_a_merge_only_for_what_neither_side_had_done(zoo):
    zoo.classes("Ant", "Bee", "Cat", "Dog")
    zoo.commit()
    zoo.run("git checkout -qb theirs")
    zoo.classes("Bee", "Cat", "Dog", "Fox")
    zoo.commit()
    zoo.run("git checkout -q -")
    zoo.classes("Ant", "Cat", "Dog", "Eel")
    zoo.commit()
    zoo.run("git merge theirs", code=1)
    merged = ["Cat", "Dog", "Eel", "Fox"]
    zoo.classes(*merged)
    zoo.run(f"{HOOK} {FILE}")
    for lost in ("Dog", "Eel", "Fox"):
        zoo.classes(*(name for name in merged if name != lost))
        assert re.findall(r"Deleted class (\w+)", zoo.run(f"{HOOK} {FILE}", code=1).stdout) == [lost]


def test_the_workflows_and_the_action_fit_their_schemas(zoo):
    for name in ("check", "pages"):
        zoo.write(f"{name}.yml", example(f".github/workflows/{name}.yml"))
    validate = "check-jsonschema --builtin-schema"
    zoo.run(f"{validate} github-workflows *.yml '{PROJECT}'/.github/workflows/*.yml")
    zoo.run(f"{validate} github-actions '{ACTION}/action.yml'")
    zoo.run(f"pre-commit validate-manifest '{PROJECT}/.pre-commit-hooks.yaml'")


def test_the_examples_for_pages_make_and_pandas_run(zoo):
    zoo.run("git tag v1")
    zoo.classes("Cat", "Dog", "Eel")
    zoo.commit()
    steps = yaml.safe_load(example(".github/workflows/pages.yml"))["jobs"]["site"]["steps"]
    zoo.run("\n".join(step["run"] for step in steps if step.get("run", "").startswith("ontotrace")))
    assert (zoo.folder / "public/index.html").exists()
    zoo.write("src/ontology/Makefile", example("zoo.Makefile"))
    zoo.run("make -C src/ontology changes SRC=zoo-edit.owl REPORTDIR=.")
    assert "Added class Eel" in (zoo.folder / "src/ontology/changes.md").read_text()
    zoo.write("changes.py", example("changes.py"))
    assert re.search(r"additive +1", zoo.run("python changes.py").stdout)


class GitHub(BaseHTTPRequestHandler):
    """The routes for the comments of pull request 7, for a token's user, and for a release."""

    def answer(self, status, value):
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(value).encode())

    def author(self):
        is_person = self.headers["Authorization"] == "Bearer personal"
        return {"type": "User", "login": "ann"} if is_person else {"type": "Bot", "login": "actions"}

    def do_GET(self):
        if self.path == "/user":
            return self.answer(200 if self.author()["type"] == "User" else 403, self.author())
        if "/releases/" in self.path:
            asset = self.server.assets.get(self.path.removeprefix("/o/ontotrace/releases/download/v9/"))
            self.send_response(200 if asset else 404)
            self.end_headers()
            return self.wfile.write(asset or b"")
        page = int(re.fullmatch(r"/repos/o/r/issues/7/comments\?.*&page=(\d+)", self.path)[1])
        return self.answer(200, self.server.comments[100 * (page - 1) : 100 * page])

    def do_POST(self):
        comments = self.server.comments
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))["body"]
        if self.headers["Authorization"] == "Bearer reader":
            return self.answer(403, {})
        if self.command == "POST":
            assert self.path == "/repos/o/r/issues/7/comments"
            comments.append({"id": len(comments), "user": self.author(), "body": body})
        else:
            comments[int(self.path.removeprefix("/repos/o/r/issues/comments/"))]["body"] = body
        return self.answer(200, {})

    do_PATCH = do_POST


@pytest.fixture
def github():
    with HTTPServer(("127.0.0.1", 0), GitHub) as server:
        stranger = {"type": "User", "login": "bob"}
        server.comments = [{"id": n, "user": stranger, "body": "Hm."} for n in range(100)]
        server.assets = {}
        threading.Thread(target=server.serve_forever).start()
        yield server
        server.shutdown()


def run_action(clone, github, event=None, **inputs):
    """Runs the shell steps as after a hit in the cache. Gives whether all passed, and their text.

    `event` is the base and the head of a pull request. With neither that nor `base`, it is a push.
    """
    temporary = clone.folder.parent
    summary, output = temporary / "summary", temporary / "output"
    summary.write_text("")
    action = yaml.safe_load((ACTION / "action.yml").read_text())
    defaults = {name: declared["default"] for name, declared in action["inputs"].items()}
    values = {f"inputs.{name}": value for name, value in (defaults | {"token": "writer"} | inputs).items()}
    is_push = not event and "base" not in inputs
    request = "github.event.pull_request"
    values[f"{request}.base.sha"], values[f"{request}.head.sha"] = event or ("", "")
    values |= {f"{request}.number": "7", "github.action_repository": "o/ontotrace", "github.action_ref": "v9"}
    runner = {
        "GITHUB_ACTION_PATH": str(ACTION),
        "GITHUB_API_URL": f"http://127.0.0.1:{github.server_port}",
        "GITHUB_OUTPUT": str(output),
        "GITHUB_REPOSITORY": "o/r",
        "GITHUB_STEP_SUMMARY": str(summary),
        "GITHUB_EVENT_NAME": "push" if is_push else "pull_request",
        "GITHUB_SERVER_URL": f"http://127.0.0.1:{github.server_port}",
        "RUNNER_ARCH": "X64",
        "RUNNER_OS": "Linux",
        "RUNNER_TEMP": str(temporary),
    }
    printed = ""
    for step in action["runs"]["steps"]:
        condition = step.get("if", "")
        if "run" not in step or "cache-hit" in condition or (is_push and request in condition):
            continue
        output.write_text("")
        own = {name: values[text.strip("${ }")] for name, text in step.get("env", {}).items()}
        outcome = clone.run(step["run"], code=None, **runner, **own)
        printed += outcome.stdout + outcome.stderr
        if outcome.returncode:
            return False, printed + summary.read_text()
        for line in output.read_text().splitlines():
            name, value = line.split("=", 1)
            values[f"steps.{step['id']}.outputs.{name}"] = value
    assert len(values["steps.source.outputs.hash"]) >= 40
    return True, printed + summary.read_text()


@pytest.mark.parametrize("token", ["writer", "personal"])
def test_the_action_checks_and_keeps_one_comment(zoo, github, token):
    base = zoo.run("git rev-parse HEAD").stdout.strip()
    inputs = {"file": FILE, "base": base, "token": token, "policy": "ontotrace.toml"}
    zoo.classes("Cat")
    passed, text = run_action(zoo, github, **inputs)
    assert not passed and f"::error file={FILE}" in text
    assert "Deleted class Dog" in github.comments[100]["body"]

    github.comments[0]["body"] = copied = github.comments[100]["body"]
    zoo.classes("Cat", "Dog", "Eel")
    passed, text = run_action(zoo, github, **inputs)
    assert passed and "Added class Eel" in text
    assert len(github.comments) == 101 and github.comments[0]["body"] == copied
    assert "Added class Eel" in github.comments[100]["body"]

    zoo.write(FILE, "<urn:zoo:Cat> a")
    assert not run_action(zoo, github, **inputs)[0]
    assert "could not be checked" in github.comments[100]["body"]


def test_the_action_copes_with_a_fork_a_shallow_clone_and_a_new_file(zoo, github, tmp_path):
    base = zoo.run("git rev-parse HEAD").stdout.strip()
    zoo.classes("Cat", "Dog", "Eel")
    zoo.classes("Fox", file="$(touch it's run).ttl")
    zoo.commit()
    shallow = Clone(tmp_path / "shallow")
    shallow.run(f"git remote add origin 'file://{zoo.folder}'; git pull -q --depth 1 origin HEAD")
    passed, text = run_action(shallow, github, file=FILE, base=base, token="reader")
    assert passed and "::warning::" in text and "Added class Eel" in text
    passed, text = run_action(shallow, github, file="$(touch it's run).ttl", base=base, token="writer")
    assert passed and "is new" in text
    assert not run_action(shallow, github, file="misspelt.owl", base=base, token="writer")[0]
    shallow.write("new.ttl", "no ontology")
    assert not run_action(shallow, github, file="new.ttl", base=base)[0]


def test_the_action_follows_imports_and_takes_its_file_from_the_settings(zoo, github):
    zoo.modules("Ant Bee", "Eel Fox")
    zoo.write("ontotrace.toml", 'file = "main.ttl"')
    base = zoo.commit()
    zoo.modules("Ant", "Bee Eel Fox")
    assert run_action(zoo, github, base=base)[0]
    zoo.modules("Ant Bee", "Eel")
    passed, text = run_action(zoo, github, base=base, preset="pull-request")
    assert not passed and "Deleted class Fox" in text


@pytest.mark.parametrize("checked_out", ["merge", "request", "updated"])
def test_the_action_judges_only_what_the_pull_request_did(zoo, github, tmp_path, checked_out):
    """The base branch has since deleted a class and added one. `updated` has merged that in."""
    start = zoo.run("git branch request; git rev-parse HEAD").stdout.strip()
    zoo.classes("Cat", "Eel")
    later = zoo.commit()
    zoo.run("git checkout -q request")
    zoo.classes("Ant", "Cat", "Dog")
    tip = zoo.commit()
    for branch, first, second in [("merge", later, tip), ("updated", tip, later)]:
        zoo.run(f"git checkout -qb {branch} {first}; git merge -q -s ours --no-commit {second}")
        zoo.classes("Ant", "Cat", "Eel")
        updated = zoo.commit()
    event = {"merge": (start, tip), "request": (later, tip), "updated": (later, updated)}[checked_out]
    shallow = Clone(tmp_path / "shallow")
    shallow.run(f"git remote add origin 'file://{zoo.folder}'; git pull -q --depth 1 origin {checked_out}")
    passed, text = run_action(shallow, github, event, file=FILE)
    assert passed and "Added class Ant" in text and "Eel" not in text, text


def test_the_action_takes_a_release_of_its_own_source_if_the_checksum_is_right(zoo, github):
    archive, program = io.BytesIO(), zoo.folder.parent / "ontotrace/bin/ontotrace"
    with tarfile.open(fileobj=archive, mode="w:gz") as packed:
        packed.addfile(tarfile.TarInfo("ontotrace"))
    name = "ontotrace-x86_64-unknown-linux-gnu.tar.gz"
    sums = f"{hashlib.sha256(archive.getvalue()).hexdigest()}  {name}\n".encode()
    github.assets |= {name: archive.getvalue() + b"damage", "SHA256SUMS": sums, "source.txt": b"hash=other\n"}
    passed, text = run_action(zoo, github)
    assert passed and "No release" in text and "only keeps the program" in text

    zoo.run(f"'{ACTION}/fingerprint'", GITHUB_OUTPUT=str(zoo.folder / "source"))
    github.assets["source.txt"] = (zoo.folder / "source").read_bytes()
    passed, text = run_action(zoo, github)
    assert not passed and "does not have its checksum" in text and not program.exists()
    github.assets[name] = archive.getvalue()
    assert run_action(zoo, github)[0] and program.exists()
