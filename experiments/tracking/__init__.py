"""The MLflow store. Only this package imports MLflow, and only after the settings below."""

import logging
import os

# Unless told not to, MLflow sends telemetry and downloads a model catalogue.
os.environ.setdefault("MLFLOW_DISABLE_TELEMETRY", "true")
os.environ.setdefault("MLFLOW_MODEL_CATALOG_URI", "")
os.environ.setdefault("MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT", "true")
os.environ.setdefault("MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR", "false")
os.environ.setdefault("MLFLOW_LOGGING_LEVEL", "WARNING")
# About 12 s of patience with a server, not minutes: a sweep can go on without it.
os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "3")
# These faults also reach us as exceptions.
for _name in "mlflow.store.db.utils", "urllib3.connectionpool":
    logging.getLogger(_name).addFilter(lambda record: False)
