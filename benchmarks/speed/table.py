"""Print the benchmark's figures as Markdown tables."""


def heading(*columns: str) -> None:
    print()
    row(*columns)
    print("|---" * len(columns) + "|")


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def cost(seconds: float, megabytes: float) -> tuple[str, str]:
    """The cells of a time in ms, to three figures, and of a memory in MB."""
    return f"{float(f'{seconds * 1e3:.3g}'):,g}", f"{megabytes:.0f}"


def against(target: float, met: bool) -> str:
    return f"{target:g}: {'met' if met else 'MISSED'}"
