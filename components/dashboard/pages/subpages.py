"""The desks: pages that keep the what-if page's scenario and key figures, and replace its chart."""

from components.dashboard import state
from components.dashboard.pages import compare, duration, passengers, resources
from components.dashboard.pages.navigation import Pages

DESKS: Pages = {
    # Each has `layout` and `register`, and a title in `state.PAGES`.
    state.PASSENGERS: passengers,
    state.COMPARE: compare,
    state.DURATION: duration,
    state.RESOURCES: resources,
}
