"""The result of `generate`."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from diyabc.results.result import Result, Sheet


@dataclass(frozen=True, kw_only=True, eq=False)
class Generated(Result):
    """The simulated data files that were written, and their true values.

    `arrays` holds `parameters` and `statistics`, each with a row for each file.
    """

    kind: ClassVar[str] = "generate"

    scenario: str
    folder: str
    files: list[str]
    parameters: list[str]

    def sheets(self) -> dict[str, Sheet]:
        values = np.hstack([self.arrays["parameters"], self.arrays["statistics"]]).tolist()
        rows = [[file, *row] for file, row in zip(self.files, values, strict=True)]
        return {"truth": (["file", *self.parameters, *self.provenance.statistics], rows)}
