"""Edits a planner file where it stands, so that whatever crewflow does not know of survives."""

from crewflow_bridge import formats
from crewflow_bridge.documents.editor import Editor
from crewflow_bridge.documents.mspdi import MspdiEditor
from crewflow_bridge.documents.pmxml import PmxmlEditor
from crewflow_bridge.documents.xer import XerEditor


def open_editor(
    content: bytes, file_format: formats.Format, project_id: int, encoding: str
) -> Editor:
    if file_format == formats.XER:
        return XerEditor(content, project_id, encoding)
    if file_format == formats.PMXML:
        return PmxmlEditor(content, project_id)
    return MspdiEditor(content)
