"""A measured trace beside the simulation, and the keys that fit it."""
