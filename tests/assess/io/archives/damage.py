"""One line of an archive spoilt at random."""

import contextlib

from hypothesis import strategies as st

import assess
from assess.commands.vpa.run import vpa_study


def read_after_damage(entry, names, data):
    path = entry.parent / data.draw(st.sampled_from(names))
    lines = path.read_text().split("\n")
    k = data.draw(st.integers(0, len(lines) - 1))
    lines[k] = data.draw(
        st.sampled_from(["", "x", "-1", "0", "1e999", "2000 1", lines[k][: len(lines[k]) // 2], "9" + lines[k]])
    )
    path.write_text("\n".join(lines))
    with contextlib.suppress(assess.InputError):
        assert "catch" in vpa_study(entry, None).settings["stock"]
