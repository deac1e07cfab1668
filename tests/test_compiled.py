import os
import subprocess
import sys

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


def test_cached_code_loads_without_the_compiler_which_still_works_afterwards(tmp_path):
    def run(*arguments):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        command = [sys.executable, "-c", SCRIPT, *arguments]
        return subprocess.check_output(command, env=environment, text=True).splitlines()

    assert run() == ["[[2.0, 5.5]]", "0 True"]
    assert run("and compile another") == ["[[2.0, 5.5]]", "1 False", "[2, 1]"]
