"""Whether the features that a search supports are true, on data from msprime."""

import time
from itertools import islice

import msprime
import numpy as np

import diyabc
from diyabc.analyses.search import plan_search
from diyabc.editing.draft import Draft
from diyabc.growing.pools import thread_pool
from diyabc.machine import thread_count
from diyabc.searching.contest import Workers
from diyabc.searching.outcome import search_result
from diyabc.searching.strategy import Searcher, Standing
from validation.msprime_snps import write_sites
from validation.page import table
from validation.real_data.linkage import tag_sites

#: For each number of samples: the data sets, and the SNPs of each.
DESIGNS = {4: (70, 2000), 5: (40, 500)}
SURE, INDIVIDUALS = 0.9, 8
_KINDS = ("admixed", "sisters", "source")


def random_history(names, rng):
    """A random tree, in half of which one sample is a cross of two others; and its features.

    Its laws are not the search's priors: sizes are uniform, and so are the waits between events.
    """
    history, features = msprime.Demography(), set()
    for name in names:
        history.add_population(name=name, initial_size=rng.uniform(1000, 10_000))
    tips, when = list(map(str, rng.permutation(names))), rng.uniform(20, 500)
    if rng.random() < 0.5:
        cross, parents = tips.pop(), tips[:2]
        history.add_mass_migration(
            when, source=cross, dest=parents[0], proportion=rng.uniform(0.1, 0.9)
        )
        history.add_mass_migration(when, source=cross, dest=parents[1], proportion=1)
        features |= {("admixed", cross), *(("source", cross, parent) for parent in parents)}
    clades = [[tip] for tip in tips]
    while len(clades) > 1:
        first, second = (clades.pop(rng.integers(len(clades))) for _ in range(2))
        when += rng.uniform(20, 2000)
        history.add_mass_migration(when, source=second[0], dest=first[0], proportion=1)
        history.add_population_parameters_change(
            when, initial_size=rng.uniform(1000, 10_000), population=first[0]
        )
        clades.append(first + second)
        if len(clades[-1]) == 2:
            features.add(("sisters", *sorted(clades[-1])))
    return history, features


def _project(folder, count, snps, seed):
    names = "ABCDE"[:count]
    history, features = random_history(list(names), np.random.default_rng([count, seed]))
    if not (folder / "project").exists():
        samples = dict.fromkeys(names, INDIVIDUALS)
        sites = islice(tag_sites(history, samples, seed, mutations=1, kept=1), snps)
        vcf, populations = write_sites(folder, samples, sites)
        diyabc.new_project(folder / "project", vcf, populations=populations)
    return diyabc.load_project(folder / "project"), features


def _results(work, count):
    """Search each data set. They have one design, so they share the rows and the networks."""
    (sets, snps), threads, standing = DESIGNS[count], thread_count(), None
    made = [_project(work / f"{count}-{seed}", count, snps, seed) for seed in range(1, sets + 1)]
    started = time.monotonic()
    with thread_pool(threads) as pool:
        workers = Workers(pool, threads, diyabc.Monitor())
        for project, features in made:
            searcher = Searcher(plan_search(project), 1, workers)
            if standing is None:
                standing = searcher.run()
                print(f"{count} samples: {time.monotonic() - started:.0f} s", flush=True)
            (own,) = searcher.plan.candidates(searcher.plan.every[:1])
            assert own.table.fingerprint == standing.contest.candidates[0].table.fingerprint
            observed = np.array(list(diyabc.observed_statistics(own.project).values()))
            now = Standing(standing.contest, observed, standing.contest.probabilities(observed))
            yield search_result(searcher, now), features


def claims(result, kinds=_KINDS):
    sure = (each for each in result.features if each.support >= SURE and each.kind in kinds)
    return {(each.kind, *each.samples) for each in sure}


def random_histories(options):
    rows = []
    for count, (sets, snps) in DESIGNS.items():
        pairs = list(_results(options.work / "search", count))
        said = sum(len(claims(result)) for result, _ in pairs)
        right = sum(len(claims(result) & true) for result, true in pairs)
        whole = sum(len(true) for _, true in pairs)
        rejected = sum(result.verdict == "rejected" for result, _ in pairs)
        shares = (
            f"{right} of {said} ({right / said:.0%})",
            f"{right} of {whole} ({right / whole:.0%})",
        )
        rows.append([count, f"{snps:,}", sets, *shares, rejected])
        print(rows[-1], pairs[0][0].errors, flush=True)
    columns = ["given 0.9 or more, and true", "true features found", "`rejected`"]
    yield "search", table(["samples", "SNPs", "data sets", *columns], rows)


