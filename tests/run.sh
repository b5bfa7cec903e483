#!/bin/sh
# Runs the given cmocka programs, then pytest, and ends on the sum of both.
set -u

results=$(mktemp -d)
trap 'rm -rf "$results"' EXIT
passed=0
failed=0

# shellcheck disable=SC2016 # the inner shell expands them
printf '%s\n' "$@" | CMOCKA_MESSAGE_OUTPUT=TAP xargs -r -n 1 -P "$(nproc)" \
	sh -c 'tap=$0/${1##*/}; timeout 600 "$1" >"$tap" 2>&1 && touch "$tap.done"' \
	"$results"

for program; do
	tap=$results/${program##*/}
	good=$(grep -c '^ok ' "$tap")
	bad=$(grep -c '^not ok ' "$tap")
	if [ ! -e "$tap.done" ] || [ "$good" -eq 0 ]; then
		grep -v '^ok ' "$tap"
		[ "$bad" -gt 0 ] || bad=1
	fi
	echo "$program: $good ok, $bad not ok"
	passed=$((passed + good))
	failed=$((failed + bad))
done

# Lab tests mostly wait for packets, so more workers than cores pay off.
"${PYTHON:-python3}" -m pytest -q -rfEs -n "${TEST_JOBS:-6}" \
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
