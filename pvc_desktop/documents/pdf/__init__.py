"""Internal. Drawing statements and letters, and reading a PDF back."""
