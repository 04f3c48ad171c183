"""Read one file into panels."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from jumpseq.errors import InputError
from jumpseq.readers import limits
from jumpseq.readers.formats import find_layout
from jumpseq.readers.layout import Layout
from jumpseq.readers.messages import listed
from jumpseq.readers.options import ReadOptions
from jumpseq.readers.panel import Panel, Reading, Sample
from jumpseq.readers.probes import ProbeSorter, Sorted
from jumpseq.readers.rows import Places, ProbeMap, RowReader, Rows
from jumpseq.readers.sample_sheet import DataFile, is_sample_sheet
from jumpseq.readers.screening import screen
from jumpseq.readers.shelf import Array, Shelf
from jumpseq.readers.table import Table, open_table
from jumpseq.report.wording import count

_MANY_REPEATS = 0.45  # two samples stacked repeat half of their rows


@dataclass
class _Stack:
    """The chunks of one sample of a long table, or of all samples of a wide one."""

    places: list[Places] = field(default_factory=list)
    layers: dict[str, list[Array]] = field(default_factory=dict)
    placed: int = 0
    unplaced: int = 0
    controls: int = 0

    def count(self, rows: Rows) -> None:
        self.placed += len(rows.places.pos)
        self.unplaced += rows.unplaced
        self.controls += rows.controls

    def keep(self, rows: Rows, shelf: Shelf, shelve_places: bool) -> None:
        if not len(rows.places.pos):
            return
        self.places.append(rows.places.shelved(shelf) if shelve_places else rows.places)
        for name, layer in rows.layers.items():
            self.layers.setdefault(name, []).append(shelf.put(layer))


@dataclass(frozen=True)
class FileReader:
    """What the files of one run share. Safe on several threads."""

    options: ReadOptions
    wanted: Collection[str] | None
    shelf: Shelf
    sorter: ProbeSorter
    probe_map: ProbeMap | None

    def read(self, file: DataFile, threads: int) -> Reading:
        with open_table(file.path, self.options) as table:
            if is_sample_sheet(table):
                raise InputError(f"{file.path} is a sample sheet; give it alone, and list every file in it")
            name, layout = find_layout(table, self.options)
            table.messages.notes.append(_columns_note(table, name, layout))
            if layout.sample is None:
                _refuse_twins(table, layout)
                offered = [sample for sample in layout.values.values() if sample]
                if not (chosen := file.choose(offered, self.wanted)):
                    return Reading(file.path, file.names(offered))
                if len(chosen) < len(offered):
                    values = {column: sample for column, sample in layout.values.items() if sample in chosen}
                    layout = replace(layout, values=values, guessed=False)
            stacks = self._stacks(table, layout, file, threads)
            if layout.sample is not None:
                offered = list(stacks)
                chosen = file.choose(offered, self.wanted)
            _check_size(table, layout, stacks)
            panels = self._panels(table, layout, stacks, chosen)
            panels = screen(panels, layout, self.options.scale != "auto", table.messages)
            _refuse_nameless(table, layout, panels)
            return Reading(file.path, file.names(offered), [table.source.checksum()], panels, table.messages)

    def _stacks(self, table: Table, layout: Layout, file: DataFile, threads: int) -> dict[str, _Stack]:
        reader = RowReader(table, layout, self.options, self.probe_map)
        stacks: dict[str, _Stack] = {}
        for chunk in table.read(reader.kinds, reader.rows, reader.decimal, threads):
            for rows in chunk:
                stack = stacks.setdefault(rows.sample, _Stack())
                stack.count(rows)
                if layout.sample is None or file.listed or self.wanted is None or rows.sample in self.wanted:
                    stack.keep(rows, self.shelf, shelve_places=layout.sample is not None)
            if len(stacks) > limits.COLUMNS:
                raise InputError(
                    f"{table.path} has more than the limit of {limits.COLUMNS:,} samples; check --sample-column"
                )
        return stacks

    def _panels(
        self, table: Table, layout: Layout, stacks: dict[str, _Stack], chosen: Mapping[str, Sample]
    ) -> list[Panel]:
        panels: list[Panel] = []
        zero_based = layout.zero_based
        for key, stack in stacks.items():
            names = [key] if layout.sample is not None else list(layout.values.values())
            if layout.sample is not None and key not in chosen:
                continue
            if not stack.placed:
                table.messages.warnings.append(f"left out for having no placed probe: {key}.")
                continue
            places = Places.join(stack.places)
            if zero_based is None:
                zero_based = layout.has_chromosomes and _count_from_zero(places)
                table.messages.notes.append(
                    "took the starts of bins to count from 0, as they begin at 0 or at the end of another bin."
                    if zero_based
                    else "took the starts of bins to count from 1; if they count from 0, give --zero-based."
                )
            pos = places.pos + zero_based
            end = None if places.end is None else np.fmax(places.end, pos)
            if layout.has_chromosomes and pos.min() < 1:
                raise InputError(f"{table.path}: only some samples have a bin that starts at 0; give --zero-based")
            found = self.sorter.sort(places.names, places.codes, pos, end, layout.has_chromosomes)
            self._check_order(table, layout, found, names[0], first=not panels)
            samples = [replace(chosen.get(name) or Sample("", 0), row=row) for row, name in enumerate(names)]
            panels.append(Panel(table.path, found.probes, found.order, stack.layers, samples))
        return panels

    def _check_order(self, table: Table, layout: Layout, found: Sorted, sample: str, first: bool) -> None:
        n_rows = sum(found.probes.counts)
        repeated = layout.has_chromosomes and found.repeats >= max(_MANY_REPEATS * n_rows, 2)
        if repeated and layout.sample is not None:
            raise InputError(
                f"{table.path}, {table.column_place(layout.sample)}: the sample name {sample!r} is a duplicate, "
                f"as {found.repeats:,} of its {n_rows:,} rows repeat a position; give each sample its own name"
            )
        if repeated and layout.locus is None and len(layout.values) == 1 and self.options.input_format == "auto":
            raise InputError(
                f"{table.path}: {found.repeats:,} of {n_rows:,} rows repeat a position. If it holds several samples, "
                "name their column with --sample-column; if the rows are replicates, name the --input-format"
            )
        if not first:
            return
        if found.repeats:
            advice = " If a spreadsheet has rounded the positions, export them again." if repeated else ""
            sentence = f"{count(found.repeats, 'row repeats', 'rows repeat')} a position; all are kept.{advice}"
            (table.messages.warnings if repeated else table.messages.notes).append(sentence)
        if found.order is not None and not layout.has_chromosomes:
            table.messages.warnings.append(
                "the rows were out of order, and were sorted as one sequence; if they are on several chromosomes, "
                "give --chrom-column."
            )


def _count_from_zero(places: Places) -> bool:
    assert places.end is not None
    long = places.end > places.pos
    starts = np.unique(places.pos[long][:2_000])
    return bool((places.pos == 0).any() or (starts.size and np.isin(starts, places.end[long]).mean() > 0.3))


def _check_size(table: Table, layout: Layout, stacks: dict[str, _Stack]) -> None:
    """Account for every row: placed, left out, or promised by the header and absent."""
    placed, unplaced = sum(one.placed for one in stacks.values()), sum(one.unplaced for one in stacks.values())
    if not placed:
        remedy = "check the probe map" if layout.probe is not None else "check its columns of chromosomes and positions"
        raise InputError(f"{table.path} has no row with a place on a chromosome; {remedy}")
    if controls := sum(one.controls for one in stacks.values()):
        table.messages.notes.append(f"left out {count(controls, 'control probe')}.")
    if unplaced:
        sentence = f"left out {count(unplaced, 'unplaced row')}, without a chromosome or a position above 0."
        (table.messages.warnings if 10 * unplaced > placed else table.messages.notes).append(sentence)
    sizes = [one.placed + one.unplaced for one in stacks.values()]
    stated = layout.probes_stated
    if stated is not None and sizes[-1] < stated and set(sizes[:-1]) == {stated}:
        raise InputError(
            f"{table.path} is truncated: its last sample has {sizes[-1]:,} of the {stated:,} rows that Num SNPs "
            "states; copy or export it again"
        )
    if min(sizes) < (stated or 0) or (layout.sample is not None and len(sizes) < (layout.samples_stated or 0)):
        table.messages.warnings.append("has fewer SNPs or samples than its header states; it may be truncated.")


def _refuse_twins(table: Table, layout: Layout) -> None:
    first: dict[str, int] = {}
    for column, sample in layout.values.items():
        if sample and first.setdefault(sample, column) != column:
            raise InputError(
                f"{table.header_place}, {table.column_place(column)}: the sample name {sample!r} is a duplicate of "
                f"column {first[sample] + 1}; give each sample its own name"
            )


def _refuse_nameless(table: Table, layout: Layout, panels: list[Panel]) -> None:
    for sample in (sample for panel in panels for sample in panel.samples if not sample.name):
        column = list(layout.values)[sample.row]
        raise InputError(f"{table.header_place}, column {column + 1}: this column has no name; name it, or delete it")


def _columns_note(table: Table, format_name: str, layout: Layout) -> str:
    if not table.has_header:
        return f"read as {format_name}."
    taken = layout.taken
    values = [table.names[column] for column in layout.values if table.names[column]]
    others = [table.names[column] for column in sorted(taken - set(layout.values)) if table.names[column]]
    left = [name for column, name in enumerate(table.names) if name and column not in taken]
    samples = {sample for sample in layout.values.values() if sample}
    note = f"read as {format_name}; took {count(len(values), 'column')} of values ({_in_short(values, samples)})"
    note += f", with {listed(others)}" if others else ""
    return note + (f"; left {count(len(left), 'column')} ({_in_short(left, samples, 12)})." if left else ".")


def _in_short(columns: list[str], samples: set[str], most: int = 6) -> str:
    """With * for the sample, so that S1_GNL and S2_GNL are one entry, and files of one kind share their note."""

    def pattern(name: str) -> str:
        cuts = (cut for cut, letter in enumerate(name) if letter in "._:- " and name[:cut] in samples)
        cut = max(cuts, default=0) if name not in samples else 0
        return f"*{name[cut:]}" if cut else name

    return listed(list(dict.fromkeys(map(pattern, columns))), most)
