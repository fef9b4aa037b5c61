"""A network as a CSV list of links."""

import re
from collections.abc import Sequence
from typing import Any

from trunkwise.tables import _headers, _sheet
from trunkwise.tables._headers import OFFERED, PERCENT, TRAFFIC, TRUNKS, Field
from trunkwise_schemas._wording import did_you_mean, quote
from trunkwise_schemas.common import Caution
from trunkwise_schemas.errors import InvalidRequestError, TrunkwiseError
from trunkwise_schemas.inventory import CsvOptions
from trunkwise_schemas.limits import Limits

_END = r"(node|end|office|exchange|switch|site)"
_FORM = _sheet.Form(
    {
        "from": Field("text", rf"(from|source|origin|a){_END}?|{_END}(a|1)"),
        "to": Field("text", rf"(to|target|destination|b|z){_END}?|{_END}(b|z|2)"),
        "name": Field("text", r"name|(link|route|(trunk)?group)(name|id)?"),
        "trunks": TRUNKS,
        "offered_erlangs": OFFERED._replace(headers=f"{OFFERED.headers}|{TRAFFIC.headers}"),
        "availability": Field("fraction", r"(link)?(availability|avail|uptime)", PERCENT),
        "area": Field("text", r"area|region"),
    },
    {"from": ("from",), "to": ("to",), "trunks": ("trunks",), "offered traffic": ("offered_erlangs",)},
    "max_links",
)


class LinkList:
    """The links of a file. One bad row refuses the file, since a network that lacks a link is another network."""

    def __init__(self, body: bytes, options: CsvOptions, limits: Limits) -> None:
        self._sheet = sheet = _sheet.read(body, _FORM, options, limits)
        self.warnings = sheet.warnings
        for index, values in enumerate(sheet.values):
            for field in ("from", "to", "name", "area"):
                if text := str(values.pop(field, "")).strip():
                    values[field] = text
                elif field in ("from", "to"):
                    sheet.faults.setdefault(index, (field, f"{field} is empty. Name the node."))
        if sheet.faults:
            index = min(sheet.faults)
            at, detail = sheet.faults[index]
            more = f" {len(sheet.faults) - 1} more row(s) have faults." if len(sheet.faults) > 1 else ""
            raise InvalidRequestError(f"{self._place(index, at)}: {detail}{more}")

    def _place(self, index: int, field: str | None) -> str:
        column, row = self._sheet.columns.get(field or ""), self._sheet.numbers[index]
        return f"Cell {column.letters}{row}" if column else f"Row {row}"

    def network(self, national: Sequence[str]) -> dict[str, Any]:
        """Return the fields of a request's `network`. A link's `area` is that of its local ends."""
        nodes: dict[str, dict[str, Any]] = {}
        links = []
        for values in self._sheet.values:
            ends = [str(values["from"]), str(values["to"])]
            for end in ends:
                node = nodes.setdefault(end, {"name": end, "level": "local"})
                if "area" in values and end not in national:
                    node.setdefault("area", values["area"])
            links.append({"ends": ends} | {k: v for k, v in values.items() if k not in ("from", "to", "area")})
        spellings: dict[str, str] = {}
        for name in nodes:
            if (other := spellings.setdefault(_headers.letters(name) or name, name)) != name:
                detail = f"{quote(other)} and {quote(name)} were taken as two nodes. If they are one, spell them alike."
                self.warnings.append(Caution(code="similar_names", detail=detail))
        for name in national:
            if name not in nodes:
                raise InvalidRequestError(
                    f"The national node {quote(name)} is not an end of any link.{did_you_mean(name, nodes)}"
                )
        first = [nodes.pop(name) | {"level": "national"} for name in dict.fromkeys(national)]
        return {"nodes": [*first, *nodes.values()], "links": links}

    def located(self, error: TrunkwiseError) -> TrunkwiseError:
        """Reword an error about a link of the request as one about its cell in the file."""
        found = re.match(r"/network/links/(\d+)/?(\w*)", error.pointer or "")
        if not found:
            return error
        detail = re.sub(r"network[./]links[\[/]\d+\]?([./]?)", lambda m: "" if m[1] else "The link", error.detail)
        return type(error)(f"{self._place(int(found[1]), found[2])}: {detail}")
