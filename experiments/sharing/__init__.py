"""Moves a study between stores: as one file, into a store, and run again."""
