"""The realtime feeds that tabs follow: recordings that they upload, and the server's own."""

import hashlib
from collections.abc import Sequence

from components.services.cache import SharedCache
from solver.io.files import check_size
from solver.io.realtime.fetching import FeedAddress, Poller
from solver.io.realtime.messages import Message, read_messages
from solver.io.realtime.reading import staleness
from solver.model.errors import InputError

RECORDINGS_KEPT = 4


class Feeds:
    """Only whoever starts the server names addresses. Nothing that a browser sends is fetched."""

    def __init__(self, addresses: Sequence[FeedAddress]) -> None:
        self.pollers = list(map(Poller, addresses))
        self._recordings = SharedCache[list[Message]](RECORDINGS_KEPT)

    def keep(self, data: bytes, name: str) -> str:
        """Returns the key of a message or a recording."""
        check_size(data, name)
        self._recordings.put(key := hashlib.sha256(data).hexdigest(), read_messages(data, name))
        return key

    def recording(self, key: str) -> list[Message]:
        if (messages := self._recordings.get(key)) is None:
            raise InputError("The server no longer has this recording; open it again.")
        return messages

    def latest(self) -> tuple[list[Message], list[str]]:
        """The last message of each address, and what is wrong with any. It never waits."""
        messages, warnings = [], []
        for poller in self.pollers:
            poller.poll()
            if poller.problem is not None:
                warnings.append(f"The feed is down: {poller.problem}.")
            if poller.latest is not None:
                messages.append(poller.latest)
                warnings += staleness(poller.latest)
        return sorted(messages, key=lambda message: message.stamp), list(dict.fromkeys(warnings))
