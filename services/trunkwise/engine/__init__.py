"""The mathematics, as a library: a package a model, and in it a function a route.

Each function takes the route's fields as keywords, checks them as the service does, and returns the
route's reply. Only the names in each package's `__all__` are public.
"""
