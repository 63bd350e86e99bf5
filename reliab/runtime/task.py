"""What a worker runs."""

from dataclasses import dataclass
from typing import Protocol, TypeVar

from reliab.errors import InputError, RunError
from reliab.runtime.blocks import Stage
from reliab.runtime.clusters.cancellation import cancellation_check
from reliab.runtime.storage.location import Location, RefusedError
from reliab.runtime.storage.store import Store

T_co = TypeVar("T_co", covariant=True)


class Runnable(Protocol[T_co]):
    """Runs any block of its stage, by number."""

    @property
    def stage(self) -> Stage: ...

    def __call__(self, number: int) -> T_co: ...


@dataclass(frozen=True)
class Task:
    """All that a worker needs to run any block of one stage."""

    location: Location
    stamp: str
    stage: Stage
    resuming: bool

    def __call__(self, number: int) -> bool:
        try:
            store = Store(self.location, pinned=False, before_write=cancellation_check())
        except InputError as error:
            raise unseen(self.location, str(error)) from None
        if store.stamp != self.stamp:
            raise RunError(f"{self.location} was replaced while the job ran.")
        if self.resuming and self.stage.blocks.holds(store, number):
            return False
        self.stage.blocks.run(store, number)
        return True


def unseen(location: Location, cause: str) -> RefusedError:
    return RefusedError(
        f"A worker cannot see {location}: {cause} Every worker needs the same shared file system, "
        "or the same settings for S3."
    )
