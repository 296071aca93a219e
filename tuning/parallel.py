"""Running many pieces of work on every core, in order, with a progress bar on a terminal."""

import logging
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def tracked(outcomes: Iterable[Outcome], description: str, total: int) -> Iterable[Outcome]:
    if not logging.getLogger("assess").isEnabledFor(logging.INFO):
        return outcomes
    from rich.console import Console
    from rich.progress import track

    return track(outcomes, description, total, console=Console(stderr=True), transient=True)


def in_parallel(
    work: Callable[[Item], Outcome], items: Sequence[Item], jobs: int | None, description: str
) -> list[Outcome]:
    """Threads suffice, and start at once: the compiled models release the GIL."""
    from joblib import Parallel, delayed

    size = min(max(len(items) // 50, 1), 50)
    batches = [items[first : first + size] for first in range(0, len(items), size)]
    runner = Parallel(jobs or -1, prefer="threads", return_as="generator")
    finished = runner(delayed(lambda batch: [work(item) for item in batch])(batch) for batch in batches)
    return [outcome for batch in tracked(finished, description, len(batches)) for outcome in batch]
