#!/bin/sh
# Prints the C table of built-in scenarios for the given files.
set -eu

echo '#include "tools/sim/scenario.h"'
echo '#define SOURCE(name, text) { name, text, sizeof(text) - 1 }'
echo 'const struct scenario_source builtin_scenarios[] = {'
for file; do
	echo "SOURCE(\"$(basename "$file" .scenario)\","
	sed 's/[\\"]/\\&/g; s/.*/"&\\n"/' "$file"
	echo '),'
done
echo '{ 0 } };'
