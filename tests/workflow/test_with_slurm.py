import os
import subprocess

from tests.examples import ROOT


def test_the_script_refuses_a_machine_that_has_a_slurm_config(tmp_path):
    config = tmp_path / "slurm.conf"
    config.write_text("ClusterName=real\n")
    command = [ROOT / "scripts/with_slurm.sh", "touch", tmp_path / "ran"]
    done = subprocess.run(command, env=os.environ | {"SLURM_CONF": str(config)}, capture_output=True, text=True)
    assert done.returncode == 2 and f"{config} exists" in done.stderr
    assert list(tmp_path.iterdir()) == [config] and config.read_text() == "ClusterName=real\n"
