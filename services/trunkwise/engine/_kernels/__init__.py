"""Numerical kernels that several models share. They trust their arguments."""
