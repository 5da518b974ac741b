"""From a case to the rows of numbers that the solver marches."""
