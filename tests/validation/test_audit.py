"""The second judge, which goes over the corrector's passes."""

import ast
import copy
from pathlib import Path

import pytest

import burnproof as bp
from validation.suites import audit
from validation.suites.everyday_missions import everyday_mission, with_units


def test_one_everyday_mission_of_each_kind_is_corrected_and_passes_its_audit():
    cases = bp.validate("perturbed", missions=10, seed=1).cases
    assert [(case.status, case.computed) for case in cases] == [("agrees", 0)] * 2


def test_real_injections_reach_their_slots_and_pass_their_audit():
    assert [case.computed for case in bp.validate("injections", missions=3).cases] == [0, 0]


@pytest.mark.parametrize("seed", range(10))
def test_the_audit_catches_a_pass_with_a_burn_a_decimetre_a_second_off(seed):
    tables = everyday_mission(seed)
    verdict = bp.verify(bp.Mission(**with_units(tables)), correct=True, engine="taylor").to_dict()
    spoiled = copy.deepcopy(verdict)
    spoiled["burns"][0]["command_km_s"] = [part + 1e-4 for part in verdict["burns"][0]["command_km_s"]]
    assert verdict["verdict"] == "pass"
    assert list(audit.Audit(tables, spoiled).faults())


def test_the_audit_imports_nothing_of_ours():
    nodes = list(ast.walk(ast.parse(Path(audit.__file__).read_text("utf-8"))))
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [name.name for node in nodes if isinstance(node, ast.Import) for name in node.names]
    assert not {module.split(".")[0] for module in modules} & {"analytic", "burnproof", "sim", "validation"}
