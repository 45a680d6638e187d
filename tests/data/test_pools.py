"""Pool-seq files of each format give the same reads, and wrong ones say what is wrong."""

import gzip

import numpy as np
import pytest

import diyabc
from diyabc.data.rare_alleles import least_reads
from diyabc.data.reading import cache
from diyabc.data.reading.options import named_files
from diyabc.data.reading.read import read_data_files
from diyabc.data.reading.review import review_files, understood
from diyabc.data.summary import summarise_data
from diyabc.errors import UserError
from diyabc.model.fingerprint import model_digest
from tests.data.test_heterozygotes import change
from tests.data.vcf_files import bcf, read_sites, site, vcf, warned
from tests.support import edit

READS = [[[30, 2], [0, 0]], [[40_000, 300], [0, 1]], [[9, 0], [5, 4]]]
POOL = (
    "Flies <MRC=2>\nPOOL POP_NAME:HAPLOID_SAMPLE_SIZE A:80 B:61\n30 2 0 0\n40000 300 0 1\n9 0 5 4\n"
)
SYNC = (
    "2R\t10\tT\t2:30:0:0:7:0\t.:.:.:.:.:.\n"
    "2R\t11\tA\t9:0:0:0:0:0\t8:0:0:0:0:0\n"
    "2R\t12\tA\t0:1:300:40000:0:1\t0:0:1:0:0:0\n"
    "2R\t13\tA\t9:5:0:0:0:0\t9:0:4:0:0:0\n"
    "2R\t14\tA\t9:5:0:0:0:0\t9:0:0:0:0:3\n"
    "a:1\t1e+05\tN\t0:0:9:0:0:0\t4:0:5:0:0:0\n"
    "X\t5\tA\t9:5:0:0:0:0\t9:0:0:0:0:0\n"
)
SIZES = "A=40,B=61genes"


def reviewed(folder, content, **options):
    path = folder / f"data{len(list(folder.iterdir()))}"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return review_files(named_files(path, **options))


def reads_of(data):
    return np.stack([sample.alleles[0] for sample in data.samples], axis=1).tolist()


def calls_vcf(keys, call, alleles="A G", reads=READS):
    cells = (" ".join(call.format(*pool) if any(pool) else "." for pool in each) for each in reads)
    sites = (site(own, keys, f"1 {n}", alleles) for n, own in enumerate(cells, 1))
    return vcf(*sites, names="A B")


@pytest.mark.parametrize(
    ("content", "pools"),
    [
        (POOL, None),
        (POOL.replace(" ", ";").replace("\n", "\r\n").encode("utf-16"), None),
        (POOL.replace("POP_NAME:HAPLOID_SAMPLE_SIZE", "sizes"), None),
        (SYNC, SIZES),
        ("2R\t1\tN\t.:.:.:.:.:.\t.:.:.:.:.:.\n" * 2500 + SYNC, SIZES),
        (gzip.compress(SYNC.encode()), {"A": 40, "B": "61 genes"}),
        (SYNC.replace("\n", "\r").encode("utf-16"), SIZES),
        ("#chr\tpos\tref\tA\tB\n" + SYNC, "40,61genes"),
        (calls_vcf("GT:AD", "0/0/0/1:{},{}"), SIZES),
        (calls_vcf("AD", "{},0,{}", "A <*>,G"), SIZES),
        (calls_vcf("GT:RD:AD", "0/1:{}:{}"), SIZES),
        (calls_vcf("GT:AO:RO", "0/1:{1}:{0}"), SIZES),
    ],
    ids=lambda value: "",
)
def test_every_format_gives_the_same_pools(tmp_path, content, pools):
    data = reviewed(tmp_path, content, pools=pools).data
    assert reads_of(data) == READS
    assert [(s.name, s.pool_genes) for s in data.samples] == [("A", 80), ("B", 61)]
    assert [(s.individuals, s.missing) for s in summarise_data(data).samples] == [
        (40, 0),
        (31, 1 / 3),
    ]


@pytest.mark.parametrize(("keys", "call"), [("AD", "{},{}"), ("RO:AO", "{}:{}")])
def test_names_choose_among_the_columns_of_bcf(tmp_path, keys, call):
    data = reviewed(tmp_path, bcf(calls_vcf(keys, call, reads=READS[::2])), pools="B=9").data
    assert reads_of(data) == [[[0, 0]], [[5, 4]]]
    assert "no size for A" in warned(data, "individuals-left-out")


def test_what_a_sync_file_loses_is_counted(tmp_path):
    data = reviewed(tmp_path, SYNC, pools=40).data
    assert list(data.index) == ["2R:10", "2R:12", "a:1:100000"]
    assert data.names == ["pool1", "pool2"]
    for reason in ("1 without a variant", "1 with more than two", "1 with deletions", "on X left"):
        assert reason in warned(data, "loci-left-out")


