from tests.dashboard.conftest import browser, new_tab, screen, server

__all__ = ["browser", "new_tab", "screen", "server"]
