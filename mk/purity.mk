# Protocol code makes no system calls and has no writable globals.

.PHONY: lint-purity
lint-purity: $(call objects,$(CORE_SOURCES))
	mk/check-purity.sh $^

# With ONLY, lint keeps to the files that it was given.
ifeq ($(ONLY),.)
lint: lint-purity
endif
