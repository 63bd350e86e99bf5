import shutil
import zipfile

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.service.harness import LONG, TOKEN

pytestmark = pytest.mark.slow

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]
TITLE = "<img src=x onerror=alert(1)><b>Deck</b>"


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_from_submission_to_report(service):
    expect.set_options(timeout=120_000)
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=CHROMIUM, args=QUIET).new_page()
        asked, troubles = [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("dialog", lambda trouble: troubles.append(trouble))
        page.on("pageerror", lambda trouble: troubles.append(trouble))
        page.goto(service.url)
        expect(page.get_by_role("status")).to_contain_text("token")
        page.get_by_label("Token").fill(TOKEN)

        def submit(text):
            page.get_by_label("Job file").fill(text)
            page.get_by_role("button", name="Submit").click()

        submit("titel = 1")
        expect(page.get_by_role("alert")).to_contain_text('Did you mean "title"?')

        submit(f'title = "Endless"\n{LONG}')
        row = page.get_by_role("listitem").filter(has_text="Endless")
        expect(row).to_contain_text("blocks")
        row.get_by_role("button", name="Cancel").click()
        expect(row).to_contain_text("cancelled")

        page.get_by_label("Start from").select_option("beam")
        lines = page.get_by_label("Job file").input_value().splitlines()
        submit("\n".join(f'title = "{TITLE}"' if s.startswith("title") else s for s in lines))
        row = page.get_by_role("listitem").filter(has_text=TITLE)
        with page.expect_download(timeout=120_000) as download:
            row.get_by_role("button", name="Download").click(timeout=120_000)
        assert "zarr.json" in zipfile.ZipFile(download.value.path()).namelist()
        # Last, because it scrolls, and Chromium may then send a quick click to the report's frame.
        row.get_by_role("button", name="View report").click()
        report = page.frame_locator("iframe")
        expect(report.get_by_role("heading", level=1)).to_have_text(TITLE)
        expect(report.locator("img").first).not_to_have_js_property("naturalWidth", 0)

        assert page.locator("b, img").count() == report.locator("b").count() == 0
        assert not troubles
        assert all(url.startswith((service.url, "data:", "blob:")) for url in asked)
