"""Plain names for statistics, and what it means when one is higher or lower than simulated."""

from collections.abc import Sequence

from diyabc.errors import joined
from diyabc.statistics.catalogue import CATALOGUE, SPECTRA, Roles, Statistic

#: What it means that a statistic is (higher, lower). {} is all its samples, and {0} the first.
_DIVERSE = ("{} is more diverse", "{} is less diverse")
_POOLED = ("{} together are more diverse", "{} together are less diverse")
_DISTANT = ("{} are more different", "{} are more alike")
_PARENTS = ("{0} is more like {1}, and less like {2},", "{0} is more like {2}, and less like {1},")
_RARE = ("{} has fewer rare variants", "{} has more rare variants")
#: From the easiest to understand to the hardest.
_MEANINGS = {
    **dict.fromkeys(("FST", "HST", "FST2m", "NEIm", "DM2", "LIK", "MPB", "HBm"), _DISTANT),
    "DAS": _DISTANT[::-1],
    **dict.fromkeys(("HET", "NAL", "HWm", "NHA", "NSS", "MPD", "VAR"), _DIVERSE),
    **dict.fromkeys(("ML1p", "FST1m"), _DIVERSE[::-1]),
    "F3m": (
        "{0} looks less like a cross of {1} and {2}",
        "{0} looks more like a cross of {1} and {2}",
    ),
    "F4m": (
        "{0} and {2}, or {1} and {3}, share more history",
        "{0} and {3}, or {1} and {2}, share more history",
    ),
    **dict.fromkeys(("AML", "SML", "AMLm"), _PARENTS),
    "DEN": ("SNPs are sparser", "SNPs are denser"),
    "MGW": ("{} shows less sign of a bottleneck", "{} shows more sign of a bottleneck"),
    **dict.fromkeys(("DTA", "MNS"), _RARE),
    **dict.fromkeys(("FIS", "FISm"), ("{} has fewer heterozygotes", "{} has more heterozygotes")),
    "PSS": ("{} has more variants of its own", "{} has fewer variants of its own"),
    **dict.fromkeys(("FST3m", "FST4m", "FSTGm"), _DISTANT),
    **dict.fromkeys(("H2P", "N2P", "V2P", "NH2", "NS2", "MP2"), _POOLED),
    **dict.fromkeys(("ML2p", "ML3p", "ML4p"), _POOLED[::-1]),
    **{
        code: (f"{who} more {what}", f"{who} fewer {what}")
        for code, who, what in (
            ("SFS1p", "{} has", "singletons"),
            *(
                (each.code, "{} has", f"SNPs at a count of {each.title.partition('count ')[2]}")
                for each in SPECTRA["SFS"][1:]
            ),
            ("JSF10p", "{0} has", "rare alleles that {1} lacks"),
            ("JSF20p", "{0} has", "common alleles that {1} lacks"),
            ("JSF11p", "{} share", "rare alleles"),
            ("JSF21p", "{0} has", "common alleles that are rare in {1}"),
            ("JSF22p", "{} share", "common alleles"),
        )
    },
}


def _parts(column: str, samples: Sequence[str]) -> tuple[Statistic | None, list[str]]:
    code, numbers = column.partition("_")[0], column.rpartition("_")[2].split(".")
    found = (each[code] for each in CATALOGUE.values() if code in each)
    names = [samples[int(n) - 1] for n in numbers if n.isdecimal() and 0 < int(n) <= len(samples)]
    return next(found, None), names or list(samples)


def statistic_label(column: str, samples: Sequence[str]) -> str:
    """Label a column, as in 'FST: Somba and Zebu' for 'FST_1_1.2'."""
    statistic, names = _parts(column, samples)
    if statistic is None:
        return column
    if statistic.roles is Roles.FIRST and not statistic.spectrum:
        return f"{statistic.title}: {names[0]} from {joined(names[1:])}"
    if statistic.roles is Roles.PAIRS:
        return f"{statistic.title}: {names[0]}, {names[1]}; {names[2]}, {names[3]}"
    return f"{statistic.title}: {joined(names)}"


def plainness(column: str) -> int:
    """Rank a statistic by how easily its meaning is told. The plainest have the lowest rank."""
    codes = [*_MEANINGS, code := column.partition("_")[0]]
    return codes.index(code)


def departure(column: str, samples: Sequence[str], higher: bool) -> str:
    """Say what an extreme value means, as in 'Somba and NDama are more alike'."""
    statistic, names = _parts(column, samples)
    if statistic is None or statistic.code not in _MEANINGS:
        title = statistic.title.partition(",")[0] if statistic else column
        what = "varies {} among loci" if column.partition("_")[0].endswith("v") else "is {}"
        words = ("more", "less") if what.startswith("varies") else ("higher", "lower")
        return f"{title} of {joined(names)} {what.format(words[not higher])}"
    pattern = _MEANINGS[statistic.code][not higher]
    return pattern.format(joined(names)) if "{}" in pattern else pattern.format(*names)
