rule report:
    """Draw the interactive report."""
    input:
        **CONFIG.cohort_files,
        call=rules.call.output.receipt,
        comparison=rules.compare.output.receipt if CONFIG.compare else [],
    output:
        receipt=receipts.path(WORK, "report"),
    log:
        f"{LOGS}/report.log",
    params:
        **CONFIG.searching,
    threads: 1
    resources:
        mem_mb=needs.report_memory,
        runtime=needs.cohort_runtime,
    run:
        execute("report", input, output, params, log, threads, resources)


rule report_files:
    """The file that the rule report wrote."""
    input:
        rules.report.output.receipt,
    output:
        report=shown("report.html", "report", "Overview"),
