"""The command and the workflow record, and refuse, the same."""

import hashlib
import json

import numpy as np
import pytest

from jumpseq import InputError, make_cohort
from jumpseq.simulate.files import write_wide_table
from tests.helpers import called, jumpseq, tables_of
from tests.processes import run_workflow


def test_both_record_the_gene_file_and_a_doubted_sex(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    values = np.random.default_rng(1).normal(0, 0.1, (6, 600))
    values[:3, 400:] -= 1  # one X
    values[0, 100:150] += 1
    cohort = make_cohort(values, chrom=np.repeat(["1", "2", "X"], 200), samples=list("ABCDEF"))
    write_wide_table(cohort, tmp_path / "cohort.tsv")
    rows = [f"{name},cohort.tsv,{sex}\n" for name, sex in zip("ABCDEF", "MMFFFF", strict=True)]
    (tmp_path / "sheet.csv").write_text("sample,path,sex\n" + "".join(rows))
    (tmp_path / "genes.bed").write_bytes(genes := b"chr1\t110\t120\tGAINED\n")

    run_workflow(tmp_path, inputs="sheet.csv", genes="genes.bed", compare=False)
    assert called(tmp_path / "direct", "sheet.csv", "--genes", "genes.bed") == tables_of(tmp_path / "results")
    direct, workflow = (json.loads((tmp_path / name / "run.json").read_text()) for name in ("direct", "results"))
    assert {key for key in direct if direct[key] != workflow[key]} == {"command", "source"}
    assert direct["gene_file"] == {"path": "genes.bed", "sha256": hashlib.sha256(genes).hexdigest()}
    assert any(warning.startswith("The sex chromosomes of C do not") for warning in direct["warnings"])
    assert direct["gene_file"]["sha256"] in (tmp_path / "results/report.html").read_text()


@pytest.mark.parametrize("name", ["report.html", "events.vcf"])
def test_a_file_in_the_way_of_the_report_or_an_export_stops_a_call_before_it_reads(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=f"{name} was not written by"):
        jumpseq("call", tmp_path / "absent.tsv", "-o", tmp_path, "--export", "vcf")
