"""The desks: pages that keep the what-if page's scenario and key figures, and replace its chart."""

from components.pages.switching import Pages

DESKS: Pages = {
    # Each has `layout` and `register`, and a title in `state.PAGES`.
}
