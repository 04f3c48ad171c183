"""Run independent tasks through dask, on local threads or on a running scheduler."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import dask

Result = TypeVar("Result")


@dataclass(frozen=True)
class Executor:
    cores: int | None = None
    scheduler: str | None = None
    memory: str | int | None = None

    def map(
        self, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]], label: str, task_bytes: int = 0
    ) -> list[Result]:
        """Return ``function(*task)`` for each task, in order. ``task_bytes`` is one task's peak memory."""
        delayed = [dask.delayed(lambda task=task: function(*task))() for task in tasks]
        return list(dask.compute(*delayed, scheduler="threads", num_workers=self.cores or os.cpu_count()))
