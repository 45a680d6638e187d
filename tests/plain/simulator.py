"""One locus, with nothing skipped: every generation, every mutation, every step in turn."""

from collections import defaultdict


def _continuous_suits(lineages, size, g):
    if g <= 30:
        return lineages / size < 0.0031 * g**2 - 0.053 * g + 0.7197
    return lineages / size < (0.033 * g + 1.7 if g <= 100 else 5)


class Genealogy:
    """A node is (time, children), or for a sampled gene (time, (sample, number))."""

    def __init__(self, rng, sizes, copies=2):
        self.rng, self.sizes, self.copies = rng, dict(enumerate(sizes, 1)), copies
        self.lineages, self.since = defaultdict(list), defaultdict(int)

    def _coalesce(self, population, end):
        lineages = self.lineages[population]
        time = self.since[population]
        size = self.sizes[population]
        if _continuous_suits(len(lineages), size, end - time):
            while (j := len(lineages)) > 1:
                time += self.rng.expovariate(j * (j - 1) / (2 * self.copies * size))
                if time >= end:
                    break
                pair = [lineages.pop(self.rng.randrange(len(lineages))) for _ in range(2)]
                lineages.append((time, pair))
        else:
            while len(lineages) > 1 and (time := time + 1) <= end:
                families = defaultdict(list)
                for lineage in lineages:
                    families[self.rng.randrange(round(self.copies * size))].append(lineage)
                lineages[:] = [(time, f) if len(f) > 1 else f[0] for f in families.values()]
        self.since[population] = end

    def sample(self, time, population, sample, genes):
        self._coalesce(population, time)
        self.lineages[population] += [(time, (sample, number)) for number in range(genes)]

    def resize(self, time, population, size):
        self._coalesce(population, time)
        self.sizes[population] = size

    def split(self, time, population, first, second, rate):
        for each in (population, first, second):
            self._coalesce(each, time)
        for lineage in self.lineages.pop(population):
            self.lineages[first if self.rng.random() < rate else second].append(lineage)

    def merge(self, time, remaining, ending):
        self.split(time, ending, remaining, remaining, 1)

    def root(self):
        (population,) = self.lineages
        self._coalesce(population, float("inf"))
        return self.lineages[population][0]


def alleles(rng, node, allele, rate, p, sni, motif, states):
    """The allele, in bases, of each sampled gene below a node that has `allele`."""
    time, children = node
    if isinstance(children, tuple):
        return {children: allele}
    found = {}
    for child in children:
        own, when = allele, time
        while (when := when - rng.expovariate(rate + sni)) > child[0]:
            change = 1
            if rng.random() < rate / (rate + sni):
                change = motif
                while rng.random() < p:
                    change += motif
            own = min(max(own + rng.choice((-change, change)), 0), (states - 1) * motif)
        found |= alleles(rng, child, own, rate, p, sni, motif, states)
    return found
