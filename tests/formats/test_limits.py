"""Past a limit there is a plain refusal, under a cap on memory. `benchmarks/limits.py` shows how soon."""

import os

import pytest

from tests import oversized
from tests.support import ORDER, child, finished


@pytest.mark.parametrize("name", oversized.OVERSIZED)
def test_a_file_past_a_limit_is_refused_plainly(pvc, name):
    command, words = oversized.write(name, path := pvc.folder / "large")
    result = finished(
        child("--db", pvc.path, command, path, preexec_fn=oversized.capped if os.name == "posix" else None)
    )
    assert result.code == 1 and words in result.err, result.err[:500]
    assert len(result.err.splitlines()) <= 55 and "unexpected" not in result.err


def test_a_list_of_faults_says_how_many_more_there_are(order):
    rows = "".join(f"{n},E1,many,2017-06-05\n" for n in range(10, 90))
    lines = order.refused(
        "import-lots", "PO/1", order.file("a.csv", "lot,item,quantity,notified\n" + rows)
    ).splitlines()
    assert (len(lines), lines[-1]) == (51, "And 30 more.")


def test_dots_and_long_words_in_text_and_comments_are_no_keys(pvc):
    dotted = "I.S." * 40 + "x" * 300
    item = f"# {dotted}\ndescription = '''\nIt's \"{dotted}'''\nunit = \"\\\"{dotted}\""
    pvc("import-contract", pvc.file("a.toml", ORDER.format(top=f'title = """\n{dotted}"""', terms="", item=item)))
    assert pvc("export-contract", "PO/1").out.count(dotted) == 3
