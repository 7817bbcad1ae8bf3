"""Case files: read one, or find one that is bundled."""

import re
import tomllib
from pathlib import Path
from typing import Any

import fem_dowel
from fem_dowel.core.errors import InputError
from fem_dowel.core.files import PathLike
from fem_dowel.inputs.text import decode, read_bytes, unicode_encoding

MAX_MEGABYTES = 1


def read_case(path: PathLike) -> dict[str, Any]:
    """Read a case file as a dict, to change and pass to ``run``.

    Its numbers become text, so that one typed without its unit is refused, not taken as SI.

    Args:
        path: The case file, in TOML.

    Returns:
        A dict of its ``model`` and its tables, each of which is a dict of keys.

    Example:
        >>> from pathlib import Path
        >>> import fem_dowel as fd
        >>> _ = Path("case.toml").write_text('model = "dowel"\\ndowel.diameter = "32 mm"')
        >>> fd.read_case("case.toml")
        {'model': 'dowel', 'dowel': {'diameter': '32 mm'}}
    """
    data = read_bytes(path, MAX_MEGABYTES)
    encoding = unicode_encoding(data)
    try:
        # Units need only ², ³, °, µ and fractions, which the Windows code pages mostly share.
        case = _parse(decode(data, encoding or "cp1252"), legacy=encoding is None)
    except InputError as error:
        raise error.in_file(path) from None
    if not case:
        raise InputError("is empty; `fem-dowel example t253` prints a case", file=str(path))
    return case


def examples() -> dict[str, Path]:
    """The bundled cases by name."""
    folders = [Path(root) / "examples" for root in fem_dowel.__path__]
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*.toml"))}


def _parse(text: str, legacy: bool) -> dict[str, Any]:
    # Spaces pasted from a document or a web page look like any other, but TOML refuses them.
    text = re.sub(r"(?m)^[^\"'#\n]+", lambda found: re.sub(r"\s", " ", found[0]), text)
    lines = [line.rstrip() for line in text.split("\n")]
    try:
        return dict(_as_typed(tomllib.loads("\n".join(lines))))
    except RecursionError:
        raise InputError("is nested too deeply to be a case") from None
    except ValueError as error:
        reason = f"is not valid TOML: {error}"
        if found := re.search(r"at line (\d+)", reason):
            reason += f", in {lines[int(found[1]) - 1].strip()!r:.80}"
        if legacy:
            reason += ". Save the file as UTF-8"
        raise InputError(
            f"{reason}. Give each key once, and a value with a unit in straight quotes, as in "
            'diameter = "1.5 in" or \'1 1/2"\''
        ) from None


def _as_typed(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _as_typed(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_as_typed(item) for item in value]
    return value if isinstance(value, bool) else str(value)
