"""Modules written by `make generate`."""
