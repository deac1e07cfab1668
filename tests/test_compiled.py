import os
import subprocess
import sys

import pytest

SCRIPT = """
import sys
import numpy as np
from inventory.forecasting.moving import trailing_statistics as statistics
from inventory.policies.lots import wagner_whitin

print(statistics(np.array([[1.0, 3.0, 8.0]]), 2, 2)[0].tolist())
print(sum(statistics.stats.cache_hits.values()), "numba.np.linalg" in sys.modules)
if sys.argv[1:]:
    print(wagner_whitin(np.array([5.0, 1.0]), 10.0, 1.0).tolist())
"""


def run(cache, *arguments):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    command = [sys.executable, "-c", SCRIPT, *arguments]
    return subprocess.check_output(command, env=environment, text=True).splitlines()


def test_cached_code_loads_without_the_compiler_which_still_works_afterwards(tmp_path):
    assert run(tmp_path) == ["[[2.0, 5.5]]", "0 True"]
    assert run(tmp_path, "and compile another") == ["[[2.0, 5.5]]", "1 False", "[2, 1]"]


@pytest.mark.parametrize(("suffix", "kept"), [("nbi", 0), ("nbc", 100)])
def test_a_damaged_cache_is_made_again(tmp_path, suffix, kept):
    run(tmp_path)
    [path] = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(path.read_bytes()[:kept])
    assert run(tmp_path) == ["[[2.0, 5.5]]", "0 True"]
    assert run(tmp_path) == ["[[2.0, 5.5]]", "1 False"]
