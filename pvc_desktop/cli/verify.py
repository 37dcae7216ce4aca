"""`pvc verify`."""

import sys
from argparse import Namespace
from pathlib import Path

from pvc_desktop.cli.arguments import Commands, json_option
from pvc_desktop.cli.output import print_json, warn
from pvc_desktop.errors import Refused
from pvc_desktop.files import check_output, read_file, write_output
from pvc_desktop.formats.results import workings_json
from pvc_desktop.notation.numbers import paise
from pvc_desktop.notation.words import listed
from pvc_desktop.wording import explain
from pvc_desktop.wording.statement_text import title_of, total_in_brief


def add_commands(commands: Commands) -> None:
    command = commands.add("verify", _verify, "check a statement's arithmetic, pages and signature", "file")
    command.add_argument("--pdf", type=Path, metavar="COPY", help="write a fresh copy, drawn from the data")
    command.add_argument("--strict", action="store_true", help="fail unless a trusted signer signed these very pages")
    json_option(command)


def _show_progress(done: int, count: int) -> None:
    text = f"Comparing page {done + 1} of {count}"
    print(text if done + 1 < count else " " * len(text), end="\r", file=sys.stderr, flush=True)


def _verify(arguments: Namespace) -> int:
    from pvc_desktop.workflows.statements import verify as checking

    pdf = read_file(arguments.file)
    if arguments.pdf:
        check_output(arguments.pdf)
        if arguments.pdf.exists() and arguments.pdf.samefile(arguments.file):
            raise Refused("The copy would replace the file that is being checked. Give it another name.")
    verdict = checking.verify(pdf, _show_progress if sys.stderr.isatty() else None)
    if arguments.pdf:
        write_output(arguments.pdf, checking.fresh_copy(verdict))
    checked, signature = verdict.statement, verdict.signature
    if arguments.json:
        print_json(
            {
                "verdict": verdict.opening,
                "arithmetic": verdict.arithmetic,
                "pages": verdict.pages,
                "signature": signature.state,
                "total": paise(checked.total),
                "trusted": signature.trusted,
                "signer": signature.signer,
                "number": checked.number,
                "differences": [*verdict.differences, *verdict.page_faults],
                "later": [{"kind": each.kind, "signer": each.signer or None} for each in signature.later],
                "cautions": verdict.cautions(),
                "workings": workings_json(checked),
            }
        )
    else:
        print(verdict.opening)
        print(f"{title_of(checked)}, {checked.number or 'not issued'}. {total_in_brief(checked)}")
        print(f"The arithmetic {verdict.arithmetic}.", *explain.link_notes(checked.workings, checked.library), sep="\n")
        print(*explain.linked_values(checked.workings), verdict.pages_text, sep="\n")
        print(f"{verdict.signature_text} {verdict.trust_text}".strip())
    warn([*verdict.differences[:50], *verdict.page_faults, *verdict.cautions()])
    warn([signature.state in ("broken", "unchecked") and verdict.signature_text])
    if arguments.strict and verdict.passed and verdict.short_of_proof:
        warn([f"It does not pass --strict: {listed(verdict.short_of_proof)}."])
        return 1
    return 0 if verdict.passed else 1
