"""What the tests of a joint's verdict read from a result."""


def used(result):
    """The utilisation of each check, by its name."""
    return {check.name: check.utilisation for check in result.checks}


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def first_line(result):
    return result.summary().splitlines()[0]


def opening(result):
    """The summary's first paragraph, on one line."""
    return " ".join(result.summary().split("\n\n")[0].split())
