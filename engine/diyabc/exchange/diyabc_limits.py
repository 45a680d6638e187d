"""Refuses what DIYABC cannot simulate, however it is written."""

from collections.abc import Iterator, Sequence

from diyabc.data.genotypes import MISSING, Genotypes, Inheritance, Marker
from diyabc.display import shell_command
from diyabc.errors import UserError
from diyabc.findings import Finding
from diyabc.model.draws import Draws
from diyabc.model.priors import SHAPE_NAMES, Prior
from diyabc.model.project import Coalescence, Key, Project
from diyabc.model.scenario import Action, History
from diyabc.model.snps import Genealogies, SnpGroup
from diyabc.statistics.catalogue import FIS

#: DIYABC holds sizes and times as 32-bit integers.
_LARGEST = 2**31 - 1
#: It takes a prior no wider than this share of its max for a fixed value, which has no column.
_NARROWEST = 1e-6
#: It takes a gamma over loci with no more than this shape for no variation at all.
_LEAST_SHAPE = 0.001
#: It redraws until a value is within the bounds, which this far out takes millions of tries.
_MOST_SIGMAS = 5


def check_settings(project: Project, exchanged: bool) -> None:
    """Raise a UserError with every event and setting that DIYABC lacks.

    `exchanged` says that the project's X, Y and males stand for the user's Z, W and females.
    """
    if problems := [project.locate(key, problem) for key, problem in _lacking(project, exchanged)]:
        raise UserError(problems)


def _lacking(project: Project, exchanged: bool) -> Iterator[tuple[Key, Finding]]:
    change = shell_command("set", project.folder)
    command = f"To export it, change the project and simulate again: {change}"
    for scenario in project.scenarios:
        for event in scenario.history.events:
            if event.action in (Action.MIGRATE, Action.EXPNE):
                message = f"DIYABC has no '{event.action}', which '{scenario.name}' uses."
                yield ("scenarios", scenario.index, "events"), Finding(message, line=event.line)
                break
    if project.coalescence is not Coalescence.AUTO:
        message = (
            f"DIYABC chooses its own algorithm, so it has no coalescence '{project.coalescence}'. "
            f"{command} simulation.coalescence=auto"
        )
        yield ("simulation", "coalescence"), Finding(message)
    if inbred := sorted(project.inbreeding):
        message = (
            f"DIYABC has no inbreeding. {command} samples.{'+'.join(map(str, inbred))}.inbreeding="
        )
        yield ("samples", inbred[0] - 1, "inbreeding"), Finding(message)
    elif fis := [column for column in project.columns if column.statistic in FIS.values()]:
        message = f"DIYABC has no {fis[0].statistic.code}. Remove it from the statistics."
        yield ("groups", fis[0].group - 1, "statistics"), Finding(message)
    if fault := _sex_fault(project.data, exchanged):
        yield ("groups",), Finding(fault)
    for index, group in enumerate(project.groups):
        if isinstance(group, SnpGroup) and group.genealogies is not Genealogies.HUDSON:
            message = (
                "DIYABC cannot weight the genealogies of SNPs by their length. "
                f"{command} groups.{index + 1}.genealogies=hudson"
            )
            yield ("groups", index, "genealogies"), Finding(message)
        if isinstance(group, SnpGroup) and group.simulated < len(group.loci):
            message = (
                "DIYABC simulates as many SNPs as it observes, so it cannot allow for linkage. "
                f"{command} groups.{index + 1}.independent="
            )
            yield ("groups", index, "independent"), Finding(message)
        if isinstance(group, SnpGroup) and group.selection.panel:
            message = (
                "DIYABC cannot choose SNPs for varying in a panel. "
                f"{command} groups.{index + 1}.discovery="
            )
            yield ("groups", index, "discovery"), Finding(message)
        if isinstance(group, SnpGroup) and group.selection.maf and project.data.is_pool_seq:
            message = (
                "DIYABC filters pools by their count of reads (mac), and not by frequency. "
                f"{command} groups.{index + 1}.maf=0"
            )
            yield ("groups", index, "maf"), Finding(message)
        if isinstance(group, SnpGroup) and group.sites:
            message = (
                "DIYABC's SNPs have no mutation rate, and no density. "
                f"{command} groups.{index + 1}.sites= groups.{index + 1}.mutation_rate="
            )
            yield ("groups", index, "mutation_rate"), Finding(message)
            continue
        for name, hierarchy in group.mutation.hierarchies.items():
            if fault := _prior_fault(f"mean_{name}", hierarchy.mean):
                yield ("groups", index, "mutation", f"mean_{name}"), Finding(fault)
            if 0 < hierarchy.locus.shape <= _LEAST_SHAPE:
                message = f"DIYABC takes the shape of locus_{name} for 0. Raise it above 0.001."
                yield ("groups", index, "mutation", f"locus_{name}"), Finding(message)


