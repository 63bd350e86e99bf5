"""What the scheduler and the client spend on each block, with many workers whose blocks only sleep.

The peer is the time that the sleeping alone would take.
"""

import asyncio
import logging
import multiprocessing
import time
from collections import deque
from contextlib import ExitStack

import dask
import psutil
from common import timed
from distributed import Client, Scheduler, Worker

from reliab.runtime.clusters.task_feeder import bundles, feed_tasks

BLOCK_SECONDS, BLOCKS_EACH, HOSTS = 0.5, 40, 4
LOOPBACK = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}


def schedule(pipe: "multiprocessing.connection.Connection") -> None:
    async def serve() -> None:
        async with Scheduler(port=0, **LOOPBACK) as scheduler:
            pipe.send(scheduler.address)
            await scheduler.finished()

    logging.disable()
    asyncio.run(serve())


def host(address: str, count: int) -> None:
    """Many workers in one process. To the scheduler each is a machine of its own."""

    async def serve() -> None:
        options = LOOPBACK | {"nthreads": 1, "memory_limit": 0}
        workers = await asyncio.gather(*(Worker(address, **options) for _ in range(count)))
        await workers[0].finished()

    dask.config.set({"distributed.worker.profile.enabled": False})
    logging.disable()
    asyncio.run(serve())


def sleep(number: int) -> bool:
    time.sleep(BLOCK_SECONDS)
    return True


def measure(workers: int) -> float:
    """Prints the costs, and gives the greater for one task."""
    context = multiprocessing.get_context("spawn")
    with ExitStack() as stack:

        def start(target: object, *arguments: object) -> psutil.Process:
            (process := context.Process(target=target, args=arguments)).start()
            stack.callback(process.kill)
            return psutil.Process(process.pid)

        near, far = context.Pipe()
        watched = start(schedule, far), psutil.Process()
        address = near.recv()
        for _ in range(HOSTS):
            start(host, address, workers // HOSTS)
        client = stack.enter_context(Client(address))
        client.wait_for_workers(workers, timeout=300)
        deque(feed_tasks(client, sleep, 2 * workers))
        count, before = workers * BLOCKS_EACH, [sum(p.cpu_times()[:2]) for p in watched]
        done, seconds = timed(lambda: sum(feed_tasks(client, sleep, count)))
        spent = [sum(p.cpu_times()[:2]) - then for p, then in zip(watched, before, strict=True)]
    if done != count:
        raise SystemExit("Blocks were lost.")
    tasks = len(bundles(range(count), count, workers)[0])
    print(
        f"{workers} workers, {count} blocks in {tasks} tasks: the scheduler spends "
        f"{1e3 * spent[0] / count:.2f} ms on a block and the client {1e3 * spent[1] / count:.2f}. "
        f"The run takes {seconds / (BLOCKS_EACH * BLOCK_SECONDS):.2f} times the sleeping.",
        flush=True,
    )
    return max(spent) / tasks


if __name__ == "__main__":
    cost = [measure(workers) for workers in (64, 256)][-1]
    print(f"One task costs {1e3 * cost:.1f} ms: enough for {BLOCK_SECONDS / cost:.0f} unbundled.")
    for workers in (500, 1000, 2000):  # Projected, for a run of 200,000 blocks.
        share = cost * len(bundles(range(200_000), 200_000, workers)[0])
        ideal = 200_000 * BLOCK_SECONDS / workers
        print(f"Projected, {workers} workers: scheduling {share:.0f} s, work {ideal:.0f} s.")
