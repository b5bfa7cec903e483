/* The delay box: flags, commands on standard input, and the loop. */
#include <errno.h>
#include <getopt.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "lab/delaybox/relay.h"
#include "lab/delaybox/tap.h"
#include "lab/world/truetime.h"

#define DEFAULT_LATENCY (300 * MICROSECOND)
#define DEFAULT_SPIN (200 * MICROSECOND)
#define EXIT_USAGE 2

static const char usage[] =
	"usage: delaybox [OPTION]... INTERFACE INTERFACE [COMMAND]...\n"
	"\n"
	"Relays all frames between two interfaces, and delays or drops chosen "
	"PTP\n"
	"messages (layer 2, UDPv4, UDPv6). Takes commands as arguments, and "
	"then one\n"
	"a line from standard input.\n"
	"\n"
	"  delay TYPES FROM TIME        add a static delay\n"
	"  ramp TYPES FROM TIME GROWTH  add GROWTH more each second, up to "
	"TIME\n"
	"  drop TYPES FROM              forward none\n"
	"  pass TYPES FROM              forward as usual\n"
	"  clear                        forward everything as usual\n"
	"  count                        frames forwarded, dropped and lost "
	"(input only)\n"
	"\n"
	"TYPES  a list, with commas, of sync, delay_req, pdelay_req, "
	"pdelay_resp, meas,\n"
	"       follow_up, delay_resp, pdelay_resp_follow_up, announce, "
	"signaling,\n"
	"       management, meas_fup, all (any PTP) and other (anything but "
	"PTP)\n"
	"FROM   the interface on which they come in, or both\n"
	"TIME   a number with ns, us, ms or s\n"
	"\n"
	"  -l, --latency TIME  hold every frame this long after its arrival "
	"(300us)\n"
	"  -s, --spin TIME     wait busily for the last of that time (200us)\n"
	"      --lab           tell the lab's card emulator when each frame "
	"was due\n"
	"  -h, --help          print this text\n"
	"\n"
	"example: chrt -f 50 delaybox eth0 eth1 'delay sync eth0 500us'\n";

struct box {
	struct relay relay;
	int64_t spin;
	bool in_lab;
	char line[256];
	size_t line_length;
	bool line_overflowed;
};

static void parse_options(struct box *box, int argc, char **argv)
{
	static const struct option options[] = {
		{ "latency", required_argument, NULL, 'l' },
		{ "spin", required_argument, NULL, 's' },
		{ "lab", no_argument, NULL, 'L' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	bool valid = true;
	int option;

	while (valid && (option = getopt_long(argc, argv, "l:s:h", options,
					      NULL)) >= 0) {
		if (option == 'h')
			exit(fputs(usage, stdout) < 0);
		if (option == 'l')
			valid = parse_duration(optarg, &box->relay.latency);
		else if (option == 's')
			valid = parse_duration(optarg, &box->spin);
		else if (option == 'L')
			box->in_lab = true;
		else
			valid = false;
	}
	if (!valid)
		exit(EXIT_USAGE);
	if (argc - optind < SIDES || !strcmp(argv[optind], argv[optind + 1])) {
		fputs("error: name two different interfaces; see --help\n",
		      stderr);
		exit(EXIT_USAGE);
	}
}

static bool join_lab(struct relay *relay)
{
	int host;

	relay->world = world_from_environment(&host);
	if (!relay->world) {
		perror("error: --lab needs LAB_WORLD and LAB_HOST");
		return false;
	}
	for (int side = 0; side < SIDES; side++)
		relay->cards[side] = world_card_named(
			relay->world, host, relay->rules.interfaces[side]);
	return true;
}

static void run_line(struct box *box)
{
	struct relay *relay = &box->relay;

	box->line[box->line_length] = '\0';
	if (box->line_overflowed)
		fputs("error: the command is too long\n", stderr);
	else if (!strcmp(box->line, "count"))
		printf("ok forwarded %lu dropped %lu lost %lu\n",
		       relay->forwarded, relay->dropped, relay->lost);
	else if (rules_command(&relay->rules, box->line))
		puts("ok");
	box->line_length = 0;
	box->line_overflowed = false;
}

/* False at the end of the input, after which the rules stay as they are. */
static bool read_commands(struct box *box)
{
	char input[sizeof(box->line)];
	ssize_t length = read(STDIN_FILENO, input, sizeof(input));

	for (ssize_t i = 0; i < length; i++) {
		if (input[i] == '\n')
			run_line(box);
		else if (box->line_length + 1 == sizeof(box->line))
			box->line_overflowed = true;
		else if (input[i] != '\r')
			box->line[box->line_length++] = input[i];
	}
	if (length <= 0 && box->line_length)
		run_line(box);
	return length > 0;
}

/* Returns only if waiting fails. */
static void run(struct box *box)
{
	struct relay *relay = &box->relay;
	struct pollfd fds[] = { { relay->taps[0], POLLIN, 0 },
				{ relay->taps[1], POLLIN, 0 },
				{ STDIN_FILENO, POLLIN, 0 } };

	for (;;) {
		int64_t rest = relay_next_due(relay) - box->spin - true_now();
		struct timespec timeout = ns_to_timespec(rest);

		if (rest <= 0) {
			relay_release(relay);
			continue;
		}
		if (ppoll(fds, SIDES + 1, &timeout, NULL) < 0 && errno != EINTR)
			return;
		for (int side = 0; side < SIDES; side++)
			if (fds[side].revents)
				relay_receive(relay, side);
		if (fds[SIDES].revents && !read_commands(box))
			fds[SIDES].fd = -1;
	}
}

int main(int argc, char **argv)
{
	static struct box box = { .relay.latency = DEFAULT_LATENCY,
				  .spin = DEFAULT_SPIN };
	struct relay *relay = &box.relay;

	setvbuf(stdout, NULL, _IOLBF, 0);
	parse_options(&box, argc, argv);
	for (int side = 0; side < SIDES; side++)
		relay->rules.interfaces[side] = argv[optind + side];
	for (int i = optind + SIDES; i < argc; i++)
		if (!rules_command(&relay->rules, argv[i]))
			return EXIT_USAGE;
	for (int side = 0; side < SIDES; side++) {
		relay->taps[side] = tap_open(relay->rules.interfaces[side]);
		if (relay->taps[side] < 0)
			return EXIT_FAILURE;
	}
	if (box.in_lab && !join_lab(relay))
		return EXIT_FAILURE;
	/* By default a timer may fire 50 us late. */
	prctl(PR_SET_TIMERSLACK, 1);
	printf("relaying between %s and %s\n", relay->rules.interfaces[0],
	       relay->rules.interfaces[1]);
	run(&box);
	perror("error: cannot wait for frames");
	return EXIT_FAILURE;
}
