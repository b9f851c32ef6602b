"""Pictures of studies and of small networks."""
