# Installs what the fragments list in PACKAGES, if any of it is missing.

.PHONY: deps
deps:
	@mk/install-packages.sh $(sort $(PACKAGES))
