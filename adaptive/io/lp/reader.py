"""The sections of a CPLEX LP file."""

import re

from adaptive.core.model import Model
from adaptive.core.text import quote
from adaptive.io.lp._scanner import LpScanner
from adaptive.io.lp.model import LpContent, build_model
from adaptive.io.text.goals import RANK_KEYS, Goal, row_of_goal
from adaptive.io.text.messages import Fault, Notes
from adaptive.io.text.signatures import written_by

_SENSE = re.compile(rb"(?i)(max|min)(?:imi[sz]e|imum)?(?:[ \t]*:)?([ \t]+multi-objectives?\b)?")
SECTION = re.compile(
    rb"""(?ix)(?:
      (?P<rows> (?: subject[ \t]+to | such[ \t]+that ) (?:[ \t]*:)? | s\.t\.? | st\.? )
    | (?P<objective> (?:max|min) (?:imi[sz]e|imum)? )
    | (?P<bounds> bounds? )
    | (?P<pool> lazy[ \t]+constraints (?: [ \t]+[123] (?=[ \t]*\n) )? | user[ \t]+cuts
              | delayed[ \t]+rows | model[ \t]+cuts )
    | (?P<other> general[ \t]+constraints | pwlobj | partial[ \t]+integers? )
    | (?P<integers> gen(?:erals?)? | int(?:egers?)? )
    | (?P<binaries> bin(?:ary|aries)? )
    | (?P<semi> semi (?: s | (?:-|[ \t]+) (?:continuous|integers?) )? )
    | (?P<sos> sos[12]? )
    | (?P<end> end )
    )(?![^\s\\])"""
)

NAME_COMMENT = "\\Problem name:"
_NAME = re.compile(re.escape(NAME_COMMENT.encode()) + rb"(.*)")
_LABEL = re.compile(rb"[^\s:<=>\\+]++[ \t]*+:|\S+:(?=[ \t]++Priority=)")
_SCENARIO = re.compile(rb"\nScenario\b")
_ATTRIBUTE = re.compile(rb"(?i)(priority|weight|abstol|reltol)\s*=\s*([-+.\de]+)")
# Each of these would pass for part of a name, and change the model without a word.
LOOKALIKES = r"\xb2\xb3\xb7\xd7\xf7\u2010-\u2015\u2260\u2264\u2265\u22c5"
_FIRST_LOOKALIKE = rf"(?m)^[^\\\n]*?([{LOOKALIKES}])"


def read_lp(text: bytes, start: int, notes: Notes, marks: bytes | None = None) -> Model:
    """Read the LP text whose Minimize or Maximize is at `start`. `marks` show its odd names."""
    if marks is None:
        refuse_lookalikes(text)
    scanner = LpScanner(text, SECTION.match, notes, marks)
    name = _NAME.search(text, 0, start)
    content = LpContent(scanner, name[1].decode().strip() if name else "", written_by(text, start))
    if content.program == "Gurobi" and (scenario := _SCENARIO.search(text)):
        raise Fault(scenario.end(), "a model with several scenarios is not supported")
    _read_objectives(text, start, content)
    in_rows = True
    while (header := _header(text, scanner)).lastgroup != "end":
        if header.lastgroup == "objective" or (header.lastgroup == "rows" and not in_rows):
            raise Fault(header.start(), f"the section {quote(header[0])} is out of place")
        _read_section(header, content)
        in_rows &= header.lastgroup in ("rows", "pool")
    scanner.seek(header.end())
    if scanner.at < len(text):
        raise Fault(scanner.at, "there is text after End")
    return build_model(text, content, notes)


def refuse_lookalikes(text: bytes) -> None:
    if not text.isascii() and (match := re.search(_FIRST_LOOKALIKE, text.decode())):
        at = len(match.string[: match.start(1)].encode())
        cause = f"{quote(match[1])} looks like an operator: write ASCII, such as - or <="
        raise Fault(at, cause)


def _read_objectives(text: bytes, start: int, content: LpContent) -> None:
    scanner = content.scanner
    header = _SENSE.match(text, start)
    if header is None:
        raise Fault(start, "expected Minimize or Maximize")
    content.sense = "max" if header[1].lower() == b"max" else "min"
    several = header[2] is not None
    scanner.seek(max(text.rfind(b"\n", 0, start), 0))
    scanner.open_section(header.end())
    _read_objective(text, content, several)
    while not scanner.at_section():
        if not several or _LABEL.match(text, scanner.at) is None:
            cause = "expected Subject To before the first row"
            raise Fault(scanner.at, f"{cause}, or a semicolon after each statement")
        _read_objective(text, content, several)
    content.used_columns = scanner.columns.count


def _read_objective(text: bytes, content: LpContent, several: bool) -> None:
    scanner, keys = content.scanner, {key.lower(): key for key in RANK_KEYS}
    label = _LABEL.match(text, scanner.at)
    goal = Goal(label[0].rstrip(b": \t").decode() if label else "", {}, scanner.at)
    if label:
        scanner.seek(label.end())
    while several and (attribute := _ATTRIBUTE.match(text, scanner.at)):
        goal.rank[keys[attribute[1].decode().lower()]] = attribute[2].decode()
        scanner.seek(attribute.end())
    scanner.read_objective(row_of_goal(len(content.goals)))
    content.goals.append(goal)


def _header(text: bytes, scanner: LpScanner) -> re.Match[bytes]:
    header = SECTION.match(text, scanner.at)
    if header is None:
        raise Fault(scanner.at, "the file ends without End, so it may be truncated")
    return header


def _read_section(header: re.Match[bytes], content: LpContent) -> None:
    scanner, kind = content.scanner, header.lastgroup or ""
    lists = {"integers": content.integers, "binaries": content.binaries, "semi": content.semis}
    scanner.open_section(header.end())
    if kind in ("rows", "pool"):
        scanner.read_rows()
        content.used_columns = scanner.columns.count
    elif kind == "bounds":
        scanner.read_bounds()
    elif kind == "sos":
        scanner.read_sets()
    elif kind in lists:
        listed = bytearray()
        scanner.read_variables(listed, kind == "semi")
        lists[kind] += listed
        if kind == "semi" and b"integer" in header[0].lower():
            content.integers += listed
        content.list_headers.append((header.start(), header[0].decode()))
    # HiGHS writes the header of a section even when there is nothing in it.
    elif not scanner.at_section():
        what = "constraints and objectives of this kind"
        raise Fault(header.start(), f"{what} (section {quote(header[0])}) are not supported")
