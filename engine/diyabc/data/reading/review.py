"""What was understood of a data set's files, and whether that can be what the user meant."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from diyabc import limits
from diyabc.data.genotypes import Genotypes, Marker
from diyabc.data.parsing.assemble import CORRECTED
from diyabc.data.parsing.files import DataFiles, Format
from diyabc.data.parsing.map_layout import SEXES
from diyabc.data.parsing.names import alike_names, loose_name
from diyabc.data.reading.options import READING_OPTIONS, given_options
from diyabc.data.reading.read import read_data_files
from diyabc.data.summary import summarise_samples
from diyabc.errors import UserError, counted, joined, listing
from diyabc.findings import Code, Finding, warning

_MOSTLY_MISSING = 0.9
_NOUNS = {Marker.MICROSATELLITE: "microsatellite", Marker.SEQUENCE: "sequence", Marker.SNP: "SNP"}


@dataclass(frozen=True)
class Review:
    """A data set as it was read, with every doubt about that reading."""

    files: DataFiles
    data: Genotypes
    findings: tuple[Finding, ...]

    @property
    def unlikely(self) -> list[Finding]:
        """The reasons to think that this is not what was meant."""
        return [each for each in self.findings if each.code == Code.UNLIKELY_READING]

    def require_likely(self) -> None:
        """Refuse a reading that is hardly ever meant, with its likely cause."""
        if self.unlikely:
            *others, last = (replace(each, severity="error") for each in self.unlikely)
            advice = "If this is what you mean, add --insist."
            raise UserError([*others, replace(last, message=f"{last.message} {advice}")])


def review_files(files: DataFiles) -> Review:
    """Read the files, and check the result against what is usually meant."""
    data = read_data_files(files)
    if files.marker and files.marker not in data.markers:
        raise UserError(
            f"this file holds {joined(f'{_NOUNS[m]}s' for m in data.markers)}, which cannot be "
            f"read as {_NOUNS[files.marker]}s. Leave --marker out.",
            files.file,
        )
    doubts = [
        *(warning(Code.UNLIKELY_READING, cause) for cause in _unlikely(data, files)),
        *_unused_options(data, files),
        *(replace(each, fix=None) for each in alike_samples(data)),
    ]
    placed = (replace(each, file=str(files.file)) for each in doubts)
    return Review(files, data, (*data.warnings, *placed))


def understood(data: Genotypes) -> dict[str, str]:
    """Say how the data were read and what they hold, as short phrases by topic."""
    told = {topic: phrase for topic, phrase in data.understood if not topic.startswith(CORRECTED)}
    sizes = [sample.size for sample in data.samples]
    males = sum(int(sample.males.sum()) for sample in data.samples)
    samples = listing((f"{name} ({n:,})" for name, n in zip(data.names, sizes, strict=True)), 8)
    unit = "reads" if data.is_pool_seq else "copies"
    rare = f"filtered out below {data.least_count} {unit}, it seems; simulations should match (mac)"
    invariant = f"{data.invariant_sites:,} bases, so a mutation rate is enough to set the scale"
    pools = listing((f"{s.name} ({s.pool_genes:,} gene copies)" for s in data.samples), 8)
    sampled = {
        "individuals": f"{sum(sizes):,}"
        + (f", {males:,} of them male" if males else "")
        + f"; {_missing(data):.1%} of genotypes are missing",
        "samples": f"{len(sizes):,}: {samples}",
    }
    return {
        **({"format": told.pop("format")} if "format" in told else {}),
        "loci": joined(counted(len(own), _NOUNS[marker]) for marker, own in data.markers.items()),
        **told,
        **({"rare alleles": rare} if data.least_count > 1 else {}),
        **({"invariant": invariant} if data.invariant_sites else {}),
        **({"samples": f"{counted(len(sizes), 'pool')}: {pools}"} if data.is_pool_seq else sampled),
    }


def format_of(data: Genotypes) -> Format:
    """Return the format that the data were read as, or AUTO if their reader does not name one."""
    words = dict(data.understood).get("format", "").lower().replace(",", " ").split()
    named = {each.value: each for each in Format}
    # "a table of SNPs" and "DArT SNP report" are not DIYABC's format.
    found = [named[word] for word in map(loose_name, words) if word in named]
    return min(found, key=lambda each: each is Format.SNP, default=Format.AUTO)


def _missing(data: Genotypes) -> float:
    samples = summarise_samples(data)
    return sum(s.missing * s.individuals for s in samples) / sum(s.individuals for s in samples)


def _unlikely(data: Genotypes, files: DataFiles) -> Iterator[str]:
    if data.is_pool_seq:
        return
    sizes = [len(sample.individuals) for sample in data.samples]
    remedy = (
        "Say which column of the map holds the populations, with --map-columns."
        if files.populations
        else "Give a map with --populations, or for a table the columns' roles with --columns."
    )
    if sum(sizes) == 1:
        lost = [each for each in data.warnings if each.code == Code.INDIVIDUALS_LEFT_OUT]
        yield f"only one individual is left, {data.samples[0].individuals[0]}" + (
            f": {lost[0].message}" if lost else ". The file may be cut short, or of another format."
        )
    elif 2 * sizes.count(1) > sum(sizes) > 2:  # two genomes may well be of two populations
        yield (
            f"{sizes.count(1):,} of {sum(sizes):,} individuals each have a population of their own "
            f"({listing(data.names, 3)}), so their names were probably taken for populations. "
            f"{remedy}"
        )
    elif {SEXES.get(name.lower()) for name in data.names} >= {True, False} and len(sizes) <= 3:
        yield f"the populations are {joined(data.names)}, which look like sexes. {remedy}"
    if (missing := _missing(data)) > _MOSTLY_MISSING:
        yield (
            f"{missing:.0%} of the genotypes are missing. Check the missing code (--missing), and "
            "any filter of depth or quality. --max-locus-missing leaves out the sparsest loci."
        )


def _unused_options(data: Genotypes, files: DataFiles) -> Iterator[Finding]:
    given, format = given_options(files), format_of(data)
    for option in READING_OPTIONS:
        if option.name not in given.keys() - {"marker"}:
            continue
        if not option.concerns(format):
            yield warning(Code.UNUSED_OPTION, f"{option.flag} does nothing for this format.")
        elif option.for_pools not in (None, data.is_pool_seq):
            what = "pools" if data.is_pool_seq else "individuals"
            yield warning(Code.UNUSED_OPTION, f"{option.flag} does nothing for {what}.")


def alike_samples(data: Genotypes) -> Iterator[Finding]:
    """Warn of samples whose names look like one name, each with the fix that pools them."""
    sizes = [len(sample.individuals) for sample in data.samples]
    if len(sizes) > limits.SAMPLES or data.is_pool_seq:
        return
    for alike in alike_names(data.names, sizes):
        named = joined(f"'{data.names[index]}' ({sizes[index]:,})" for index in alike)
        yield warning(
            Code.ALIKE_POPULATIONS,
            f"{named} look like one population, misspelt or cut short. If so, pool them.",
            fix=f"pool={'+'.join(str(index + 1) for index in alike)}",
        )
