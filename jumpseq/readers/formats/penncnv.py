"""PennCNV's signal files: Name, Chr, Position from 1, and a column SAMPLE.Log R Ratio for each sample."""

from jumpseq.readers.formats import wide
from jumpseq.readers.layout import Layout
from jumpseq.readers.options import ReadOptions
from jumpseq.readers.table import Table


def recognises(table: Table) -> bool:
    return any(name.endswith("logrratio") for name in table.plain_names)


def layout(table: Table, options: ReadOptions) -> Layout:
    return wide.layout(table, options)
