"""Findings: whatever a reader, a check or an analysis wants the user to know."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Literal


class Code(StrEnum):
    """The kinds of finding. Programs rely on these values, which docs/findings.md explains."""

    # Errors in the input.
    BAD_INPUT = "bad-input"
    BAD_DATA = "bad-data"
    BAD_SCENARIO = "bad-scenario"
    BAD_PRIOR = "bad-prior"
    BAD_LOCI = "bad-loci"
    BAD_SETTING = "bad-setting"
    IMPOSSIBLE_HISTORY = "impossible-history"
    UNMET_CONDITION = "unmet-condition"
    TOO_MUCH_WORK = "too-much-work"
    # The data.
    GUESSED_LAYOUT = "guessed-layout"
    GUESSED_INHERITANCE = "guessed-inheritance"
    GUESSED_MARKER = "guessed-marker"
    GUESSED_MISSING = "guessed-missing"
    GUESSED_ENCODING = "guessed-encoding"
    EMPTY_POPULATION = "empty-population"
    COUNT_MISMATCH = "count-mismatch"
    UNLIKELY_READING = "unlikely-reading"
    UNUSED_OPTION = "unused-option"
    READING_CHANGED = "reading-changed"
    INDIVIDUALS_ABSENT = "individuals-absent"
    ALIKE_POPULATIONS = "alike-populations"
    LINKED_SNPS = "linked-snps"
    FEW_SIMULATED_SNPS = "few-simulated-snps"
    THINNED_SNPS = "thinned-snps"
    HALF_MISSING = "half-missing"
    WRONG_PLOIDY = "wrong-ploidy"
    UNKNOWN_SEX = "unknown-sex"
    INDIVIDUALS_LEFT_OUT = "individuals-left-out"
    LOCI_LEFT_OUT = "loci-left-out"
    CALLS_LEFT_OUT = "calls-left-out"
    CALLS_NOT_FILTERED = "calls-not-filtered"
    READ_ERRORS = "read-errors"
    LOOKS_POOLED = "looks-pooled"
    UNKNOWN_BASES = "unknown-bases"
    ONLY_VARIABLE_SITES = "only-variable-sites"
    NO_HETEROZYGOTES = "no-heterozygotes"
    INBREEDING = "inbreeding"
    NULL_ALLELES = "null-alleles"
    RELATIVES = "relatives"
    UNTYPED_LOCUS = "untyped-locus"
    MONOMORPHIC_LOCUS = "monomorphic-locus"
    ALLELES_NOT_SIZES = "alleles-not-sizes"
    OUTLYING_ALLELE = "outlying-allele"
    HIDDEN_STRUCTURE = "hidden-structure"
    MISPLACED_INDIVIDUAL = "misplaced-individual"
    # The model.
    HUDSON_SNPS = "hudson-snps"
    FRAGILE_STATISTICS = "fragile-statistics"
    FILTERED_SNPS = "filtered-snps"
    UNUSED_DENSITY = "unused-density"
    DOUBTFUL_DENSITY = "doubtful-density"
    PRIORS_OFF_SCALE = "priors-off-scale"
    DISCOVERY_PANEL = "discovery-panel"
    UNUSED_PRIOR = "unused-prior"
    UNUSED_CONDITION = "unused-condition"
    IDLE_EVENT = "idle-event"
    NARROW_LOCUS_RANGE = "narrow-locus-range"
    # The project's folder.
    OUTSIDE_PROJECT = "outside-project"
    PROJECT_MOVED = "project-moved"
    DAMAGED_RESULT = "damaged-result"
    # Tables, imports and exports.
    NO_ROWS = "no-rows"
    DAMAGED_TABLE = "damaged-table"
    CHANGED_ON_IMPORT = "changed-on-import"
    CHANGED_ON_EXPORT = "changed-on-export"
    NOT_EXPORTABLE = "not-exportable"
    # Clusters.
    JOBS_DIED = "jobs-died"
    JOB_REFUSED = "job-refused"
    JOBS_NOT_CANCELLED = "jobs-not-cancelled"
    # Analyses.
    MISFIT = "misfit"
    OUT_OF_REACH = "out-of-reach"
    OPEN_CHOICE = "open-choice"
    UNSETTLED_SEARCH = "unsettled-search"
    TWIN_SCENARIOS = "twin-scenarios"
    ROWS_NOT_KEPT = "rows-not-kept"
    ONE_SCENARIO = "one-scenario"
    NO_SCALE = "no-scale"
    LOOSE_RATE = "loose-rate"
    NOISY = "noisy"
    FEW_ROWS = "few-rows"
    FEW_TREES = "few-trees"
    CONSTANT_STATISTICS = "constant-statistics"
    ABSENT_SCENARIO = "absent-scenario"
    PERFECT_SEPARATION = "perfect-separation"
    METHODS_DISAGREE = "methods-disagree"
    UNINFORMED = "uninformed"
    AT_PRIOR_BOUND = "at-prior-bound"
    UNTRIED_RIVALS = "untried-rivals"
    PRIORS_DECIDE = "priors-decide"
    PRIOR_SENSITIVE = "prior-sensitive"
    OUTSIDE_PRIOR = "outside-prior"
    BROKEN_CONDITION = "broken-condition"
    UNUSED_VALUE = "unused-value"
    TRUTH_OUTSIDE_PRIOR = "truth-outside-prior"
    ZERO_TRUTH = "zero-truth"
    OUTDATED_FOREST = "outdated-forest"


@dataclass(frozen=True)
class Finding:
    """Something wrong or doubtful, with its place in a file if it has one."""

    message: str
    file: str | None = None
    line: int | None = None
    severity: Literal["error", "warning"] = "error"
    #: A condition on the priors that would remove the problem, if there is one.
    condition: str | None = None
    #: The setting of the project file that it concerns, where an editor needs to know.
    key: tuple[str | int, ...] = ()
    #: One of `Code`. A result saved by a later version may hold others.
    code: str = Code.BAD_INPUT
    #: A change to the project file that would remove the problem, as the `set` command takes it.
    fix: str | None = None

    def __post_init__(self) -> None:
        # Messages quote users' words, and a damaged file may hold a very long one.
        object.__setattr__(
            self, "message", re.sub(r"(\S{40})\S{260,}(\S{5})", r"\1…\2", self.message)
        )
        object.__setattr__(self, "code", str(self.code))

    def __str__(self) -> str:
        place = [self.file, f"line {self.line}" if self.line else None]
        return ": ".join(filter(None, [", ".join(filter(None, place)), self.message]))


def warning(
    code: Code, message: str, file: object = None, line: int | None = None, fix: str | None = None
) -> Finding:
    """Make a finding that does not stop the work."""
    return Finding(
        message, None if file is None else str(file), line, "warning", code=code, fix=fix
    )


def findings_json(findings: Iterable[Finding]) -> list[dict[str, Any]]:
    """Give findings as they stand under `findings` in the JSON of every command."""
    return [
        {"code": each.code, "severity": each.severity, "message": each.message}
        | ({"fix": each.fix} if each.fix else {})
        for each in findings
    ]