#: Each introduced sample's first record and sources. East is the bridgehead, and Europe a cross.
INVASION = {
    "East": (90, ["North"]),
    "West": (70, ["South"]),
    "Andes": (45, ["East"]),
    "Cape": (35, ["East"]),
    "Europe": (25, ["East", "West"]),
}
_NATIVES, _LOCI, _INVASIONS, _SAMPLED = ["North", "South", "Island"], 30, 4, 20


def _invasion(rng):
    history = msprime.Demography()
    for name in (*_NATIVES, *INVASION):
        history.add_population(name=name, initial_size=rng.uniform(2000, 6000))
    for name, (record, sources) in INVASION.items():
        when = record + rng.uniform(0, 10)
        history.add_population_parameters_change(
            when - 4, initial_size=rng.uniform(15, 60), population=name
        )
        for source, share in zip(sources, [rng.uniform(0.3, 0.7), 1][-len(sources) :], strict=True):
            history.add_mass_migration(when, source=name, dest=source, proportion=share)
    history.add_mass_migration(1000, source="South", dest="North", proportion=1)
    history.add_mass_migration(3000, source="Island", dest="North", proportion=1)
    history.sort_events()
    return history


def _write_invasion(path, seed):
    rng, names = np.random.default_rng([8, seed]), [*_NATIVES, *INVASION]
    model, loci = msprime.TPM(p=0.2, m=0.78, lo=70, hi=110), []
    for tree in msprime.sim_ancestry(
        dict.fromkeys(names, _SAMPLED),
        demography=_invasion(rng),
        sequence_length=1,
        num_replicates=_LOCI,
        random_seed=seed,
    ):
        mutated = msprime.sim_mutations(tree, 5e-4, model=model, random_seed=rng.integers(1, 2**32))
        loci.append(2 * next(mutated.variants()).states().astype(int))
    lines = ["msprime", *(f"L{locus}" for locus in range(1, _LOCI + 1))]
    for index, own in enumerate(np.reshape(loci, (_LOCI, -1, 2)).transpose(1, 0, 2).tolist()):
        lines += [f"Pop {names[index // _SAMPLED]}"] * (index % _SAMPLED == 0)
        lines.append(f"i{index}, " + " ".join(f"{a}{b}" for a, b in own))
    path.write_text("\n".join(lines) + "\n")


def _one_ladder(values, _):
    """The ladder that `new` guesses depends on the data, and would keep sets from sharing rows."""
    for locus in values["groups"][0]["loci"].values():
        locus |= {"motif": 2, "range": 41}


def invasions(options):
    true = {("admixed", "Europe"), ("sisters", "North", "South")}
    true |= {("source", name, each) for name, (_, own) in INVASION.items() for each in own}
    wanted = "((North, South), Island); " + "; ".join(
        f"{name} {'=' if own[1:] else 'from'} {' × '.join(own)}"
        for name, (_, own) in INVASION.items()
    )
    work, rows = options.work / "invasion", []
    work.mkdir(parents=True, exist_ok=True)
    for seed in range(1, _INVASIONS + 1):
        if not (folder := work / str(seed)).exists():
            _write_invasion(work / f"{seed}.gen", seed)
            diyabc.new_project(folder, work / f"{seed}.gen")
            Draft(folder).apply(_one_ladder)
        for rows_made in work.glob("*/search"):
            rows_made.rename(folder / "search")
        started, records = time.monotonic(), [f"{n}={each[0]}" for n, each in INVASION.items()]
        result = diyabc.search(diyabc.load_project(folder), introduced=records)
        names, said = [each.name for each in result.histories], claims(result)
        rank = names.index(wanted) if wanted in names else None
        place = "lost" if rank is None else f"{rank + 1} ({result.histories[rank].probability:.2f})"
        minutes = f"{(time.monotonic() - started) / 60:.0f}"
        rows.append([seed, place, f"{len(said & true)} of {len(true)}", len(said - true), minutes])
        print(rows[-1], names[0], result.verdict, result.tried, result.possible, flush=True)
    columns = ["rank of the truth", "true features found", "false ones", "minutes"]
    yield "invasion", table(["data set", *columns], rows)
