import os

from hypothesis import settings

from tests.cases import ROOT

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_configure():
    """Drop stale compiled code: numba does not notice a change to a kernel called from another file."""
    if "PYTEST_XDIST_WORKER" in os.environ:
        return
    packages = [ROOT / name for name in ("assess", "tuning", "vpa")]
    kernels = [p for d in packages for p in d.rglob("*.py") if "@kernel" in p.read_text(encoding="utf-8")]
    newest = max((path.stat().st_mtime for path in kernels), default=0)
    for package in packages:
        for cached in package.rglob("*.nbi"):
            if cached.stat().st_mtime < newest:
                cached.unlink(missing_ok=True)
