"""The fields that set microsatellites' ladders, loci's groups, and which SNPs are used."""

from collections.abc import Collection

from diyabc.editing.document import Values
from diyabc.model.snps import SnpGroup
from diyabc_tui.forms.linkage import linkage_fields, set_linkage
from diyabc_tui.widgets.fields import Answers, Field

AS_NOW = "as now"


def _shared(values: Collection[str]) -> str:
    return min(values) if len(values) == 1 else ""


def ladder_fields(motifs: Collection[str], ranges: Collection[str]) -> list[Field]:
    """Make the motif and range fields, filled in where all the chosen loci have the same value."""
    wide = "How many sizes, one motif apart, an allele can have. It must hold all those seen."
    return [
        Field("motif", "Motif", _shared(motifs), "The repeat's length in bases.", (), AS_NOW),
        Field("range", "Range", _shared(ranges), wide, (), AS_NOW),
    ]


def group_field(own: Collection[str], suiting: list[str]) -> Field:
    text = "The loci of a group share a mutation model, and their statistics are averaged."
    choices = [*([] if _shared(own) in suiting else [AS_NOW]), *suiting, "new"]
    return Field("group", "Group", _shared(own), text, choices)


def selection_fields(group: SnpGroup, entry: Values, placed: bool) -> list[Field]:
    """Make the fields that choose SNPs. `placed` says whether the sites' positions are known."""
    count = entry.get("count", "")
    by_kind = isinstance(count, dict)
    rare = "Sites whose rarer allele is less frequent are left out, in simulations too."
    few = "The same for its copies, or pools' reads, over all samples: 2 leaves out singletons."
    near = "Keep one site in each contig ('contig'), or in each window of so many bases."
    return [
        Field("maf", "MAF", f"{group.selection.maf:g}", rare),
        Field("mac", "MAC", str(group.selection.mac), few),
        Field(
            "thin",
            "One site per",
            str(entry.get("thin", "")),
            near,
            (),
            "no thinning",
            lambda _: placed,
        ),
        Field(
            "count",
            "Use",
            "" if by_kind else str(count),
            "The first so many that pass. To save time, rather lower how many are simulated.",
            placeholder=AS_NOW if by_kind else "all",
        ),
        *linkage_fields(group),
    ]


def set_selection(entry: Values, answers: Answers) -> None:
    set_linkage(entry, answers)
    entry["maf"] = answers.number("maf")
    if (mac := answers.count("mac")) > 1 or "mac" in entry:
        entry["mac"] = mac
    for name in ("thin", "count"):
        if text := answers[name]:
            entry[name] = text if text == "contig" else answers.count(name)
        elif not isinstance(entry.get(name), dict):
            entry.pop(name, None)
