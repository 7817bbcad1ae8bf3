"""The file that a sweep adds its finished rows to, and that an interrupted one resumes from."""

import csv
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path

from filelock import FileLock, Timeout

from fem_dowel.core.arrays import Value
from fem_dowel.core.errors import InputError
from fem_dowel.core.files import in_use, replacing
from fem_dowel.spreadsheets.writing import add_rows, as_cell, open_sheet

from .rows import BETWEEN, ERROR, ROW, WARNINGS

#: Distinct warnings that are counted for the summary; the file holds them all.
_MOST_WARNINGS = 20


@contextmanager
def exclusively(target: Path) -> Iterator[None]:
    """Keep a second sweep from adding to the same file. The lock ends with its process."""
    path = target.with_name(f".{target.name}.lock")
    lock = FileLock(path)
    try:
        lock.acquire(timeout=0)
    except OSError as error:
        reason = (
            "another sweep is still writing it" if isinstance(error, Timeout) else error.strerror
        )
        raise InputError(f"cannot write it: {reason}", file=str(target)) from None
    try:
        yield
    finally:
        with suppress(OSError):
            path.unlink()
        lock.release()


class Journal:
    """Rows in order, with a tally of their errors and warnings. The last two columns hold those."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.headings: list[str] = []
        self.rows = self.failed = 0
        self.first_error = ""
        self.warnings: Counter[str] = Counter()
        if path.exists():
            with self._ours():
                self._resume()

    def add(self, columns: Mapping[str, Value]) -> None:
        """Add a chunk of rows. A result that earlier rows did not have gets a new column."""
        columns = {as_cell(name): cells for name, cells in columns.items()}
        if not columns.keys() <= set(self.headings):
            self._widen(list(columns))
        empty = [""] * len(columns[ROW])
        with self._ours(), open_sheet(self.path, "a") as file:
            add_rows(file, [columns.get(name, empty) for name in self.headings])
        # As lists: numpy can swallow Ctrl-C while it iterates over an array of text.
        for error, warnings in zip(
            columns[ERROR].tolist(), columns[WARNINGS].tolist(), strict=True
        ):
            self._tally(error, warnings)

    def finish(self, target: Path) -> None:
        """Give the file its final name."""
        try:
            self.path.replace(target)
        except PermissionError:
            with self._ours(), self.path.open("ab"):  # either of the two may be the open one
                pass
            raise in_use(target if target.exists() else self.path) from None

    @contextmanager
    def _ours(self) -> Iterator[None]:
        """Users look at the rows so far in Excel, which on Windows keeps others from writing."""
        try:
            yield
        except PermissionError:
            raise in_use(self.path) from None

    def _tally(self, error: str, warnings: str) -> None:
        self.rows += 1
        if error:
            self.failed += 1
            self.first_error = self.first_error or f"row {self.rows}: {error}"
        for warning in warnings.split(BETWEEN) if warnings else ():
            if warning in self.warnings or len(self.warnings) < _MOST_WARNINGS:
                self.warnings[warning] += 1

    def _widen(self, wanted: list[str]) -> None:
        """Rewrite the file with each new heading after the one that it follows in ``wanted``."""
        headings = self.headings or wanted
        for before, name in pairwise(wanted):
            if name not in headings:
                at = headings.index(before) + 1
                headings = [*headings[:at], name, *headings[at:]]
        with replacing(self.path) as draft, open_sheet(draft, "w") as file:
            writer = csv.DictWriter(file, headings)
            writer.writeheader()
            if self.rows:
                with open_sheet(self.path, "r") as old:
                    writer.writerows(csv.DictReader(old))
        self.headings = headings

    def _resume(self) -> None:
        """Count the whole rows, and cut off one that was torn by the interruption."""
        with self.path.open("r+b") as file:

            def whole_lines() -> Iterator[str]:
                for line in iter(file.readline, b""):
                    if line.endswith(b"\n") and b"\0" not in line:
                        yield line.decode("utf-8-sig", "replace")
                    else:
                        return

            rows = csv.reader(whole_lines())
            self.headings, end = next(rows, []), file.tell()
            if self.headings[:1] + self.headings[-2:] != [ROW, ERROR, WARNINGS]:
                raise self._edited()
            for row in rows:
                if len(row) == len(self.headings) and row[0] == str(self.rows + 1):
                    self._tally(*row[-2:])
                    end = file.tell()
                elif file.read(1):
                    raise self._edited()
            file.truncate(end)

    def _edited(self) -> InputError:
        reason = "was changed after the sweep stopped; move or delete it to start again"
        return InputError(reason, file=str(self.path))
