"""The `cfc` command, which is also `python -m cfc.runners`."""

import gc


def start() -> None:
    # Imports make many objects and no garbage. `prepare_process` turns the collector on again.
    gc.disable()
    from .cli.main import run

    run()


if __name__ == "__main__":
    start()
