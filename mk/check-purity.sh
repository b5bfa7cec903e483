#!/bin/sh
# Fails if the given object files, taken together, have a writable global or use
# anything from outside but the functions below, which only compute.
set -eu

memory='malloc|calloc|realloc|reallocarray|free|strn?dup|explicit_bzero|qsort|bsearch'
bytes='mem(p?cpy|move|set|r?chr|cmp|mem)|bcmp'
text='str(n?len|n?cmp|n?casecmp|r?chr|chrnul|c?spn|pbrk|str|casestr|n?cpy|n?cat|sep|tok_r|error)|stpcpy'
text="$text|(isoc23_)?strto(d|u?ll?)|v?snprintf|(isoc(99|23)_)?sscanf|inet_(aton|pton|ntop)"
text="$text|to(lower|upper)|ctype_(b|tolower|toupper)_loc|errno_location"
maths='sqrt|cbrt|hypot|pow|exp2?|expm1|log(2|10|1p)?|ldexp|frexp|erfc?|sin|cos|sincos'
maths="$maths|fabs|fmin|fmax|fmod|floor|ceil|trunc|l{0,2}(round|rint)|copysign|l{0,2}abs"
# What compilers add: stack guards, tables of addresses and integer arithmetic.
compiler='stack_chk_(fail|fail_local|guard)|_GLOBAL_OFFSET_TABLE_|aeabi_.*|[a-z]+[sdt]i[234]'
allowed="^(__)?($memory|$bytes|$text|$maths|$compiler|nettle_.*)(_chk)?\$"

symbols=$(nm --print-file-name --format=sysv "$@")
printf '%s\n' "$symbols" | awk -F ' *[|] *' '
	NF < 7 { next }
	{ file = name = $1; sub(/:[^:]*$/, "", file); sub(/.*:/, "", name) }
	$7 == "*UND*" { users[name] = file; next }
	$3 ~ /[A-Z]/ { defined[name] }
	$7 ~ /^([.][st]?(data|bss)|[*]COM)/ && $7 !~ /^[.]data[.]rel[.]ro/ {
		print file ": writable global " name
	}
	END { for (name in users) if (!(name in defined)) print users[name] ": uses " name }
' | {
	status=0
	while read -r finding; do
		case $finding in
		*": uses "*) echo "${finding##* }" | grep -Eq "$allowed" && continue ;;
		esac
		echo "$finding: protocol code must go through base/host.h and keep its state in structs" >&2
		status=1
	done
	exit $status
}
