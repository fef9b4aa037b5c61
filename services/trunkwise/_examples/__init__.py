"""A request for each route, and the Jordan network's data. They ship in the wheel; `make generate` copies them out.

The Jordan files hold the Jordan Telecommunication Company's busy-hour measurements of July 2000, as printed in
R. A. Al-Hmouz, "Lost Call Traffic in Circuit Switched Networks", University of Jordan, 2002.
"""

from pathlib import Path

FOLDER = Path(__file__).parent


def requests() -> dict[str, Path]:
    """Return each example request by its operation's name, such as `erlang_b`."""
    return {path.stem: path for path in sorted(FOLDER.glob("requests/*.json"))}


def data_files() -> dict[str, Path]:
    """Return each data file by its file name."""
    return {path.name: path for path in sorted(FOLDER.glob("jordan*"))}
