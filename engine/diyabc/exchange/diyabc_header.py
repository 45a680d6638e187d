"""Reads DIYABC's `header.txt` into the values of a project file.

The counts that a header states are ignored, since users edit headers by hand and leave them
wrong; sections are found by their titles. A prior or statistic that cannot be read is carried over
as it is written, so that the new project shows the error.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from diyabc.data.genotypes import BY_TAG, Genotypes, Marker
from diyabc.errors import UserError, counted, listing
from diyabc.exchange.diyabc_header_text import HeaderText
from diyabc.exchange.diyabc_names import changes
from diyabc.exchange.diyabc_reftable import statistics_in
from diyabc.exchange.diyabc_scenarios import (
    WORD,
    legal_names,
    names_in,
    unused_populations,
    with_names,
    with_populations_joined,
    without_populations,
)
from diyabc.findings import Code, Finding, warning
from diyabc.model.priors import SHAPE_NAMES, Law, Prior
from diyabc.model.project import Key
from diyabc.statistics.catalogue import find_statistic
from diyabc.statistics.presets import all_statistics

LAWS = {
    "UN": Law.UNIFORM,
    "LU": Law.LOG_UNIFORM,
    "NO": Law.NORMAL,
    "LN": Law.LOG_NORMAL,
    "GA": Law.GAMMA,
}
MUTATION_KEYS = {
    "MEANMU": "mean_rate",
    "GAMMU": "locus_rate",
    "MEANP": "mean_p",
    "GAMP": "locus_p",
    "MEANSNI": "mean_sni",
    "GAMSNI": "locus_sni",
    "MEANK1": "mean_k1",
    "GAMK1": "locus_k1",
    "MEANK2": "mean_k2",
    "GAMK2": "locus_k2",
}
_TITLES = ("historical parameters", "loci description", "group priors", "group summary statistics")
_RETIRED = {"PID", *(kind + end for kind in "HFNA" for end in ("P0", "M1", "V1", "MO"))}
#: DIYABC-RF's interface writes these in place of a choice, and then runs with every statistic.
_PLACEHOLDERS = {"snp": "HWM 1", "microsatellite": "NAL 1", "sequence": "NHA 1"}
_SCENARIO = re.compile(r"scenario\s+(\d+)\s*(?:\[(.*?)\])?\s*(\(\d*\))?", re.IGNORECASE)
#: In conf.hist.tmp, a word for the state of DIYABC's form follows.
_PRIOR = re.compile(rf"({WORD})\s+(?:[NTAnta]\s+)?([A-Za-z]{{2}})\s*\[(.*)\](?:\s*(?:True|False))?")
_LOCUS = re.compile(
    r".*?<(\w)>\s*\[([MS])\]\s*G(\d{1,9})(?:\s+(\d{1,9}))?(?:\s+(\d{1,9}))?", re.IGNORECASE
)
_SNPS = re.compile(r"((?:\d{1,9}\s*<[AHXYM]>\s*)+)G(\d{1,9})\s+from\s+(\d{1,9})", re.IGNORECASE)
_MODEL = re.compile(r"MODEL\s+(\w+)\s+(\S+)\s+(\S+)", re.IGNORECASE)
_GROUP = re.compile(r"group\s+G(\d{1,9})\b.*", re.IGNORECASE)

_Line = tuple[int, str]


@dataclass
class Header:
    text: HeaderText
    data_file: str
    scenarios: list[dict[str, Any]] = field(default_factory=list)
    priors: dict[str, Any] = field(default_factory=lambda: {"conditions": []})
    #: By DIYABC's number for the group.
    groups: dict[int, dict[str, Any]] = field(default_factory=dict)
    #: Whether draws that break a condition are repeated; otherwise they are discarded.
    draw_until: bool = False
    #: What could not be carried over, and whether that makes its table useless.
    notes: list[Finding] = field(default_factory=list)
    table_fits: bool = True
    #: For each scenario, its free historical parameters in the order of the table's columns.
    columns: list[list[str]] = field(default_factory=list)
    _loci: list[_Line] = field(default_factory=list)
    _lines: dict[Key, int] = field(default_factory=dict)

    def locate(self, key: Key, problem: Finding) -> Finding:
        """Place a problem of the converted project at the header's line that it came from."""
        while key and key not in self._lines:
            key = key[:-1]
        path, line = self.text.place(self._lines[key] + (problem.line or 0) if key else None)
        return replace(problem, file=str(path), line=line)

    @property
    def marker(self) -> Marker | None:
        """The marker of loci that are written as numbers, which their alleles may not tell."""
        loci = (_LOCUS.fullmatch(text) for _, text in self._loci)
        return Marker.MICROSATELLITE if any(m and m[2].upper() == "M" for m in loci) else None

    def _note(self, message: str, line: int | None = None) -> None:
        self.notes.append(warning(Code.CHANGED_ON_IMPORT, message, *self.text.place(line)))

    def model(self, data: Genotypes) -> dict[str, Any]:
        """Return the header as sections of a project file. Loci are matched to data by position."""
        if Marker.SNP in data.markers:
            if not any(group["marker"] == Marker.SNP for group in self.groups.values()):
                raise UserError(
                    f"{self.data_file} holds SNPs, and the header describes none.", self.text.path
                )
            if not self.table_fits:
                self._take_all_statistics(len(data.samples))
        else:
            self._place_loci(data)
        if self._has_no_choice_of_statistics():
            self._take_all_statistics(len(data.samples))
            self._note(
                "the header chooses no statistics, or only the placeholder that DIYABC-RF's "
                "interface writes. So all are taken, as that interface does."
            )
            if self.text.reftable.is_file():
                self._note(
                    f"{self.text.reftable.name} is left out, since this header does not name its "
                    "columns. Import the headerRF.txt that was written with it."
                )
            self.table_fits = False
        groups = list(self.groups.values())
        return {"scenarios": self.scenarios, "priors": self.priors, "groups": groups}

    def _place_loci(self, data: Genotypes) -> None:
        if len(self._loci) != len(data.loci):
            raise UserError(
                f"the header describes {counted(len(self._loci), 'locus', 'loci')}, and "
                f"{self.data_file} has {len(data.loci)}. Is that the right data file?",
                *self.text.place(self._loci[0][0] if self._loci else None),
            )
        for (number, text), locus in zip(self._loci, data.loci, strict=True):
            with self._at(number):
                tag, kind, group, motif, states = _match(
                    _LOCUS, text, "name <A> [M] G1 2 40"
                ).groups()
                if (BY_TAG.get(tag.upper()), kind.upper()) != (
                    locus.inheritance,
                    locus.marker[0].upper(),
                ):
                    raise UserError(
                        f"this locus is <{tag}> [{kind}], but {locus.name} is {locus.inheritance} "
                        f"and a {locus.marker} in the data file. Make the two agree."
                    )
                if int(group) != 0:  # group 0 holds the loci that are left out
                    index, values = self._group(int(group))
                    values.setdefault("loci", {})[locus.name] = (
                        {"motif": int(motif), "range": int(states)} if states else {}
                    )
                    self._lines["groups", index, "loci", locus.name] = number

    def _has_no_choice_of_statistics(self) -> bool:
        """Say whether each group has at most a placeholder, and there is no table of just those."""
        chosen = [(g["marker"], line) for g in self.groups.values() for line in g["statistics"]]
        return not chosen or (
            all(line.upper() == _PLACEHOLDERS[marker] for marker, line in chosen)
            and statistics_in(self.text.reftable) != len(chosen)
        )

    def _take_all_statistics(self, samples: int) -> None:
        for group in self.groups.values():
            group["statistics"] = all_statistics(Marker(group["marker"]), samples)

    @contextmanager
    def _at(self, line: int) -> Iterator[None]:
        try:
            yield
        except UserError as error:
            raise UserError(str(error), *self.text.place(line)) from None

    def _or_as_written(self, line: _Line, read: Callable[[str], Any]) -> Any:
        """Return what a line means, or else its text, which the project then shows as an error."""
        try:
            return read(line[1])
        except UserError as error:
            self._note(f"this line is copied as it is: {error}", line[0])
            return line[1]

    def _group(self, number: int | None) -> tuple[int, dict[str, Any]]:
        if number not in self.groups:
            raise UserError(f"'group priors' has no group G{number or '…'}. Add it there.")
        return list(self.groups).index(number), self.groups[number]

    def read_scenarios(self, lines: list[_Line]) -> None:
        for number, text in lines:
            if match := _SCENARIO.fullmatch(text):
                weight = self._or_as_written((number, match[2] or "1"), _number)
                self._lines["scenarios", len(self.scenarios)] = number
                self.scenarios.append(
                    {"name": f"scenario {match[1]}", "weight": weight, "events": ""}
                )
            elif self.scenarios:
                self.scenarios[-1]["events"] += f"{text}\n"

    def read_priors(self, lines: list[_Line]) -> None:
        names = [match[1] for _, text in lines if (match := _PRIOR.fullmatch(text))]
        if renamed := legal_names(names):
            self._note(f"parameters are renamed: {changes(renamed, renamed.values())}.")
        for scenario in self.scenarios:
            scenario["events"] = with_names(scenario["events"].rstrip() + "\n", renamed)
        for number, written in lines:
            if written.upper().split() == ["DRAW", "UNTIL"]:
                self.draw_until = True
            elif "<" in written or ">" in written:
                self._lines["priors", "conditions", len(self.priors["conditions"])] = number
                self.priors["conditions"].append(with_names(written, renamed))
            else:
                name = with_names(written.split()[0], renamed)
                value = self._or_as_written((number, written), _prior_value)
                if name in self.priors and self.priors[name] != value:
                    raise UserError(f"{name} has two priors. Remove one.", *self.text.place(number))
                self.priors[name], self._lines["priors", name] = value, number

    def remove_unused_populations(self) -> None:
        """Take out the populations that never hold a lineage, and the priors that only they use."""
        free = [name for name, prior in self.priors.items() if isinstance(prior, dict)]
        compared = names_in(" ".join(self.priors["conditions"]), free)
        dropped: set[str] = set()
        for index, scenario in enumerate(self.scenarios):
            text = scenario["events"]
            self.columns.append(names_in(text, free))
            if not (unused := unused_populations(text)):
                continue
            smaller = without_populations(text, unused)
            lost = set(names_in(text, self.priors)) - set(names_in(smaller, self.priors))
            if lost.isdisjoint(compared):
                scenario["events"], dropped = smaller, dropped | lost
                how = "left out, and any later ones are renumbered"
            else:  # without its parameter the condition would lapse, and change the other priors
                scenario["events"] = with_populations_joined(text, unused)
                how = "merged while empty, since a condition names a size"
            which = "population {} is" if len(unused) == 1 else "populations {} are"
            self._note(
                f"in {scenario['name']}, {which.format(listing(unused))} never used, and so {how}.",
                self._lines["scenarios", index],
            )
        for name in dropped - {n for s in self.scenarios for n in names_in(s["events"], dropped)}:
            del self.priors[name]

    def read_loci(self, lines: list[_Line]) -> None:
        for number, text in lines:
            if not (match := _SNPS.fullmatch(text)):
                self._loci.append((number, text))
                continue
            counts = {
                BY_TAG[tag.upper()].value: int(n)
                for n, tag in re.findall(r"(\d+)\s*<(\w)>", match[1])
                if int(n)
            }
            self._lines["groups", len(self.groups)] = number
            self.groups[int(match[2])] = {
                "marker": "snp",
                "statistics": [],
                "count": counts,
                "start": int(match[3]),
            }

    def read_groups(self, lines: list[_Line]) -> None:
        current = None
        for number, text in lines:
            if match := _GROUP.fullmatch(text):
                current = int(match[1])
                self._lines["groups", len(self.groups)] = number
                empty: dict[str, Any] = {"statistics": [], "mutation": {}, "loci": {}}
                marker = Marker.SEQUENCE if "[S]" in text.upper() else Marker.MICROSATELLITE
                self.groups.setdefault(current, {"marker": marker.value, **empty})
                continue
            if model := _MODEL.fullmatch(text):
                with self._at(number):
                    settings = {
                        "model": model[1],
                        "invariant": _number(model[2]),
                        "site_shape": _number(model[3]),
                    }
                    self._group(current)[1].setdefault("mutation", {}).update(settings)
                continue
            with self._at(number):
                name = text.split()[0]
                if (key := MUTATION_KEYS.get(name.upper())) is None:
                    raise UserError(f"'{name}' is not one of {listing(MUTATION_KEYS)}.")
                index, group = self._group(current)
                read = _prior_value if key.startswith("mean") else _spread
                value = self._or_as_written((number, text), read)
                group.setdefault("mutation", {})[key] = value
                self._lines["groups", index, "mutation", key] = number

    def read_statistics(self, lines: list[_Line]) -> None:
        current = None
        for number, text in lines:
            if text.lower().startswith("scenario"):  # the line of column names, which ends it all
                return
            if match := _GROUP.fullmatch(text):
                current = int(match[1])
                continue
            with self._at(number):
                index, group = self._group(current)
            code = text.split()[0]
            if code.upper() in _RETIRED and not find_statistic(code, Marker(group["marker"])):
                if self.table_fits:
                    how = (
                        "replaced by the current set"
                        if group["marker"] == Marker.SNP
                        else "left out"
                    )
                    message = (
                        f"older statistics such as {code} are {how}, so no table can be imported."
                    )
                    self._note(message, number)
                self.table_fits = False
                continue
            self._lines["groups", index, "statistics", len(group["statistics"])] = number
            group["statistics"].append(" ".join(text.replace("&", ".").split()))


