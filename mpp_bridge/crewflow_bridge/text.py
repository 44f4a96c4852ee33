"""The one place where a text file's bytes become text."""

import codecs
import re
from typing import NamedTuple

from crewflow_api.faults import input_error, quote

_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WINDOWS_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949)]
_WINDOWS_CODE_PAGES += ["gb18030", "big5"]
_WESTERN_ALPHABETS = ("àâçèéêëîïôùûœ", "äöüßé", "áéíñóúü¡ºª", "àáâãçéêíóôõúºª", "àèéìòù", "åäöæøé")
_SIGNS = "\u2013\u2014\u2018\u2019\u201c\u201d\xa0…€°²±×"
_LONGEST_SAMPLE = 20_000


class Encoding(NamedTuple):
    name: str
    # Says that the encoding is a guess, with a sample for the user to judge it by.
    doubt: str = ""


def marked_encoding(content: bytes) -> str | None:
    """What a byte-order mark says, or the zero bytes of UTF-16 without one."""
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    head = content[:200]
    if len(head) >= 8 and head.count(0) > len(head) // 4:
        even, odd = head[::2].count(0), head[1::2].count(0)
        if min(even, odd) * 8 < max(even, odd):
            return "utf-16-be" if even > odd else "utf-16-le"
    return None


def find_encoding(content: bytes, given: str, names: bytes | None = None) -> Encoding:
    """`names` is the part of the file that holds people's words, if not all of it does."""
    if marked := marked_encoding(content):
        return Encoding(marked)
    names = content if names is None else names
    if given:
        return Encoding(_checked(given, names))
    for sample in (names, content):
        if not sample.isascii() and _decodes(sample, "utf-8"):
            return Encoding("utf-8")
        if not names.isascii():
            return _guess(names)
    return Encoding("cp1252")


def _guess(names: bytes) -> Encoding:
    import chardet

    cells = (cell for cell in re.split(rb"[\t\r\n]", names) if not cell.isascii())
    phrases = list(dict.fromkeys(cells))
    sample = b" ".join(phrases)[:_LONGEST_SAMPLE]
    # A few names are too little for statistics, which then favour rare code pages.
    letters = set(sample.decode("cp1252", errors="replace").lower()) - set(_SIGNS)
    found: str | None = "cp1252"
    if not any(all(c.isascii() or c in known for c in letters) for known in _WESTERN_ALPHABETS):
        found = chardet.detect(sample, include_encodings=_WINDOWS_CODE_PAGES)["encoding"]
    name = codecs.lookup(found or "cp1252").name
    example = quote(phrases[0].decode(name, errors="replace"))
    doubt = f"The file does not say its encoding. It was read as {name}, which gives {example}"
    return Encoding(name, f"{doubt}; if that is wrong, give --encoding.")


def _checked(given: str, names: bytes) -> str:
    try:
        name = codecs.lookup(given).name
        if b"\t%T".decode(name) != "\t%T":
            raise LookupError
        names.decode(name)
    except UnicodeDecodeError as error:
        near = names[max(0, error.start - 20) : error.start + 20].decode("ascii", errors="replace")
        raise input_error("plan.encoding", f"the file is not {given}, near {quote(near)}") from None
    except (LookupError, ValueError):
        raise input_error("plan.encoding", f"{quote(given)} is no known code page") from None
    return name


def _decodes(content: bytes, name: str) -> bool:
    try:
        content.decode(name)
    except UnicodeDecodeError:
        return False
    return True
