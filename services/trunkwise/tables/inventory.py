"""An inventory of trunk groups as CSV, both ways."""

import csv
import io
from contextlib import suppress
from typing import Any

import msgspec
from msgspec.structs import astuple

from trunkwise.tables import _sheet
from trunkwise.tables._headers import BUSY_HOUR, CARRIED, OFFERED, PERCENT, SECONDS, TRAFFIC, TRUNKS, Field
from trunkwise_schemas._inventory_rows import ReadInventory
from trunkwise_schemas.inventory import AuditedGroup, CsvOptions, InventoryAuditReply, InventoryGroup
from trunkwise_schemas.limits import Limits

EXAMPLE = "name,trunks,offered_erlangs\nNorth,90,70\nSouth,30,25\n"

_DOWN = r"(failure|fail|outage|unavailability)(probability|prob)?"
_FIELDS = {
    "name": Field("text", r"name|(trunk|circuit)?group(name|id)?|(route|trunk|link|tg)(name|id)?|clli"),
    "trunks": TRUNKS,
    "offered_erlangs": OFFERED,
    "carried_erlangs": CARRIED,
    "traffic_erlangs": TRAFFIC,
    "ccs": Field("number", rf"{BUSY_HOUR}(usage)?ccs"),
    "calls": Field(
        "number", rf"{BUSY_HOUR}(calls|callattempts|attempts)(perhour|h|hr)?|bhca", {"perhour": 1.0, "h": 1.0}
    ),
    "holding_seconds": Field("number", r"(mean|average|avg)?(call)?(hold(ing)?(time)?|duration)|aht|mht|acd", SECONDS),
    "target_blocking": Field(
        "fraction",
        r"(target|max|design)?(gos|gradeofservice)(target)?|(target|max)(blocking|unserviceability)(probability)?"
        r"|(blocking)?(target|objective)",
        PERCENT,
    ),
    "module_size": Field("whole", r"modulesize|modularity|(trunks|channels|circuits)permodule", TRUNKS.units),
    "module_failure_probability": Field("fraction", f"module{_DOWN}", PERCENT),
    "facility_failure_probability": Field("fraction", f"(facility|cable){_DOWN}", PERCENT),
}
_IN_ERLANGS = ("offered_erlangs", "carried_erlangs", "traffic_erlangs", "ccs")


def _unused(found: set[str]) -> set[str]:
    """Beside another traffic column, calls without a holding time are only an extra column."""
    return {"calls"} & found if "holding_seconds" not in found and not found.isdisjoint(_IN_ERLANGS) else set()


_FORM = _sheet.Form(
    _FIELDS,
    {"trunks": ("trunks",), "traffic (offered_erlangs, carried_erlangs, ccs or calls)": (*_IN_ERLANGS, "calls")},
    "max_inventory_rows",
    _unused,
)


def _is_total(rows: list[dict[str, str | float]]) -> bool:
    """Say whether the last row sums the others, and so is not a group."""
    *others, last = (trunks if isinstance(trunks := row.get("trunks"), float) else 0.0 for row in rows)
    name = str(rows[-1].get("name", "?")).strip(" :").casefold()
    return name in ("total", "totals", "grand total", "sum", "") and len(others) > 1 and last == sum(others)


def read(body: bytes, options: CsvOptions, limits: Limits) -> ReadInventory:
    """Read an inventory as a spreadsheet or a switch saved it."""
    sheet = _sheet.read(body, _FORM, options, limits)
    inventory = ReadInventory(
        groups=[],
        target_blocking=options.target_blocking,
        traffic=options.traffic,
        warnings=sheet.warnings,
        columns={name: (column.header, column.letters) for name, column in sheet.columns.items()},
    )
    if sheet.values and _is_total(sheet.values):
        sheet.faults[len(sheet.values) - 1] = None, "The row is the total of the others, not a group. Remove it."
    if not sheet.faults:
        with suppress(msgspec.ValidationError):  # a sound file goes in one call; lax only in taking 30.0 for 30
            inventory.groups = msgspec.convert(sheet.values, list[InventoryGroup], strict=False)
            inventory.rows = sheet.numbers
            return inventory
    for index, (row, values) in enumerate(zip(sheet.numbers, sheet.values, strict=True)):
        name = values.setdefault("name", "")
        if index in sheet.faults:
            inventory.errors.append(inventory.error(row, name, *sheet.faults[index]))
        else:
            inventory.add(row, values)
    return inventory


def _as_text(text: str) -> str:
    """Keep a spreadsheet from running text as a formula."""
    return f"'{text}" if text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@")) else text


def write(reply: InventoryAuditReply) -> bytes:
    """Write an audit with one row for each of the input's. A bad row has the verdict `error`."""
    header = [*AuditedGroup.__struct_fields__, "error", "warnings"]
    rows: list[list[Any]] = [
        [group.row, _as_text(group.name), *astuple(group)[2:], None, None] for group in reply.groups
    ]
    blanks = [None] * (len(header) - 5)
    rows += [[e.row, _as_text(e.name or ""), *blanks, "error", _as_text(e.detail), None] for e in reply.errors]
    rows.sort(key=lambda row: row[0])
    if rows and reply.warnings:
        rows[0][-1] = " ".join(warning.detail for warning in reply.warnings)
    out = io.StringIO(",".join(header) + "\r\n", newline="")
    out.seek(0, io.SEEK_END)
    # Text is always quoted, so that a spreadsheet that splits at semicolons does not split a name.
    csv.writer(out, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    text = out.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark to see UTF-8
