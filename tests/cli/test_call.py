import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from jumpseq.cli.main import main
from tests.helpers import called, jumpseq

PUBLISHED = ("--method", "published", "--cores", "1")


@pytest.fixture(autouse=True)
def _table_in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    values = np.random.default_rng(0).normal(0, 0.1, (200, 2)) + np.outer(np.arange(200) >= 80, [1, 0])
    table = pd.DataFrame({"chrom": "chr7", "pos": 10 * np.arange(1, 201), "A": values[:, 0], "B": values[:, 1]})
    table.to_csv("table.csv", index=False)


@pytest.fixture
def refusal(monkeypatch, capsys):
    """Run a call that must exit 2 and change no file, and return its message."""

    def files():
        return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}

    def run(*arguments):
        before = files()
        monkeypatch.setattr(sys, "argv", ["jumpseq", "call", *arguments, "-o", "results"])
        with pytest.raises(SystemExit) as stopped:
            main()
        message = capsys.readouterr().err
        assert (stopped.value.code, message.count("Error:"), files()) == (2, 1, before), message
        return message

    return run


def test_a_call_writes_the_jump_and_records_its_settings():
    called(Path("results"), "table.csv", *PUBLISHED, "--bandwidth", 15, "--fdr", 1e-6)
    carriers = pd.read_table("results/sample_jumps.tsv")
    assert carriers[["sample", "chrom", "left_pos", "right_pos"]].to_numpy().tolist() == [["A", "chr7", 800, 810]]
    settings = json.loads(Path("results/run.json").read_text())["settings"]
    assert [settings[name] for name in ("method", "combine", "bandwidth", "fdr")] == ["published", "wald", 15, 1e-6]
    assert not Path("results/report.html").exists()


def test_a_call_without_a_jump_succeeds_with_empty_tables():
    jumpseq("call", "table.csv", "-o", "results", "--no-report", *PUBLISHED, "--threshold", 100)
    jumps = pd.read_table("results/common_jumps.tsv")
    assert jumps.empty and "q_value" in jumps


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "no such file"),
        ("", "is empty"),
        ("chrom,pos,A\n1,1,0.5\n1,2,0.25\n1,3,high\n", "'high' is not a number"),
    ],
)
def test_a_bad_file_is_refused(refusal, content, cause):
    if content is not None:
        Path("bad.csv").write_text(content)
    message = refusal("bad.csv")
    assert "bad.csv" in message and cause in message


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--fdr 1.5", "fdr must be a number between 0 and 1"),
        ("--fdr nan", "fdr must be a number between 0 and 1"),
        ("--method cbs", "'cbs' is not one of"),
        ("--method published --bandwidth 1", "bandwidth must be a whole number"),
        ("--method published --threshold -1", "threshold must be a number above 0"),
        ("--bandwidth 20", "bandwidth is a setting of the published method"),
        ("--cores 0", "cores"),
        ("--samples A,Z", "'Z'"),
    ],
)
def test_an_impossible_option_is_refused(refusal, options, cause):
    assert cause in refusal("table.csv", *options.split())


def test_a_refused_call_keeps_the_earlier_results(refusal):
    called(Path("results"), "table.csv", *PUBLISHED)
    assert "no such file" in refusal("absent.csv")


def test_bladder_is_called_on_its_57_columns(real_data):
    result = jumpseq("call", real_data / "bladder/CGHdata.csv", "-o", "results", "--no-report", *PUBLISHED)
    assert "took 57 columns of values (*_log2ratio)" in result.stderr
    assert "left 115 columns (BAC, *_GNL, *_Outlier)" in result.stderr
    segments = pd.read_table("results/segments.seg")
    assert (segments["ID"].nunique(), segments["chrom"].nunique()) == (57, 24)
    assert not pd.read_table("results/common_jumps.tsv").empty
