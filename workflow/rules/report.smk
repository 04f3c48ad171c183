rule report:
    """Draw the interactive report."""
    input:
        **CONFIG.cohort_files,
        call=receipts.path(WORK, "call"),
        comparison=receipts.path(WORK, "compare") if CONFIG.compare else [],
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
        receipts.path(WORK, "report"),
    output:
        report=shown("report.html", "report", "Overview"),
    params:
        receipt=content_of_receipt("report"),
