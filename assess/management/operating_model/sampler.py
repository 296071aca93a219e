"""NumPyro's no-U-turn sampler, in coordinates that a Hessian has made round."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from numpyro.diagnostics import effective_sample_size, split_gelman_rubin
from numpyro.infer import NUTS

from assess.management.operating_model.model import Array
from tuning.parallel import tracked
from vpa.arrays import Flags, Floats, Integers

FIRST_STEP = 0.1  # in standard errors; the warm-up tunes it
START_SPREADS = (1.0, 0.5, 0.25, 0.1, 0.0)  # in standard errors


@dataclass(frozen=True)
class SamplerSettings:
    chains: int
    warmup: int
    samples: int  # kept from each chain
    target_acceptance: float
    max_tree_depth: int


class Target(NamedTuple):
    """A posterior, and its normal approximation: mode + basis @ z, where z is standard normal."""

    objective: Callable[[Array], Array]  # the negative log density
    mode: Floats
    basis: Floats


class Chains(NamedTuple):
    """By chain and sample, without the warm-up."""

    x: Floats
    divergent: Flags
    steps: Integers  # of the leapfrog


def sample(target: Target, settings: SamplerSettings, seed: int) -> Chains:
    rounds = settings.warmup + settings.samples
    kept = list(tracked(iterations(target, settings, seed), "MCMC", rounds))[settings.warmup :]
    return Chains(*(np.stack(field, axis=1) for field in zip(*kept, strict=True)))


def iterations(target: Target, settings: SamplerSettings, seed: int) -> Iterator[tuple[Floats, Flags, Integers]]:
    """Each chain's position, divergence and number of steps, after every iteration from the first of the warm-up."""
    basis = jnp.asarray(target.basis)
    kernel = NUTS(
        potential_fn=jax.jit(lambda z: target.objective(target.mode + basis @ z)),
        step_size=FIRST_STEP,
        adapt_mass_matrix=False,  # a short warm-up cannot better the Hessian
        target_accept_prob=settings.target_acceptance,
        max_tree_depth=settings.max_tree_depth,
    )
    begin = jax.jit(lambda key, z: kernel.init(key, settings.warmup, z))
    advance = jax.jit(lambda state: kernel.sample(state, (), {}))
    states = [_first_state(begin, np.random.default_rng([seed, 5, chain]), target) for chain in range(settings.chains)]
    for _ in range(settings.warmup + settings.samples):
        # As NumPy arrays the first states have the types of the later ones, and so one compilation serves.
        states = [advance(state) for state in jax.device_get(states)]
        yield (
            target.mode + np.array([state.z for state in states]) @ target.basis.T,
            np.array([state.diverging for state in states]),
            np.array([state.num_steps for state in states]),
        )


def _first_state(begin: Callable[..., Any], rng: np.random.Generator, target: Target) -> Any:
    """Chains start apart, as R-hat needs, but nearer the mode where the normal approximation fails badly."""
    key = jax.random.PRNGKey(rng.integers(2**31))
    z = rng.standard_normal(len(target.mode))
    at_mode = begin(key, 0 * z).potential_energy
    for spread in START_SPREADS:
        state = begin(key, spread * z)
        if state.potential_energy - at_mode < len(z) + 10:  # a normal posterior gives about len(z) / 2
            break
    return state


def mixing(values: Floats) -> tuple[Floats, Floats]:
    """Split R-hat and the effective sample size, of values by chain, sample and quantity.

    Chains that never moved have an infinite R-hat and no effective sample.
    """
    with np.errstate(invalid="ignore", divide="ignore"):
        r_hat = split_gelman_rubin(values)
        size = effective_sample_size(values)
    return np.where(np.isnan(r_hat), np.inf, r_hat), np.where(size > 0, size, 0)
