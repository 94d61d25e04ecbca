import os
import subprocess
import sys

import pytest

pytest.importorskip("matplotlib")


@pytest.mark.parametrize("backend", ["module://matplotlib_inline.backend_inline", "module://absent"])
def test_a_notebooks_backend_does_not_stop_a_picture(tmp_path, backend):
    command = [sys.executable, "-m", "polysub", "plot", "cases", "-o", tmp_path / "cases.svg"]
    run = subprocess.run(command, env={**os.environ, "MPLBACKEND": backend}, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    assert "Case 1" in (tmp_path / "cases.svg").read_text()
