"""Internal. Bills of quantities and despatch registers, from a sheet to a plan and then to the books."""
