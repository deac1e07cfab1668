"""Run the named benchmarks, or all but `cluster`, and print Markdown."""

import argparse
import os
import platform
import sys
import traceback
from importlib import import_module

from benchmarks.tables import Skipped

TITLES = {
    "service": "Service and cost on real demand",
    "held_out": "Each set with constants chosen without it",
    "lost_sales": "Least cost under lost sales",
    "allocation": "Service by SKU against one target for all",
    "peers": "The replay against other libraries",
    "command": "The whole command",
    "real_files": "Weeks, days and a lead time for each SKU",
    "large_files": "100,000 SKUs of weekly demand",
    "scaling": "Ten times the work",
    "threads": "Two threads against one",
    "memory": "Peak memory",
    "reading": "Reading a file",
    "browser": "In the browser",
    "visitors": "Eight visitors at once",
    "cluster": "A million SKUs",
}
# It takes longer than all the others together.
ONLY_BY_NAME = "cluster"


def main() -> int:
    # An installed package has its byte code, as pandas has here.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(TITLES))
    names = parser.parse_args().names or [name for name in TITLES if name != ONLY_BY_NAME]
    if unknown := [name for name in names if name not in TITLES]:
        parser.error(f"there is no benchmark '{unknown[0]}'. Choose from {', '.join(TITLES)}.")
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}, Python {platform.python_version()}")
    ended = [run_one(name) for name in names]
    return 0 if all(ended) else 1


def run_one(name: str) -> bool:
    """False if it broke. A missed target is a result, and shows in the table."""
    print(f"\n## {TITLES[name]}\n", flush=True)
    try:
        import_module(f"benchmarks.{name}").run()
    except Skipped as reason:
        print(f"Skipped: {reason}.")
    except Exception:
        traceback.print_exc()
        print("This benchmark failed, and gave no figure.")
        return False
    return True


if __name__ == "__main__":
    sys.exit(main())
