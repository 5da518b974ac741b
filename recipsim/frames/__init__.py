"""What the functions return, as tables for pandas and datasets for xarray. Neither is imported until it is needed."""
