import argparse
from pathlib import Path

from validation import first_example, second_example
from validation.page import fill

PARTS = {
    "admixture": first_example.full_size,
    "coverage": first_example.coverage,
    "paper-2008": first_example.paper_data,
    "islands": second_example.islands,
}


def main():
    parser = argparse.ArgumentParser(prog="python -m validation")
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; by default all")
    parser.add_argument("--work", type=Path, default=Path(".validation"), help="for the tables")
    parser.add_argument("--paper-2008", type=Path, help="a DIYABC project on datatest1.txt")
    options = parser.parse_args()
    for part in options.parts or PARTS:
        for name, text in PARTS[part](options):
            print(f"{name}\n{text}\n", flush=True)
            fill("validation.md", name, text)


main()
