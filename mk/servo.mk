# tests/lab/test_servos.py has chrony take the exported samples.
PACKAGES += chrony
