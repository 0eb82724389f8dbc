"""Maximum-entropy models in the .mem files that ACE and [incr tsdb()] use. See docs/ranking.md.

    (7) [1 (1) subj-head head-comp v_np_le bare-np] 0.25 {0 0 0 0} [0 0]

This feature has the template 1, a local tree, and one ancestor. Then come that ancestor, the
mother and the daughters; and after the bracket, the weight.
"""

import hashlib
import math
import mmap
import re
import sys
import warnings
from contextlib import suppress
from pathlib import Path

from cdlogic.collector import collector_paused
from cdlogic.forest.ranking.labels import MOST_ANCESTORS, ModelFeature
from cdlogic.forest.ranking.table import FeatureTable, packed_table
from cdlogic.formats import cachefolder
from cdlogic.source import Source
from cdlogic.version import VERSION

_LABEL = r'(?:[^\s"\\]++|\\.|"(?:[^"\\\n]++|\\.)*+")++'
_FEATURE = (
    r"\(\s*\d+\s*\)\s*\[\s*(\d{1,9})\s+(.*)\]\s*([^\s\[\]{}]+)(?:\s*\{[^{}]*\})?(?:\s*\[[^][]*\])?"
)
_LOCAL_TREES = (1, 2)
_EXAMPLE = "Write a feature as (0) [1 (0) mother daughter daughter] 0.5 {0 0 0 0} [0 0]."
_LONGEST_FOR_ACE = 480  # bytes of labels; ACE has a fixed buffer for them
_LARGEST_WEIGHT = 1e30
_MOST_BYTES_HASHED = 1 << 20


def read(source: Source) -> dict[ModelFeature, float]:
    """The features that count, with their weights. As in ACE, the last of two alike wins."""
    weights: dict[ModelFeature, float] = {}
    feature_in, labels_in = re.compile(_FEATURE).fullmatch, re.compile(_LABEL).findall
    tree_in = re.compile(r"\(\s*(\d{1,9})\s*\)\s+(.*)").match
    end = seen = 0
    declared: tuple[int, int] | None = None
    too_high = None
    for whole in source.text.split("\n"):
        line, at, end = whole.strip(), end, end + len(whole) + 1
        if not line.startswith("("):
            if header := re.match(r":begin\s+:features\s+(\d{1,18})", line):
                declared = at, int(header[1])
            continue
        seen += 1
        found = feature_in(line)
        if not found:
            raise source.error(at, "this is not a feature with its weight", _EXAMPLE)
        weight = _number(found[3])
        if not abs(weight) < _LARGEST_WEIGHT:
            at += whole.index(line) + found.start(3)
            raise source.error(at, f"{found[3]} is not a weight", "Write a number, as in -0.25.")
        if int(found[1]) not in _LOCAL_TREES:
            continue
        tree = tree_in(found[2])
        text, ancestors = (tree[2], int(tree[1])) if tree else ("", 0)
        if '"' in text or "\\" in text:
            labels = labels_in(text)
            if "".join("".join(labels).split()) != "".join(text.split()):
                raise source.error(at, "a quote in this feature is never closed", _EXAMPLE)
            labels = [label if '"' in label else label.lower() for label in labels]
        else:
            labels = text.lower().split()
        if len(labels) <= ancestors:
            raise source.error(at, "this feature lacks its mother or its ancestors", _EXAMPLE)
        if ancestors > MOST_ANCESTORS:
            too_high = at if too_high is None else too_high
        elif len(labels) <= ancestors + 3:  # ACE never matches a third daughter
            labels = [*map(sys.intern, labels), "", ""]
            mother = ancestors + 1
            weights[tuple(labels[:mother]), labels[mother], labels[mother + 1]] = weight
    if not seen and not declared:
        raise source.error(0, "this is not a .mem model: it has no features", _EXAMPLE)
    if declared and seen < declared[1] and ":end" not in source.text[-200:]:
        message = f"this model ends after {seen:,} of its {declared[1]:,} features"
        raise source.error(declared[0], message, "Copy or train it again.")
    if too_high is not None:
        message = f"features with over {MOST_ANCESTORS} ancestors are ignored"
        warnings.warn(source.warning(too_high, message, "Train with fewer."), stacklevel=1)
    return weights


def _number(text: str) -> float:
    """Lisp writes the exponent of a double with `d`."""
    try:
        return float(text.replace("d", "e"))
    except ValueError:
        return math.nan


def can_hold(feature: ModelFeature) -> bool:
    """Whether a feature can be written so that it is read back, by ACE too."""
    labels = [label for label in (*feature[0], *feature[1:]) if label]
    text = " ".join(labels)
    is_plain = '"' not in text and "\\" not in text
    return len(text.encode(errors="replace")) <= _LONGEST_FOR_ACE and (
        is_plain or (re.findall(_LABEL, text) == labels and text.isprintable())
    )


def dumps(weights: dict[ModelFeature, float]) -> str:
    """The text of a model, of whose features `can_hold` is true."""
    ancestors = max((len(line) - 1 for line, _, _ in weights), default=0)
    lines = [
        ":begin :model 1.",
        f"*feature-grandparenting* := {ancestors}.",
        "*feature-use-preterminal-types-p* := yes.",
        f":begin :features {len(weights)}.",
    ]
    for number, ((line, *daughters), weight) in enumerate(weights.items()):
        labels = " ".join([*line, *filter(None, daughters)])
        lines.append(f"({number}) [1 ({len(line) - 1}) {labels}] {weight:.6f} {{0 0 0 0}} [0 0]")
    return "\n".join([*lines, ":end :features.", ":end :model.", ""])


def load(path: Path, use_cache: bool = True) -> FeatureTable:
    """The model in a file, mapped from the cache if it is there."""
    source = None
    try:
        # Reading a large file to hash it would take longer than all the rest.
        stat = path.stat()
        is_large = stat.st_size > _MOST_BYTES_HASHED
        key: object = (
            str(path.resolve()),
            stat.st_ino,
            stat.st_size,
            stat.st_mtime_ns,
            stat.st_ctime_ns,
        )
    except (OSError, ValueError):
        is_large = False
    if not is_large:
        source = Source.read(path)
        key = hashlib.sha256(source.data).hexdigest()
    digest = hashlib.sha256(ascii((key, _code_version(), sys.byteorder)).encode())
    target = cachefolder.folder() / f"{digest.hexdigest()[:32]}.model"
    if use_cache:
        with suppress(OSError, ValueError), target.open("rb") as file:
            return FeatureTable(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    with collector_paused():
        data = packed_table(read(source or Source.read(path)))
    if use_cache:
        cachefolder.write(target, [data])
    return FeatureTable(data)


def _code_version() -> object:
    files = Path(__file__), Path(__file__).parents[1] / "forest" / "ranking" / "table.py"
    return VERSION, [
        hashlib.sha256(file.read_bytes()).hexdigest() for file in files if file.exists()
    ]
