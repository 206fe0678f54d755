import time


def wait_for(condition, seconds=120):
    """The first truthy answer of `condition`. The limit is generous, for a loaded machine."""
    deadline = time.monotonic() + seconds
    while not (answer := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return answer
