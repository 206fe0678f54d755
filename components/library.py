"""The networks that the dashboard can show: the samples, and those that users opened."""

import hashlib
import threading

from components.recent import Recent
from solver.io import parse_network, read_network, samples
from solver.model.errors import InputError
from solver.model.network import Network

UPLOADS_KEPT = 8


class Library:
    """A sample's key is its name. An opened file's key is its digest, which nobody can guess."""

    def __init__(self) -> None:
        self.samples = samples()
        self._read: dict[str, Network] = {}
        self._reading = threading.Lock()
        self._opened: Recent[Network] = Recent(UPLOADS_KEPT)

    def network(self, key: str) -> Network:
        if key in self.samples:
            with self._reading:
                if key not in self._read:
                    self._read[key] = read_network(self.samples[key].path)
            return self._read[key]
        if (network := self._opened.get(key)) is None:
            raise InputError(
                "The server no longer has this network. Open its file again from the Network "
                "menu; your scenario is kept."
            )
        return network

    def open(self, data: bytes, filename: str) -> str:
        """Read a zip or a workbook, and give its key."""
        key = hashlib.sha256(data).hexdigest()
        if self._opened.get(key) is None:
            self._opened.put(key, parse_network(data, filename))
        return key
