"""Run from the checkout, on Linux: python -m benchmarks [NAME ...]"""

import compileall
import os
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

# An installed program has its bytecode, whatever PYTHONDONTWRITEBYTECODE says here.
compileall.compile_dir("pvc_desktop", quiet=1)
with TemporaryDirectory() as folder:
    os.environ["PVC_HOME"] = folder
    for name in sys.argv[1:] or ("statement", "window", "reading", "importing", "after_issue", "tender", "limits"):
        print(f"\n## {name}\n")
        import_module(f"benchmarks.{name}").run(Path(folder))
