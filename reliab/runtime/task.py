"""What a worker runs."""

from dataclasses import dataclass

from reliab.errors import InputError, RunError
from reliab.runtime.blocks import Stage
from reliab.runtime.clusters.cancellation import cancellation_check
from reliab.runtime.storage.location import Location, RefusedError
from reliab.runtime.storage.store import Store


@dataclass(frozen=True)
class Task:
    """All that a worker needs to run any block of one stage."""

    location: Location
    stamp: str
    stage: Stage
    resuming: bool

    def __call__(self, number: int) -> bool:
        try:
            store = Store(self.location, before_write=cancellation_check())
        except InputError as error:
            raise RefusedError(
                f"A worker cannot see {self.location}: {error} Every worker needs the same shared "
                "file system, or the same settings for S3."
            ) from None
        if store.stamp != self.stamp:
            raise RunError(f"{self.location} was replaced while the job ran.")
        if self.resuming and self.stage.blocks.holds(store, number):
            return False
        self.stage.blocks.run(store, number)
        return True
