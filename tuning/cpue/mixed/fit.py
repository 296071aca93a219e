"""A GLM refitted with random intercepts."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from tuning.cpue.distributions import Distribution
from tuning.cpue.glm import Glm, spanned
from tuning.cpue.mixed.equations import Intercepts
from tuning.cpue.mixed.groupings import check_levels, check_not_spanned, check_sds_of_presence
from tuning.cpue.mixed.laplace import fit_laplace
from tuning.cpue.mixed.likelihood import Errors, Likelihood
from tuning.cpue.mixed.reml import fit_reml
from vpa.arrays import Floats, Integers
from vpa.errors import InputError


def fit_mixed(
    matrix: sparse.csr_array, response: Floats, distribution: Distribution, groupings: dict[str, Integers], fixed: Glm
) -> Glm:
    """`fixed` is the fit without the intercepts. It serves as an offset, so what is estimated is the change from it.

    Records that it fits at a limit of 0 or 1 stay there whatever the intercepts are, and take no part.
    """
    check_levels(groupings, distribution)
    used = ~fixed.at_limit
    if not used.any():
        raise InputError(f"The fixed terms fit every record exactly. Drop {' and '.join(groupings)}.")
    informative = matrix if used.all() else matrix[used]
    free, factor, _ = spanned((informative.T @ informative).toarray())
    informative = informative[:, free]
    check_not_spanned({name: codes[used] for name, codes in groupings.items()}, informative, factor)

    names = sorted(groupings, key=lambda name: -groupings[name].max())
    sizes = np.array([groupings[name].max() + 1 for name in names])
    intercepts = Intercepts([groupings[name][used] for name in names], sizes)
    if distribution.name == "normal":
        found = fit_reml(informative, response - fixed.linear, intercepts)
    else:
        scale = fixed.distribution.best_scale(response[used], fixed.linear[used])
        errors = Errors(fixed.distribution, scale, distribution.has_shape and distribution.shape is None)
        found = fit_laplace(Likelihood(informative, response[used], fixed.linear[used], intercepts), errors)

    sds = {name: float(found.sds[names.index(name)]) for name in groupings}
    if distribution.name == "binomial":
        check_sds_of_presence(sds)
    change = np.zeros(len(free))
    change[free] = found.coefficients
    covariance = np.zeros(fixed.covariance.shape)
    covariance[np.ix_(free, free)] = found.covariance
    effects = dict(zip(names, intercepts.split(found.effects), strict=True))
    return replace(
        fixed,
        coefficients=fixed.coefficients + change,
        covariance=covariance,
        distribution=found.distribution,
        linear=fixed.linear + matrix @ change + sum(effects[name][codes] for name, codes in groupings.items()),
        deviance=found.deviance,
        dispersion=found.dispersion,
        converged=found.converged,
        random_sd=sds,
        random_effects={name: effects[name] for name in groupings},
        marginal_likelihood=found.log_likelihood,
    )
