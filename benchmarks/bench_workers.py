"""Two workers against one, on running clusters, for a sweep, for sampling and for unzipping.

The peer is a bare loop of arithmetic, which shows what the machine's second core can give.
"""

from common import STRINGERS, best_of_three, column, run_stored, timed  # isort: skip

from functools import partial

from buildings import building
from distributed import Client

from reliab.runtime.clusters.connection import local_client
from reliab.runtime.clusters.task_feeder import feed_tasks


def jobs(scale: float) -> dict[str, dict]:
    thickness = {"start": 20, "stop": 45, "count": int(400_000 * scale)}
    sampling = {"method": "monte_carlo", "samples": int(2e8 * scale)}
    frame = building(3, 5, "bending_axial") | {"analysis": {"samples": int(8e6 * scale)}}
    return {
        "Sweep": column({"method": "form"}, nominal_thickness=thickness, n_stringers=STRINGERS),
        "Sampling": column(sampling, nominal_thickness=[25], n_stringers=[35]),
        "Unzipping": frame,
    }


def spin(number: int) -> int:
    return sum(range(20_000_000))


def bare(cluster: Client) -> tuple[int, float]:
    return timed(lambda: sum(feed_tasks(cluster, spin, 24)))


def main() -> None:
    with local_client(1) as one, local_client(2) as two:
        for job in jobs(0.04).values():
            run_stored(job, cluster=one), run_stored(job, cluster=two)
        for title, job in jobs(1).items():
            runs = (partial(run_stored, job, cluster=cluster) for cluster in (one, two))
            (first, alone), (second, shared) = best_of_three(*runs)
            print(f"{title}: {alone:.1f} s, then {shared:.1f} s. Speed-up {alone / shared:.2f}")
            if not first.identical(second):
                raise SystemExit("The result depends on the workers.")
        (_, alone), (_, shared) = best_of_three(partial(bare, one), partial(bare, two))
        print(f"A bare loop: speed-up {alone / shared:.2f}")


if __name__ == "__main__":
    main()
