"""Workbooks into sheets, with what their values alone do not tell: merges, errors, hidden parts and formats."""
