"""Internal. Any file or pasted text, as sheets of cells."""
