"""Measures runs in isolated processes, on this machine or on others."""
