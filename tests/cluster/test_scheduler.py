"""A real scheduler and worker processes on loopback, against one machine reading one file."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from dataclasses import fields
from functools import partial
from pathlib import Path

import pandas as pd
import psutil
import pytest

distributed = pytest.importorskip("distributed")

from inventory.analysis.compare.comparison import compare  # noqa: E402
from inventory.analysis.plan.plan import plan  # noqa: E402
from inventory.analysis.plan.totals import PlanSummary  # noqa: E402
from inventory.cli import output  # noqa: E402
from inventory.cli.reading import ReadingOptions, SupplyOptions  # noqa: E402
from inventory.cluster import connection  # noqa: E402
from inventory.cluster.executor import open_executor  # noqa: E402
from inventory.progress import silent  # noqa: E402
from inventory.settings import Settings  # noqa: E402
from tests.cluster.same import assert_same_figures, assert_same_rows  # noqa: E402
from tests.command import run_command  # noqa: E402

ROOT = Path(__file__).resolve().parents[2]
LOOPBACK = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
PATIENCE = 180


@contextmanager
def started(*arguments, **streams):
    streams = streams or {"stderr": subprocess.DEVNULL}
    process = psutil.Popen([sys.executable, "-m", *map(str, arguments)], cwd=ROOT, **streams)
    try:
        yield process
    finally:
        if process.poll() is None:
            for own in (*process.children(recursive=True), process):
                own.kill()
        process.communicate()


class Servers:
    def __init__(self, stack, folder):
        self.stack, self.workers, file = stack, {}, folder / "scheduler.json"
        arguments = ["dask", "scheduler", "--port=0", f"--scheduler-file={file}", *LOOPBACK]
        self.scheduler = stack.enter_context(started(*arguments))
        deadline = time.monotonic() + PATIENCE
        while not (file.exists() and file.read_text().endswith("}")):
            assert time.monotonic() < deadline and self.scheduler.poll() is None
            time.sleep(0.1)
        self.address = json.loads(file.read_text())["address"]
        client = distributed.Client(self.address, timeout=PATIENCE, set_as_default=False)
        self.client = stack.enter_context(client)

    def with_two_workers(self):
        self.workers = {pid: w for pid, w in self.workers.items() if w.poll() is None}
        while len(self.workers) < 2:
            arguments = ["dask", "worker", self.address, "--nthreads=1", "--no-nanny", *LOOPBACK]
            worker = self.stack.enter_context(started(*arguments))
            self.workers[worker.pid] = worker
        self.client.wait_for_workers(2, timeout=PATIENCE)
        return self

    def kill_the_fullest_worker(self):
        address, held = max(self.client.has_what().items(), key=lambda pair: len(pair[1]))
        pid = self.client.run(os.getpid, workers=[address])[address]
        # On Windows a virtual environment's python is a launcher, and the worker its child.
        launcher = self.workers.get(pid) or self.workers[psutil.Process(pid).ppid()]
        psutil.Process(pid).kill()
        launcher.wait()
        return len(held)


@pytest.fixture(scope="module")
def idle(tmp_path_factory):
    with ExitStack() as stack:
        yield Servers(stack, tmp_path_factory.mktemp("scheduler"))


@pytest.fixture
def servers(idle):
    return idle.with_two_workers()


@pytest.fixture
def check(servers, sample_file, sample_folder, master_files, tmp_path):
    def run(command, preset, master_files=master_files, **goal):
        options = [f"--preset={preset}", "--format=json", f"--out={tmp_path}", *master_files]
        options += ["--allocate"] * bool(goal)
        options += [f"--{name.replace('_', '-')}={value}" for name, value in goal.items()]
        found = run_command(command, sample_folder, "--scheduler", servers.address, *options).json
        reading = ReadingOptions().read(sample_file)
        items, orders, receipts = (Path(option.partition("=")[2]) for option in master_files)
        supply = SupplyOptions(items=items, open_orders=orders, receipts=receipts).read(reading)
        work = compare if command == "compare" else plan
        alone = work(
            reading.portfolio, Settings(preset=preset, allocate=bool(goal), **goal), supply
        )
        if command == "plan":
            expected = PlanSummary(*(getattr(alone, f.name) for f in fields(PlanSummary))).to_dict()
        else:
            expected = alone.to_dict()
        assert_same_figures(found, json.loads(json.dumps(expected)))
        names = {"reorder_points", "by_sku"} | ({"orders", "exceptions"} if work is plan else set())
        assert {path.name for path in tmp_path.iterdir()} == names
        for name in names:
            assert len(list((tmp_path / name).iterdir())) > 2
            assert_same_rows(pd.read_parquet(tmp_path / name), getattr(alone, name))
        return alone

    return run


def test_orders_are_fitted_to_suppliers_as_on_one_machine(check, master_files, items_with_terms):
    check("plan", "recommended", [f"--items={items_with_terms}", *master_files[1:]])


@pytest.mark.parametrize(
    ("command", "goal"), [("compare", {"fill_rate": 0.96}), ("plan", {"stock_budget": 6e6})]
)
def test_service_by_sku_is_the_same_on_a_cluster(
    check, master_files, tmp_path_factory, command, goal
):
    items, folder = pd.read_csv(master_files[0].partition("=")[2]), tmp_path_factory.mktemp("dear")
    items["Unit cost"] *= 1 + 29 * (items.index % 5 == 0)
    items.to_csv(folder / "items.csv", index=False)
    alone = check(
        command, "recommended", [f"--items={folder / 'items.csv'}", *master_files[1:]], **goal
    )
    assert alone.by_sku["target"].nunique() > 5


def when_doing(monkeypatch, stage, action):
    """Runs `action` once, when the command first reports this stage."""
    results = []

    @contextmanager
    def watching():
        yield lambda _, doing: doing == stage and not results and results.append(action())

    monkeypatch.setattr(output, "terminal_progress", watching)
    return results


def test_a_scheduler_without_workers(idle, sample_folder, monkeypatch):
    for worker in idle.workers.values():
        worker.kill()
    while idle.client.nthreads():
        time.sleep(0.1)
    monkeypatch.setattr(connection, "FIRST_WORKER_SECONDS", 0.3)
    ran = run_command("compare", sample_folder, "--scheduler", idle.address)
    assert ran.code == 2 and f"dask worker {idle.address}" in ran.err


@pytest.mark.parametrize("preset", ["paper", "recommended"])
@pytest.mark.parametrize("command", ["compare", "plan"])
def test_two_workers_give_one_machines_results(check, command, preset):
    check(command, preset)


@pytest.mark.parametrize(
    ("command", "stage"), [("compare", "Matching the service"), ("plan", "Writing the tables")]
)
def test_a_worker_killed_mid_run_changes_nothing(check, servers, monkeypatch, command, stage):
    lost = when_doing(monkeypatch, stage, servers.kill_the_fullest_worker)
    check(command, "recommended")
    assert lost[0] > 0 and len(servers.client.nthreads()) == 1


def test_a_steps_objects_reach_each_worker_once(servers, request):
    def mark(_, config):
        config["steps"] = config.get("steps", 0) + 1
        return {os.getpid(): [config["steps"]]}

    # Every two seconds dask's memory manager drops idle copies, also between two steps.
    servers.client.amm.stop()
    request.addfinalizer(servers.client.amm.start)
    config = {}
    with open_executor(servers.address, silent) as executor:
        blocks = executor.spread(range(20))
        seen = [blocks.total(partial(mark, config=config)) for _ in range(2)]
    counts = [sorted(seen[0].get(pid, []) + seen[1].get(pid, [])) for pid in {*seen[0], *seen[1]}]
    assert sum(map(len, counts)) == 40
    # Each worker counts on in its one copy; a copy for each task or step would start again.
    assert all(own == list(range(own[0], own[0] + len(own))) for own in counts)


def test_a_worker_with_another_version(servers, sample_folder):
    worker = min(servers.client.nthreads())
    code = "import inventory as i; i.__version__, i.was = {}, i.__version__"
    servers.client.run(exec, code.format("'0.0.1'"), {}, workers=[worker])
    try:
        ran = run_command("plan", sample_folder, "--scheduler", servers.address)
    finally:
        servers.client.run(exec, code.format("i.was"), {}, workers=[worker])
    assert ran.code == 2 and f"{worker} has Reorder Planner 0.0.1" in ran.err


def test_a_workers_error_names_the_file(servers, tmp_path):
    (tmp_path / "cut.parquet").write_bytes(b"PAR1 and no more")
    ran = run_command("compare", tmp_path, "--scheduler", servers.address)
    assert ran.code == 2 and "cut.parquet is not a Parquet file, or is damaged" in ran.err


def test_a_scheduler_that_stops_mid_run(sample_folder, monkeypatch, tmp_path):
    with ExitStack() as stack:
        own = Servers(stack, tmp_path).with_two_workers()
        own.client.close()
        when_doing(monkeypatch, "Screening", own.scheduler.kill)
        ran = run_command("compare", sample_folder, "--scheduler", own.address)
    assert ran.code == 2 and "stopped answering" in ran.err


@pytest.mark.parametrize("listening", [False, True], ids=["refusing", "silent"])
def test_a_scheduler_that_does_not_answer(sample_folder, monkeypatch, listening):
    monkeypatch.setattr(connection, "ANSWER_SECONDS", 1)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if listening:
            held.listen()
        address = f"127.0.0.1:{held.getsockname()[1]}"
        ran = run_command("compare", sample_folder, "--scheduler", address)
    assert ran.code == 2 and f"No dask scheduler answers at {address}" in ran.err
    assert "Traceback" not in ran.err


@pytest.mark.skipif(sys.platform == "win32", reason="sends a terminal's signal to a process group")
def test_a_local_cluster_stays_on_loopback_and_stops_on_ctrl_c(sample_folder, tmp_path):
    arguments = ["compare", sample_folder, "--scheduler=local", "--replications=10000"]
    streams = {
        "stderr": subprocess.PIPE,
        "text": True,
        "start_new_session": True,
        "preexec_fn": partial(signal.signal, signal.SIGINT, signal.SIG_DFL),
        "env": os.environ | {"INVENTORY_THREADS": "1"},
    }
    with started("inventory", *arguments, f"--out={tmp_path}", **streams) as command:
        assert any("%" in line and "Starting" not in line for line in command.stderr)
        family = [command, *command.children(recursive=True)]
        hosts = {c.laddr.ip for p in family for c in p.net_connections() if c.status == "LISTEN"}
        os.killpg(command.pid, signal.SIGINT)
        said = command.communicate(timeout=PATIENCE)[1]
    assert hosts == {"127.0.0.1"}
    assert command.returncode == 130 and "Traceback" not in said
    assert not list(tmp_path.iterdir())
    running = psutil.wait_procs(family[1:], timeout=10)[1]
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in running)


def test_forecast_changes_give_the_same_plan_as_on_threads(
    servers, sample_file, sample_folder, master_files, tmp_path
):
    table = tmp_path / "changes.csv"
    table.write_text("for,name,from,to,percent,reason\nabc,A,2026-12,2027-03,30,Growth\n")
    options = [*master_files, "--forecast-changes", table, "--format=json"]
    found = run_command("plan", sample_folder, "--scheduler", servers.address, *options).json
    alone = run_command("plan", sample_file, *options).json
    assert_same_figures(found["totals"], alone["totals"])
    assert found["notes"].count(next(n for n in alone["notes"] if "planner changed" in n)) == 1
