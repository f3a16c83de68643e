import gzip

from sunward_tools.page import PAGE_GZ, page_html

PAGE_GZ.write_bytes(gzip.compress(page_html().encode(), mtime=0))
print(f"Wrote {PAGE_GZ}: {PAGE_GZ.stat().st_size:,} bytes")
