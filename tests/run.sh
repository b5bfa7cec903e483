#!/bin/sh
# Runs the given cmocka programs, then pytest, and ends on the sum of both.
set -u

results=$(mktemp -d)
trap 'rm -rf "$results"' EXIT
passed=0
failed=0

for program; do
	CMOCKA_MESSAGE_OUTPUT=TAP "$program" >"$results/tap" 2>&1
	status=$?
	good=$(grep -c '^ok ' "$results/tap")
	bad=$(grep -c '^not ok ' "$results/tap")
	if [ "$status" -ne 0 ] || [ "$good" -eq 0 ]; then
		grep -v '^ok ' "$results/tap"
		[ "$bad" -gt 0 ] || bad=1
	fi
	echo "$program: $good ok, $bad not ok"
	passed=$((passed + good))
	failed=$((failed + bad))
done

# Lab tests mostly wait for packets, so more workers than cores pay off.
"${PYTHON:-python3}" -m pytest -q -n "${TEST_JOBS:-6}" \
	--junitxml "$results/pytest.xml" tests
status=$?

count() {
	grep -o "<testsuite [^>]*>" "$results/pytest.xml" |
		sed "s/.* $1=\"\([0-9]*\)\".*/\1/" | grep . || echo 0
}
bad=$(($(count failures) + $(count errors)))
skipped=$(count skipped)
passed=$((passed + $(count tests) - bad - skipped))
[ "$status" -eq 0 ] || [ "$bad" -gt 0 ] || bad=1
failed=$((failed + bad))

[ "$skipped" -eq 0 ] || echo "skipped: $skipped"
echo "$passed passed, $failed failed"
[ "$failed" -eq 0 ]
