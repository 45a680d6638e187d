"""Chooses the format in which a data set is written."""

from diyabc.data.formats.genepop_writer import genepop_text
from diyabc.data.formats.pools.diyabc import pool_text
from diyabc.data.formats.snp import snp_text
from diyabc.data.genotypes import Genotypes, Marker
from diyabc.errors import UserError


def data_suffix(data: Genotypes) -> str:
    """Return the suffix of the file that `data_text` makes: .snp, .mss or .gen."""
    if Marker.SNP in data.markers and len(data.markers) > 1:
        raise UserError("no file format holds SNPs together with sequences. Drop one of the two.")
    if Marker.SNP in data.markers:
        return ".snp"
    return ".mss" if Marker.SEQUENCE in data.markers else ".gen"


def data_text(data: Genotypes, for_diyabc: bool = False) -> str:
    """Return the text of a data file: DIYABC's SNP or POOL format, and otherwise Genepop."""
    if data.is_pool_seq:
        return pool_text(data)
    return snp_text(data) if data_suffix(data) == ".snp" else genepop_text(data, for_diyabc)
