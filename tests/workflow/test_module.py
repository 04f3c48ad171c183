"""The example that imports the workflow as a module, with the real CNVkit."""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from tests.examples import ROOT, code_blocks
from tests.helpers import called, tables_of

EXAMPLE = ROOT / "examples" / "cnvkit"


def test_the_docs_quote_the_example():
    assert code_blocks("docs/workflow.md", "snakemake")[0] in (EXAMPLE / "Snakefile").read_text()


def test_the_example_finds_the_gain_that_two_samples_share(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    if shutil.which("cnvkit.py") is None:
        pytest.skip("CNVkit is not installed")
    monkeypatch.chdir(shutil.copytree(EXAMPLE, tmp_path / "example"))
    runpy.run_path("simulate_coverage.py", run_name="__main__")
    done = subprocess.run(["snakemake", "--cores", "1", "--force-use-threads"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

    shared = pd.read_table("shared_jumps.tsv")
    assert list(shared["chrom"]) == ["chr1", "chr1"] and list(shared["n_carriers"]) == [2, 2]
    assert list(shared["right_pos"]) == pytest.approx([20e6, 30e6], abs=250_000)
    assert tables_of(Path("results")) == called(tmp_path / "direct", *sorted(Path("ratios").iterdir()))
    assert Path("results/report.html").exists()
