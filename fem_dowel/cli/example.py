"""``fem-dowel example``"""

import tomllib
from typing import Annotated

import typer

from fem_dowel.cases.files import examples
from fem_dowel.core.errors import InputError


def example(name: Annotated[str, typer.Argument(help="The case to print.")] = "") -> None:
    """List the bundled cases, or print one to start from.

    t253_record and t253_cycles are synthetic lab records for `fit`, as_built_scan is a synthetic
    scan for `inspect`, and highway_axles is a synthetic table for `--spectrum`.
    """
    texts = {found: path.read_text(encoding="utf-8") for found, path in examples().items()}
    tables = {path.stem: path for path in examples()["t253"].parent.glob("*.csv")}
    wanted = name.lower().removesuffix(".toml").replace("-", "_")
    if not name:
        width = max(map(len, texts))
        for found, text in texts.items():
            print(f"{found:{width}}  {tomllib.loads(text)['title']}")
    elif wanted in texts:
        print(texts[wanted], end="")
    elif (table := wanted.removesuffix(".csv")) in tables:
        print(tables[table].read_text(encoding="utf-8"), end="")
    else:
        raise InputError(f"there is no example {name!r}; use one of {', '.join(texts)}")
