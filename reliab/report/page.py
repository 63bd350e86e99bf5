"""One HTML file that loads nothing from elsewhere, from a template."""

import warnings
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib import rc_context
from matplotlib.figure import Figure

from reliab.report.figures import STYLE


@contextmanager
def styled() -> Iterator[None]:
    """Figures must be both made and rendered within it."""
    with rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # The tables still show it.
        yield


def fill(template: str, **values: object) -> str:
    loader = PackageLoader(__package__)
    pages = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    pages.filters["png"] = _png
    return pages.get_template(f"{template}.html.jinja").render(**values)


def _png(figure: Figure) -> str:
    image = BytesIO()
    figure.savefig(image, format="png", dpi=120, metadata={"Software": None})
    return b64encode(image.getvalue()).decode()
