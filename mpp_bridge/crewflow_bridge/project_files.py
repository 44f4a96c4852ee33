"""Files that hold a `Project` as it is, rather than a plan in which one must be found."""

from crewflow_api.faults import input_error, quote
from crewflow_api.v1 import ExportPlanResponse, File, PlanSource, Project
from crewflow_api.working_days import parse_date
from crewflow_bridge import formats
from crewflow_bridge.cost_rules import apply_cost_rules
from crewflow_bridge.project_json import read_project_json, write_message
from crewflow_bridge.teams import asked_teams


def read_project_file(source: PlanSource, file_format: formats.Format) -> tuple[Project, list[str]]:
    """The project with the source's options applied, and warnings."""
    project = read_project_json(source.file.content)
    warnings = _unused_options(source)
    if source.start_date:
        if parse_date(source.start_date) is None:
            raise input_error("plan.startDate", f"{quote(source.start_date)} is not YYYY-MM-DD")
        project.calendar.start_date = source.start_date
    crews = {crew.name: crew for crew in project.crews if crew.name}
    crews |= {crew.id: crew for crew in project.crews}
    crewed = dict.fromkeys(
        o.crew_id for o in project.offers if o.normal_days and o.crew_id in crews
    )
    for work, count in asked_teams(source.mapping, crews, crewed).items():
        crews[work].teams = count
    return project, warnings + apply_cost_rules(project, source.costs)


def write_project_file(project: Project, wanted: formats.Format) -> ExportPlanResponse:
    return ExportPlanResponse(file=File(content=write_message(project), format=wanted))


def _unused_options(source: PlanSource) -> list[str]:
    mapping = source.mapping
    options = {
        "--project": mapping.project,
        "--block": mapping.block,
        "--units-by": mapping.units_by,
        "--works-by": mapping.works_by,
        "--unit": mapping.units,
        "--unit-order": mapping.unit_order,
        "--release-constraints": source.release_constraints,
        "--release-resources": source.release_resources,
    }
    return [
        f"{flag} is not used: it is for planner files." for flag, given in options.items() if given
    ]
