"""A kernel gives its answer whatever has become of its cache."""

import importlib.util
import shutil
import sys

import pytest
from numba.core import caching, config

SOURCE = """from vpa.compiled import kernel

@kernel
def doubled(x):
    return 2 * x
"""


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    """Imports a tiny kernel anew, as another run would."""
    (tmp_path / "tiny.py").write_text(SOURCE)
    monkeypatch.setattr(config, "CACHE_DIR", "")

    def load():
        spec = importlib.util.spec_from_file_location("tiny", tmp_path / "tiny.py")
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "tiny", module)
        spec.loader.exec_module(module)
        return module.doubled

    return load


def came_from_the_cache(kernel):
    assert kernel(21) == 42
    return bool(kernel.stats.cache_hits)


DAMAGE = {
    "emptied": lambda content: b"",
    "cut short": lambda content: content[:100],
    "zeroed": lambda content: bytes(len(content)),
    "a hole": lambda content: content[:300] + bytes(50) + content[350:],
}


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_entry_is_compiled_again_and_mended(fresh_kernel, tmp_path, suffix, damage):
    assert not came_from_the_cache(fresh_kernel())
    [file] = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert not came_from_the_cache(fresh_kernel())
    assert came_from_the_cache(fresh_kernel())


def test_with_no_folder_to_write_in(fresh_kernel, tmp_path, monkeypatch):
    (tmp_path / "__pycache__").touch()
    for variable in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(variable, str(tmp_path / "__pycache__"))
    assert not came_from_the_cache(fresh_kernel())
    assert not list(tmp_path.rglob("*.nbi"))


def test_a_folder_that_is_lost_during_the_run(fresh_kernel, tmp_path):
    kernel = fresh_kernel()
    shutil.rmtree(tmp_path / "__pycache__")
    (tmp_path / "__pycache__").touch()
    assert not came_from_the_cache(kernel)


def test_a_full_disk(fresh_kernel, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(caching.IndexDataCacheFile, "_save_data", full)
        assert not came_from_the_cache(fresh_kernel())
    assert not came_from_the_cache(fresh_kernel())
    assert came_from_the_cache(fresh_kernel())
