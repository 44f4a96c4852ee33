"""Finds all faults of a request at once. Needs neither CVXPY nor Numba, so it starts quickly."""

from crewflow_api.v1 import Fault, Project
from crewflow_solver.validation.fields import field_faults
from crewflow_solver.validation.logic import logic_faults
from crewflow_solver.validation.options import option_faults

__all__ = ["option_faults", "project_faults"]


def project_faults(project: Project) -> list[Fault]:
    faults = field_faults(project)
    return faults + logic_faults(project, fields_are_sound=not faults)
