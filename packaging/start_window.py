"""What pvc-desktop.exe runs."""

import sys

from pvc_desktop.ui.app import main

sys.exit(main())
