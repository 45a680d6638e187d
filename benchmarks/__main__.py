import argparse
import compileall
import tempfile
from pathlib import Path

import diyabc
import diyabc_tui
from benchmarks import cluster, inference, interface, markers, scaling, simulation, size
from benchmarks.rivals import Diyabc, Yardstick
from validation.page import fill, table

PARTS = {
    "simulation": simulation.against_diyabc,
    "migration": markers.migration,
    "markers": markers.other_markers,
    "pool-seq": markers.pool_seq,
    "eight-samples": markers.eight_samples,
    "start": simulation.start,
    "profile": simulation.profile,
    "inference": inference.on_a_million_rows,
    "paper": inference.first_example,
    "forests": inference.forests,
    "networks": inference.networks,
    "scaling": scaling.tenfold,
    "cluster": cluster.overhead,
    "interface": interface.interface,
    "many-snps": interface.many_snps,
    "size": size.million_snps,
}


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; by default all")
    parser.add_argument("--diyabc", type=Path, help="the program 'general' of DIYABC-RF")
    parser.add_argument("--diyabc-2", type=Path, help="that of DIYABC 2.1, which has the analyses")
    parser.add_argument("--cases", type=Path, help="holds DIYABC's projects mixed, snp and poolseq")
    parser.add_argument("--earlier", type=Path, help="a clone of an earlier version, to compare")
    parser.add_argument("--write", action="store_true", help="update the figures in docs/")
    options = parser.parse_args()
    for package in (diyabc, diyabc_tui):  # as an installation would have
        compileall.compile_dir(package.__path__[0], quiet=1)
    programs = [path and path.resolve() for path in (options.diyabc, options.diyabc_2)]
    rival = Diyabc(*programs) if any(programs) else Yardstick()
    rival.cases, rival.earlier = options.cases, options.earlier and options.earlier.resolve()
    for part in options.parts or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            for name, columns, rows in PARTS[part](rival, Path(scratch)):
                print(f"\n{name}\n{table(columns, rows)}", flush=True)
                if options.write:
                    fill(
                        "clusters.md" if part == "cluster" else "performance.md",
                        name,
                        table(columns, rows),
                    )


if __name__ == "__main__":
    main()
