"""The independent checker: one named function a rule, sharing nothing with the engines."""

from solver.checking.cost import plan_cost
from solver.checking.network_check import check_network
from solver.checking.plan_check import check_rules
from solver.checking.verdict import Verdict, Violation

__all__ = ["Verdict", "Violation", "check_network", "check_rules", "plan_cost"]
