"""The flat arrays that the simulation kernels read and write. Everything counts from 0."""

from enum import IntEnum
from typing import NamedTuple

from diyabc.arrays import Floats, Ints
from diyabc.statistics.layout import AlleleTable, Columns, Sampling

#: Random numbers are made in whole blocks of this many, and mutations so many at a time.
BLOCK, MUTATIONS = 32, 128


class LawCode(IntEnum):
    UNIFORM = 0
    LOG_UNIFORM = 1
    NORMAL = 2
    LOG_NORMAL = 3
    GAMMA = 4


class Step(IntEnum):
    """What an event does, and what a step of a plan does."""

    SAMPLE = 0
    VARNE = 1
    MERGE = 2
    SPLIT = 3
    COALESCE = 4


class Algorithm(IntEnum):
    AUTO = 0
    CONTINUOUS = 1
    GENERATIONS = 2


class Stream(IntEnum):
    """The parts of a row, which have random numbers of their own."""

    PARAMETERS = 0
    MICROSATELLITES = 1


class Outcome(IntEnum):
    DONE = 0
    STOPPED = 1
    CONDITIONS_UNMET = 2
    IMPOSSIBLE_HISTORY = 3


class Sums(NamedTuple):
    """Sums of parameters: sum `i` is `constant[i]` plus its terms."""

    constant: Floats  # (sums,)
    first_term: Ints  # (sums + 1,)
    parameter: Ints  # (terms,)
    coefficient: Floats  # (terms,)


class Priors(NamedTuple):
    """Parameters are drawn in `order`, a block at a time. A failed condition restarts its block."""

    law: Ints  # (parameters,)
    arguments: Floats  # (parameters, 4) min, max, centre, spread
    whole: Ints  # (parameters,) whether draws are rounded
    order: Ints  # (parameters,)
    first_of_block: Ints  # (blocks + 1,) positions in `order`
    first_condition: Ints  # (parameters + 1,) those that can be tested after each position
    conditions: Ints  # (conditions, 3) the larger sum, the smaller sum, whether strict


class Events(NamedTuple):
    """A scenario, in written order."""

    size: Ints  # (populations,) sums
    step: Ints  # (events,)
    time: Ints  # (events,) sums
    populations: Ints  # (events, 3)
    value: Ints  # (events,) a sum, or for SAMPLE the sample


class Loci(NamedTuple):
    """Which genealogy each locus has. Linked loci share one, with a leaf for each individual."""

    order: Ints  # (loci,) as they are simulated: linked ones follow each other
    linked: Ints  # (loci,) whether it keeps the genealogy of the locus simulated before it
    group: Ints  # (loci,)
    gene_copies: Floats  # (loci,) for each unit of effective size
    first_leaf: Ints  # (loci, samples + 1)
    leaf: Ints  # (genes,) of each genotyped gene, as `Sampling` lays them out


class Microsatellites(NamedTuple):
    states: Ints  # (loci,)
    first_mean: Ints  # (groups,) the parameter that is the mean rate; P and SNI follow it
    spread: Floats  # (groups, 3, 3) for rate, P and SNI: shape, min, max


class Model(NamedTuple):
    """All that the rows of one scenario depend on."""

    sums: Sums
    priors: Priors
    events: Events
    algorithm: int
    loci: Loci
    microsatellites: Microsatellites
    sampling: Sampling
    columns: Columns


class Plan(NamedTuple):
    """The steps that build a genealogy, for one draw of the parameters. All loci follow it."""

    step: Ints  # (steps,)
    populations: Ints  # (steps, 3); for SAMPLE, the population and then the sample
    start: Floats  # (steps,) time
    end: Floats  # (steps,) for COALESCE
    value: Floats  # (steps,) a size, or an admixture rate
    # Scratch.
    order: Ints  # (events,)
    times: Floats  # (events,)
    size: Floats  # (populations,) 0 once it has ended
    since: Floats  # (populations,) the time of its last event; infinite before it has lineages


class Tree(NamedTuple):
    """A genealogy. The sampled genes are the first nodes, and parents follow their children."""

    parent: Ints  # (nodes,)
    time: Floats  # (nodes,)
    state: Ints  # (nodes,)
    lineages: Ints  # (populations, genes) nodes that have no parent yet
    held: Ints  # (populations,) how many lineages each has
    pair_time: Floats  # (genes + 1,) 1 / (the pairs among j lineages)


class Stock(NamedTuple):
    """Random numbers made ahead of their use."""

    words: Ints  # 64 bits each
    halves: Ints  # the same memory, as 32-bit words
    waits: Floats  # exponentials
    steps: Ints  # (2, MUTATIONS) for short branches, and for long ones


class Workspace(NamedTuple):
    """All the memory that one thread needs."""

    rng: Ints  # (4,)
    stock: Stock
    plan: Plan
    tree: Tree
    genes: Ints  # the simulated data set, as `Sampling` lays it out
    table: AlleleTable
