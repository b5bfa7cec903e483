#include "tools/pmc/flags.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "os/settings.h"
#include "tools/pmc/client.h"

/* getopt_long() returns this plus the index of a configuration option. */
#define FIRST_OPTION 256

/* clang-format off */
static const char usage[] =
	"\n"
	"usage: pmc [options] [commands]\n"
	"\n"
	"Each command is one argument, such as 'GET PTPSEC_STATUS_NP' or 'help'.\n"
	"Without any, they are read from standard input.\n"
	"\n"
	" -u            ask the daemon on this host, by its UNIX socket\n"
	" -2, -4, -6    ask over Ethernet, UDPv4 (default) or UDPv6\n"
	" -b HOPS       boundary clocks to cross (default 1)\n"
	" -d DOMAIN     domain number (default 0)\n"
	" -f FILE       take settings from this configuration\n"
	" -i NAME       the interface (default eth0); with -u, the path of our\n"
	"               own socket (default /var/run/pmc.PID)\n"
	" -s PATH       the daemon's socket (default /var/run/ptp4l)\n"
	" -t HEX        transportSpecific (default 0)\n"
	" -z            send each GET with empty data\n"
	" --NAME VALUE  any option of the configuration, such as --sa_file\n"
	" -v, -h        print the version, or this\n"
	"\n";
/* clang-format on */

struct parser {
	struct config *config;
	const struct log *log;
	struct flags *flags;
	const char *file;
};

static bool set_hops(const struct parser *p, const char *text)
{
	char *end;
	long hops = strtol(text, &end, 10);

	if (end == text || *end || hops < 0 || hops > UINT8_MAX) {
		log_error(p->log, "-b takes 0 to 255 hops, not '%s'", text);
		return false;
	}
	p->flags->hops = hops;
	return true;
}

static bool use_network(const struct parser *p, const char *transport)
{
	p->flags->local = false;
	return config_override(p->config, "network_transport", transport);
}

static bool apply(struct parser *p, int flag, const char *value)
{
	switch (flag) {
	case '2':
		return use_network(p, "L2");
	case '4':
		return use_network(p, "UDPv4");
	case '6':
		return use_network(p, "UDPv6");
	case 'u':
		p->flags->local = true;
		return true;
	case 'b':
		return set_hops(p, value);
	case 'd':
		return config_override(p->config, "domainNumber", value);
	case 'f':
		p->file = value;
		return true;
	case 'i':
		p->flags->interface = value;
		return true;
	case 's':
		return config_override(p->config, "uds_address", value);
	case 't':
		return client_set_transport_specific(p->config, value, p->log);
	case 'z':
		p->flags->empty_gets = true;
		return true;
	case '?':
		fputs(usage, stderr);
		return false;
	default:
		return config_override(p->config,
				       config_option_name(flag - FIRST_OPTION),
				       value);
	}
}

enum flags_outcome flags_parse(int argc, char **argv, struct config *config,
			       const struct log *log, struct flags *out)
{
	struct option options[CONFIG_NAME_COUNT + 3] = {
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'v' },
	};
	struct parser p = { config, log, out, NULL };
	int flag;

	*out = (struct flags){ .hops = 1 };
	for (int i = 0; i < CONFIG_NAME_COUNT; i++)
		options[2 + i] = (struct option){ config_option_name(i),
						  required_argument, NULL,
						  FIRST_OPTION + i };
	while ((flag = getopt_long(argc, argv, "246ub:d:f:hi:s:t:vz", options,
				   NULL)) != -1) {
		if (flag == 'h')
			fputs(usage, stderr);
		if (flag == 'v')
			puts(PTPSEC_VERSION);
		if (flag == 'h' || flag == 'v')
			return FLAGS_DONE;
		if (!apply(&p, flag, optarg))
			return FLAGS_BAD;
	}
	out->commands = argv + optind;
	if (p.file && settings_load_config(config, p.file, log) != LOADED)
		return FLAGS_BAD;
	return FLAGS_RUN;
}
