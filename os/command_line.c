#include "os/command_line.h"

#include <getopt.h>
#include <stdio.h>
#include <string.h>

#define SHORT_FLAGS ":AEP246HSLf:i:p:sl:mqvh"

enum long_flag {
	FLAG_CHECK = 256,
	FLAG_HELP,
	FLAG_VERSION,
	/* Plus the name's index: equal values hide an ambiguous prefix. */
	FLAG_OPTION,
};

#define OWN_LONG_FLAGS (FLAG_OPTION - FLAG_CHECK)
#define LONG_FLAGS (OWN_LONG_FLAGS + CONFIG_NAME_COUNT)

static const char usage[] =
	"usage: ptp4l [flags]\n"
	"\n"
	"Synchronizes clocks by PTP, and with a redundant path holds the time\n"
	"through delay attacks.\n"
	"\n"
	"  -f FILE         read the configuration from FILE (- is stdin)\n"
	"  -i INTERFACE    add a port; may be repeated\n"
	"  --NAME VALUE    set any option, overriding [global]\n"
	"  --check         print the settings in force and exit; needs no "
	"root\n"
	"\n"
	"  -E, -P, -A      delay: end to end (default), peer, or automatic\n"
	"  -4, -6, -2      transport: UDPv4 (default), UDPv6, or Ethernet\n"
	"  -H, -S, -L      timestamps: hardware (default), software, or "
	"legacy\n"
	"  -p DEVICE       the hardware clock to steer, such as /dev/ptp0\n"
	"  -s              be a slave only\n"
	"\n"
	"  -l LEVEL        log up to LEVEL, 0 to 7 (default 6)\n"
	"  -m              log to stdout and stderr\n"
	"  -q              do not log to syslog\n"
	"  -v, --version   print the version and exit\n"
	"  -h, --help      print this text and exit\n"
	"\n"
	"Example: ptp4l -m -f /etc/linuxptp/ptpsec.cfg. See ptp4l(8).\n";

static const struct shorthand {
	int flag;
	const char *option;
	const char *value; /* NULL for the flag's argument. */
} shorthands[] = {
	{ 'A', "delay_mechanism", "Auto" },
	{ 'E', "delay_mechanism", "E2E" },
	{ 'P', "delay_mechanism", "P2P" },
	{ '2', "network_transport", "L2" },
	{ '4', "network_transport", "UDPv4" },
	{ '6', "network_transport", "UDPv6" },
	{ 'H', "time_stamping", "hardware" },
	{ 'S', "time_stamping", "software" },
	{ 'L', "time_stamping", "legacy" },
	{ 's', "clientOnly", "1" },
	{ 'l', "logging_level", NULL },
	{ 'm', "verbose", "1" },
	{ 'q', "use_syslog", "0" },
};

static void list_long_flags(struct option out[LONG_FLAGS + 1])
{
	out[0] = (struct option){ "check", no_argument, NULL, FLAG_CHECK };
	out[1] = (struct option){ "help", no_argument, NULL, FLAG_HELP };
	out[2] = (struct option){ "version", no_argument, NULL, FLAG_VERSION };
	for (int i = 0; i < CONFIG_NAME_COUNT; i++)
		out[OWN_LONG_FLAGS + i] =
			(struct option){ config_option_name(i),
					 required_argument, NULL,
					 FLAG_OPTION + i };
	out[LONG_FLAGS] = (struct option){ 0 };
}

/*
 * For a --name that getopt_long() did not take: the configuration may know it
 * in another letter case, or else has a suggestion.
 */
static bool take_unlisted(char **argv, const struct option *flags,
			  struct config *config, const struct log *log)
{
	const char *text = argv[optind - 1] + strlen("--");
	const char *value = strchr(text, '=');
	const char *matches[2];
	char name[128];
	size_t count = 0;

	snprintf(name, sizeof(name), "%.*s", (int)strcspn(text, "="), text);
	for (; flags->name && count < ARRAY_SIZE(matches); flags++)
		if (!strncmp(flags->name, name, strlen(name)))
			matches[count++] = flags->name;
	if (count == ARRAY_SIZE(matches)) {
		log_error(log,
			  "--%s is ambiguous: it starts both --%s and --%s",
			  name, matches[0], matches[1]);
		return false;
	}
	if (value)
		return config_override(config, name, value + 1);
	return config_override(config, name,
			       argv[optind] ? argv[optind++] : "");
}

static void refuse(int flag, const char *word, const struct log *log)
{
	if (flag == ':')
		log_error(log, "%s needs a value; see ptp4l --help", word);
	else if (optopt >= FLAG_CHECK)
		log_error(log, "%s: that flag takes no value", word);
	else
		log_error(log, "unknown flag '-%c'; see ptp4l --help", optopt);
}

static bool take_setting(int flag, struct config *config,
			 struct command_line *out)
{
	if (flag >= FLAG_OPTION)
		return config_override(
			config, config_option_name(flag - FLAG_OPTION), optarg);
	if (flag == 'i')
		return config_add_port(config, optarg);
	if (flag == 'f')
		out->config_file = optarg;
	if (flag == 'p')
		out->clock_device = optarg;
	for (size_t i = 0; i < ARRAY_SIZE(shorthands); i++) {
		const struct shorthand *s = &shorthands[i];

		if (s->flag == flag)
			return config_override(config, s->option,
					       s->value ? s->value : optarg);
	}
	return true;
}

enum command command_line_parse(int argc, char **argv, struct config *config,
				const struct log *log, struct command_line *out)
{
	struct option flags[LONG_FLAGS + 1];
	enum command command = COMMAND_RUN;
	int flag;

	*out = (struct command_line){ 0 };
	list_long_flags(flags);
	while ((flag = getopt_long(argc, argv, SHORT_FLAGS, flags, NULL)) >=
	       0) {
		switch (flag) {
		case 'h':
		case FLAG_HELP:
			fputs(usage, flag == 'h' ? stderr : stdout);
			return COMMAND_DONE;
		case 'v':
		case FLAG_VERSION:
			puts(PTPSEC_VERSION);
			return COMMAND_DONE;
		case FLAG_CHECK:
			command = COMMAND_CHECK;
			break;
		case ':':
		case '?':
			if (optopt)
				refuse(flag, argv[optind - 1], log);
			if (optopt || !take_unlisted(argv, flags, config, log))
				return COMMAND_REFUSED;
			break;
		default:
			if (!take_setting(flag, config, out))
				return COMMAND_REFUSED;
		}
	}
	for (int i = optind; i < argc; i++)
		log_warning(log,
			    "ignoring the argument '%s': an interface follows "
			    "-i, and a file -f",
			    argv[i]);
	return command;
}
