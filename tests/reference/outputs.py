"""Reads the text files that DIYABC writes."""

import re


def rows_of(path):
    return [line.split() for line in path.read_text(encoding="utf-8").splitlines() if line.strip()]


def observed(path, names):
    """Some files have no line of names, and then follow the header's order, `names`."""
    *first, values = rows_of(path)
    names = [name.replace("&", ".") for name in first[0]] if first else names
    return dict(zip(names, map(float, values), strict=True))


def probabilities(path):
    """For each number of rows kept, the probability of each scenario."""
    rows = rows_of(path)[1:]
    return {int(row[0]): [float(word) for word in row[1:] if "[" not in word] for row in rows}


def estimates(path):
    rows = rows_of(path)
    keys = next(row for row in rows if row[0] == "Parameter")[1:]
    return {
        row[0].replace("µ", "mu"): dict(zip(keys, map(float, row[1:]), strict=True))
        for row in rows
        if re.fullmatch(r"\d\.\d\de.\d\d", row[-1])
    }
