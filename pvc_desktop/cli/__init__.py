"""Internal. The code behind the `pvc` command."""
