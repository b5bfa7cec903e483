# Sums gcov's annotated sources by file, and fails below `least` per cent.
BEGIN { FS = ":" }

$3 == "Source" { file = $4 }

# A line of a header comes once for each object that uses it.
$1 ~ /[0-9#]/ && $2 > 0 && NF > 2 {
	line = file SUBSEP ($2 + 0)
	if (!(line in seen))
		lines[file]++
	if ($1 ~ /[0-9]/ && !seen[line]++)
		run[file]++
	seen[line] += 0
}

END {
	for (file in lines) {
		printf "%5.1f %% of %4d  %s\n", 100 * run[file] / lines[file],
		       lines[file], file | "sort -rn"
		all += lines[file]
		all_run += run[file]
	}
	close("sort -rn")
	share = all ? 100 * all_run / all : 0
	printf "protocol core: %.1f %% of %d lines, %d %% required\n", share,
	       all, least
	exit share < least
}
