from tests.cli.conftest import folder, turnback

__all__ = ["folder", "turnback"]
