from html.parser import HTMLParser

import reliab
from reliab.report.view import View


def tags(page):
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(page)
    return found


def view_of(source, tmp_path):
    reliab.run(source, tmp_path / "out.zarr")
    return View(tmp_path / "out.zarr")
