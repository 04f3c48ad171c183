usage:
  mandatory-flags:
    desc: >-
      No flag is needed. Install jumpseq with pip beside Snakemake first: the rules run in that environment,
      and have no conda environment or container of their own.
    flags:
  software-stack-deployment:
    conda: true
    singularity: false
    singularity+conda: false
  report: true
