"""The network's parts. One that waits is a generator: it yields the milliseconds until its next step."""
