"""The steady flow in any network, which every model starts from."""
