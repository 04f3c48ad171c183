import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def real_data():
    """The folder of public data sets, which the repository does not hold."""
    folder = os.environ.get("JUMPSEQ_TEST_DATA")
    if not folder:
        pytest.skip("JUMPSEQ_TEST_DATA does not name the folder of public data")
    return Path(folder).resolve()
