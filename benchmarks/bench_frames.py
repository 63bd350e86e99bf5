"""Collapse reliability against the size of the frame, on one worker and on two."""

from common import run_stored  # isort: skip

from buildings import building

from reliab.runtime.clusters.connection import local_client

SIZES = [(1, 1), (2, 2), (3, 3), (3, 5), (4, 6), (4, 8)]
CASES = [*((size, {}) for size in SIZES), (SIZES[3], {"samples": 2 * 10**7})]


def main() -> None:
    with local_client(1) as one, local_client(2) as two:
        for client in (one, two):
            run_stored(building(3, 3, "bending"), cluster=client)
        for size, analysis in CASES:
            job = building(*size, "bending_axial") | {"analysis": analysis}
            (result, alone), (again, shared) = (run_stored(job, cluster=c) for c in (one, two))
            print(
                f"{len(job['frame']['members'])} members, {len(job['variables'])} variables, "
                f"{result.samples.item():,.0f} samples: "
                f"β = {result.beta.item():.3f}, {result.n_modes.item()} modes, "
                f"{(result.pf_missed / result.pf).item():.1%} missed. {alone:.1f} s on one worker, "
                f"{shared:.1f} s on two. Speed-up {alone / shared:.2f}",
                flush=True,
            )
            if result.status != 0 or not result.identical(again):
                raise SystemExit("The result is flagged, or depends on the workers.")


if __name__ == "__main__":
    main()
