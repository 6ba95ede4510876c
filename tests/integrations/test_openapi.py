"""Validates the server's OpenAPI document, and calls the API through a client generated from it.

`ontotrace` must be on the PATH.
"""

import importlib
import json
import os
import subprocess
import sys
import urllib.request
from pathlib import Path

import pytest
from openapi_spec_validator import validate

VERSIONS = Path(__file__).parents[2] / "datasets/instruments"


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    store = tmp_path_factory.mktemp("served") / "store"
    command = ["ontotrace", "serve", "--bind", "127.0.0.1:0", "--store", store, "--token", "secret"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield next(line.split()[-1] for line in server.stderr if line.startswith("Listening on"))
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def document(url):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"{url}/openapi.json") as answer:
        return json.load(answer)


def test_the_document_is_valid(document):
    validate(document)


def test_a_generated_client_has_every_operation_and_works(url, document, tmp_path, monkeypatch):
    (tmp_path / "openapi.json").write_text(json.dumps(document))
    # The generator knows few media types, and must be told which of those the others are like.
    alike = dict.fromkeys(["image/svg+xml", "application/atom+xml"], "text/plain")
    alike |= dict.fromkeys(["application/x-tar", "application/sparql-query"], "application/octet-stream")
    (tmp_path / "settings.yml").write_text(json.dumps({"post_hooks": [], "content_type_overrides": alike}))
    generate = "openapi-python-client generate --path openapi.json --config settings.yml --meta none"
    subprocess.run(
        [*generate.split(), "--output-path", "generated", "--fail-on-warning"],
        cwd=tmp_path,
        env=os.environ | {"PATH": str(Path(sys.executable).parent)},
        check=True,
    )
    monkeypatch.syspath_prepend(tmp_path)
    generated, models, types = (importlib.import_module(f"generated{part}") for part in ("", ".models", ".types"))
    call = {}
    for methods in document["paths"].values():
        for operation in methods.values():
            name = operation["operationId"]
            call[name] = importlib.import_module(f"generated.api.{operation['tags'][0]}.{name}").sync

    def file(name):
        return types.File((VERSIONS / name).read_bytes(), file_name=name)

    client = generated.AuthenticatedClient(url, token="secret", httpx_args={"trust_env": False})
    old, new = file("1.1.0.ttl"), file("2.0.0.ttl")
    for dry_run in (True, False):
        assert call["histories"](client=client).histories == []
        call["ingest"]("music", client=client, body=models.IngestForm(file=[old, new], dry_run=dry_run))
    versions = call["versions"]("music", client=client).versions
    assert [version.label for version in versions] == ["1.1.0", "2.0.0"]
    assert call["fate"]("music", client=client, resource="Violin").current[0].endswith("Fiddle")
    changes = call["changes"]("music", client=client).changes
    assert len(call["diff"](client=client, body=models.DiffForm(old=old, new=new)).changes) == len(changes)
    assert not call["check"](client=client, body=models.CheckForm(old=old, new=new)).passed
    terms = models.FileForm(file=types.File(b"Violin\n", file_name="terms.txt"))
    assert call["migrate"]("music", client=client, body=terms).content == "Fiddle\n"
    for question in ("when", "how", "why", "blame"):
        assert call[question]("music", client=client, resource="Fiddle").resource.endswith("Fiddle")
    assert "<svg" in call["diagram"]("music", client=client, resource="Fiddle")
