"""The commands and their flags. Each imports its work only when it runs, so that `--help` is prompt."""

import os
from pathlib import Path
from typing import Any, BinaryIO

import click

from trunkwise import __version__
from trunkwise.cli import options

_EXIT_CODES = """\b
Exit codes:
  0  answered
  1  Trunkwise itself failed
  2  a wrong flag, file, field or setting, or a limit passed
  3  no answer: an unreachable target, an ambiguous model, or no convergence
  4  an audit with bad rows; the other rows are answered"""


@click.group(epilog=_EXIT_CODES, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="trunkwise", message="%(prog)s %(version)s")
def trunkwise() -> None:
    """Blocking and lost traffic in telephone and SIP networks whose equipment fails."""


@trunkwise.command("erlang-b")
@click.option("--trunks", type=float, help="Number of trunks.")
@click.option("--offered-erlangs", type=float, help="Offered traffic, in erlangs.")
@click.option("--target-blocking", type=options.fraction, help="Highest acceptable blocking: 1% or 0.01.")
@click.option("--carried-erlangs", type=float, help="Measured traffic; with --trunks, gives the offered traffic.")
@click.option("--retry-probability", type=options.fraction, help="Share of blocked calls that try again.")
@click.option("--module-size", type=int, help="Trunks ordered at a time, when asking for trunks.")
@options.as_json
def erlang_b(as_json: bool, **flags: float | None) -> None:
    """Give any two of trunks, traffic and blocking to get the third."""
    from trunkwise.cli import questions

    questions.erlang_b({name: value for name, value in flags.items() if value is not None}, as_json=as_json)


@trunkwise.command(short_help="Answer a JSON request for any route.")
@click.argument("route")
@options.source
@options.as_json
@options.plot
def run(route: str, file: BinaryIO, as_json: bool, plot: Path | None) -> int:
    """Answer the JSON request in FILE (- for standard input), as /v1/ROUTE would."""
    from trunkwise.cli import questions

    return questions.run(route, file, as_json=as_json, plot=plot)


@trunkwise.command()
@click.argument("route", required=False)
def example(route: str | None) -> None:
    """Print a request for ROUTE to start from, or a data file. Without ROUTE, list them."""
    from trunkwise.cli import questions

    questions.example(route)


@trunkwise.command(short_help="Find the undersized trunk groups in a CSV file.")
@options.source
@click.option(
    "--traffic",
    type=click.Choice(["offered", "carried"]),
    help="What traffic is where its header does not say.  [default: offered, with a warning]",
)
@click.option("--target-blocking", type=options.fraction, help="Target for rows without one.  [default: 1%]")
@options.csv_reading
@click.option("-o", "--output", type=options.OUTPUT_FILE, help="Write every row to this CSV file.")
@options.as_json
def audit(file: BinaryIO, output: Path | None, as_json: bool, **reading: Any) -> int:
    """Say which trunk groups in a CSV file are too small, and by how much."""
    from trunkwise.cli import questions

    return questions.audit(file, reading, output, as_json=as_json)


@trunkwise.command(short_help="Find a network's lost traffic and its costliest links.")
@options.source
@click.option("--national", metavar="NODE,NODE", help="The national nodes of a CSV link list; '' for none.")
@click.option("--availability", type=options.fraction, help="For links without their own: 99.5% or 0.995.")
@click.option(
    "--routing", type=click.Choice(["max_spare", "max_availability", "random", "none"]), help="[default: max_spare]"
)
@click.option("--loss-model", type=click.Choice(["end_to_end", "per_link"]), help="[default: end_to_end]")
@click.option("--traffic-factor", type=float, help="Multiplier on all traffic.  [default: 1]")
@options.csv_reading
@click.option("--save-request", type=options.OUTPUT_FILE, help="Write the JSON request, for `run` or the service.")
@options.as_json
@options.plot
def network(file: BinaryIO, **flags: Any) -> None:
    """Find a network's lost traffic and the links that cost most, from a CSV link list or JSON."""
    from trunkwise.cli import networks

    networks.evaluate(file, **flags)


@trunkwise.command()
@click.option("--host", help="Address to listen on.  [default: 127.0.0.1]")
@click.option("--port", type=click.IntRange(1, 65_535), help="[default: 8000]")
@click.option("--workers", type=click.IntRange(1, 256), help="HTTP workers.  [default: one for every four processors]")
def serve(**flags: str | int | None) -> None:
    """Run the HTTP service. TRUNKWISE_* variables set its limits and keys."""
    from trunkwise.api import server, settings

    environment = dict(os.environ) | {f"TRUNKWISE_{name.upper()}": str(v) for name, v in flags.items() if v is not None}
    server.serve(settings.read_settings(environment), settings.read_limits(environment))
