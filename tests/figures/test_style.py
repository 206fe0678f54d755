import plotly.graph_objects as go
import pytest

from components.figures import style, templates


def luminance(colour):
    shares = [channel / 255 for channel in bytes.fromhex(colour[1:])]
    linear = [at / 12.92 if at < 0.04045 else ((at + 0.055) / 1.055) ** 2.4 for at in shares]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05


def test_lines_stay_apart_and_readable_on_dark_paper():
    dark = go.layout.Template(templates.DARK).layout
    assert len(set(dark.colorway)) == len(style.LINE_COLOURS)
    assert min(map(luminance, dark.colorway)) > 3 * luminance(dark.paper_bgcolor)


@pytest.mark.parametrize(
    ("letters", "shown"), [(30, "Den Haag Laan van NOI"), (18, "Den Haag Laan van…"), (3, "De…")]
)
def test_a_name_is_cut_only_at_its_end(letters, shown):
    assert style.shortened("Den Haag Laan van NOI", letters) == shown
