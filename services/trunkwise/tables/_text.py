"""Turns a file's bytes into text, by its byte-order mark if it has one, and otherwise by its contents."""

import codecs
import re
import unicodedata
from itertools import pairwise

from trunkwise_schemas._wording import quote
from trunkwise_schemas.common import Caution
from trunkwise_schemas.errors import InvalidRequestError, MalformedRequestError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Windows's code pages, commonest first, which is the order in which equally plausible ones are preferred.
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1256", "cp1254", "cp1253", "cp1255", "cp1257", "cp874"]
_CODE_PAGES += ["cp932", "gb18030", "cp949", "cp950"]
_HANDICAPS = {"cp1252": -0.1, "cp874": 0.1}  # the first is by far the commonest; almost any bytes pass for the second
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CELL_BEYOND_ASCII = re.compile(rb'[^,;\t"\r\n\x80-\xff]{0,40}[\x80-\xff][^,;\t"\r\n]{0,80}')
_NOT_FOR_FILES = {"idna", "punycode", "raw-unicode-escape", "unicode-escape", "undefined", "utf-7"}


def _decoded(body: bytes, encoding: str) -> str:
    try:
        if codecs.lookup(encoding).name in _NOT_FOR_FILES:
            raise LookupError
        return body.decode(encoding)
    except UnicodeError:
        raise MalformedRequestError(
            f"The file is not valid {quote(encoding)}. Save it again as CSV UTF-8, or correct encoding."
        ) from None
    except (LookupError, ValueError):
        raise InvalidRequestError(
            f'encoding is {quote(encoding)}, which is not a known one. Use a name such as "utf-8" or "cp1252".'
        ) from None


def _oddness(text: str) -> float:
    """Return the share of words with a sign or a stray capital among their letters, as in `£ódŸ` for `Łódź`."""
    words = [word for word in text.split() if not word.isascii() and len(word) > 2]
    odd = sum(
        any(
            (not c.isascii() and unicodedata.category(c) in ("No", "Sc", "Sk", "Sm", "So"))
            or (c.isupper() and before.islower() and not c.isascii())
            for before, c in pairwise(" " + word)
        )
        or re.search("[\uff61-\uff9f]{2}", word) is not None  # half-width kana, which is how Chinese looks in cp932
        for word in words
    )
    return odd / max(len(words), 1)


def _code_page(body: bytes) -> tuple[str, bytes]:
    """Return the likeliest code page, and a cell that shows whether it is right."""
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    lines = [line for line in body.splitlines() if not line.isascii()][:500]
    # Digits and plain names say nothing about the code page, and would drown the few words that do.
    cells = list(dict.fromkeys(cell for line in lines for cell in _CELL_BEYOND_ASCII.findall(line[:2000])))[:300]
    scores = {}
    for page in _CODE_PAGES:
        match = from_bytes(b" ".join(cells), cp_isolation=[page], threshold=1.0, preemptive_behaviour=False).best()
        if match is not None:
            scores[page] = match.chaos + _oddness(str(match)) - match.coherence / 5 + _HANDICAPS.get(page, 0.0)
    return min(scores, key=scores.__getitem__, default="cp1252"), cells[0] if cells else b""


def decode(body: bytes, encoding: str | None) -> tuple[str, list[Caution]]:
    """Return a file's text, and a warning if its encoding had to be guessed."""
    if body.startswith(_WORKBOOKS):
        raise MalformedRequestError("The file is a workbook, not CSV. In the spreadsheet, use Save As, CSV UTF-8.")
    marked = next((name for mark, name in _MARKS.items() if body.startswith(mark)), None)
    if known := marked or encoding:
        return _decoded(body, known), []
    even, odd = body[:2000:2].count(0), body[1:2000:2].count(0)
    if max(even, odd) > len(body[:2000]) / 10:
        return _decoded(body, "utf-16-be" if even > odd else "utf-16-le"), []
    try:
        return body.decode(), []
    except UnicodeDecodeError:
        text = body.decode(errors="surrogateescape")
    strays = len(body) - len(text.encode(errors="ignore"))
    if len(body) - len(text) > 2 * strays:  # far more of it is UTF-8 than chance makes of a code page
        detail = f"The file is UTF-8 but for {strays} byte(s), which were read as cp1252. Check the names."
        western = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
        return text.translate(western), [Caution(code="encoding_guessed", detail=detail)]
    page, sample = _code_page(body)
    detail = (
        f"The file is not Unicode and was read as {page}, which gives {quote(sample.decode(page, 'ignore'))}. "
        "If names look wrong, set encoding or save the file as CSV UTF-8. Numbers are not affected."
    )
    return _decoded(body, page), [Caution(code="encoding_guessed", detail=detail)]
