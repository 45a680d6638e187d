"""The view of a search: one page, then drawings of the best histories, then the numbers."""

from collections.abc import Iterator

from diyabc.errors import UserError, counted, joined, listing
from diyabc.inference.decision import SURE
from diyabc.inference.fit import POOR_FIT
from diyabc.results.search import FeatureSupport, FoundHistory, Search
from diyabc.views.blocks import Cell, Table, TreeBlock, View
from diyabc.views.page import HEIGHT, Entry, height, under
from diyabc.views.tree import lay_out

#: A feature or a history with less probability than this is not worth a place on the page.
_NOTABLE = 0.05
_MOST_DRAWN, _MOST_LISTED, _FEWEST_FEATURES = 3, 20, 6
_SENTENCES = {
    "admixed": "{all} is admixed",
    "no-admixture": "No sample is admixed",
    "source": "{last} is a source of {first}",
    "unsampled-source": "Unsampled kin of {last} are a source of {first}",
    "origin": "{first} goes back to {last}",
    "sisters": "{all} are sisters",
    "clade": "{all} form a clade",
    "migration": "{all} exchange migrants",
}


def search_view(result: Search) -> View:
    headline, features = _headline(result), _notable_features(result)
    rest = [*_best(result), _fit(result), _errors(result), _tried(result), *_next(result)]
    return View(
        label=f"search: {result.verdict}",
        headline=headline,
        method=f"Neural networks, trained on {result.rows:,} rows of "
        f"{counted(len(result.provenance.statistics), 'statistic')}. Priors: {_priors(result)}.",
        blocks=[*_drawings(result), _features_table(result, features), histories_table(result)],
        findings=result.findings,
        for_paper=_for_paper(result),
        page=[*_features(result, features, HEIGHT - height(headline, rest)), *rest],
    )


def _chance(value: float) -> str:
    """Write two decimals, and never a bare 1 or 0, which no simulation shows."""
    return "above 0.99" if value >= 0.995 else "below 0.01" if value < 0.005 else f"{value:.2f}"


def _headline(result: Search) -> str:
    if result.verdict == "rejected":
        return "Rejected: the likeliest histories do not fit your data."
    best = result.histories[0]
    if result.verdict == "supported":
        return f"Supported: {best.name}, with probability {_chance(best.probability)}."
    if (best.fit or 0) < POOR_FIT:
        return "Open: the likeliest history does not fit your data, but another does."
    if best.probability >= SURE:
        return "Open: one history leads, but the search is not sure of it."
    sure = any(each.support >= SURE for each in _notable_features(result))
    return "Open: no one history is clearly ahead" + (", but some features are." if sure else ".")


def feature_sentence(feature: FeatureSupport) -> str:
    names = feature.samples or [""]
    sentence = _SENTENCES.get(feature.kind, "{kind}: {all}")
    return sentence.format(kind=feature.kind, all=joined(names, 99), first=names[0], last=names[-1])


def _notable_features(result: Search) -> list[FeatureSupport]:
    """Keep what the data speak for. In a stepwise search, earlier steps have raised the priors."""
    return [
        each
        for each in result.features
        if each.support >= _NOTABLE
        and (each.support > each.prior or (not result.exhaustive and each.support >= 0.5))
    ]


def _support(feature: FeatureSupport) -> str:
    # What every history of the last comparison has gets 1 whatever the data.
    return "from earlier steps" if feature.prior > 1 - 1e-6 else _chance(feature.support)


def _features(result: Search, features: list[FeatureSupport], room: int) -> list[Entry]:
    if result.verdict == "rejected":
        text = "None is given: support among histories that do not fit would mislead."
        return [Entry("Features", text)]
    texts = [f"{feature_sentence(each)}: {_support(each)}" for each in features]
    if len(texts) > (room := max(room, _FEWEST_FEATURES)):
        texts[room - 1 :] = [f"{len(texts) - room + 1} more are in the table of features."]
    texts = texts or ["The data favour none."]
    return under("Features", (Entry("", text, most_lines=2) for text in texts))


def _leading(result: Search) -> list[FoundHistory]:
    first = result.histories[:_MOST_DRAWN]
    return first[:1] + [each for each in first[1:] if each.close or each.probability >= _NOTABLE]


def _best(result: Search) -> list[Entry]:
    rejected = result.verdict == "rejected"
    texts = [
        f"{number}. {each.name}" + f": {_chance(each.probability)}" * (not rejected)
        for number, each in enumerate(_leading(result), 1)
    ]
    close = [str(number) for number, each in enumerate(result.histories, 1) if each.close]
    if close[1:] and not rejected:
        which = joined(close) if len(close) <= _MOST_DRAWN else f"the first {len(close)}"
        texts.append(f"These data cannot tell {which} apart.")
    return under("Least bad" if rejected else "Histories", (Entry("", text) for text in texts))


def _fit(result: Search) -> Entry:
    fits = [each.fit or 0 for each in result.histories]
    if fits[0] >= POOR_FIT:
        text = f"The first can give data like yours (p = {fits[0]:.2f}; under {POOR_FIT} rejects)."
        return Entry("Fit", text)
    text = f"The first hardly ever gives data like yours (p = {fits[0]:.1g})."
    if (best := max(fits)) >= POOR_FIT:
        text += f" Number {fits.index(best) + 1} can (p = {best:.2f})."
    return Entry("Misfit", text)


