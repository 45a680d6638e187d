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

from diyabc.data.genotypes import BY_TAG, Genotypes, Marker
from diyabc.errors import UserError, counted, listing
from diyabc.findings import Code, Finding, warning
from diyabc.model.priors import SHAPE_NAMES, Law, Prior
from diyabc.model.project import Key
from diyabc.statistics.catalogue import CATALOGUE, find_statistic
from diyabc.storage.files import read_text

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
_SCENARIO = re.compile(r"scenario\s+(\d+)\s*(?:\[(.*?)\])?\s*(\(\d*\))?", re.IGNORECASE)
_PRIOR = re.compile(r"(\w+)\s+(?:[NTAnta]\s+)?([A-Za-z]{2})\s*\[(.*)\]")
_LOCUS = re.compile(
    r".*?<(\w)>\s*\[([MS])\]\s*G(\d{1,9})(?:\s+(\d{1,9}))?(?:\s+(\d{1,9}))?", re.IGNORECASE
)
_SNPS = re.compile(r"((?:\d{1,9}\s*<[AHXYM]>\s*)+)G(\d{1,9})\s+from\s+(\d{1,9})", re.IGNORECASE)
_MODEL = re.compile(r"MODEL\s+(\w+)\s+(\S+)\s+(\S+)", re.IGNORECASE)
_GROUP = re.compile(r"group\s+G(\d{1,9})\b.*", re.IGNORECASE)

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
    #: What could not be carried over, and whether that makes its table useless.
    notes: list[Finding] = field(default_factory=list)
    table_fits: bool = True
    _loci: list[_Line] = field(default_factory=list)
    _lines: dict[Key, int] = field(default_factory=dict)

    def locate(self, key: Key, problem: Finding) -> Finding:
        """Place a problem of the converted project at the header's line that it came from."""
        while key and key not in self._lines:
            key = key[:-1]
        line = self._lines[key] + (problem.line or 0) if key else None
        return replace(problem, file=str(self.path), line=line)

    def model(self, data: Genotypes) -> dict[str, Any]:
        """Return the header as sections of a project file. Loci are matched to data by position."""
        if Marker.SNP in data.markers:
            if not any(group["marker"] == Marker.SNP for group in self.groups.values()):
                raise UserError(
                    f"{self.data_file} holds SNPs, and the header describes none.", self.path
                )
            self._add_snp_statistics(len(data.samples))
        else:
            self._place_loci(data)
        groups = list(self.groups.values())
        return {"scenarios": self.scenarios, "priors": self.priors, "groups": groups}

    def _place_loci(self, data: Genotypes) -> None:
        if len(self._loci) != len(data.loci):
            raise UserError(
                f"the header describes {counted(len(self._loci), 'locus', 'loci')}, and "
                f"{self.data_file} has {len(data.loci)}. Is that the right data file?",
                self.path,
                self._loci[0][0] if self._loci else None,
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

    def _add_snp_statistics(self, samples: int) -> None:
        if not self.table_fits:
            for group in self.groups.values():
                group["statistics"] = [
                    s.code for s in CATALOGUE[Marker.SNP].values() if s.columns(samples)
                ]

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
                name, law, arguments = _match(_PRIOR, text, "MEANMU UN[1e-4,1e-3,0,0]").groups()
                if (key := MUTATION_KEYS.get(name.upper())) is None:
                    raise UserError(f"'{name}' is not one of {listing(MUTATION_KEYS)}.")
                index, group = self._group(current)
                is_mean = key.startswith("mean")
                value = _prior(law, arguments).as_value() if is_mean else _spread(arguments)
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
            if not find_statistic(code := text.split()[0], Marker(group["marker"])):
                if code.upper() not in _RETIRED:
                    raise UserError(
                        f"'{code[:20]}' is not a {group['marker']} statistic.", self.path, number
                    )
                if self.table_fits:
                    how = (
                        "replaced by the current set"
                        if group["marker"] == Marker.SNP
                        else "left out"
                    )
                    message = (
                        f"older statistics such as {code} are {how}, so no table can be imported."
                    )
                    self.notes.append(warning(Code.CHANGED_ON_IMPORT, message, self.path, number))
                self.table_fits = False
                continue
            self._lines["groups", index, "statistics", len(group["statistics"])] = number
            group["statistics"].append(" ".join(text.replace("&", ".").split()))


def read_header(path: Path) -> Header:
    first, *rest = (line.strip() for line in read_text(path).split("\n"))
    sections: dict[str, list[_Line]] = {"": []}
    current = sections[""]
    for number, text in enumerate(rest, 2):
        words = " ".join(text.lower().split())
        if title := next((t for t in _TITLES if words.startswith(t) and t not in sections), None):
            current = sections[title] = []
        elif text or len(sections) == 1:  # scenarios keep their blank lines, and so their numbers
            current.append((number, text))
    for title in _TITLES:
        if title not in sections and title != "group priors":  # SNPs have none
            raise UserError(
                f"no line starts with '{title}', so this is not a whole DIYABC header.", path
            )
    header = Header(path, first)
    header.read_scenarios(sections[""])
    readers = (header.read_priors, header.read_loci, header.read_groups, header.read_statistics)
    for title, read in zip(_TITLES, readers, strict=True):
        read(sections.get(title, []))
    for scenario in header.scenarios:
        scenario["events"] = scenario["events"].rstrip() + "\n"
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
