"""PVC Desktop.

Every module here is internal and may change in any release. What is public is the `pvc` command and
the file formats, as `docs/command.md` and `docs/formats.md` describe them.
"""

__version__ = "1.2.0"
