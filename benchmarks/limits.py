"""How soon a file past a limit is refused, as a whole process under a cap on memory."""

import subprocess
import sys
from pathlib import Path
from time import perf_counter

from pvc_desktop.workflows.database.books import Books
from tests import oversized


def run(folder: Path) -> None:
    books = Books(folder / "limits.pvc")
    print("| file | refused after |\n|---|---|")
    for name in oversized.OVERSIZED:
        command, words = oversized.write(name, folder / "large")
        line = [sys.executable, "-m", "pvc_desktop.cli", "--db", str(books.path), command, str(folder / "large")]
        start = perf_counter()
        done = subprocess.run(line, capture_output=True, text=True, preexec_fn=oversized.capped, check=False)
        if done.returncode != 1 or words not in done.stderr:
            raise SystemExit(f"{name} was not refused as it should be: {done.stderr[:300]}")
        print(f"| {name} | {perf_counter() - start:.2f} s |")