def read_header(source: HeaderText) -> Header:
    """Read a header's sections, or raise a UserError if it lacks one that a project needs."""
    first, *rest = source.lines
    sections: dict[str, list[_Line]] = {"": []}
    current = sections[""]
    for number, text in enumerate(rest, 2):
        words = " ".join(text.lower().split())
        if title := next((t for t in _TITLES if words.startswith(t) and t not in sections), None):
            current = sections[title] = []
        elif text or len(sections) == 1:  # scenarios keep their blank lines, and so their numbers
            current.append((number, text))
    for title in _TITLES[:2]:  # SNPs have no priors of groups, and statistics may be unchosen
        if title not in sections:
            raise UserError(
                f"no line starts with '{title}', so this is not a whole DIYABC header.", source.path
            )
    header = Header(source, first)
    header.read_scenarios(sections[""])
    readers = (header.read_priors, header.read_loci, header.read_groups, header.read_statistics)
    for title, read in zip(_TITLES, readers, strict=True):
        read(sections.get(title, []))
    header.remove_unused_populations()
    return header


def _match(pattern: re.Pattern[str], text: str, example: str) -> re.Match[str]:
    if match := pattern.fullmatch(text):
        return match
    raise UserError(f"expected a line like '{example}', but found '{text[:60]}'.")


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise UserError(f"'{text}' should be a number.") from None


def _law_and_arguments(line: str) -> tuple[str, list[str]]:
    _, code, arguments = _match(_PRIOR, line, "N1 N UN[10,1000,0,0]").groups()
    return code, [*arguments.split(","), "", "", ""][:4]


def _prior_value(line: str) -> Any:
    code, arguments = _law_and_arguments(line)
    if (law := LAWS.get(code.upper())) is None:
        raise UserError(f"'{code}' is not one of the laws {listing(LAWS)}.")
    return Prior.of(law, *map(_number, arguments[: 4 if law in SHAPE_NAMES else 2])).as_value()


def _spread(line: str) -> dict[str, float]:
    low, high, _, shape = _law_and_arguments(line)[1]
    return {"shape": _number(shape), "min": _number(low), "max": _number(high)}
