import json
import re
import shlex
from pathlib import Path

from click.testing import CliRunner

from jumpseq.cli.main import cli
from jumpseq.results import COLUMNS
from jumpseq.writers.results import write_results

MANUAL = (Path(__file__).parents[2] / "docs" / "outputs.md").read_text()


def test_the_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shell, python = re.findall(r"```(?:sh|python)\n(.*?)```", MANUAL, re.DOTALL)
    for line in shell.splitlines():
        assert CliRunner().invoke(cli, shlex.split(line)[1:], catch_exceptions=False).exit_code == 0
    assert [key for key in json.loads(Path("results/run.json").read_text()) if f"`{key}`" not in MANUAL] == []
    exec(python, names := {})
    assert set(names["losses"]["type"]) == {"loss"}


def test_every_file_and_column_is_described(results, tmp_path):
    write_results(results, tmp_path, exports="all")
    files = [path.name for path in tmp_path.iterdir() if path.is_file()]
    columns = [column for table in COLUMNS for column in getattr(results, table)]
    assert [name for name in files + columns if f"`{name}`" not in MANUAL] == []
