"""Restates a project as the same model in terms that DIYABC reads, or refuses it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace

from diyabc.data.genotypes import Genotypes, Inheritance, Marker
from diyabc.errors import UserError, coded, listing
from diyabc.exchange.diyabc_events import ordered_events
from diyabc.exchange.diyabc_limits import check_history, check_prior, check_settings
from diyabc.exchange.diyabc_names import changes, parameter_names, readable_data, unused_name
from diyabc.exchange.diyabc_sexes import EXCHANGED, has_z_or_w, with_sexes_exchanged
from diyabc.exchange.diyabc_sums import as_comparison, bounded, number_text, readable_sum
from diyabc.findings import Code, Finding, warning
from diyabc.model.conditions import Condition
from diyabc.model.draws import UnmetConditions, draw_priors
from diyabc.model.feasibility import require_possible
from diyabc.model.groups import Group
from diyabc.model.priors import Prior
from diyabc.model.project import Key, Project
from diyabc.model.scenario import VALUE_KIND, History, Kind, Scenario
from diyabc.model.snps import most_genes
from diyabc.model.sums import Sum
from diyabc.statistics.flatten import snp_counts

_DRAWS = 5000
_LETTERS = {Kind.SIZE: "N", Kind.TIME: "t", Kind.ADMIXTURE: "r"}


@dataclass(frozen=True)
class Restated:
    """A project as it is written for DIYABC."""

    project: Project
    #: For each scenario, our names for its parameter columns, in the order of DIYABC's.
    columns: list[list[str]]
    #: What was renamed or moved, and what a user of DIYABC should know.
    notes: list[Finding]


@coded(Code.NOT_EXPORTABLE)
def restate(project: Project) -> Restated:
    """Return the project in DIYABC's terms, or raise a UserError if it has none."""
    if exchanged := has_z_or_w(project.data):
        project = replace(project, data=with_sexes_exchanged(project.data))
    check_settings(project, exchanged)
    require_possible(project)
    writer = _Writer(project)
    if exchanged:
        writer.notes.append(warning(Code.CHANGED_ON_EXPORT, EXCHANGED))
    conditions = writer.conditions()
    scenarios = tuple(map(writer.scenario, project.scenarios))
    data = writer.data()
    loci = {old.name: new.name for old, new in zip(project.data.loci, data.loci, strict=True)}
    restated = replace(
        project,
        data=data,
        scenarios=scenarios,
        priors=writer.checked_priors(),
        conditions=conditions,
        groups=tuple(replace(g, loci=tuple(loci[n] for n in g.loci)) for g in writer.groups()),
    )
    ours = {new: old for old, new in writer.names.items()}
    columns = [[ours.get(p.name, p.name) for p in restated.free_parameters(s)] for s in scenarios]
    return Restated(restated, columns, writer.notes)


