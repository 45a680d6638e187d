import argparse
from pathlib import Path

from validation import (
    first_example,
    forests,
    gene_flow,
    outside_data,
    pool_seq,
    search,
    second_example,
    seeds,
    verdicts,
)
from validation.hidden_structure import alarms_and_power
from validation.networks import network_calibration
from validation.page import fill
from validation.pool_rows import pool_rows
from validation.real_data.report import real_data, real_pools
from validation.snp_spread import snp_spread

PARTS = {
    "constant-size": outside_data.constant_size,
    "wrong-scenarios": outside_data.wrong_scenarios,
    "real-data": real_data,
    "real-pools": real_pools,
    "snp-spread": snp_spread,
    "verdicts": verdicts.verdicts,
    "seeds": seeds.ten_seeds,
    "admixture": first_example.full_size,
    "coverage": first_example.coverage,
    "paper-2008": first_example.paper_data,
    "islands": second_example.islands,
    "gene-flow": gene_flow.gene_flow,
    "forests": forests.side_by_side,
    "networks": network_calibration,
    "search": search.random_histories,
    "invasion": search.invasions,
    "snp": forests.snp_example,
    "pool-seq": pool_seq.pool_seq,
    "pool-rows": pool_rows,
    "hidden-structure": alarms_and_power,
}


def main():
    parser = argparse.ArgumentParser(prog="python -m validation")
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; by default all")
    parser.add_argument("--work", type=Path, default=Path(".validation"), help="for the tables")
    parser.add_argument("--cases", type=Path, help="holds DIYABC's paper_2008, snp and poolseq")
    parser.add_argument("--diyabc", type=Path, help="the program 'general' of DIYABC-RF")
    options = parser.parse_args()
    for part in options.parts or PARTS:
        for name, text in PARTS[part](options):
            print(f"{name}\n{text}\n", flush=True)
            fill("validation.md", name, text)


main()
