import pytest

import assess


@pytest.fixture
def template(tmp_path):
    assess.datasets("wbft-1990", copy=tmp_path / "mine")
    return tmp_path / "mine"