class _Writer:
    """Restates the parts of a project, and collects the priors and notes that they need."""

    def __init__(self, project: Project) -> None:
        self.project, self.names = project, parameter_names(project)
        self.notes: list[Finding] = []
        self._kinds = {n: k for s in project.scenarios for n, k in s.history.parameters.items()}
        self._priors = {new: project.priors[old] for old, new in self.names.items()}
        self._constants: dict[tuple[Kind, float], str] = {}
        if renamed := changes(self.names, self.names.values()):
            self._note(f"parameters that DIYABC or abcranger would misread are renamed: {renamed}.")

    def _note(self, message: str) -> None:
        self.notes.append(warning(Code.CHANGED_ON_EXPORT, message))

    @contextmanager
    def _at(self, key: Key, place: str = "") -> Iterator[None]:
        try:
            yield
        except UserError as error:
            raise UserError(
                self.project.locate(key, replace(problem, message=place + problem.message))
                for problem in error.problems
            ) from None

    def conditions(self) -> tuple[Condition, ...]:
        """Return the comparisons of two parameters. A bound on one goes into its prior."""
        project, kept = self.project, []
        for condition in dict.fromkeys(
            c for s in project.scenarios for c in project.conditions_on(s)
        ):
            kind, name = self._kinds[condition.names[0]], self.names[condition.names[0]]
            with self._at(("priors", "conditions", project.conditions.index(condition))):
                if len(condition.names) > 1:
                    kept.append(as_comparison(condition, kind, self.names))
                    continue
                self._priors[name] = bounded(self._priors[name], condition, kind)
            self._note(f"the condition {condition} is written as a bound of the prior of {name}.")
        return tuple(dict.fromkeys(kept))

    def checked_priors(self) -> dict[str, Prior]:
        for old, new in self.names.items():
            prior = self._priors[new]
            with self._at(("priors", old)):
                check_prior(old, prior)
            if prior.min < 0 and not prior.is_fixed:
                self._note(f"abcranger cannot read the negative min of {new}, though DIYABC can.")
        return self._priors

    def scenario(self, scenario: Scenario) -> Scenario:
        history, project = scenario.history, self.project
        parameters = [p for p in project.parameters(scenario) if p.kind.is_historical]
        conditions = project.conditions_on(scenario)
        draws = [draw_priors(parameters, conditions, _DRAWS)]
        with suppress(UnmetConditions):
            draws.append(draw_priors(parameters, conditions, _DRAWS, extremes=True))
        with self._at(("scenarios", scenario.index, "events"), f"in scenario '{scenario.name}', "):
            check_history(history, draws)
            ordered = ordered_events(history.events, draws)
        if ordered != list(history.events):
            self._note(
                f"the events of scenario '{scenario.name}' are reordered as DIYABC needs them. "
                "The history is the same, and the table's columns follow the new order."
            )
        sizes = tuple(self._sum(size, Kind.SIZE) for size in history.sizes)
        events = tuple(
            replace(
                event,
                time=self._sum(event.time, Kind.TIME),
                value=event.value and self._sum(event.value, VALUE_KIND[event.action]),
            )
            for event in ordered
        )
        return replace(scenario, history=History(sizes, events))

    def _sum(self, value: Sum, kind: Kind) -> Sum:
        return readable_sum(value, kind, self.names, self._constant)

    def _constant(self, kind: Kind, value: float) -> str:
        """Return the name of a fixed parameter with this value, which is made if need be."""
        if (kind, value) not in self._constants:
            text = number_text(value)
            name = unused_name(f"{_LETTERS[kind]}_{text.replace('.', '_')}", self._priors)
            self._constants[kind, value], self._priors[name] = name, Prior.fixed(float(value))
            self._note(
                f"the fixed parameter {name} stands for the {kind} {text} where DIYABC cannot "
                "read a number."
            )
        return self._constants[kind, value]

    def groups(self) -> list[Group]:
        """Return the groups with only the statistics that DIYABC has."""
        every = (column.statistic for column in self.project.columns)
        lacking = dict.fromkeys(each.spectrum or each.code for each in every if not each.in_diyabc)
        groups = [
            replace(group, columns=tuple(c for c in group.columns if c.statistic.in_diyabc))
            for group in self.project.groups
        ]
        if not any(group.columns for group in groups):
            with self._at(("groups",)):
                raise UserError(f"DIYABC lacks {listing(lacking)}. Add statistics that it has.")
        if lacking:
            self._note(f"statistics that DIYABC lacks are left out: {listing(lacking, 20)}.")
        return groups

    def _maf(self) -> float:
        """Return the least frequency, which must also stand for any least count."""
        if not (snps := self.project.snps) or (mac := snps.selection.mac) == 1:
            return self.project.maf
        maf = max(self.project.maf, float(f"{(mac - 0.5) / most_genes(self.project.data):.4g}"))
        self._note(
            f"DIYABC has no least minor allele count, so a MAF of {maf:g} stands for {mac} copies. "
            "It asks for fewer at SNPs with fewer typed genes."
        )
        return maf

    def data(self) -> Genotypes:
        old = self.project.data
        if old.is_pool_seq and (snps := self.project.snps):
            new = readable_data(replace(old, maf=0.0, mac=snps.selection.mac))
            if snp_counts(old)[0].min() < 2:
                self._note(
                    "some pools have under two reads of a SNP, which spoils the statistics that "
                    "DIYABC computes itself. Leave those out with data.min_coverage=2."
                )
        else:
            new = readable_data(replace(old, maf=self._maf()))
        if renamed := changes(old.index, new.index):
            self._note(f"loci that DIYABC would misread are renamed: {renamed}.")
        if renamed := changes(old.names, new.names):
            self._note(f"samples that DIYABC would misread are renamed: {renamed}.")
        if Marker.SNP in old.markers and old.male_share != 0.5:
            self._note(
                "DIYABC takes the sex ratio to be even whenever it finds the file data.snp.bin "
                "from an earlier run. Delete that file before each run."
            )
        on_y = any(locus.inheritance is Inheritance.Y for locus in old.loci)
        if on_y and Marker.SNP not in old.markers and not all(s.males.all() for s in old.samples):
            self._note(
                "DIYABC miscounts Y genes in samples that hold females, so the statistics that it "
                "computes itself for groups with Y loci will differ from ours."
            )
        return new
