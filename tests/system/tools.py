"""What the system checks share."""

import json
import shutil
import subprocess
import sys

from tests import samples


def need(*programs):
    """Stop, saying what to install, unless these are on the PATH."""
    if missing := [program for program in programs if not shutil.which(program)]:
        sys.exit(f"This check needs {', '.join(missing)} on the PATH. docs/architecture.md lists the packages.")


def run(*command, **options):
    """Run a command that must succeed, and return its output."""
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, f"{command}\n{result.stdout[-3000:]}\n{result.stderr[-3000:]}"
    return result.stdout.strip()


def environment_with(folder, *requirements):
    """Make a virtual environment with these packages, and return its folder of programs."""
    run(sys.executable, "-m", "venv", folder)
    run(folder / "bin/pip", "install", "--quiet", *requirements)
    return folder / "bin"


def answers_jordan(server):
    response = server.http.post("/v1/network/lost-traffic", json={"network": samples.thesis_network("jordan.json")})
    assert round(json.loads(response.text)["lost_erlangs"], 3) == 37.827, response.text


def passed(what):
    print(f"ok  {what}", flush=True)
