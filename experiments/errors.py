"""The error for work that started and did not succeed, and what no message may show."""

import re


class JobError(Exception):
    """The command ends with this message and exit status 1."""


def without_passwords(text: str) -> str:
    return re.sub(r"://[^/@\s]*@", "://", text)
