"""The observed frequency spectrum against the fitted one."""

from collections.abc import Iterable, Sequence

import numpy as np

from diyabc.errors import counted
from diyabc.results.checks import SpectrumClass
from diyabc.views.blocks import Block, Cell, Plot, Plots, Series, Table, number

#: The cells of a pair's spectrum. The allele is absent (0), rare (1) or common (2) in each sample.
_CELLS = ((1, 0), (2, 0), (0, 1), (0, 2), (1, 1), (2, 1), (1, 2), (2, 2))
_LONGEST_LINEAR_AXIS = 20


def spectrum_sentence(classes: int, outside: int) -> str:
    return (
        f"{outside} of the spectrum's {counted(classes, 'class', 'classes')} "
        f"{'lies' if outside == 1 else 'lie'} outside the 95% band."
    )


def spectrum_blocks(spectrum: Sequence[SpectrumClass]) -> list[Block]:
    """Plot and tabulate each sample's spectrum, and tabulate each pair's."""
    samples = _by_samples(each for each in spectrum if each.counts)
    pairs = _by_samples(each for each in spectrum if each.joint)
    plots = [_plot(name, classes) for name, classes in samples.items()]
    caption = "Folded frequency spectrum: share of SNPs at each count of the rarer allele"
    blocks: list[Block] = [Plots(caption, plots), _samples_table(samples)] if samples else []
    return [*blocks, _pairs_table(pairs)] if pairs else blocks


def _by_samples(classes: Iterable[SpectrumClass]) -> dict[str, list[SpectrumClass]]:
    found: dict[str, list[SpectrumClass]] = {}
    for each in classes:
        found.setdefault(" / ".join(each.samples), []).append(each)
    return found


def _per_count(each: SpectrumClass) -> list[float]:
    """Spread a class's shares over its counts, so that a wide class makes no peak."""
    return [v / len(each.counts) for v in (each.observed, each.fitted, each.low, each.high)]


def _plot(name: str, classes: Sequence[SpectrumClass]) -> Plot:
    x = np.array([np.mean(each.counts) for each in classes])
    observed, fitted, low, high = np.array(list(map(_per_count, classes))).T
    series = [
        Series("95% band", "band", np.append(x, x[::-1]), np.append(low, high[::-1])),
        Series("fitted", "guide", x, fitted),
        Series("observed", "points", x, observed),
    ]
    return Plot(
        name,
        series,
        "copies of the rarer allele",
        "share, per count",
        f"{sum(each.is_outside for each in classes)} of {len(classes)} outside",
        log_x=x[-1] > _LONGEST_LINEAR_AXIS,
        y_range=(0, 1.05 * float(max(high.max(), observed.max())) or 1),
    )


def _residual(each: SpectrumClass) -> Cell:
    text = "-" if each.residual is None else f"{each.residual:+.1f}"
    return Cell("*" * each.is_outside + text, each.residual)


def _samples_table(samples: dict[str, list[SpectrumClass]]) -> Table:
    rows = []
    for name, classes in samples.items():
        for each in classes:
            first, last = each.counts[0], each.counts[-1]
            rows.append(
                [
                    Cell(name),
                    Cell(f"{first}" + f"-{last}" * (last > first), first),
                    *(Cell(number(share), share) for share in _per_count(each)),
                    _residual(each),
                ]
            )
    title = "Spectrum, per count (residuals in standard deviations; * outside the band)"
    return Table(
        title, ["sample", "copies", "observed", "fitted", "2.5%", "97.5%", "residual"], rows
    )


def _pairs_table(pairs: dict[str, list[SpectrumClass]]) -> Table:
    def percent(share: float) -> Cell:
        return Cell(f"{100 * share:.1f}", 100 * share)

    rows = []
    for name, classes in pairs.items():
        cells = {
            tuple(each.joint): (percent(each.observed), percent(each.fitted), _residual(each))
            for each in classes
        }
        for index, kind in enumerate(("observed", "fitted", "residual")):
            shown = (cells[cell][index] if cell in cells else Cell("-") for cell in _CELLS)
            rows.append([Cell(name), Cell(kind), *shown])
    title = "Joint spectrum, % of SNPs: the allele is absent (0), rare (r) or common (c)"
    return Table(title, ["pair", "", *(f"{'0rc'[a]}/{'0rc'[b]}" for a, b in _CELLS)], rows)
