"""What a user's own algorithm must meet to be registered."""

import pytest

import csplab
from csplab.custom import Ac3, ValueConsistency, register


class Silent(ValueConsistency):
    def is_consistent(self, x, a):
        self.survives_assignment(x, a)


class Heir(Silent):
    pass


class HalfSilent(Ac3):
    def has_support(self, arc, a):
        if not a:
            return None
        return True


@pytest.mark.parametrize("cls", [Silent, Heir, HalfSilent])
def test_a_test_that_can_give_none_is_refused(cls):
    with pytest.raises(csplab.InputError, match=r"Silent\.\w+ can end without returning a value"):
        register("silent")(cls)
