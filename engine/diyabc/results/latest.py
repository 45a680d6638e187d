"""What the latest results say of a project."""

from diyabc.errors import UserError
from diyabc.model.project import Project
from diyabc.results.choices import Choice
from diyabc.results.folders import saved_results
from diyabc.results.search import Search
from diyabc.results.staleness import CurrentProject
from diyabc.results.store import load_result


def best_scenario(project: Project) -> str:
    """Name the only scenario, or else the winner of the latest comparison."""
    if len(project.scenarios) == 1:
        return project.scenarios[0].name
    current = CurrentProject(project)
    for folder in reversed(saved_results(project)):
        if folder.name.endswith(Choice.kind):
            result = load_result(folder)
            groups = result.provenance.settings.get("groups")
            if groups or not isinstance(result, Choice):
                continue
            if not current.changed_since(result):
                # The scenario may have been renamed since.
                index = [each.name for each in result.support].index(result.best.name)
                return current.name_of(result.provenance.tables[index])
    raise UserError("name a scenario, or compare the scenarios first.")


def latest_search(project: Project) -> Search:
    for folder in reversed(saved_results(project)):
        if folder.name.endswith(Search.kind) and isinstance(result := load_result(folder), Search):
            return result
    raise UserError("there is no saved search to add from. Search first.", project.folder)
