"""Runs mcharset translate, match or sort over one large file, on Apache Spark.

The files OUTPUT/part-*, in the order of their names, hold what the command prints on one machine.
Spark's own text reader drops BOMs, line ends and invalid bytes, so each task reads its own range.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import uuid
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from pyspark import SparkContext, StorageLevel

BOM = b"\xef\xbb\xbf"
END_MARK = b"\x1a"
HEAD_SIZE = 64 * 1024

# A line's key, part and number. Lines that differ only in their line ends keep their order.
Rank = tuple[bytes, int, int]

# The options under which a line's result depends on no other line, with how many values each takes.
LINEWISE_OPTIONS = {
    "translate": {
        0: "-c --discard -s --silent --repair --upper --lower",
        1: "-f --from-code -t --to-code --invalid --unmappable --fallback --delete --keep --newline "
        "--normalize --bom --to-records --expr -R --routines",
        2: "--map",
    },
    "match": {
        0: "-v --invert-match -i --ignore-case -o --only-matching --contains",
        1: "-p --profile -E --encoding -t --field-separator -k --piece --expr -R --routines",
    },
    "sort": {
        0: "-r --reverse -n --numeric-sort -f --ignore-case -b --ignore-leading-blanks --numbers-first",
        1: "-p --profile --locale -E --encoding -t --field-separator -k --key --expr -R --routines",
    },
}


class Refusal(Exception):
    """The job would not give what one machine gives."""


class Failure(Exception):
    """mcharset failed."""


@dataclass(frozen=True)
class Mcharset:
    program: str

    def attempt(self, arguments: Sequence[str], text: bytes) -> subprocess.CompletedProcess[bytes]:
        return subprocess.run([self.program, *arguments], input=text, capture_output=True, check=False)

    def run(self, arguments: Sequence[str], text: bytes, place: str) -> tuple[bytes, str]:
        """Returns the output and the notes. `place` says in a failure what `text` is."""
        done = self.attempt(arguments, text)
        notes = done.stderr.decode(errors="replace")
        # In match, 1 is for no lines but also for an M error, which leaves no count to print.
        is_empty_match = (arguments[0], done.returncode, done.stdout) == ("match", 1, b"") and (
            not notes or self.attempt([*arguments, "--count"], text).stdout == b"0\n"
        )
        if done.returncode != 0 and not is_empty_match:
            raise Failure(f"status {done.returncode} on {place}: {notes}")
        return done.stdout, notes

    def can_split(self, encoding: str) -> bool:
        """Whether the byte 0A always ends a line, with no shift state to carry past it."""
        sample, _ = self.run(["translate", "-c", "-t", encoding], "あ\n".encode(), f"the name {encoding}")
        return sample.endswith(b"\n") and b"\0" not in sample and b"\x1b" not in sample


def options_of(command: str, arguments: Sequence[str]) -> dict[str, list[str]]:
    """Each option's values. Refuses an option that needs the whole file, or that it does not know."""
    counts = {name: count for count, names in LINEWISE_OPTIONS[command].items() for name in names.split()}
    options: dict[str, list[str]] = {}
    rest = iter(arguments)
    operands = 0
    for word in rest:
        if word in counts:
            options[word] = [next(rest, "") for _ in range(counts[word])]
        elif word.startswith("-"):
            raise Refusal(f"{command} {word} cannot run on parts; these can, each as a word: {' '.join(counts)}")
        else:
            operands += 1
    if operands > (command == "match" and "--expr" not in options):
        raise Refusal("name the one input before the command, and no file after it")
    return options


def require_splittable(mcharset: Mcharset, command: str, arguments: Sequence[str], head: bytes) -> None:
    options = options_of(command, arguments)
    names = ("-f", "--from-code") if command == "translate" else ("-E", "--encoding")
    named = [value for name in names for value in options.get(name, [])]
    if "auto" in map(str.lower, named):
        raise Refusal("each part would detect its own encoding; run 'mcharset detect', and name the answer")

    found = json.loads(mcharset.attempt(["detect", "--json"], head).stdout)
    if found["problem"]:
        raise Refusal(found["problem"])
    likeliest = [candidate["encoding"] for candidate in found["candidates"][:1]]
    for encoding in named + (likeliest if found["bom"] or not named else []):
        if not mcharset.can_split(encoding):
            raise Refusal(f"{encoding} cannot be split at line feeds; convert it to UTF-8, or name the true encoding")
    if len(head) > 0 and b"\n" not in head:
        raise Refusal(f"there is no line feed to split at in the first {len(head)} bytes")

    # Only an export's header makes the keys of these differ.
    keys = ["sort", "--emit-keys", "--format"]
    as_found, as_text = (mcharset.attempt([*keys, kind], head).stdout for kind in ("auto", "text"))
    if command != "match" and as_found != as_text:
        raise Refusal("an export cannot be split; run mcharset on the whole of it")


def split(path: Path, part_size: int) -> list[range]:
    """Ranges of whole lines that make up the file."""
    size, cuts = path.stat().st_size, [0]
    with path.open("rb") as file:
        while len(cuts) == 1 or cuts[-1] < size:
            file.seek(cuts[-1] + part_size - 1)
            file.readline()
            cuts.append(min(file.tell(), size))
    return [range(start, stop) for start, stop in pairwise(cuts)]


