"""A calculation by hand: its formulas, their units, and the record of its steps."""
