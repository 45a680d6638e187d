"""Reads how inbred each sample is."""

from diyabc.errors import UserError
from diyabc.model.priors import Prior
from diyabc.project_file.read_priors import read_prior
from diyabc.project_file.setting import Setting


def read_inbreeding(samples: Setting) -> dict[int, Prior]:
    """Return the prior of each sample that may be inbred, by its number from 1."""
    priors = {}
    for number, item in enumerate(samples.items(), 1):
        if (setting := item["inbreeding"]).value is not None:
            with setting.reporting("inbreeding: "):
                prior = read_prior(setting)
                if not 0 <= prior.min <= prior.max <= 1:
                    raise UserError("it is a chance, and must lie between 0 and 1.")
                if prior.max > 0:
                    priors[number] = prior
    return priors
