# `make lint` checks everything; `make lint ONLY=tools/paths/` checks one part.

PACKAGES += clang-format clang-tidy shellcheck flake8 mypy

ONLY := .
tree = $(patsubst ./%,%,$(shell find $(ONLY) -name build -prune -o -name '$(1)' -print))
LINT_C = $(call tree,*.c)
LINT_H = $(call tree,*.h)
LINT_PY = $(call tree,*.py)
LINT_SH = $(call tree,*.sh) .ci/run
TYPED_PY = $(filter-out tests/%,$(LINT_PY))

.PHONY: lint format lint-format lint-c lint-scripts
lint: lint-format lint-c lint-scripts

format:
	clang-format -i $(LINT_C) $(LINT_H) </dev/null

lint-format:
	clang-format --dry-run --Werror $(LINT_C) $(LINT_H) </dev/null

lint-c: $(LINT_C:%.c=$(B)/lint/%.ok)

$(B)/lint/%.ok: %.c .clang-tidy
	@mkdir -p $(@D)
	@echo lint $<
	@$(CC) $(LANGUAGE) $(WARNINGS) -Werror -O2 -MMD -MP -MT $@ -MF $(@:.ok=.d) -S -o /dev/null $<
	@clang-tidy --quiet $< -- $(LANGUAGE) >$@.log 2>&1 || { cat $@.log; false; }
	@touch $@

lint-scripts:
	shellcheck $(LINT_SH)
	$(if $(LINT_PY),$(PYTHON) -m flake8 $(LINT_PY))
	$(if $(TYPED_PY),$(PYTHON) -m mypy --strict --cache-dir $(B)/mypy $(TYPED_PY))
