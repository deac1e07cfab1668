"""Set up Reorder Planner in .venv, and start it.

python run.py [--port N] [--no-browser]    open the dashboard
python run.py test [pytest's options]      run the tests in parallel; -n 0 uses one process
"""

import hashlib
import os
import platform
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
# A 404 is an index that answers, and lacks the package.
UNREACHABLE = re.compile(
    r"Could not fetch URL \S+ (?!404)|Max retries exceeded|Read timed out|Connection broken|"
    r"incomplete-download"
)


def main() -> int:
    arguments = sys.argv[1:]
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Reorder Planner needs Python 3.11 or later, not {sys.version.split()[0]}.")
    make_environment()
    install("dashboard", "-r", "requirements.txt")
    if arguments[:1] == ["test"]:
        install("tests", "-e", ".[test]")
        return hand_over("pytest", "-n", "auto", *arguments[1:])
    return hand_over("inventory", "app", *arguments)


def make_environment() -> None:
    if has_pip():
        return
    print(f"Making a virtual environment in {VENV}", flush=True)
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]) != 0:
        sys.exit("That failed. On Debian and Ubuntu, install python3-venv, then run this again.")


def has_pip() -> bool:
    try:
        return subprocess.run([PYTHON, "-c", "import pip"], capture_output=True).returncode == 0
    except OSError:
        return False


def install(purpose: str, *requirements: str) -> None:
    """Install once for each state of the requirements, so that later starts need no network."""
    lists = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    wanted = hashlib.sha256(lists + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / f"installed-for-{purpose}"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing packages for the {purpose}. This takes a few minutes, once.", flush=True)
    log = VENV / "installation.log"
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    # Without a wheel pip would start a compiler, even where an older release has one.
    command = [*pip, "--only-binary=:all:", "--log", str(log), *requirements]
    log.unlink(missing_ok=True)
    if subprocess.call(command, cwd=ROOT) != 0:
        sys.exit(why_it_failed(log.read_text("utf-8", "replace") if log.exists() else ""))
    log.unlink(missing_ok=True)
    stamp.write_text(wanted)


def why_it_failed(log: str) -> str:
    """Pip also says "No matching distribution" when it cannot reach the index, so that is first."""
    if UNREACHABLE.search(log):
        return "The packages could not be fetched. Check the network, then run this again."
    missing = re.search(r"No matching distribution found for ([\w.-]+)", log)
    if missing or "ResolutionImpossible" in log:
        what = missing[1] if missing else "one of the packages named above"
        here = f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"
        return (
            f"There is no ready-built package (wheel) of {what} for {here}. Run this with a "
            "64-bit Python from 3.11 to 3.13, after deleting the folder .venv."
        )
    return "The installation failed, for the reason above. Mend that, then run this again."


def hand_over(module: str, *arguments: str) -> int:
    os.chdir(ROOT)
    command = [str(PYTHON), "-m", module, *arguments]
    if os.name != "nt":
        # Replacing this process means that whatever stops it stops the server too.
        os.execv(PYTHON, command)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
