"""The field that names the panel in which SNPs were discovered."""

import csv
import io
from collections.abc import Sequence

from diyabc.editing.document import Values
from diyabc.model.panel import Panel, panel_value, panel_words, parse_panel
from diyabc_tui.widgets.fields import Answers, Field

_HELP = (
    "SNPs were chosen for varying in these samples, as in: A, B. For 2 individuals outside the "
    "data, write B:2 if they are of B's population, or 4:2 if of population 4 of every scenario."
)


def discovery_field(panel: Panel, samples: Sequence[str]) -> Field:
    csv.writer(text := io.StringIO(), lineterminator="").writerow(panel_words(panel, samples))
    return Field("discovery", "Discovered in", text.getvalue(), _HELP, placeholder="no panel")


def set_discovery(entry: Values, answers: Answers, samples: Sequence[str]) -> None:
    words = next(csv.reader([answers["discovery"]], skipinitialspace=True), [])
    if panel := parse_panel([word for word in words if word.strip()], samples):
        entry["discovery"] = panel_value(panel, samples)
    else:
        entry.pop("discovery", None)
