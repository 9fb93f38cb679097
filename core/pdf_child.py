"""The process that `core.pdf` starts: a job as JSON on standard input, and the PDF on standard output."""

import gc
import json
import os
import sys

NO_PANGO = 69
A4 = (210, 297)
SMALLER = (0.9, 0.8, 0.7, 0.6)


def main() -> None:
    gc.set_threshold(2_000_000)  # layout makes many objects and frees few, so collecting is mostly wasted
    if hasattr(os, "nice"):
        os.nice(10)
    job = json.load(sys.stdin.buffer)
    try:
        import weasyprint
    except OSError:
        sys.exit(NO_PANGO)
    nothing = weasyprint.URLFetcher(allowed_protocols=())
    sheets = [weasyprint.CSS(string=text, url_fetcher=nothing) for text in job["stylesheets"]]
    html = weasyprint.HTML(string=job["html"], url_fetcher=nothing)
    width, height = job.get("page_mm") or A4

    def page(scale: float) -> object:
        return weasyprint.CSS(string=f"@page {{ size: {width / scale}mm {height / scale}mm; }}")

    document, zoom = html.render(stylesheets=[*sheets, page(1)] if job.get("page_mm") else sheets), 1.0
    for smaller in SMALLER if job.get("most_pages") else ():
        if len(document.pages) <= job["most_pages"]:
            break
        # Lay it out on a larger page, and scale that back.
        document, zoom = html.render(stylesheets=[*sheets, page(smaller)]), smaller
    document.write_pdf(sys.stdout.buffer, zoom=zoom * job.get("zoom", 1))


if __name__ == "__main__":
    main()
