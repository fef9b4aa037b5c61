import copy
import json
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from tests import serving
from tests.openapi.compatibility import breaks
from tests.serving import ROOT
from trunkwise.api import openapi

RELEASED = json.loads((ROOT / "openapi/released.json").read_text())
UNITS = re.compile(
    r"erlangs|probability|hours?\b|seconds|number|ratio|fraction|bytes|currency|unit|status code|counted from", re.I
)


def test_no_generated_file_is_stale():
    files = runpy.run_path(str(ROOT / "openapi/generate.py"))["files"]()
    stale = [
        str(path)
        for path, text in files.items()
        if not (ROOT / path).exists() or (ROOT / path).read_text("utf-8") != text
    ]
    assert not stale, "run `make generate`"


def test_the_service_serves_the_committed_file(server):
    assert server.http.get("/openapi.json").json() == json.loads((ROOT / "openapi/openapi.json").read_text())


def test_every_field_has_a_description_and_every_number_its_unit():
    for name, schema in openapi.document()["components"]["schemas"].items():
        assert schema["description"], name
        for field, described in schema["properties"].items():
            assert described["description"], (name, field)
            if any(node.get("type") in ("number", "integer") for node in openapi.nodes(described)):
                assert UNITS.search(described["description"]), (name, field)


def test_nothing_breaks_a_caller_of_the_released_file():
    assert breaks(RELEASED, json.loads(json.dumps(openapi.document()))) == []


def fields(document, name):
    return document["components"]["schemas"][name]["properties"]


@pytest.mark.parametrize(
    "change",
    [
        lambda d: d["paths"].pop("/v1/engset"),
        lambda d: d["paths"]["/v1/engset"]["post"].update(operationId="finite_sources"),
        lambda d: d["paths"]["/v1/inventory/audit"]["post"]["parameters"].pop(),
        lambda d: d["paths"]["/v1/inventory/audit"]["post"]["requestBody"]["content"].pop("text/csv"),
        lambda d: d["security"].remove({}),
        lambda d: fields(d, "Element").pop("count"),
        lambda d: fields(d, "LinkReport").pop("risk_erlangs"),
        lambda d: fields(d, "ErlangBRequest")["trunks"].update(type="integer"),
        lambda d: fields(d, "ErlangBRequest")["trunks"].update(maximum=10),
        lambda d: fields(d, "AutoMethod")["relative_tolerance"].update(default=0.01),
        lambda d: fields(d, "FaultyGroupRequest")["hunting"]["enum"].pop(),
        lambda d: fields(d, "FaultyGroupRequest")["faults"]["anyOf"].pop(),
        lambda d: fields(d, "Problem")["code"]["x-extensible-enum"].pop(),
        lambda d: fields(d, "EngsetReply").update(blocking={"anyOf": [{"type": "number"}, {"type": "null"}]}),
        lambda d: d["components"]["schemas"]["Link"]["required"].append("name"),
        lambda d: d["components"]["schemas"]["Part"]["required"].remove("name"),
    ],
)
def test_the_check_sees_each_kind_of_break(change):
    changed = copy.deepcopy(RELEASED)
    change(changed)
    assert breaks(RELEASED, changed)


def test_the_check_lets_the_api_grow():
    grown = copy.deepcopy(RELEASED)
    fields(grown, "Link")["cost"] = fields(grown, "Part")["links"] = {"type": "number"}
    fields(grown, "FaultyGroupRequest")["hunting"]["enum"].append("new")
    assert breaks(RELEASED, grown) == []


def test_schemathesis_finds_no_server_error_and_no_reply_off_its_schema(tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    # Small limits keep the generated jobs quick.
    small = {
        "max_faulty_group_trunks": 10,
        "max_facility_trunks": 2000,
        "max_maintained_trunks": 60,
        "max_samples": 5000,
    }
    with serving.trunkwise(**small, max_attempts=200_000) as server:
        command = [
            Path(sys.executable).with_name("schemathesis"),
            "run",
            ROOT / "openapi/openapi.json",
            "--url",
            server.url,
        ]
        command += ["--checks", checks, "--phases", "examples,fuzzing", "--max-examples", "25", "--seed", "1"]
        result = subprocess.run(
            [*command, "--generation-database", "none", "--no-color"], capture_output=True, text=True, cwd=tmp_path
        )
        assert result.returncode == 0, result.stdout[-6000:] + result.stderr
        assert server.metric("requests_total", status="200") > 100
