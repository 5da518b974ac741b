"""The highest speed at which a reciprocating pump neither separates nor loses flow."""
