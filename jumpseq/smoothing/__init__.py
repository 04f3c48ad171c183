"""Kernels that the methods share."""
