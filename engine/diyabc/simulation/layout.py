"""The flat arrays that the simulation kernels read and write. Everything counts from 0."""

from enum import IntEnum
from typing import Any, NamedTuple

from diyabc.arrays import Floats, Ints
from diyabc.statistics.layout import Columns, Sampling, SequenceTable, SnpColumns, SnpTable

#: Random numbers are made in whole blocks of this many, and mutations so many at a time.
BLOCK, MUTATIONS = 32, 128
#: Genealogies of SNPs are simulated side by side: up to so many lanes, in whole groups.
LANES, LANE_GROUP = 512, 64
#: No genealogy gets more SNPs than this.
MOST_ON_A_TREE = 3


class LawCode(IntEnum):
    """The distribution of a prior, as a number that kernels can read."""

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
    MIGRATE = 4
    EXPNE = 5
    #: A stretch of time in one population of constant size, and one of any other kind.
    COALESCE = 6
    STRUCTURED = 7


class Algorithm(IntEnum):
    """The choice of coalescence algorithm, as a number that kernels can read."""

    AUTO = 0
    CONTINUOUS = 1
    GENERATIONS = 2


class Stream(IntEnum):
    """The parts of a row, which have random numbers of their own."""

    PARAMETERS = 0
    MICROSATELLITES = 1
    SEQUENCES = 2
    SNPS = 3
    #: The genealogies of the paternal line, and of the maternal one, which W follows too.
    Y = 4
    MITOCHONDRIA = 5


class Outcome(IntEnum):
    """Why a kernel returned: it finished its rows, was stopped, or could not simulate one."""

    DONE = 0
    STOPPED = 1
    CONDITIONS_UNMET = 2
    IMPOSSIBLE_HISTORY = 3
    NEVER_PASSES = 4


class Sums(NamedTuple):
    """Sums of parameters: sum `i` is `constant[i]` plus its terms."""

    constant: Floats  # (sums,)
    first_term: Ints  # (sums + 1,)
    parameter: Ints  # (terms,)
    coefficient: Floats  # (terms,)


class Priors(NamedTuple):
    """A scenario's priors and conditions.

    Parameters are drawn in `order`, a block at a time. A failed condition restarts its block.
    """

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
    value: Ints  # (events,) a sum, or -1
    number: Ints  # (events,) for SAMPLE the sample, and for MIGRATE the link
    links: Ints  # (links, 2) each (p, q) that a MIGRATE names


class ScenarioArrays(NamedTuple):
    """All that a scenario's genealogies depend on."""

    sums: Sums
    priors: Priors
    events: Events
    algorithm: int


class Loci(NamedTuple):
    """Microsatellites or sequences. Linked loci share a genealogy, with a leaf an individual."""

    order: Ints  # (loci,) as they are simulated: linked ones follow each other
    linked: Ints  # (loci,) whether it keeps the genealogy of the locus simulated before it
    molecule: Ints  # (loci,) the stream of its genealogy, or 0 if it recombines freely
    group: Ints  # (loci,)
    gene_copies: Floats  # (loci,) for each unit of effective size
    first_leaf: Ints  # (loci, samples + 1)
    leaf: Ints  # (genes,) of each genotyped gene, as `Sampling` lays them out
    first_mean: Ints  # (groups,) the parameter that is the mean rate; the other means follow it
    spread: Floats  # (groups, 3, 3) for each mean: shape, min, max
    inbreeding: Ints  # (samples,) a parameter, or -1; empty if no sample is inbred


class Microsatellites(NamedTuple):
    loci: Loci
    sampling: Sampling
    columns: Columns
    states: Ints  # (loci,)


class Sequences(NamedTuple):
    loci: Loci
    sampling: Sampling
    columns: Columns
    length: Ints  # (loci,)
    variable: Ints  # (loci,) the sites that can mutate
    frequencies: Floats  # (loci, 4) of the ancestor's bases
    weights: Floats  # (loci, 4) of the bases that mutations lead to
    ratios: Ints  # (groups,) how many of k1 and k2 the model has
    site_shape: Floats  # (groups,)


