"""run.py's installation, with a real pip and an index of the test's own."""

import functools
import http.server
import os
import runpy
import socket
import sys
import threading
from pathlib import Path

import pytest

pytest.importorskip("pip")
RUN = Path(__file__).parents[1] / "run.py"


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Installs from one index. The packages asked for have no wheel, so nothing is changed."""
    function = runpy.run_path(str(RUN))["install"]
    monkeypatch.setitem(function.__globals__, "VENV", tmp_path)
    monkeypatch.setitem(function.__globals__, "PYTHON", sys.executable)
    for name in [n for n in os.environ if n.startswith("PIP_") or n.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_RETRIES", "0")

    def message(port):
        monkeypatch.setenv("PIP_INDEX_URL", f"http://127.0.0.1:{port}/")
        with pytest.raises(SystemExit) as ended:
            function("dashboard", "sourceonly")
        assert not (tmp_path / "installed-for-dashboard").exists()
        return str(ended.value)

    return message


def test_a_package_without_a_wheel_is_named_and_not_built(install, tmp_path):
    (tmp_path / "sourceonly").mkdir()
    (tmp_path / "sourceonly" / "sourceonly-1.0.tar.gz").write_bytes(b"building this would fail")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as index:
        threading.Thread(target=index.serve_forever, daemon=True).start()
        try:
            message = install(index.server_port)
        finally:
            index.shutdown()
    assert "no ready-built package (wheel) of sourceonly for Python 3." in message
    assert "network" not in message


def test_an_index_out_of_reach_is_a_network_failure(install):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        assert "Check the network" in install(deaf.getsockname()[1])


def test_other_failures_blame_neither():
    message = runpy.run_path(str(RUN))["why_it_failed"]("OSError: No space left on device")
    assert "network" not in message and "wheel" not in message


def test_the_requirements_allow_the_last_wheels_for_intel_macs():
    from packaging.requirements import Requirement

    lines = RUN.with_name("requirements.txt").read_text().splitlines()
    wanted = {r.name: r.specifier for r in (Requirement(x) for x in lines if x[0] != "#")}
    assert "0.62.1" in wanted["numba"] and "2.3.5" in wanted["numpy"]
