"""Internal. The PDF, its signature and the workbook."""

import warnings

# pyHanko imports a class that cryptography has deprecated. No user can act on that.
warnings.filterwarnings("ignore", "DSA is deprecated")
