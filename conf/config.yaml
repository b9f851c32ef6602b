# What every sweep starts from. schema.py lists the keys; a preset in experiment/ fills them in.
# Hydra's own settings start from hydra_defaults.py, so that a preset can override them.
defaults:
  - csplab_schema
  - instance: null
  - algorithm: null
  - search: null
  - _self_
  - experiment: null
