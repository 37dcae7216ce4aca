"""A statement that matched always will, whatever is reworded or corrected later."""

import re
import shutil
from dataclasses import replace
from hashlib import sha256

import pytest
import tomli_w

from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.formats import genuine
from pvc_desktop.formats.built_in import built_in
from pvc_desktop.locations import shipped
from pvc_desktop.wording import layouts
from pvc_desktop.workflows.statements.verify import verify
from tests.support import ROOT

RELEASED = sorted((ROOT / "tests" / "released").glob("[23]/*.pdf"))


@pytest.fixture
def reworded(tmp_path, monkeypatch):
    """A later layout, in which every one of the words is another."""
    words = {}
    for key, text in layouts.layout_in_use().words.items():
        part, _, name = key.partition(".")
        words.setdefault(part, {})[name] = f"New {text}"
    shutil.copytree(shipped("resources") / "layouts", tmp_path / "layouts")
    (tmp_path / "layouts" / "later.toml").write_text(tomli_w.dumps(words), encoding="utf-8")
    monkeypatch.setattr(layouts, "shipped", lambda _: tmp_path)
    monkeypatch.setattr(layouts, "NAMES", (*layouts.NAMES, "later"))


@pytest.fixture
def corrected(monkeypatch):
    """Every built-in series has another name, and every clause another fixed part."""
    ours = built_in()
    series = {key: replace(each, name=f"{each.name}, corrected") for key, each in ours.series.items()}
    clauses = {key: replace(each, fixed=each.fixed + 1) for key, each in ours.clauses.items()}
    monkeypatch.setattr(genuine, "built_in", lambda: replace(ours, series=series, clauses=clauses))


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_released_statement_matches_after_rewording_and_corrections(path, reworded, corrected):
    verdict = verify(path.read_bytes())
    assert (verdict.arithmetic, verdict.pages, verdict.passed) == ("agrees", "match", True)
    assert any("as an earlier release had it" in caution for caution in verdict.cautions())


def test_a_new_statement_takes_the_new_words_and_matches_too(order, reworded):
    order("statement", "PO/1", "--issue", "--pdf", order.folder / "a.pdf")
    pdf = (order.folder / "a.pdf").read_bytes()
    assert "New Payable by the purchaser" in pdfium.text(pdf)
    assert (verify(pdf).layout.name, verify(pdf).pages) == ("later", "match")


@pytest.mark.parametrize(("name", "digest"), [("A4-1", "20aeb2335d5cfee5"), ("A4-2", "87e40c7beb13f75a")])
def test_a_released_layout_is_never_edited(name, digest):
    text = (shipped("resources") / "layouts" / f"{name}.toml").read_text(encoding="utf-8")
    assert sha256(text.encode()).hexdigest()[:16] == digest


def test_the_code_says_only_words_that_the_layout_has():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "pvc_desktop").rglob("*.py"))
    said = set(re.findall(r'\bsay\(\s*["\']([a-z_]+\.[a-z_]+)["\']', source))
    assert len(said) > 80
    assert said <= layouts.layout_in_use().words.keys()


def test_every_built_in_definition_is_on_record():
    """Add the lines that this lacks to resources/released.jsonl. None is ever taken out."""
    assert set(genuine.as_released(built_in())) - set(genuine.released_lines()) == set()
