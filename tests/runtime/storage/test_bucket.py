"""Servers that depart from Amazon's S3 as others are reported to, and replies that break off."""

import time
from base64 import b64encode
from collections import Counter
from hashlib import md5

import pytest

import reliab
from reliab.runtime.storage import lease
from reliab.runtime.storage.bucket import LEASE
from reliab.runtime.storage.locate import locate
from tests.helpers import tie
from tests.s3 import BUCKET, CUT, client, quirk

OTHER = tie(sweep={"strength": [200]})
MISMATCH = 412, "PreconditionFailed"


def only_bare_tags(request):
    """As Ceph and Spaces."""
    return MISMATCH if '"' in request.headers.get("If-Match", "") else None


def only_quoted_tags(request):
    return MISMATCH if '"' not in request.headers.get("If-Match", '"') else None


def no_conditional_delete(request):
    if request.command == "DELETE" and "If-Match" in request.headers:
        return 501, "NotImplemented"
    return None


@pytest.mark.parametrize("habit", [only_bare_tags, only_quoted_tags, no_conditional_delete])
def test_lease_is_renewed_and_dropped(url, monkeypatch, habit):
    monkeypatch.setattr(lease, "SECONDS", 0.6)
    location = locate(url)
    with quirk(habit), location.lock() as check:
        first = location.get(LEASE)
        assert any(time.sleep(0.05) or location.get(LEASE) != first for _ in range(200))
        check()
    assert location.get(LEASE) is None


@pytest.mark.parametrize("habit", [only_bare_tags, no_conditional_delete])
def test_lease_of_another_run_is_neither_renewed_nor_dropped(url, habit):
    location = locate(url)
    stale = location.swap_lease(None, b"ours")
    location.put(LEASE, b"theirs")
    with quirk(habit):
        assert location.swap_lease(stale, b"ours again") is None
        location.drop_lease(stale)
    assert location.get(LEASE) == b"theirs"


def test_server_that_refuses_every_if_match_is_refused_at_the_start_and_not_locked(url):
    refusing = quirk(lambda request: MISMATCH if "If-Match" in request.headers else None)
    with refusing, pytest.raises(reliab.InputError, match="refuses a write with If-Match"):
        reliab.run(OTHER, url)
    assert locate(url).get(LEASE) is None
    assert not locate(url).occupied()


def test_overwrite_on_a_server_that_knows_only_md5(url):
    def older(request):
        digest = b64encode(md5(request.body).digest()).decode()  # As RFC 1864 defines it.
        if request.command in ("PUT", "POST") and request.headers["Content-MD5"] != digest:
            return 400, "MissingContentMD5"
        if request.command == "PUT" and "x-amz-sdk-checksum-algorithm" in request.headers:
            return 400, "InvalidArgument"
        return None

    reliab.run(tie(), url)
    with quirk(older):
        assert reliab.run(OTHER, url, overwrite=True).beta.values == pytest.approx([4])


def test_reply_that_is_cut_is_asked_for_again(url):
    location, asked = locate(url), Counter()
    for key in ("beta/c/0", LEASE):
        location.put(key, b"all of the content")

    def twice(request):
        asked[request.path] += 1
        return CUT if asked[request.path] <= 2 else None

    with quirk(twice):
        assert location.get("beta/c/0") == location.read_lease().data == b"all of the content"
        assert list(location.files()) == ["beta/c/0"]


def test_reply_that_is_always_cut_is_a_fault_of_the_store(url, monkeypatch):
    monkeypatch.setenv("AWS_MAX_ATTEMPTS", "2")
    locate(url).put("beta/c/0", b"all of the content")
    asked = []
    with quirk(lambda r: asked.append(r) or CUT), pytest.raises(reliab.RunError, match="cut short"):
        locate(url).get("beta/c/0")
    assert len(asked) == 2


def test_clutter_that_was_uploaded_is_ignored_and_deleted_with_the_store(url):
    location = locate(url)
    location.put("beta/Thumbs.db", b"pictures")
    assert reliab.run(OTHER, url).beta.values == pytest.approx([4])
    location.put("desktop.ini", b"icons")
    location.delete()
    assert not client().list_objects_v2(Bucket=BUCKET, Prefix=location.prefix)["KeyCount"]
