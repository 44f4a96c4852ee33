"""Imports only point down: client, server, solver, bridge, API."""

import ast

import pytest

from tests.support.cases import ROOT

FORBIDDEN = {
    "client/crewflow": {"crewflow_solver", "jpype", "mpxj"},
    "server/crewflow_server": {"crewflow", "jpype", "mpxj"},
    "server/crewflow_solver": {"crewflow", "crewflow_server", "crewflow_bridge", "grpc", "jpype"},
    "mpp_bridge/crewflow_bridge": {"crewflow", "crewflow_server", "crewflow_solver", "grpc"},
    "proto/crewflow_api": {"crewflow", "crewflow_server", "crewflow_solver", "crewflow_bridge"},
}


@pytest.mark.parametrize("package", FORBIDDEN)
def test_a_package_imports_nothing_above_it(package):
    imported = set()
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.split(".")[0])
    assert "crewflow_api" in imported
    assert imported & FORBIDDEN[package] == set()
