"""Reads DIYABC's `header.txt` into the values of a project file.

The counts that a header states are ignored, since users edit headers by hand and leave them
wrong; sections are found by their titles.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from diyabc.data.genepop import INHERITANCE_TAGS
from diyabc.data.genotypes import Genotypes
from diyabc.errors import Problem, UserError, counted, listing
from diyabc.files import read_text
from diyabc.model.priors import SHAPE_NAMES, Law, Prior
from diyabc.model.project import Key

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
}
_TITLES = ("historical parameters", "loci description", "group priors", "group summary statistics")
_SCENARIO = re.compile(r"scenario\s+(\d+)\s*(?:\[(.*?)\])?\s*(\(\d*\))?", re.IGNORECASE)
_PRIOR = re.compile(r"(\w+)\s+(?:[NTAnta]\s+)?([A-Za-z]{2})\s*\[(.*)\]")
_LOCUS = re.compile(r".*?<(\w)>\s*\[M\]\s*G(\d+)\s+(\d+)\s+(\d+)", re.IGNORECASE)
_GROUP = re.compile(r"group\s+G(\d+)\b.*", re.IGNORECASE)

_Line = tuple[int, str]


@dataclass
class Header:
    path: Path
    data_file: str
    scenarios: list[dict[str, Any]] = field(default_factory=list)
    priors: dict[str, Any] = field(default_factory=lambda: {"conditions": []})
    #: By DIYABC's number for the group.
    groups: dict[int, dict[str, Any]] = field(default_factory=dict)
    #: Whether draws that break a condition are repeated; otherwise they are discarded.
    draw_until: bool = False
    _loci: list[_Line] = field(default_factory=list)
    _lines: dict[Key, int] = field(default_factory=dict)

    def locate(self, key: Key, problem: Problem) -> Problem:
        """Place a problem of the converted project at the header's line that it came from."""
        while key and key not in self._lines:
            key = key[:-1]
        line = self._lines[key] + (problem.line or 0) if key else None
        return replace(problem, file=str(self.path), line=line)

    def model(self, data: Genotypes) -> dict[str, Any]:
        """The header's sections of a project file. Loci are matched to the data by position."""
        if len(self._loci) != len(data.loci):
            raise UserError(
                f"the header describes {counted(len(self._loci), 'locus', 'loci')}, and "
                f"{self.data_file} has {len(data.loci)}. Is that the right data file?",
                self.path,
                self._loci[0][0] if self._loci else None,
            )
        for (number, text), locus in zip(self._loci, data.loci, strict=True):
            with self._at(number):
                tag, group, motif, states = _match(_LOCUS, text, "name <A> [M] G1 2 40").groups()
                if INHERITANCE_TAGS.get(tag.upper()) is not locus.inheritance:
                    raise UserError(
                        f"this locus is <{tag}>, but {locus.name} is {locus.inheritance} in the "
                        "data file. Make the two agree."
                    )
                if int(group) != 0:  # group 0 holds the loci that are left out
                    index, values = self._group(int(group))
                    values["loci"][locus.name] = {"motif": int(motif), "range": int(states)}
                    self._lines["groups", index, "loci", locus.name] = number
        groups = list(self.groups.values())
        return {"scenarios": self.scenarios, "priors": self.priors, "groups": groups}

    @contextmanager
    def _at(self, line: int) -> Iterator[None]:
        try:
            yield
        except UserError as error:
            raise UserError(str(error), self.path, line) from None

    def _group(self, number: int | None) -> tuple[int, dict[str, Any]]:
        if number not in self.groups:
            raise UserError(f"'group priors' has no group G{number or '…'}. Add it there.")
        return list(self.groups).index(number), self.groups[number]

    def read_scenarios(self, lines: list[_Line]) -> None:
        for number, text in lines:
            if match := _SCENARIO.fullmatch(text):
                with self._at(number):
                    weight = _number(match[2] or "1")
                self._lines["scenarios", len(self.scenarios)] = number
                self.scenarios.append(
                    {"name": f"scenario {match[1]}", "weight": weight, "events": ""}
                )
            elif self.scenarios:
                self.scenarios[-1]["events"] += f"{text}\n"

    def read_priors(self, lines: list[_Line]) -> None:
        for number, text in lines:
            if text.upper().split() == ["DRAW", "UNTIL"]:
                self.draw_until = True
            elif "<" in text or ">" in text:
                self._lines["priors", "conditions", len(self.priors["conditions"])] = number
                self.priors["conditions"].append(text)
            else:
                with self._at(number):
                    name, law, arguments = _match(_PRIOR, text, "N1 N UN[10,1000,0,0]").groups()
                    if name in self.priors:
                        raise UserError(f"{name} has two priors. Remove one.")
                    self.priors[name] = _prior(law, arguments).as_value()
                self._lines["priors", name] = number

    def read_loci(self, lines: list[_Line]) -> None:
        for number, text in lines:
            if "[M]" not in text.upper() and re.search(r"\[S\]|\bfrom\b", text, re.IGNORECASE):
                raise UserError(
                    "these loci are sequences or SNPs; only microsatellites can be imported.",
                    self.path,
                    number,
                )
        self._loci = lines

    def read_groups(self, lines: list[_Line]) -> None:
        current = None
        for number, text in lines:
            if match := _GROUP.fullmatch(text):
                current = int(match[1])
                self._lines["groups", len(self.groups)] = number
                empty: dict[str, Any] = {"statistics": [], "mutation": {}, "loci": {}}
                self.groups[current] = {"marker": "microsatellite", **empty}
                continue
            with self._at(number):
                name, law, arguments = _match(_PRIOR, text, "MEANMU UN[1e-4,1e-3,0,0]").groups()
                if (key := MUTATION_KEYS.get(name.upper())) is None:
                    raise UserError(f"'{name}' is not one of {listing(MUTATION_KEYS)}.")
                index, group = self._group(current)
                is_mean = key.startswith("mean")
                value = _prior(law, arguments).as_value() if is_mean else _spread(arguments)
                group["mutation"][key] = value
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
            self._lines["groups", index, "statistics", len(group["statistics"])] = number
            group["statistics"].append(" ".join(text.replace("&", ".").split()))


def read_header(path: Path) -> Header:
    first, *rest = (line.strip() for line in read_text(path).split("\n"))
    sections: list[list[_Line]] = [[]]
    for number, text in enumerate(rest, 2):
        title = _TITLES[len(sections) - 1 : len(sections)]
        if " ".join(text.lower().split()).startswith(title):
            sections.append([])
        elif text or len(sections) == 1:  # scenarios keep their blank lines, and so their numbers
            sections[-1].append((number, text))
    if len(sections) <= len(_TITLES):
        raise UserError(
            f"no line starts with '{_TITLES[len(sections) - 1]}', so this is not a whole DIYABC "
            "header.",
            path,
        )
    header = Header(path, first)
    header.read_scenarios(sections[0])
    header.read_priors(sections[1])
    header.read_loci(sections[2])
    header.read_groups(sections[3])
    header.read_statistics(sections[4])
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


def _arguments(text: str) -> list[str]:
    return [*text.split(","), "", "", ""][:4]


def _prior(code: str, text: str) -> Prior:
    if (law := LAWS.get(code.upper())) is None:
        raise UserError(f"'{code}' is not one of the laws {listing(LAWS)}.")
    return Prior.of(law, *map(_number, _arguments(text)[: 4 if law in SHAPE_NAMES else 2]))


def _spread(text: str) -> dict[str, float]:
    low, high, _, shape = _arguments(text)
    return {"shape": _number(shape), "min": _number(low), "max": _number(high)}
