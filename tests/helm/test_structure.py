"""What no schema sees: whether the rendered objects fit together."""

import re

import pytest

from reliab.runtime.clusters.connection import ALLOCATOR
from tests.helm.chart import S3, VARIANTS, Release, component, port_numbers, variant

TLS_KEYS = {"ca.crt", "tls.crt", "tls.key"}
OPERATORS_SECRETS = {
    "bucket": {"AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"},
    "my-token": {"token"},
    "my-api": TLS_KEYS,
    "my-dask": TLS_KEYS,
}
OPERATORS_CLAIMS = {"my-data", "my-results"}
DASK = {"api", "scheduler", "worker"}


@pytest.fixture(params=VARIANTS)
def release(request):
    return variant(request.param)


def test_selectors_pick_their_own_pods(release):
    for kind, key in [("Deployment", "selector"), ("NetworkPolicy", "podSelector")]:
        for item in release.all(kind):
            assert release.selected(item["spec"][key]["matchLabels"]) == {component(item)}
    for service in release.all("Service"):
        assert release.selected(service["spec"]["selector"]) == {component(service)}


def test_ports_lead_somewhere(release):
    for service in release.all("Service"):
        [port] = service["spec"]["ports"]
        assert port["targetPort"] in port_numbers(release.container(component(service)))
    for part in DASK:
        container = release.container(part)
        bound = re.findall(r"port=(\d+)", " ".join(container["args"]))
        assert set(map(int, bound)) == set(port_numbers(container).values())
    for ingress in release.all("Ingress"):
        backend = ingress["spec"]["rules"][0]["http"]["paths"][0]["backend"]["service"]
        [port] = release.named("Service")[backend["name"]]["spec"]["ports"]
        assert backend["port"]["name"] == port["name"]


def test_all_that_a_pod_names_exists(release):
    secrets = release.secrets() | OPERATORS_SECRETS
    claims = {*release.named("PersistentVolumeClaim"), *OPERATORS_CLAIMS}
    for part, pod in release.pods.items():
        container, volumes = release.container(part), pod["spec"]["volumes"]
        assert pod["spec"]["serviceAccountName"] in release.named("ServiceAccount")
        mounted = sorted(mount["name"] for mount in container["volumeMounts"])
        assert mounted == sorted(volume["name"] for volume in volumes)
        for volume in volumes:
            if "secret" in volume:
                assert set(secrets[volume["secret"]["secretName"]]) == TLS_KEYS
            if "persistentVolumeClaim" in volume:
                assert volume["persistentVolumeClaim"]["claimName"] in claims
        for entry in container["env"]:
            if key := entry.get("valueFrom", {}).get("secretKeyRef"):
                assert key["key"] in secrets[key["name"]]


def test_pods_are_restricted_and_can_still_write_their_caches(release):
    for part, pod in release.pods.items():
        context, container = pod["spec"]["securityContext"], release.container(part)
        assert context["runAsNonRoot"] is True
        assert context["seccompProfile"] == {"type": "RuntimeDefault"}
        assert pod["spec"]["automountServiceAccountToken"] is False
        assert container["securityContext"] == {
            "allowPrivilegeEscalation": False,
            "readOnlyRootFilesystem": True,
            "capabilities": {"drop": ["ALL"]},
        }
        assert "memory" in container["resources"]["limits"]
        env = {entry["name"]: entry.get("value") for entry in container["env"]}
        writable = tuple(m["mountPath"] for m in container["volumeMounts"] if "readOnly" not in m)
        for name in ["HOME", "TMPDIR", "NUMBA_CACHE_DIR", "MPLCONFIGDIR"]:
            assert env[name].startswith(writable)


@pytest.mark.parametrize("name", ["a" * 53, "reliab" + "a" * 47, "2024.lab", "123", "true"])
def test_any_release_name_gives_valid_names(name):
    objects = Release(VARIANTS["ingress"], name).objects
    names = [(item["kind"], item["metadata"]["name"]) for item in objects]
    assert len(set(names)) == len(names)
    for item in objects:
        assert re.fullmatch(r"[a-z][-a-z0-9]{0,61}[a-z0-9]", item["metadata"]["name"])
        assert item["metadata"]["labels"]["app.kubernetes.io/instance"] == name


