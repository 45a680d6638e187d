"""Damaged input ends in a result or a `UserError`, within a cap on time and memory."""

import random
import re
import resource
import signal
from contextlib import contextmanager

import numpy as np
import psutil
import pytest

import diyabc
from diyabc.data.parsing.files import DataFiles
from diyabc.data.reading.read import read_data_files
from diyabc.model.language import parse_history
from tests.data.reading import read
from tests.data.test_every_format import random_data, save
from tests.data.test_formats import NAMED, ONE_ROW, TWO_ROWS
from tests.data.test_markers import SNP, VCF
from tests.data.test_other_programs import ARLEQUIN, DART, GENETIX, NEXUS, PHYLIP, POPMAP
from tests.data.test_snp_containers import SMALL_FILES
from tests.data.vcf_files import bcf, read_sites, site, vcf
from tests.data.writers import WRITERS
from tests.exchange.test_demes import EVENTS, MODEL
from tests.exchange.test_diyabc_import import write_source
from tests.support import genepop_text, slow

NUMBERS = "0 1 2 9 -1 -9 1e999 nan inf 1e-320 99999999999999999999 0.5 ² ٣"
MARKS = (
    'é \0 \ufeff NA Pop <X> <Y> <M> <[ ]> <[]> [ ] ( ) { } " , ; : / = + - . & # > merge G9 true'
)
WORDS = [*NUMBERS.split(), *MARKS.split(), "", " ", "\t", "\n", "\n\n", "9" * 5000]
ROUNDS = [150, slow(5000)]
DATA = [
    *NAMED.values(),
    *SMALL_FILES,
    *(ONE_ROW, TWO_ROWS, SNP, VCF, genepop_text([2, 3], 2), genepop_text([3], 2, "X")),
    "t\nS <A>\nM <M>\nPop\na, <[ACGT][ACNT]> <[AC]>\nb, <[][]> <[A-]>\n",
    ">a_1\nACGT\n>a_2\nACGA\n>c\nAC-T\n",
]


def damaged(rng, text):
    for _ in range(rng.choice([1, 1, 2, 4])):
        by_line = rng.random() < 0.25
        parts = text.splitlines(True) if by_line else re.findall(r"[\w.]+|\W", text)
        parts = parts or [""]
        place, other = rng.randrange(len(parts)), rng.choice(parts)
        word = other if by_line else rng.choice(WORDS)
        match rng.randrange(8):
            case 0:
                del parts[place:]
            case 1 | 2:
                del parts[place]
            case 3 | 4:
                parts.insert(place, word)
            case _:
                parts[place] = word
        text = "".join(parts)
    return text


@contextmanager
def survived(about):
    def too_long(*_):
        raise TimeoutError

    before = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 2**30, before[1]))
    handler = signal.signal(signal.SIGVTALRM, too_long)
    signal.setitimer(signal.ITIMER_VIRTUAL, 20)
    try:
        yield
    except diyabc.UserError as error:
        if not error.problems or not all(0 < len(p.message) < 1000 for p in error.problems):
            pytest.fail(f"no clear message for {about!r}: {error}")
    except Exception as error:
        error.add_note(f"on {about!r}")
        raise
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, handler)
        resource.setrlimit(resource.RLIMIT_AS, before)


@pytest.mark.parametrize("rounds", ROUNDS)
@pytest.mark.slow
def test_data_files(tmp_path, rounds):
    rng, popmap = random.Random(1), tmp_path / "map"
    popmap.write_text("a N F\nb N M\nc S M\n")
    for turn in range(10 * rounds):
        with survived(text := damaged(rng, rng.choice(DATA))):
            read(tmp_path, text, name := f"data{turn}", populations=popmap)
            if turn % 5 == 0:
                diyabc.new_project(tmp_path / str(turn), tmp_path / name, populations=popmap)


@pytest.mark.parametrize("rounds", ROUNDS)
def test_vcf_and_bcf(tmp_path_factory, rounds):
    rng, folder = random.Random(5), tmp_path_factory.mktemp
    rich = site("0/1:3,4:7:PASS:9.5 |0|2:0,0 1/1:.:200:q:. .", "GT:AD:DP:FT:GQ", alleles="A G,*")
    text = vcf(rich, site("1 0/1 0 ./.", at="chrX 0", name="r"), header=["##contig=<ID=1,IDX=0>"])
    for _ in range(rounds):
        binary, place = bytearray(bcf(text)), folder("sites")
        for _ in range(rng.choice([1, 1, 3])):
            binary[-rng.randrange(rng.choice([180, len(binary)]))] = rng.randrange(256)
        for content in (bytes(binary), damaged(rng, text)):
            with survived(content):
                read_sites(place, content, min_depth=2, min_quality=2, max_locus_missing=0.9)


@pytest.mark.parametrize("rounds", ROUNDS)
def test_every_format(tmp_path, rounds):
    rng, sets = random.Random(5), [each.write(random_data(each.marker, 1)) for each in WRITERS]
    sets += 3 * [{"x": ARLEQUIN}, {"x": DART}, {"x": GENETIX}]
    sets += 3 * [{"x": NEXUS} | POPMAP, {"x": PHYLIP} | POPMAP]
    for turn in range(5 * rounds):
        name, whole = rng.choice(list((files := rng.choice(sets)).items()))
        if isinstance(whole, bytes):
            content = damaged(rng, whole.decode("latin-1")).encode("latin-1", "replace")
        else:
            content = damaged(rng, whole)
        path, popmap = save(tmp_path / str(turn), files | {name: content})
        with survived((name, content)):
            read_data_files(DataFiles(path, populations=popmap))


@pytest.mark.parametrize("rounds", ROUNDS)
def test_scenarios(rounds):
    rng = random.Random(2)
    for _ in range(10 * rounds):
        with survived(text := damaged(rng, EVENTS.replace("; ", "\n"))):
            parse_history(text, ["A", "B", "C"])


@pytest.mark.parametrize("rounds", ROUNDS)
@pytest.mark.slow
def test_project_files(small, rounds):
    rng, path = random.Random(3), small.folder / "project.toml"
    whole = path.read_text()
    for _ in range(2 * rounds):
        path.write_text(text := damaged(rng, whole), encoding="utf-8")
        with survived(text):
            if errors := [p for p in diyabc.check(small.folder) if p.severity == "error"]:
                raise diyabc.UserError(errors)


@pytest.mark.parametrize("rounds", ROUNDS)
@pytest.mark.parametrize("name", ["header.txt", "reftable.bin", "model.yaml"])
@pytest.mark.slow
def test_imports(tmp_path, rounds, name):
    rng, source = random.Random(4), write_source(tmp_path / "old")
    (source / "model.yaml").write_text(MODEL)
    whole = (source / name).read_bytes()
    for turn in range(rounds):
        if name == "reftable.bin":
            words = np.frombuffer(whole, "<i4").copy()
            words[rng.randrange(len(words))] = rng.choice(
                [0, -1, 3, 2**31 - 1, rng.getrandbits(31)]
            )
            content = words.tobytes()[: rng.choice([None, None, rng.randrange(len(whole))])]
        else:
            content = damaged(rng, whole.decode()).encode()
        (source / name).write_bytes(content)
        with survived(content):
            diyabc.import_project(source / name if "yaml" in name else source, tmp_path / str(turn))
