"""Small projects for tests, and the comparison of simulated values with expected ones."""

from pathlib import Path

import numpy as np
import pytest

import diyabc
from diyabc.project_file.write import project_text
from diyabc.simulation.simulator import Simulator

ROOT = Path(__file__).parents[1]
STORED = ROOT / "tests" / "stored"
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(
    not (SHARED / "reference").is_dir(), reason="needs DIYABC's outputs in ../shared"
)

#: Standard errors. A right value lies further out about once in 150,000 comparisons.
LIMIT = 4.5


def slow(*values, **options):
    """A case of a parametrised test that only the slow suite runs."""
    return pytest.param(*values, marks=pytest.mark.slow, **options)


def uniform(low, high):
    return {"law": "uniform", "min": low, "max": high}


def mutation(rate=5e-4, p=0.0, sni=0.0):
    """The same fixed values at every locus."""
    means = {"mean_rate": rate, "mean_p": p, "mean_sni": sni}
    return means | {f"locus_{name}": {"shape": 0} for name in ("rate", "p", "sni")}


def genepop_text(samples, loci, tag="A", title="Simulated"):
    """Arbitrary genotypes, for tests that need only the sample sizes."""
    rng = np.random.default_rng(0)
    lines = [title, *(f"L{locus} <{tag}>" for locus in range(1, loci + 1))]
    for name, size in zip("ABCDEFGHIJKLMNOP", samples, strict=False):
        lines.append("Pop")
        for index in range(size):
            alleles = 100 + 2 * rng.integers(0, 4, (loci, _ploidy(tag, index)))
            genotypes = ("".join(map(str, genes)) or "000" for genes in alleles)
            lines.append(f"{name}{index}, " + " ".join(genotypes))
    return "\n".join(lines) + "\n"


def _ploidy(tag, individual):
    """Every second individual is male."""
    return {"A": 2, "X": 2 - individual % 2, "Y": individual % 2}.get(tag, 1)


def snp_text(samples, tags):
    """Arbitrary genotypes, with about half of each locus's genes of either allele."""
    lines = ["Simulated", f"IND SEX POP {' '.join(tags)}"]
    for name, size in zip("ABCDEFGHIJKLMNOP", samples, strict=False):
        for index in range(size):
            ploidies = (_ploidy(tag, index) for tag in tags)
            counts = " ".join(["9", str(index // 2 % 2), "1"][ploidy] for ploidy in ploidies)
            lines.append(f"{name}{index} {'FM'[index % 2]} {name} {counts}")
    return "\n".join(lines) + "\n"


def write_project(
    folder,
    scenarios,
    priors=None,
    *,
    samples=(10,),
    loci=1,
    tag="A",
    data=None,
    statistics=("NAL", "HET", "VAR"),
    mutations=None,
    states=41,
    weights=None,
    groups=None,
    **simulation,
):
    """`scenarios` is one text or a list of them, with ';' between lines."""
    texts = [scenarios] if isinstance(scenarios, str) else scenarios
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "data.gen").write_text(data or genepop_text(samples, loci, tag))
    group = {
        "statistics": list(statistics),
        "mutation": mutation() if mutations is None else mutations,
        "loci": {f"L{locus}": {"motif": 2, "range": states} for locus in range(1, loci + 1)},
    }
    values = {
        "format": 1,
        "data": {"file": "data.gen"},
        "scenarios": [
            {"name": f"s{number}", "weight": weight, "events": text.replace("; ", "\n") + "\n"}
            for number, (text, weight) in enumerate(
                zip(texts, weights or [1] * 20, strict=False), 1
            )
        ],
        "priors": priors or {},
        "groups": groups or [group],
        "simulation": simulation,
    }
    (folder / "project.toml").write_text(project_text(values))
    return folder


def make_project(folder, scenarios, priors=None, **settings):
    return diyabc.load_project(write_project(folder, scenarios, priors, **settings))


def edit(folder, old, new, name="project.toml"):
    text = (folder / name).read_text(encoding="utf-8")
    assert old in text
    (folder / name).write_text(text.replace(old, new, 1), encoding="utf-8")


def line_of(folder, text, name="project.toml"):
    lines = (folder / name).read_text(encoding="utf-8").split("\n")
    return next(number for number, line in enumerate(lines, 1) if text in line)


def simulated(project, rows, scenario=1):
    """Each free parameter and statistic of the first rows, by name."""
    model = project.scenario(scenario)
    found = Simulator(project, model).rows(0, rows)
    names = [parameter.name for parameter in project.free_parameters(model)] + project.statistics
    return dict(zip(names, np.hstack(found).T, strict=True))


def z_score(values, expected):
    return (np.mean(values) - expected) / (np.std(values) / np.sqrt(len(values)))


def assert_mean(values, expected, if_ten_percent_off=None):
    assert abs(z_score(values, expected)) < LIMIT
    assert abs(z_score(values, if_ten_percent_off or 1.1 * expected)) > LIMIT


def z_scores(ours, theirs):
    """How far the means, and then the variances, of two tables' columns differ."""
    ours, theirs = np.asarray(ours, float), np.asarray(theirs, float)
    squares = [(each - each.mean(axis=0)) ** 2 for each in (ours, theirs)]
    return np.abs([_difference(ours, theirs), _difference(*squares)])


def _difference(a, b):
    # The pooled variance holds up better than two separate ones where tails are heavy.
    error = np.sqrt(np.concatenate([a, b]).var(axis=0) * (1 / len(a) + 1 / len(b)))
    return (a.mean(axis=0) - b.mean(axis=0)) / np.maximum(error, 1e-12)
