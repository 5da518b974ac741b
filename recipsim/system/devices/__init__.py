"""The keys of each device."""
