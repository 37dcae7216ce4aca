"""What pvc.exe runs."""

import sys

from pvc_desktop.cli.main import main

sys.exit(main())
