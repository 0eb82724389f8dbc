"""Where the shipped `grammar/` and `lexicon/` are."""

from pathlib import Path


def shipped_path(*parts: str) -> Path:
    """A path among the shipped data: in the package once installed, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    data = package / "data"
    return (data if (data / parts[0]).is_dir() else package.parent).joinpath(*parts)
