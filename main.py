"""Opens the window from a checkout, first setting up its libraries if this Python lacks them."""

import runpy
import sys
from pathlib import Path

if __name__ == "__main__":
    try:
        from pvc_desktop.ui.app import main
    except ImportError:
        runpy.run_path(str(Path(__file__).parent / "packaging" / "run.py"), run_name="__main__")
    else:
        sys.exit(main())
