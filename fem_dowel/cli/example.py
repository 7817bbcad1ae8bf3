"""``fem-dowel example``"""

import tomllib
from typing import Annotated

import typer

from fem_dowel.cases.files import examples
from fem_dowel.core.errors import InputError


def example(name: Annotated[str, typer.Argument(help="The case to print.")] = "") -> None:
    """List the bundled cases, or print one to start from.

    t253_record and t253_cycles are synthetic lab records for `fit`.
    """
    texts = {found: path.read_text(encoding="utf-8") for found, path in examples().items()}
    wanted = name.lower().removesuffix(".toml").replace("-", "_")
    if not name:
        width = max(map(len, texts))
        for found, text in texts.items():
            print(f"{found:{width}}  {tomllib.loads(text)['title']}")
    elif wanted in texts:
        print(texts[wanted], end="")
    elif (record := wanted.removesuffix(".csv")) in ("t253_record", "t253_cycles"):
        print(examples()["t253"].with_name(f"{record}.csv").read_text(encoding="utf-8"), end="")
    else:
        raise InputError(f"there is no example {name!r}; use one of {', '.join(texts)}")