def test_long_release_names_stay_distinct():
    first, second = (Release(VARIANTS["own"], "a" * 52 + end).named("Service") for end in "bc")
    assert not first.keys() & second.keys()


def test_one_api_owns_the_queue_and_results_are_shared():
    release = variant("volume")
    api = release.one("Deployment", "api")["spec"]
    assert (api["replicas"], api["strategy"]) == (1, {"type": "Recreate"})
    claims = release.all("PersistentVolumeClaim")
    modes = {component(claim): claim["spec"]["accessModes"] for claim in claims}
    assert modes == {"data": ["ReadWriteOnce"], "results": ["ReadWriteMany"]}
    for part in ["api", "worker"]:
        mount = {"name": "results", "mountPath": "/var/lib/reliab/results"}
        assert mount in release.container(part)["volumeMounts"]
    assert [component(claim) for claim in variant("s3").all("PersistentVolumeClaim")] == ["data"]


def test_autoscaler_alone_sets_the_number_of_workers():
    scaled, fixed = variant("volume"), variant("plain")
    target = scaled.one("HorizontalPodAutoscaler", "worker")["spec"]["scaleTargetRef"]
    workers = scaled.one("Deployment", "worker")
    assert target["name"] == workers["metadata"]["name"]
    assert "replicas" not in workers["spec"]
    assert not fixed.all("HorizontalPodAutoscaler")
    assert fixed.one("Deployment", "worker")["spec"]["replicas"] == 3


def test_workers_have_the_allocator_settings_of_local_ones():
    env = variant("volume").container("worker")["env"]
    assert all({"name": name, "value": str(value)} in env for name, value in ALLOCATOR.items())


def test_own_secrets_make_the_rendering_repeatable():
    assert not variant("own").secrets()
    assert Release(VARIANTS["own"]).text == variant("own").text


def test_limits_reach_the_command_as_plain_numbers():
    limits = {"maxDesigns": 50_000_000, "maxHours": 0.5, "maxQueue": 9, "maxBody": 2_000_000}
    args = Release({"api": {"limits": limits}}).container("api")["args"]
    wanted = {"--max-designs=50000000", "--max-hours=0.5", "--max-queue=9", "--max-body=2000000"}
    assert wanted <= set(args)


def test_code_and_files_are_allowed_only_on_request():
    def allowances(name):
        return [word for word in variant(name).container("api")["args"] if "--allow" in word]

    assert allowances("volume") == []
    assert allowances("own") == ["--allow-code", "--allow-files=/models"]


def test_policy_opens_dask_ports_to_the_cluster_alone():
    release = variant("volume")

    def opened(rule, side):
        peers = [release.selected(peer["podSelector"]["matchLabels"]) for peer in rule[side]]
        return {port["port"] for port in rule["ports"]}, set().union(*peers)

    every = set()
    for part in ["scheduler", "worker"]:
        ports = set(port_numbers(release.container(part)).values())
        [rule] = release.one("NetworkPolicy", part)["spec"]["ingress"]
        assert opened(rule, "from") == (ports, DASK)
        every |= ports
    for part in DASK:
        names, dask = release.one("NetworkPolicy", part)["spec"]["egress"]
        assert {port["port"] for port in names["ports"]} == {53}
        assert opened(dask, "to") == (every, DASK)


@pytest.mark.parametrize(
    ("endpoint", "port"), [("", 443), ("http://store", 80), ("https://store:9000/", 9000)]
)
def test_policy_lets_writers_reach_the_s3_port(endpoint, port):
    release = Release({"storage": S3 | {"s3": S3["s3"] | {"endpoint": endpoint}}})
    rule = {"ports": [{"port": port}]}
    policies = release.all("NetworkPolicy")
    assert {component(p) for p in policies if rule in p["spec"]["egress"]} == {"api", "worker"}
