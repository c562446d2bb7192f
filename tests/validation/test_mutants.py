"""The machinery of the planted-fault campaign. The campaign itself is `python -m benchmarks.mutants`."""

import ast
import copy
import sys

import pytest

if sys.platform != "linux":
    pytest.skip("the campaign forks, and reads /proc", allow_module_level=True)

from benchmarks.mutants import trial
from benchmarks.mutants.baseline import flight_of, fly, record
from benchmarks.mutants.children import OutOfTime, in_children, time_limit
from benchmarks.mutants.judge import faults
from benchmarks.mutants.missions import MISSIONS
from benchmarks.mutants.sampling import choose_mutants, reachable_mutants
from benchmarks.mutants.sites import ROOT
from benchmarks.mutants.trial import Ending, run_trials

MISSION = "to-geo"


@pytest.fixture(scope="module")
def baselines():
    return record([MISSION], workers=1)


@pytest.fixture(scope="module")
def candidates(baselines):
    return reachable_mutants(baselines)


def test_a_planted_fault_changes_a_flight_and_leaves_the_product_alone(baselines, candidates):
    import burnproof

    arithmetic = [mutant for mutant in candidates if mutant.operator == "swap arithmetic"]
    plans = {mutant: [MISSION] for mutant in choose_mutants(arithmetic, 40, seed=0)}
    sources = {mutant.path: (ROOT / mutant.path).read_bytes() for mutant in plans}
    noticed = (Ending.FAILED, Ending.CHANGED, Ending.WRONG_PASS)
    assert any(one.ending in noticed for one in run_trials(plans, baselines, workers=1))
    assert sources == {path: (ROOT / path).read_bytes() for path in sources}
    assert flight_of(fly(burnproof, MISSION)) == flight_of(baselines[MISSION].verdict)


def test_a_seed_repeats_its_mutants_and_each_one_changes_the_code(candidates):
    chosen = choose_mutants(candidates, 20, seed=3)
    assert chosen == choose_mutants(candidates, 20, seed=3) != choose_mutants(candidates, 20, seed=4)
    assert len({mutant.name for mutant in candidates}) == len(candidates)
    for mutant in chosen:
        tree = mutant.planted_tree()
        compile(tree, mutant.path, "exec")
        assert ast.dump(tree) != ast.dump(ast.parse((ROOT / mutant.path).read_text("utf-8")))


def test_a_pass_with_a_burn_a_millionth_too_large_is_wrong(baselines, candidates, monkeypatch):
    def fly_too_high(product, mission):
        verdict = copy.deepcopy(baselines[mission].verdict)
        verdict["burns"][-1]["command_km_s"] = [
            part * (1 + 1e-6) for part in verdict["burns"][-1]["command_km_s"]
        ]
        return verdict

    monkeypatch.setattr(trial, "fly", fly_too_high)
    monkeypatch.setattr(trial, "fresh_product", lambda mutant: sys.modules["burnproof"])
    (flown,) = run_trials({candidates[0]: [MISSION]}, baselines, workers=1)
    assert flown.ending is Ending.WRONG_PASS
    assert "radius is off" in flown.results[0].detail


@pytest.mark.parametrize(
    ("table", "value", "found"),
    [
        ("start", MISSIONS[MISSION]["start"] | {"altitude": 300.001}, "start's position"),
        ("forces", ["j2"], "list of forces"),
        ("spacecraft", MISSIONS[MISSION]["spacecraft"] | {"isp": 451}, "reported propellant"),
        ("limits", {"max_dv": 4.2}, "max_dv"),
        ("steps", [MISSIONS[MISSION]["steps"][0] | {"node": "descending"}], "node of departure"),
    ],
)
def test_the_second_judge_believes_the_tables_and_not_the_verdict(baselines, table, value, found):
    verdict = baselines[MISSION].verdict
    assert not faults(MISSIONS[MISSION], verdict)
    assert any(found in fault for fault in faults(MISSIONS[MISSION] | {table: value}, verdict))


def test_a_child_is_held_to_its_time_and_its_memory():
    def work(job):
        try:
            with time_limit(0.05):
                while job == "loop":
                    pass
                bytes(8 << 30)
        except (OutOfTime, MemoryError) as error:
            yield type(error).__name__

    assert dict(in_children(work, ["loop", "hoard"], 1)) == {"loop": ["OutOfTime"], "hoard": ["MemoryError"]}


def test_the_second_judge_imports_only_the_audit_from_the_product():
    paths = (ROOT / "benchmarks/mutants/judge").glob("*.py")
    nodes = [node for path in paths for node in ast.walk(ast.parse(path.read_text("utf-8")))]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    ours = ("analytic", "benchmarks", "burnproof", "sim", "validation")
    assert {
        module
        for module in modules
        if module.startswith(ours) and not module.startswith("benchmarks.mutants.judge")
    } == {"validation.suites.audit"}
