"""Internal. Statements, lots and index values as workbooks and CSV."""
