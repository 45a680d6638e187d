"""The fields that allow for SNPs that share a tag or a chromosome."""

from diyabc.editing.document import Values
from diyabc.model.snps import Genealogies, SnpGroup
from diyabc_tui.widgets.fields import Answers, Field


def linkage_fields(group: SnpGroup) -> list[Field]:
    linked = (
        "Linked SNPs are simulated as so many independent ones; the observed statistics still use "
        "all. Leave it empty, and a warning gives the number if linkage shows."
    )
    thinned = (
        "If one SNP was kept of each tag: the SNPs before that, over the tags with any. Count the "
        "SNPs of the unthinned file, and divide by those of this one. Under 2 hardly matters."
    )
    weighted = group.genealogies is Genealogies.WEIGHTED
    per_tag = f"{group.per_tag:g}" if group.per_tag > 1 else ""
    return [
        Field("independent", "Simulate", str(group.independent or ""), linked, (), "all in use"),
        Field("per_tag", "SNPs a tag had", per_tag, thinned, (), "1", lambda _: weighted),
    ]


def set_linkage(entry: Values, answers: Answers) -> None:
    for name, read in (("independent", answers.count), ("per_tag", answers.number)):
        if answers[name]:
            entry[name] = read(name)
        else:
            entry.pop(name, None)
