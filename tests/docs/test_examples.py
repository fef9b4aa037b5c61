"""Runs the examples of the README and the manual, page by page, and compares what they print with what is shown.

A `console` block holds commands after `$ `, each followed by its output, and a `pycon` block is a doctest.
`...` stands for any text. Other blocks, such as `sh` for installing, are not run.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests import serving
from tests.serving import ROOT
from trunkwise.api.settings import Settings
from trunkwise.operations import OPERATIONS
from trunkwise_schemas.errors import ERRORS
from trunkwise_schemas.limits import Limits

PAGES = sorted([ROOT / "README.md", *ROOT.glob("*/README.md"), *ROOT.glob("docs/**/*.md")])
PAGES = [page for page in PAGES if not page.parent.name.startswith(".")]
BLOCK = re.compile(r"^```(console|pycon)\n(.*?)^```$", re.M | re.S)
COMMAND = re.compile(r"^\$ (.*<<'END'\n(?s:.*?)^END\n|(?:.*\\\n)*.*\n)((?:(?!\$ ).*\n)*)", re.M)


def text_of(page):
    return (ROOT / page).read_text("utf-8")


def named(page):
    return str(page.relative_to(ROOT))


class Checker(doctest.OutputChecker):
    """Compares long numbers to ten digits, since the last ones depend on the processor."""

    def check_output(self, want, got, optionflags=doctest.ELLIPSIS):
        want, got = (re.sub(r"\d+\.\d{11,}", lambda number: f"{float(number[0]):.10g}", text) for text in (want, got))
        return super().check_output(want.rstrip("\n"), got.rstrip("\n"), optionflags)


def output_of(command):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = serving.plain_environment() | {"PATH": path, "PYTHONUTF8": "1", "no_proxy": "127.0.0.1"}
    result = subprocess.run(command, shell=True, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    return result.stdout.decode()


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(text_of(page))], ids=named)
def test_the_examples_print_what_the_page_shows(page, server, tmp_path, monkeypatch):
    text, names = text_of(page).replace("http://127.0.0.1:8000", server.url), {}
    if "$ curl" in text and not shutil.which("curl"):
        pytest.skip("this page's examples need curl")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    for kind, block in BLOCK.findall(text):
        if kind == "pycon":
            session = doctest.DocTestParser().get_doctest(block, names, named(page), None, 0)
            result = doctest.DocTestRunner(Checker(), False, doctest.ELLIPSIS).run(session, clear_globs=False)
            assert result.attempted
            assert not result.failed
            names = session.globs
        else:
            assert block.startswith("$ ")
            for command, shown in COMMAND.findall(block):
                printed = output_of(command)
                assert Checker().check_output(shown, printed), f"$ {command}{printed}"


def test_the_comparison_sees_a_wrong_digit():
    assert Checker().check_output("lost 37.8272 E\n...", "lost 37.8272 E\nmore\n")
    assert not Checker().check_output("lost 37.8273 E\n...", "lost 37.8272 E\nmore\n")
    assert not Checker().check_output("0.020535385000000", "0.020535386000000")


@pytest.mark.parametrize("page", PAGES, ids=named)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_manual_lists_every_route_code_limit_setting_and_metric(server):
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("services/trunkwise/**/*.py"))
    warnings = set(re.findall(r'Caution\(\s*code="(\w+)"', source))
    metrics = set(re.findall(r"^# TYPE (\w+)", server.http.get("/metrics").text, re.M))
    assert warnings
    for page, names in {
        "docs/choosing-a-model.md": OPERATIONS,
        "docs/errors-and-limits.md": [*ERRORS, *warnings],
        "docs/operations.md": [*metrics, *(f"TRUNKWISE_{name.upper()}" for name in Settings.__struct_fields__)],
    }.items():
        assert [name for name in names if f"`{name}`" not in text_of(page)] == []
    for name in Limits.__struct_fields__:
        assert f"| `{name}` | {getattr(Limits(), name):,.0f} |" in text_of("docs/errors-and-limits.md")
