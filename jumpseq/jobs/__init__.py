"""What the workflow's rules call. Snakemake parses the rules for every job, so only `steps` is slow to import."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
# Inside the installed package, or beside it in a checkout.
WORKFLOW = _PACKAGE / "workflow" if (_PACKAGE / "workflow").is_dir() else _PACKAGE.parent / "workflow"
SNAKEFILE = str(WORKFLOW / "Snakefile")

TYPED_COMMAND = "JUMPSEQ_COMMAND"  # the environment variable that carries the user's command to run.json