def test_filters_of_coverage(tmp_path):
    assert reads_of(reviewed(tmp_path, POOL, min_coverage=1).data) == READS[1:]
    review = reviewed(tmp_path, SYNC, pools=40, max_coverage=32, max_locus_missing=0)
    assert reads_of(review.data) == READS[::2]
    assert understood(review.data)["filters"] == "at most 32 reads of each pool"
    assert "--max-locus-missing does nothing for pools" in review.findings[-1].message


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (SYNC, {}, "2 pools, but not their sizes. Give the diploid individuals"),
        (SYNC, {"pools": "A=40"}, "1 size, but the file has 2 pools"),
        (SYNC, {"pools": "A=40,50"}, "name every pool"),
        (SYNC, {"pools": "1genes"}, "from 2 to"),
        (SYNC, {"pools": 4, "min_coverage": 10}, "no site has at least 10 reads"),
        (SYNC[:-14], {"pools": 4}, "line 7: .* cut short"),
        (SYNC.replace("8:0", "8:x"), {"pools": 4}, "line 2: '8:x:0:0:0:0' should be"),
        (SYNC.replace("\t12\t", "\t10\t"), {"pools": 4}, "2R:10 is there twice"),
        (POOL.replace("9 0", "9"), {}, "line 5: this SNP has 3 counts, but needs 4"),
        (POOL.replace("9 0", "9 -1"), {}, "line 5: '-1' is no count"),
        (POOL.replace("B:61", "B"), {}, "line 2: 'B' should be"),
        (calls_vcf("AD", "{},{}"), {}, "give their sizes with --pools"),
        (calls_vcf("AD", "{},{}"), {"pools": "a=4"}, "Did you mean 'A'"),
        (calls_vcf("AD", "{}"), {"pools": 4}, "line 3: .*'A' at 1:1 has fewer depths"),
        (calls_vcf("GT", "0/1"), {"pools": 4}, "3 without allele depths"),
    ],
    ids=lambda value: "",
)
def test_wrong_pools(tmp_path, content, options, message):
    with pytest.raises(UserError, match=message):
        reviewed(tmp_path, content, **options)


@pytest.mark.parametrize("genes", [2, 40])
def test_pools_read_as_individuals_are_noticed(tmp_path, genes):
    rng = np.random.default_rng(1)
    share = rng.binomial(genes, rng.beta(0.3, 1, (400, 1)), (400, 2)) / genes
    second = rng.binomial(40, share * 0.98 + 0.01)
    text = calls_vcf("GT:AD", "0/1:{},{}", reads=np.dstack([40 - second, second]))
    assert bool(warned(read_sites(tmp_path, text, "A P\nB P\n"), "looks-pooled")) == (genes > 2)


@pytest.mark.parametrize("coverage", [10, 100, 400, 3000])
def test_only_a_real_filter_of_reads_is_found(coverage):
    rng, copies = np.random.default_rng(2), np.arange(1, 40)
    drawn = rng.choice(copies, 20_000, p=1 / copies / (1 / copies).sum())
    reads = rng.binomial(coverage, drawn / 40)
    minor = np.minimum(reads, coverage - reads)
    assert least_reads(minor) == 1
    assert least_reads(minor[minor >= 4]) == (4 if coverage < 3000 else 1)


def changed(folder, setting):
    change(folder, setting)
    return diyabc.load_project(folder)


def test_a_project_keeps_its_pools_apart_and_outbred(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "CACHED_BYTES", 0)
    (path := tmp_path / "a.sync").write_text(SYNC)
    project = diyabc.new_project(folder := tmp_path / "p", path, pools=SIZES)
    assert reads_of(project.data) == READS
    assert [each.pool_genes for each in project.data.samples] == [80, 61]
    for setting, message in (
        ("pool=1+2", "separate pools"),
        ("samples.1.inbreeding=0.5", "no inbreeding"),
        ('groups.1.statistics=["FISm"]', "no heterozygotes"),
    ):
        before = (folder / "project.toml").read_text()
        with pytest.raises(UserError, match=message):
            changed(folder, setting)
        (folder / "project.toml").write_text(before)
    edit(folder, "A=40", "A=41")
    digests = {model_digest(p, p.scenarios[0]) for p in (project, diyabc.load_project(folder))}
    assert len(digests) == 2


def test_a_pool_file_states_its_least_count(tmp_path):
    (path := tmp_path / "a.snp").write_text(POOL.replace("MRC=2", "MRC=3"))
    assert read_data_files(named_files(path, format="snp")).mac == 3
    assert list(diyabc.new_project(tmp_path / "p", path).data.index) == ["snp2", "snp3"]
