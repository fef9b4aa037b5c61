"""Recognises a column by its header, in any case and spacing, with synonyms and units."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Literal, NamedTuple

Kind = Literal["text", "whole", "number", "fraction"]


class Field(NamedTuple):
    """What a column can mean. `units` maps a unit to the number of them in the field's own unit."""

    kind: Kind
    headers: str  # a regular expression over the header's letters and digits, in lower case
    units: Mapping[str, float] = {}


class Meaning(NamedTuple):
    """What one header means."""

    field: str
    kind: Kind
    per_unit: float  # cells are divided by this
    unknown_note: str  # text in brackets that is not a unit


ERLANGS = {"e": 1.0, "erl": 1.0, "erlang": 1.0, "erlangs": 1.0, "ccs": 36.0, "me": 1000.0, "merl": 1000.0}
PERCENT = {"%": 100.0, "pct": 100.0, "percent": 100.0, "fraction": 1.0, "probability": 1.0}
SECONDS = dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0)
SECONDS |= dict.fromkeys(("min", "mins", "minute", "minutes"), 1 / 60)
SECONDS |= dict.fromkeys(("h", "hours"), 1 / 3600) | {"ms": 1000.0}
_COUNTS = dict.fromkeys(("n", "no", "number", "count", "qty", "trunks", "channels", "circuits", "lines"), 1.0)

TRUNKS = Field(
    "whole",
    r"(n|no|nr|num|number)?(of)?(installed|equipped|working|sip)?(trunk|circuit|channel|line|ckt|cct|port)s"
    r"(installed|equipped|inservice)?|(trunk|circuit|channel|line)count|(group)?size",
    _COUNTS,
)
BUSY_HOUR = r"(bh|busyhour|peak|peakhour)?"
OFFERED = Field("number", rf"{BUSY_HOUR}(traffic|load|erlangs?)?offered{BUSY_HOUR}(traffic|load)?", ERLANGS)
CARRIED = OFFERED._replace(headers=OFFERED.headers.replace("offered", "carried"))
TRAFFIC = Field("number", rf"{BUSY_HOUR}(traffic(load)?|load|erlangs?|erl){BUSY_HOUR}|bht", ERLANGS)

# A column in one of these units, where its field does not list it, holds something else: "Load (%)".
_UNITS = {*ERLANGS, *PERCENT, *SECONDS, "mou", "calls", "cps", "gb", "mb", "e1", "t1", "e1s", "t1s", "day", "perday"}
_UNITS |= {f"{prefix}{rate}" for prefix in ("", "k", "m", "g") for rate in ("bps", "bits", "bit")}
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")


def letters(text: str) -> str:
    """Reduce text to what tells one name from another: no case, spacing or punctuation."""
    return "".join(c for c in unicodedata.normalize("NFKC", text).casefold() if c.isalnum() or c == "%")


def is_unit_row(cells: list[str]) -> bool:
    """Say whether a row goes on with the header, by giving its units."""
    words = [letters(cell[:50]) for cell in cells[:1000]]
    has_number = any(word[:1].isdigit() for word in words)
    return not has_number and any(word in _UNITS or word in ("offered", "carried") for word in words)


def meaning(header: str, fields: Mapping[str, Field]) -> Meaning | None:
    """Return the first of `fields` that a header names, or None."""
    if len(header) > 200:
        return None
    notes = [letters(word) for note in _BRACKETS.findall(header) for word in re.split("[,;]", note)]
    words = letters(_BRACKETS.sub("", header))
    words += "".join(note for note in notes if note in ("offered", "carried"))
    notes = [note for note in notes if note and note not in ("offered", "carried")]
    for name, field in fields.items():
        units = "|".join(map(re.escape, field.units))
        found = re.fullmatch(rf"(?P<before>%)?(?:{field.headers})(?:(?:in)?(?P<after>{units}))?", words)
        stated = [unit for unit in (*notes, found["before"], found["after"]) if unit] if found else []
        if found and not any(unit in _UNITS and unit not in field.units for unit in stated if field.kind != "text"):
            per_unit = next((field.units[unit] for unit in stated if unit in field.units), 1.0)
            unknown = [unit for unit in stated if unit not in field.units and field.kind != "text"]
            return Meaning(name, field.kind, per_unit, " ".join(unknown))
    return None
