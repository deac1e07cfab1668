import subprocess

from inventory import compiled, precompile
from inventory.simulation import kernels


def test_the_second_process_reaches_the_replay_without_the_first_stages(monkeypatch):
    called = set()

    def watch(module, name):
        monkeypatch.setattr(f"inventory.{module}.{name}", lambda *_: called.add(name))

    watch("forecasting.smoothing", "_smooth")
    watch("pipeline.screening", "winsorised")
    watch("forecasting.seasons", "own_profiles")
    monkeypatch.setattr(kernels, "replay_side_by_side", lambda *_: called.add("replay"))
    precompile.run_later_stages()
    assert called == {"replay"}


def test_it_starts_once_and_only_when_something_has_to_be_compiled(monkeypatch):
    started = []

    class Process:
        def __init__(self, command, **_):
            started.append(command[1:])

        def terminate(self):
            pass

    monkeypatch.setattr(subprocess, "Popen", Process)
    monkeypatch.setenv("INVENTORY_THREADS", "2")
    precompile.when_first_needed()
    assert not started
    for _ in range(2):
        assert compiled.numba.njit(lambda: 7)() == 7
    assert started == [["-m", "inventory.precompile"]]
