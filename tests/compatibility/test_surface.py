"""The public surface is what surface.txt lists: no less, and no more."""

import configparser
from pathlib import Path

import pytest

import csplab
from csplab.custom import PlainNetwork
from tests.compatibility import surface
from tests.experiments import conftest

cli = conftest.cli
LISTED = configparser.ConfigParser(allow_no_value=True, delimiters="\0")
LISTED.optionxform = str
LISTED.read(Path(__file__).with_name("surface.txt"), "utf-8")


def compare(section, found):
    listed, found = set(LISTED[section]), set(found)
    assert sorted(listed - found) == [], "this is gone or has changed, which breaks programs"
    assert sorted(found - listed) == [], "list this in surface.txt if it is to stay for ever"


@pytest.mark.parametrize("section", ["exported", "commands", "names", "config_keys"])
def test_what_is_declared(section):
    compare(section, getattr(surface, section)())


def test_members():
    examples = {
        "Graph": csplab.Graph(0, []),
        "Interrupted": csplab.Interrupted(None),
        "PlainNetwork": PlainNetwork([], {}),
    }
    found = [surface.member(each.partition("(")[0], examples) for each in LISTED["members"]]
    compare("members", filter(None, found))


def test_json_fields(cli):
    compare("json_fields", surface.json_fields(cli))
