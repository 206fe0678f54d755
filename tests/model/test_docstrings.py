"""Every public function says what each of its parameters is."""

import inspect

import pytest

import components.reports
import solver
import solver.io


@pytest.mark.parametrize("package", [solver, solver.io, components.reports])
def test_public_functions_describe_their_parameters(package):
    for name in package.__all__:
        if inspect.isfunction(function := getattr(package, name)):
            assert function.__doc__, name
            listed = inspect.getdoc(function).partition("Args:\n")[2].splitlines()
            described = [line.split(":")[0].strip(" *") for line in listed if line[4] != " "]
            assert described == list(inspect.signature(function).parameters), name
