"""Internal. Checks a PDF's pages and signature."""
