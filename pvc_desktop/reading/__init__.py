"""Internal. Files and pasted text, turned into index values and lots."""
