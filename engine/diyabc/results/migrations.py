"""Brings the values of a result saved in an earlier format up to the present one."""

from typing import Any

from diyabc.findings import Code, findings_json, warning

#: Format 1 held warnings as bare sentences. These words tell their codes.
_CODES_BY_WORDS = {
    "lie outside what": Code.OUT_OF_REACH,
    "Taken together": Code.MISFIT,
    "almost never match": Code.OUT_OF_REACH,
    "because they do not vary": Code.CONSTANT_STATISTICS,
    "few for a regression": Code.FEW_ROWS,
    "still falling": Code.FEW_TREES,
    "nearest rows is from": Code.ABSENT_SCENARIO,
    "perfectly from the rest": Code.PERFECT_SEPARATION,
    "choice as open": Code.METHODS_DISAGREE,
    "say almost nothing": Code.UNINFORMED,
    "piled against": Code.AT_PRIOR_BOUND,
    "fall outside its": Code.OUTSIDE_PRIOR,
    "break the condition": Code.BROKEN_CONDITION,
    "breaks a condition": Code.BROKEN_CONDITION,
    "Ignored, as no part": Code.UNUSED_VALUE,
    "has no row like them": Code.TRUTH_OUTSIDE_PRIOR,
    "true values of 0": Code.ZERO_TRUTH,
}
_FOREST = (
    "This result is possibly affected by a fault of the version that made it: where many rows had "
    "the same statistics, its forests were too sure, and understated their errors. Run it again."
)


def from_format_1(values: dict[str, Any]) -> dict[str, Any]:
    """Give each warning its code, and mark what forests made, since those could see the answer."""
    findings = [
        warning(next((c for w, c in _CODES_BY_WORDS.items() if w in text), Code.BAD_INPUT), text)
        for text in values["warnings"]
    ]
    if "trees" in values["provenance"]["settings"]:
        findings.append(warning(Code.OUTDATED_FOREST, _FOREST))
    return values | {"findings": findings_json(findings)}