def read(path: Path, part: range) -> bytes:
    with path.open("rb") as file:
        file.seek(part.start)
        text = file.read(len(part))
    if len(text) != len(part):
        raise OSError(f"{path} shrank while it was read")
    return text


@dataclass(frozen=True)
class Job:
    mcharset: Mcharset
    arguments: Sequence[str]
    input: Path
    first_line: bytes
    output: Path

    def process(self, part: range) -> tuple[bytes, str]:
        """What mcharset prints for a part, and its notes.

        mcharset takes the BOM and the usual line end from an input's start, and writes a BOM only
        there. So each later part runs behind the file's first line, whose output is then dropped.
        """
        place = f"bytes {part.start} to {part.stop} of {self.input}"
        lead = self.first_line if part.start > 0 else b""
        lead_output = self.mcharset.run(self.arguments, lead, "the first line")[0] if lead else b""
        output, notes = self.mcharset.run(self.arguments, lead + read(self.input, part), place)
        if not output.startswith(lead_output):
            raise Failure(f"under these options, the output for {place} depends on the line before")
        return output[len(lead_output) :], "".join(f"{place}: {note}\n" for note in notes.splitlines())

    def write(self, index: int, pieces: Iterable[bytes]) -> None:
        # Spark may try a task twice, even at the same time.
        draft = self.output / f".draft-{uuid.uuid4()}"
        try:
            with draft.open("wb") as file:
                file.writelines(pieces)
            draft.replace(self.output / f"part-{index:08}")
        finally:
            draft.unlink(missing_ok=True)

    def map_lines(self, spark: SparkContext, parts: Sequence[range]) -> list[str]:
        def work(index: int) -> str:
            output, notes = self.process(parts[index])
            self.write(index, [output])
            return notes

        return spark.parallelize(range(len(parts)), len(parts)).map(work).collect()

    def sort(self, spark: SparkContext, parts: Sequence[range]) -> list[str]:
        def ranked_lines(index: int, results: Iterable[tuple[bytes, str]]) -> Iterator[tuple[Rank, bytes]]:
            for output, _notes in results:
                for number, keyed in enumerate(output.split(b"\n")[:-1]):
                    key, _, line = keyed.partition(b"\t")
                    yield (key, index, number), line + b"\n"

        def write_lines(index: int, ranked: Iterable[tuple[Rank, bytes]]) -> Iterator[int]:
            self.write(index + 1, (line for _, line in ranked))
            yield index

        # Spark reads these several times: to count, to sample and to shuffle.
        results = spark.parallelize(parts, len(parts)).map(self.process).persist(StorageLevel.DISK_ONLY)
        ranked = results.mapPartitionsWithIndex(ranked_lines)
        count = ranked.sortByKey().mapPartitionsWithIndex(write_lines).count()

        # A sorted file keeps these marks, which belong to no line.
        if self.first_line.startswith(BOM):
            self.write(0, [BOM])
        if read(self.input, parts[-1][-1:]) == END_MARK:
            self.write(count + 1, [END_MARK])
        return results.map(lambda result: result[1]).collect()


def plan(settings: argparse.Namespace) -> Job:
    mcharset, path = Mcharset(settings.mcharset), settings.input.resolve()
    with path.open("rb") as file:
        head = file.read(HEAD_SIZE)
    # Whole lines only, as half a character would mislead detection.
    head = head[: head.rfind(b"\n") + 1] if len(head) == HEAD_SIZE and b"\n" in head else head
    require_splittable(mcharset, settings.command, settings.arguments, head)

    # Spark already runs a task on each core.
    fixed = {"translate": ["--format", "text"], "match": [], "sort": ["--format", "text", "--emit-keys"]}
    arguments = [settings.command, "-j1", *fixed[settings.command], *settings.arguments]
    return Job(mcharset, arguments, path, head[: head.find(b"\n") + 1], settings.output.resolve())


def main(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mcharset", default="mcharset", metavar="PATH", help="the program, on every machine")
    parser.add_argument("--part-size", type=int, default=64 << 20, metavar="BYTES", help="default: 64 MiB")
    parser.add_argument("input", type=Path, help="a file that every machine sees at this path")
    parser.add_argument("output", type=Path, help="a new folder that every machine can write to")
    parser.add_argument("command", choices=LINEWISE_OPTIONS)
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="the command's options and pattern")
    settings = parser.parse_args(words)
    if settings.part_size < 1:
        parser.error("--part-size is at least 1")
    try:
        job = plan(settings)
        parts = split(job.input, settings.part_size)
        job.output.mkdir(parents=True)
    except (Refusal, Failure, OSError) as problem:
        print(f"{parser.prog}: {str(problem).rstrip()}", file=sys.stderr)
        return 2

    spark = SparkContext.getOrCreate()
    notes = job.sort(spark, parts) if settings.command == "sort" else job.map_lines(spark, parts)
    sys.stderr.writelines(notes)
    (job.output / "_SUCCESS").touch()
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