class Snps(NamedTuple):
    """The SNP loci, which are simulated one kind of inheritance after another."""

    order: Ints  # (loci,)
    first_locus: Ints  # (kinds + 1,) places in `order`
    molecule: Ints  # (kinds,)
    gene_copies: Floats  # (kinds,)
    #: Those parts of the panel that are not in the data follow the samples, as sets of leaves.
    first_leaf: Ints  # (kinds, sets + 1)
    genes: Floats  # (samples, loci) genotyped, or a pool's reads
    diploids: Floats  # (samples, loci) genotyped individuals with two genes
    pool_genes: Floats  # (samples,) the gene copies in each pool; all 0 for individuals
    first_gene: Ints  # (loci + 1,)
    least: Ints  # (loci,) copies of the rarer allele that pass the filter
    mask_of: Ints  # (loci,) a row of `masks` for a linked locus, or -1
    masks: Ints  # (linked loci, leaves) which leaves are genotyped
    weighted: bool
    per_tag: float
    in_panel: Ints  # (sets,) whether a SNP was sought in it; all 0 without a panel
    inbreeding: Ints  # (samples,) a parameter, or -1
    paired: Ints  # (samples,) whether its genes must be put into individuals
    rate: int  # the parameter that is the mutation rate, or -1
    columns: SnpColumns


class Plan(NamedTuple):
    """The steps that build a genealogy, for one draw of the parameters. All loci follow it."""

    step: Ints  # (steps,)
    populations: Ints  # (steps, 3); for SAMPLE, the population and then the sample
    start: Floats  # (steps,) time
    end: Floats  # (steps,) for COALESCE
    value: Floats  # (steps,) a size, or an admixture rate
    # For STRUCTURED; these have no rows if the scenario needs none.
    sizes: Floats  # (steps, populations)
    growths: Floats  # (steps, populations)
    flows: Floats  # (steps, links)
    links: Ints
    # Scratch.
    order: Ints  # (events,)
    times: Floats  # (events,)
    amounts: Floats  # (events,) their values
    size: Floats  # (populations,) 0 once it has ended
    growth: Floats  # (populations,)
    since: Floats  # (populations,) the time of its last event; infinite before its first
    flow: Floats  # (links,)


class Tree(NamedTuple):
    """A genealogy. The sampled genes are the first nodes, and parents follow their children."""

    parent: Ints  # (nodes,)
    time: Floats  # (nodes,)
    state: Ints  # (nodes,)
    lineages: Ints  # (populations, genes) nodes that have no parent yet
    held: Ints  # (populations,) how many lineages each has
    pair_time: Floats  # (genes + 1,) 1 / (the pairs among j lineages)
    # Scratch for STRUCTURED.
    copies: Floats  # (populations,)
    rates: Floats  # (populations + links,)
    movers: Ints  # (genes, 2) a lineage, and where it goes


class RandomNumbers(NamedTuple):
    """Random numbers made ahead of their use."""

    words: Ints  # 64 bits each
    halves: Ints  # the same memory, as 32-bit words
    waits: Floats  # exponentials
    steps: Ints  # (2, MUTATIONS) for short branches, and for long ones


class SequenceScratch(NamedTuple):
    bases: Ints  # (1 or loci, nodes, sites)
    sites: Ints  # (loci,) that have mutated
    reach: Floats  # (sites,)
    column_of: Ints  # (sites,)
    table: SequenceTable


class Lanes(NamedTuple):
    """The numbers of lineages through many genealogies, which have a lane each.

    A level is the time in one COALESCE step that a population spends with some number of lineages.
    """

    held: Ints  # (populations, LANES) lineages
    left: Ints  # (LANES,) lineages anywhere, those not yet sampled included
    remaining: Floats  # (LANES,) the generations to the end of a step
    #: For each step, one or two pairs: the lineages that a population had, and those that joined
    #: them. For COALESCE: those that it had at the end, and at the start.
    counts: Ints  # (steps, 4, LANES)
    levels: Ints  # (steps, 3) its first level, and the lineages at that and at its last one
    reach: Floats  # (levels + 1, LANES) the length of all branches before each level
    # For the lanes that get a mutation.
    picked: Ints  # (4, picks) `counts` of one step
    level: Ints  # (picks,) where the mutation is
    point: Floats  # (picks,) where it is along all the branches
    mutants: Ints  # (populations, picks) lineages that carry it
    words: Ints  # (picks / 2,)
    halves: Ints
    waits: Floats  # (LANES,)


class SnpScratch(NamedTuple):
    table: SnpTable
    lanes: Lanes
    reach: Floats  # (nodes,) the lengths of a tree's branches, summed up to each
    lengths: Floats  # (LANES,) of the latest genealogies
    weights: Floats  # (LANES,)
    picks: Ints  # (picks,) for each mutation, its genealogy
    mutants: Ints  # (sets, picks) leaves that carry it


class Workspace(NamedTuple):
    """All the memory that one thread needs for one kind of marker."""

    rng: Ints  # (4,)
    linked_rng: Ints  # (4,)
    randoms: RandomNumbers
    plan: Plan
    tree: Tree
    genes: Ints  # the simulated data set, as `Sampling` lays it out
    table: Any  # an AlleleTable, a SequenceScratch or a SnpScratch
