"""What every kind's refusals have in common."""

import pytest

import geomgen


def refusal_of(kind, inputs, cause=None):
    """The error with which a design is refused. Its message matches `cause`, if one is given."""
    with pytest.raises(geomgen.DesignError, match=cause) as caught:
        geomgen.calculate(geomgen.new(kind, **inputs))
    return caught.value


def check_refused(kind, inputs, name, cause=None):
    """The design is refused, and the error names the input to change. Returns its message."""
    error = refusal_of(kind, inputs, cause)
    assert error.input == name and name in str(error)
    return str(error)
