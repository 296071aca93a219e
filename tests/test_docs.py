"""The manual's examples, run as a reader would run them: page by page, in order.

A fence may say `file=NAME` (save the block), `case=NAME` (run it in a copy of that case) and `slow`.
"""

import re
import shlex
import shutil

import pytest

import assess
from tests.cases import ROOT, case

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    for fence, text in re.findall(r"^```(.*?)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL):
        language, *options = fence.split() or [""]
        yield language, dict(option.partition("=")[::2] for option in options), text


def examples():
    for page in PAGES:
        own = [block for block in blocks(page) if "case" not in block[1]]
        if any(language in ("sh", "python") for language, _, _ in own):
            yield pytest.param(own, id=page.stem)
        for block in blocks(page):
            if name := block[1].get("case"):
                yield pytest.param([block], id=f"{page.stem}-{name}", marks=[pytest.mark.slow] * ("slow" in block[1]))


@pytest.mark.parametrize("example", list(examples()))
def test_the_examples_run(example, command, tmp_path, monkeypatch):
    for language, options, text in example:
        if "case" in options:
            monkeypatch.chdir(shutil.copytree(case(options["case"]), tmp_path / "case", copy_function=shutil.copyfile))
            (tmp_path / "case").chmod(0o755)
        if "file" in options:
            (tmp_path / options["file"]).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(text, {})
        elif language == "sh":
            for program, *words in (shlex.split(line, comments=True) for line in text.splitlines()):
                # Drawing is slow, and the browser test covers it.
                code, _, error = command(*words, *["--no-report"] * (words[0] not in ("datasets", "report")))
                assert (program, code) == ("assess", 0), f"{words}: {error}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere_and_no_command_escapes_the_tests(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
    assert not [text for language, _, text in blocks(page) if language != "sh" and re.search("^assess ", text, re.M)]


def test_the_python_page_has_every_public_name():
    text = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert [name for name in assess.__all__ if not re.search(rf"[`.]{name}[(`]", text)] == ["__version__"]