def _sex_fault(data: Genotypes, exchanged: bool) -> str | None:
    """Say why DIYABC would take a male for a female, if it would.

    DIYABC tells males by their X or Y microsatellites alone, and crashes on one it misses.
    """

    def loci(marker: Marker, inheritance: Inheritance) -> list[int]:
        return [i for i in data.markers.get(marker, []) if data.loci[i].inheritance is inheritance]

    sexed = loci(Marker.SEQUENCE, Inheritance.X) + loci(Marker.SEQUENCE, Inheritance.Y)
    if not sexed or loci(Marker.MICROSATELLITE, Inheritance.X):
        return None
    for sample in data.samples:
        typed = sample.alleles[:, loci(Marker.MICROSATELLITE, Inheritance.Y), 0] != MISSING
        if (missed := sample.males & ~typed.any(axis=1)).any():
            sex, other, x, y = (
                ("female", "male", "Z", "W") if exchanged else ("male", "female", "X", "Y")
            )
            return (
                f"DIYABC tells {sex}s only by {'a' if exchanged else 'an'} {x} or {y} "
                "microsatellite, so it would take "
                f"'{sample.individuals[missed.argmax()]}' for a {other} at the sequence "
                f"{data.loci[sexed[0]].name}. Leave out the {x} and {y} sequences."
            )
    return None


def check_prior(name: str, prior: Prior) -> None:
    """Raise a UserError if DIYABC would not draw from this prior as we do."""
    if fault := _prior_fault(name, prior):
        raise UserError(fault)


def _prior_fault(name: str, prior: Prior) -> str | None:
    if prior.is_fixed:
        return None
    if prior.max <= 0:
        return (
            f"DIYABC takes {name} for fixed, since its max is not above 0. Give it positive "
            "values, and subtract it."
        )
    if (prior.max - prior.min) / prior.max <= _NARROWEST:
        return f"DIYABC takes {name} for fixed, since its prior is so narrow. Fix it, or widen it."
    if prior.law in SHAPE_NAMES and prior.sigmas_from_range() > _MOST_SIGMAS:
        return (
            f"DIYABC would hardly ever draw a value of {name} between its min and max. Move its "
            f"{SHAPE_NAMES[prior.law][0]} nearer to that range."
        )
    return None


def check_history(history: History, draws: Sequence[Draws]) -> None:
    """Raise a UserError, with the line in the scenario, for a size or time that DIYABC mangles."""
    for value, kind, line in history.quantities():
        if any(abs(value.evaluate(d.values, d.count)).max() > _LARGEST for d in draws):
            raise UserError(
                f"the {kind} {value} can exceed {_LARGEST:,}, the most that DIYABC holds. "
                "Lower it.",
                line=line,
            )
    for event in history.events:
        time = event.time
        if event.action is not Action.SAMPLE:
            continue
        if time.terms and (time.constant or time.terms != ((time.names[0], 1),)):
            raise UserError(
                f"DIYABC does not add up the time of a sample, so it would misdate '{event}'. "
                "Write a number or a single parameter.",
                line=event.line,
            )
        if any(time.evaluate(d.values, d.count).min() < 0 for d in draws):
            raise UserError(
                f"'{event}' can be at a negative time, which DIYABC lacks. Count times from the "
                "latest sample.",
                line=event.line,
            )
