"""Name the faults of a running pump from a recording of its pressures."""
