"""Tells a file's format from its content."""

import re
from typing import TypeAlias

from crewflow_api.faults import input_error
from crewflow_api.v1 import FileFormat
from crewflow_bridge.text import marked_encoding

Format: TypeAlias = FileFormat.ValueType
MPP, MSPDI, MPX = (
    FileFormat.FILE_FORMAT_MPP,
    FileFormat.FILE_FORMAT_MSPDI,
    FileFormat.FILE_FORMAT_MPX,
)
XER, PMXML, JSON = (
    FileFormat.FILE_FORMAT_XER,
    FileFormat.FILE_FORMAT_PMXML,
    FileFormat.FILE_FORMAT_JSON,
)
XLSX, CSV = FileFormat.FILE_FORMAT_XLSX, FileFormat.FILE_FORMAT_CSV
SHEET_FORMATS = (XLSX, CSV)
OWN = FileFormat.FILE_FORMAT_UNSPECIFIED
PLANNER_FORMATS = (MPP, MSPDI, MPX, XER, PMXML)
PRIMAVERA_FORMATS = (XER, PMXML)
NAMES = {
    MPP: "MS Project (MPP)",
    MSPDI: "MS Project XML",
    MPX: "MS Project MPX",
    XER: "Primavera XER",
    PMXML: "Primavera P6 XML",
    JSON: "project JSON",
    XLSX: "an Excel workbook",
    CSV: "CSV",
}

_OFFICE_CONTAINER = bytes.fromhex("d0cf11e0a1b11ae1")
_ARCHIVES = (b"PK\x03\x04", b"PK\x05\x06", b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!")
_OFFERS_HEADER = re.compile(r"(?im)^(?=.*[,;\t|]).*(unit|crew|trade|normal|crash|duration)")
_READABLE = "crewflow reads MPP, MS Project XML, MPX, XER, P6 XML, project JSON, .xlsx and CSV"


def detect_format(content: bytes) -> Format:
    if content.startswith(_OFFICE_CONTAINER):
        return MPP
    if content.startswith(_ARCHIVES) and b"xl/workbook.xml" in content[-(1 << 20) :]:
        return XLSX
    if content.startswith(_ARCHIVES):
        raise input_error(
            "",
            "the file is an archive, or a workbook that is cut short; if it is zipped, unpack it",
        )
    encoding = marked_encoding(content) or "latin-1"
    head = content[:8192].decode(encoding, errors="replace").lstrip()
    if not head:
        raise input_error("", "the file is empty")
    if head.startswith("ERMHDR"):
        return XER
    if re.match(r"MPX[,;]", head):
        return MPX
    if head.startswith(("{", "[")):
        return JSON
    if head.startswith("<") and re.search(r"<(\w+:)?(API)?BusinessObjects\b", head):
        return PMXML
    if head.startswith("<") and "schemas.microsoft.com/project" in head:
        return MSPDI
    if not head.startswith("<") and _OFFERS_HEADER.search(head):
        return CSV
    raise input_error("", f"the file is not a plan; {_READABLE}")


def output_format(wanted: Format, source: Format, field: str) -> Format:
    """The format to write, or an explanation of why it cannot be."""
    if wanted in (MPP, MPX):
        why = "only MS Project can write MPP" if wanted == MPP else "MS Project no longer opens MPX"
        advice = "write MS Project XML (.xml) instead, open that in MS Project and save it as .mpp"
        raise input_error(field, f"{why}; {advice}")
    if wanted and wanted not in FileFormat.values():
        raise input_error(field, f"{wanted} is not one of its named values")
    return wanted or (MSPDI if source in (MPP, MPX) else source)
