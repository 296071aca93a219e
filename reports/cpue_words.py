"""The families, terms and columns of a CPUE result, in words."""

import re

FAMILIES = {
    "lognormal": "lognormal",
    "delta_lognormal": "delta-lognormal",
    "delta_gamma": "delta-gamma",
    "presence": "presence-only",
    "poisson": "Poisson",
    "negative_binomial": "negative binomial",
    "tweedie": "Tweedie",
}
COLUMNS = {"lat5": "5° latitude", "lon5": "5° longitude", "lat": "latitude", "lon": "longitude"}
COVARIATES = {
    "numeric": "{name} (linear)",
    "log": "log of {name}",
    "sqrt": "square root of {name}",
    "poly": "{name} (polynomial of degree {size})",
    "spline": "{name} (spline of {size} terms)",
}
HEADINGS = {
    "ls_mean": "mean on the log scale",
    "se": "its standard error",
    "lower": "lower 95% limit",
    "upper": "upper 95% limit",
    "nominal": "nominal CPUE",
    "df": "degrees of freedom",
    "share": "share explained",
    "p": "p-value",
    "presence": "chance of a catch",
    "geometric_mean": "from the least-squares mean",
    "positive": "CPUE if there is a catch",
    "presence_of_mean_logit": "chance at the mean log odds",
    "ratio": "last year over first",
    "score": "log score of the catch",
    "behind_best": "behind the best",
    "behind_best_se": "its standard error",
    "presence_score": "log score of presence",
    "distance": "residuals' distance from normal",
    "pearson": "variance, observed over modelled",
    "w0.5": "blend with weight 0.5",
    "w0.8": "blend with weight 0.8",
}
PARAMETERS = {"theta": "negative binomial θ", "power": "Tweedie power", "residual sd": "residual standard deviation"}


def term_in_words(term: str) -> str:
    """A term as a formula writes it, such as `year:poly(depth, 2)` or `(1|vessel)`."""
    random = re.fullmatch(r"\(1\|(.*)\)", term)
    if random:
        return f"{term_in_words(random[1])} (random)"
    return " × ".join(_variable_in_words(variable) for variable in term.split(":"))


def _variable_in_words(variable: str) -> str:
    call = re.fullmatch(r"(\w+)\((.+?)(?:, (\d+))?\)", variable)
    if call and call[1] in COVARIATES:
        return COVARIATES[call[1]].format(name=_variable_in_words(call[2]), size=call[3])
    return COLUMNS.get(variable, variable.strip("`").replace("_", " "))


def filter_in_words(step: str) -> str:
    on_column = re.fullmatch(r"(.+) (not selected|excluded)", step)
    if on_column:
        step = f"{_variable_in_words(on_column[1])} {on_column[2]}"
    return capitalised(step)


def parameter_in_words(parameter: str) -> str:
    if parameter.startswith("sd of "):
        return f"standard deviation of {term_in_words(parameter.removeprefix('sd of '))}"
    return PARAMETERS.get(parameter, parameter)


def listed(words: list[str]) -> str:
    """As "a, b and c"."""
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"


def capitalised(words: str) -> str:
    return words[:1].upper() + words[1:]
