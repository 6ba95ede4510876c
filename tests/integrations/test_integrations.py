"""Runs real git, pre-commit and make with the program, and the action against a stand-in for GitHub.

The examples are taken from docs/integrations.md. `ontotrace` must be on the PATH.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
import yaml

PROJECT = Path(__file__).parents[2]
ACTION = PROJECT / "integrations/github"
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
    """The three routes for the comments of pull request 7."""

    def answer(self, status, value):
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(value).encode())

    def do_GET(self):
        page = int(re.fullmatch(r"/repos/o/r/issues/7/comments\?.*&page=(\d+)", self.path)[1])
        self.answer(200, self.server.comments[100 * (page - 1) : 100 * page])

    def do_POST(self):
        comments = self.server.comments
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))["body"]
        if self.headers["Authorization"] != "Bearer writer":
            return self.answer(403, {})
        if self.command == "POST":
            assert self.path == "/repos/o/r/issues/7/comments"
            comments.append({"id": len(comments), "user": {"type": "Bot"}, "body": body})
        else:
            comments[int(self.path.removeprefix("/repos/o/r/issues/comments/"))]["body"] = body
        return self.answer(200, {})

    do_PATCH = do_POST


@pytest.fixture
def github():
    with HTTPServer(("127.0.0.1", 0), GitHub) as server:
        server.comments = [{"id": n, "user": {"type": "User"}, "body": "Hm."} for n in range(100)]
        threading.Thread(target=server.serve_forever).start()
        yield server
        server.shutdown()


def run_action(clone, github, **inputs):
    """Runs the shell steps as after a hit in the cache. Gives whether all passed, and their text."""
    temporary = clone.folder.parent
    summary, output = temporary / "summary", temporary / "output"
    summary.write_text("")
    values = {f"inputs.{name}": value for name, value in ({"policy": ""} | inputs).items()}
    values["github.event.pull_request.number"] = "7"
    runner = {
        "GITHUB_ACTION_PATH": str(ACTION),
        "GITHUB_API_URL": f"http://127.0.0.1:{github.server_port}",
        "GITHUB_OUTPUT": str(output),
        "GITHUB_REPOSITORY": "o/r",
        "GITHUB_STEP_SUMMARY": str(summary),
        "RUNNER_TEMP": str(temporary),
    }
    printed = ""
    for step in yaml.safe_load((ACTION / "action.yml").read_text())["runs"]["steps"]:
        if "run" not in step or "cache-hit" in step.get("if", ""):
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


def test_the_action_checks_and_keeps_one_comment(zoo, github):
    base = zoo.run("git rev-parse HEAD").stdout.strip()
    inputs = {"file": FILE, "base": base, "token": "writer", "policy": "ontotrace.toml"}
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
