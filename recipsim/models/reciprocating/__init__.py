"""What every model needs to know of a reciprocating pump's motion and its lines."""
