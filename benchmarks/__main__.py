import argparse
import tempfile
from pathlib import Path

from benchmarks.rivals import Diyabc, Yardstick
from benchmarks.simulation import compare_simulation


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("--diyabc", type=Path, help="DIYABC's program 'general'")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        rival = Diyabc(options.diyabc.resolve()) if options.diyabc else Yardstick()
        compare_simulation(rival, Path(scratch))


main()
