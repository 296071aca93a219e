import os
import re
from functools import cache

from hypothesis import settings

from tests.cases import ROOT

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests already run on every core
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@cache
def last_change(source):
    """When a file of kernels, or any such file that it imports, was last changed."""
    text = source.read_text(encoding="utf-8") if source.is_file() else ""
    if "@kernel" not in text:
        return 0
    imports = re.findall(r"^from ([\w.]+) import (\w*)", text, re.MULTILINE)
    names = [name for module, first in imports for name in (module, f"{module}.{first}")]
    return max(source.stat().st_mtime, *(last_change(ROOT / f"{name.replace('.', '/')}.py") for name in names))


def pytest_configure():
    """Drop stale compiled code: numba does not notice a change to a kernel called from another file."""
    if "PYTEST_XDIST_WORKER" not in os.environ:
        for cached in (path for package in ("assess", "tuning", "vpa") for path in (ROOT / package).rglob("*.nbi")):
            if cached.stat().st_mtime < last_change(cached.parent.parent / f"{cached.name.split('.')[0]}.py"):
                cached.unlink(missing_ok=True)
