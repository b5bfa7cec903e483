# tests/lint/test_links.py parses the Markdown pages.

PACKAGES += python3-markdown-it
