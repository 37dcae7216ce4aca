"""Internal. The window: it asks and shows, with no arithmetic and no SQL."""

import gc

# While the libraries load there is little garbage, so searching for it only slows the start.
gc.set_threshold(100_000)
