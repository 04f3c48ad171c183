import shutil

import pytest

from jumpseq.simulate import simulate_cohort
from jumpseq.simulate.files import write_wide_table
from tests.helpers import called


@pytest.fixture(scope="session")
def _sample_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    cohort = simulate_cohort(samples=6, probes=3_000)[0]
    for sample in range(6):
        # The last file lacks some probes, which only the merge of all batches can know.
        probes = slice(10 if sample == 5 else 0, None)
        write_wide_table(cohort.isel(sample=[sample], probe=probes), folder / f"S00{sample + 1}.tsv")
    return folder


@pytest.fixture(scope="session")
def expected(_sample_files, tmp_path_factory):
    """The tables that `jumpseq call` writes for the files of `project`."""
    return called(tmp_path_factory.mktemp("expected"), *sorted(_sample_files.iterdir()))


@pytest.fixture
def project(_sample_files, tmp_path):
    """A working directory with six files, and a config that scatters them into three batches and three chunks."""
    shutil.copytree(_sample_files, tmp_path / "data")
    (tmp_path / "config").mkdir()
    (tmp_path / "config" / "config.yaml").write_text(
        "inputs: data/*.tsv\nfiles_per_batch: 2\nvalues_per_chunk: 6000\ncompare: false\nreport: false\n"
    )
    return tmp_path
