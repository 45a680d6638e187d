"""An edit to how the data are read, after which samples and groups still mean the same."""

from diyabc.data.genotypes import Genotypes
from diyabc.data.reading.options import READING_OPTIONS, given_options
from diyabc.data.reading.review import Review
from diyabc.editing.document import Values
from diyabc.editing.samples import SampleEntry, members, set_samples
from diyabc.editing.scenarios import RemovedParameters
from diyabc.model.project import Project


def set_filters(
    values: Values, project: Project, before: Genotypes, now: Review, removed: RemovedParameters
) -> None:
    """Store the filters of a new reading, and drop the populations and loci that it lacks."""
    given = given_options(now.files)
    for name in (option.name for option in READING_OPTIONS if option.is_filter):
        if name in given:
            values["data"][name] = given[name]
        else:
            values["data"].pop(name, None)
    for group in (group for group in values["groups"] if "loci" in group):
        group["loci"] = {name: own for name, own in group["loci"].items() if name in now.data.index}
    if before.names == now.data.names:
        return
    number_of = {name: number for number, name in enumerate(now.data.names, 1)}
    samples = []
    for member in members(values, project):
        names = (before.names[number - 1] for number in member.entry["populations"])
        if numbers := [number_of[name] for name in names if name in number_of]:
            samples.append(SampleEntry(member.entry | {"populations": numbers}, member.was))
    set_samples(values, project, samples, removed)