def _share(value: float) -> str:
    return "under 1%" if value < 0.005 else "over 99%" if value >= 0.995 else f"{value:.0%}"


def _errors(result: Search) -> Entry:
    errors = result.errors
    text = (
        f"On {errors.tests:,} simulated data sets, the first history was wrong in "
        f"{_share(errors.wrong_history)}"
    )
    if errors.wrong_features is None:
        text += f", and no feature reached {SURE}."
    else:
        text += (
            f". Of features given {SURE} or more, {_share(errors.wrong_features)} were false; "
            f"{_share(errors.features_found)} of true ones got that much."
        )
    if not result.exhaustive:
        text += " That is only among the last comparison's histories: an earlier step may err too."
    return Entry("Errors", text, most_lines=5)


def _tried(result: Search) -> Entry:
    text = f"All {result.possible:,} histories that your settings allow."
    if not result.exhaustive:
        text = (
            f"{result.tried:,} histories, whole or in part, of about {result.possible:,}, step by "
            f"step. The last comparison had {len(result.histories):,}."
        )
    if result.snps:
        text += f" Only {result.snps:,} SNPs were simulated, so your data could tell more."
    return Entry("Tried", text)


def _after_misfit(result: Search) -> Entry:
    given, flow = result.provenance.settings, ("search", "--gene-flow", "all")
    if given.get("gene_flow") != ["all"]:
        text = "Search again, with gene flow, unsampled sources or more admixtures."
        return Entry("Next", text, "h", (*flow, "--plan"))
    if given.get("bottlenecks") != "all":
        text = "Search again, with founders' bottlenecks or wider priors."
        return Entry("Next", text, "h", (*flow, "--bottlenecks", "all", "--plan"))
    return Entry("Next", "Look for faults in the data, or write scenarios with other events.")


def _next(result: Search) -> list[Entry]:
    if result.verdict == "rejected":
        return [_after_misfit(result)]
    fitting = [n for n, each in enumerate(_leading(result), 1) if (each.fit or 0) >= POOR_FIT]
    words = (word for number in fitting or [1] for word in ("--add", str(number)))
    text = "Add histories to the project, and analyse them there."
    return [Entry("Next", text, "a", ("search", *words))]


def _drawings(result: Search) -> Iterator[TreeBlock]:
    for number, each in enumerate(_leading(result), 1):
        try:
            layout = lay_out(each.history(), each.samples, each.laws(), each.constraints())
        except UserError:  # a saved result may have been edited; its numbers can still be shown
            continue
        note = "does not fit" if result.verdict == "rejected" else _chance(each.probability)
        yield TreeBlock(f"History {number}: {each.name} ({note})", layout)


def _among(result: Search) -> str:
    return ", among histories that do not fit" * (result.verdict == "rejected")


def _features_table(result: Search, features: list[FeatureSupport]) -> Table:
    rows = [
        [
            Cell(feature_sentence(each)),
            Cell(_support(each), each.support),
            Cell(_chance(each.prior), each.prior),
        ]
        for each in features
    ]
    return Table(f"Features{_among(result)}", ["feature", "support", "prior"], rows)


def histories_table(result: Search) -> Table:
    rows = [
        [
            Cell(str(number), number),
            Cell(each.name),
            Cell(_chance(each.probability), each.probability),
            Cell("-") if each.fit is None else Cell(f"{each.fit:.2g}", each.fit),
        ]
        for number, each in enumerate(result.histories[:_MOST_LISTED], 1)
    ]
    columns = ["no.", "history", "probability", "fit (p)"]
    return Table(f"The likeliest histories{_among(result)}", columns, rows)


def _priors(result: Search) -> str:
    """List the priors of the kinds of parameter that the settings let a history have."""
    given = result.provenance.settings
    bottlenecks = given.get("bottlenecks")
    few = bottlenecks == "all" or (bottlenecks == "introduced" and given.get("introduced"))
    used = {
        "migration": given.get("gene_flow"),
        "introduction": given.get("introduced"),
        "founders": few,
        "bottleneck": few,
    }
    return "; ".join(f"{kind} {law}" for kind, law in result.priors.items() if used.get(kind, True))


def _for_paper(result: Search) -> str:
    given = result.provenance.settings
    how = f"compared all {result.possible:,} histories"
    if not result.exhaustive:
        how = (
            f"added one sample at a time and then revisited each choice, trying {result.tried:,} "
            f"whole or partial histories of about {result.possible:,}"
        )
    told = [
        f"{name.replace('_', ' ')}: {listing(value, 99) if isinstance(value, list) else value}"
        for name in ("admixtures", "unsampled", "gene_flow", "introduced", "outgroup", "certain")
        if (value := given.get(name))
    ]
    snps = f" of {result.snps:,} SNPs" if result.snps else ""
    return (
        f"To search for the history, we {how} ({'; '.join(told) or 'trees only'}), giving each "
        f"kind of history the same prior weight (priors: {_priors(result)}). Calibrated neural "
        f"networks (Guo et al. 2017), trained on {result.rows:,} simulated data sets{snps} "
        f"({counted(len(result.provenance.statistics), 'statistic')}; seeds "
        f"{result.provenance.seed} and {given.get('seed')}), gave each history's probability, and "
        "a feature's support was the summed probability of the histories that have it."
    )
