"""Draws through Graphviz."""

import subprocess


class Drawing(str):
    """SVG source, which a notebook shows as a picture."""

    __slots__ = ()

    def _repr_svg_(self) -> str:
        return str(self)


def draw(dot: str) -> Drawing:
    try:
        run = subprocess.run(["dot", "-Tsvg"], input=dot.encode(), capture_output=True, check=False)
    except FileNotFoundError:
        raise RuntimeError(
            'drawing needs the program dot: install Graphviz, or render describe("dot") elsewhere'
        ) from None
    if run.returncode != 0:
        raise RuntimeError(f"Graphviz failed: {run.stderr.decode(errors='replace').strip()}")
    return Drawing(run.stdout.decode())
