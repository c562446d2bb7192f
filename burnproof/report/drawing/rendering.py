"""A figure as the bytes of a file, with a font for every character. Nothing here needs a display."""

import io
import warnings
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text
from PIL import Image


def render(figure: Figure, kind: str, dpi: int = 130) -> bytes:
    buffer = io.BytesIO()
    settings: Any = {"svg.fonttype": "none", "svg.hashsalt": "burnproof", "agg.path.chunksize": 10_000}
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        fit_fonts(figure)
        figure.savefig(buffer, format=kind, dpi=dpi, facecolor="white")
    return buffer.getvalue()


def small_png(figure: Figure) -> bytes:
    """The figure as a PNG in 256 colours, which is enough for a chart and a third of the size."""
    buffer = io.BytesIO()
    picture = Image.open(io.BytesIO(render(figure, "png"))).convert("RGB")
    indexed = picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    indexed.save(buffer, "PNG", optimize=True)
    return buffer.getvalue()


def fit_fonts(figure: Figure) -> None:
    for text in figure.findobj(Text):
        use_fonts_that_fit(text)


def use_fonts_that_fit(text: Text) -> None:
    """Add any installed font that has a character which the usual one lacks."""
    extra = {_font_with(character) for character in text.get_text() if ord(character) > 0x2FF}
    if families := sorted(family for family in extra if family and family not in text.get_fontfamily()):
        text.set_fontfamily([*text.get_fontfamily(), *families])


@cache
def _font_with(character: str) -> str | None:
    fonts = sorted(font_manager.fontManager.ttflist, key=lambda font: font.name != "DejaVu Sans")
    for font in fonts:
        if font.style == "normal" and "Last Resort" not in font.name and _has(font.fname, character):
            return None if font.name == "DejaVu Sans" else font.name
    return None


def _has(path: str, character: str) -> bool:
    try:
        return bool(FT2Font(path).get_char_index(ord(character)))
    except (OSError, RuntimeError):
        return False
