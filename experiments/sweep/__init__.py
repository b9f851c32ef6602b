"""Hydra multiruns: composed, planned and checked whole, then launched."""
