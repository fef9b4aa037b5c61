"""Trunkwise's requests, replies, error codes and limits: a module a model, importing only msgspec."""
